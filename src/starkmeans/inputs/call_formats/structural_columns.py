"""Which column holds what, in tables of copy-number segments and in BEDPE files.

Headings are in lower case and without punctuation, and in order of preference.
"""

import re
from collections.abc import Mapping, Sequence

from starkmeans.channels import COPY_NUMBERS, REARRANGEMENTS

NO_CLASS, DELETION, DUPLICATION, INVERSION, TRANSLOCATION, INSERTION, SINGLE_BREAKEND = range(-1, 6)

_SEGMENTS = {
    "sample": "gdcaliquot",
    "position": "startpos startposition startpositionbp startbp start locstart chromosomestart chromstart segstart "
    "posstart startcoord",
    "end": "endpos endposition endpositionbp endbp end locend chromosomeend chromend segend posend endcoord stop",
    # Battenberg, ASCAT, PURPLE and ABSOLUTE come first.
    "major": "nmaj1a nmajor majorallelecopynumber majoralleleploidy modalhscn2 modala2 majorcn majorcopynumber major "
    "cnmajor nmaj majcn majorallele cn1 na",
    "minor": "nmin1a nminor minorallelecopynumber minoralleleploidy modalhscn1 modala1 lcnem lcn tumourbcn tumorbcn "
    "minorcn minorcopynumber minor cnminor nmin mincn minorallele cn2 nb",
    "total": "tcnem tcn tumourtcn tumortcn cnt totalcn modaltotalcn totalcopynumber copynumber total ntotal cntotal "
    "segval cn",
    "subclonal_major": "nmaj2a",
    "subclonal_minor": "nmin2a",
    "ratio": "segmentmean segmean log2 logr log2ratio cnlrmedian meanlog2copyratio copyratio modalcn",
}
_SEQUENZA = {"major": "a", "minor": "b"}
_BEDPE = {
    "contig": "chrom1 chr1 chroma chromosome1 chra",
    "position": "start1 starta pos1 position1 posa",
    "contig_2": "chrom2 chr2 chromb chromosome2 chrb",
    "position_2": "start2 startb pos2 position2 posb",
    "strand": "strand1 stranda",
    "strand_2": "strand2 strandb",
}
_CLASS_HEADINGS = ("svclass", "svtype", "class", "type", "varianttype", "eventtype")
_BEDPE_PLACES = {"contig": 0, "position": 1, "contig_2": 3, "position_2": 4}
_CLASSES = {
    DELETION: r"del|deletions?|del:.*",
    DUPLICATION: r"dup|tds?|(tandem)?[ _-]?dup(lications?)?|dup:tandem",
    INVERSION: r"(h2h|t2t)?inv|inversions?",
    TRANSLOCATION: r"tra|trans|trx|ctx|bnd|translocations?",
    INSERTION: r"ins|insertions?|ins:.*",
    SINGLE_BREAKEND: r"sgl|inf",
}
_ESTIMATES = ("majorallelecopynumber", "majoralleleploidy")
_PLACE = re.compile(r"-?\d[\d.eE+]*")

Columns = dict[str, int]


def structural_columns(headings: Sequence[str], of_calls: Columns) -> tuple[str, Columns] | None:
    """The channel set that a table with this header is for, and its columns. `of_calls` are those of any call table."""
    found = {heading: column for column, heading in reversed(list(enumerate(headings)))}
    shared = {role: of_calls[role] for role in ("sample", "filter", "status") if role in of_calls}
    ends = roles_in(_BEDPE, found)
    if _BEDPE_PLACES.keys() <= ends.keys():
        return REARRANGEMENTS, shared | ends
    columns = roles_in(_SEQUENZA if "cnt" in found else {}, found) | roles_in(_SEGMENTS, found) | shared
    has_place = "contig" in of_calls and {"position", "end"} <= columns.keys()
    if has_place and {"major", "minor", "total", "ratio"} & columns.keys() and not {"ref", "alt"} & of_calls.keys():
        # In a SEG file, and in facets-suite's tables, the first column is the sample's.
        first = {"sample": 0} if headings[0] == "id" and "locstart" in found else {}
        return COPY_NUMBERS, first | columns | {"contig": of_calls["contig"]}
    return None


def bedpe_columns(cells: Sequence[str]) -> Columns | None:
    """Of a BEDPE without a header, if this is its first row."""
    if len(cells) < 6 or not all(_PLACE.fullmatch(cells[column]) for column in (1, 2, 4, 5)):
        return None
    is_strand = [cell in ("+", "-") for cell in cells]
    strands = next((at for at in range(6, len(cells) - 1) if is_strand[at] and is_strand[at + 1]), None)
    if strands is None and not any(class_of(cell) != NO_CLASS for cell in cells[6:]):
        return None
    return _BEDPE_PLACES | ({} if strands is None else {"strand": strands, "strand_2": strands + 1})


def class_column(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> int | None:
    """The column of a BEDPE that names the rearrangements' classes, going by these rows."""
    named = [headings.index(heading) for heading in _CLASS_HEADINGS if heading in headings]
    columns = named if headings else range(6, max(map(len, rows), default=0))
    with_classes = (at for at in columns if any(class_of(cell) != NO_CLASS for row in rows for cell in row[at:][:1]))
    return next(with_classes, headings.index("svclass") if "svclass" in headings else None)


def class_of(word: str) -> int:
    word = word.strip(' "<>').lower()
    return next((kind for kind, words in _CLASSES.items() if re.fullmatch(words, word)), NO_CLASS)


def is_allele_specific(columns: Columns) -> bool:
    """Any two of the three copy numbers give the third."""
    return len({"major", "minor", "total"} & columns.keys()) > 1


def holds_estimates(heading_of_major: str) -> bool:
    """PURPLE's copy numbers are not rounded, and may fall below 0."""
    return heading_of_major in _ESTIMATES


def roles_in(table: Mapping[str, str], found: Columns) -> Columns:
    """Each role's column: that of the first of its headings to be `found`."""
    places = {role: [found[name] for name in names.split() if name in found] for role, names in table.items()}
    return {role: columns[0] for role, columns in places.items() if columns}

"""Whether a call file is a VCF or a table, and which column holds what. Names mislead, so content decides."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path

from starkmeans.channels import REARRANGEMENTS
from starkmeans.errors import InputError, listed
from starkmeans.inputs.call_formats.structural_columns import bedpe_columns, class_column, roles_in, structural_columns
from starkmeans.inputs.files.rows import Row, read_rows
from starkmeans.inputs.files.text import first_bytes, read_lines

VCF_COLUMNS = {"contig": 0, "position": 1, "ref": 3, "alt": 4, "quality": 5, "filter": 6, "info": 7, "format": 8}
FIRST_SAMPLE = 9

# In order of preference, in lower case and without punctuation.
_HEADINGS = {
    "sample": "tumorsamplebarcode icgcsampleid sample sampleid samplename samples samplebarcode tumorsample "
    "tumoursample tumorsampleid tumorid tumourid tumorname specimen specimenid icgcdonorid patient patientid "
    "donor donorid caseid cosmicsampleid idsample",
    "contig": "chromosome chr chrom contig seqnames seqname chromosomename chrname",
    "position": "startposition chromosomestart posstart pos position start startpos chrstart genomestart "
    "chromstart start0 pos0",
    "ref": "referenceallele referencegenomeallele ref refallele reference refbase referencebase mutatedfromallele "
    "genomicwtallele genomicwtalleleseq genomicrefallele wtseq wt wildtype",
    "alt": "tumorseqallele2 mutatedtoallele alt altallele alternate alternateallele alternative alternativeallele "
    "altbase tumorseqallele tumorallele tumourallele mutantallele variantallele varallele genomicmutallele "
    "genomicmutalleleseq mutseq mut mutant mt var",
    "other_alt": "tumorseqallele1",
    "filter": "filter filters vcffilter ifilter",
    "judgement": "judgement judgment ijudgement",
    "info": "info vcfinfo",
    "status": "mutationstatus somaticstatus mutationsomaticstatus varlabel",
    "validation": "validationstatus",
    "verification": "verificationstatus",
    "gdc_filter": "gdcfilter",
    "gdc_validation": "gdcvalidationstatus",
    "gdc_valid": "gdcvalidsomatic",
    "mc3": "mc3overlap",
    "ref_reads": "trefcount tumorrefcount tumourrefcount refcount refreads tumorreads1",
    "alt_reads": "taltcount tumoraltcount tumouraltcount altcount altreads tumorreads2",
    "depth": "tdepth tumordepth totalreadcount depth dp",
    "fraction": "vaf tvaf tumorvaf tumourvaf tumorf tumoraf allelefraction variantallelefrequency tumorvarfreq",
    "normal_ref_reads": "nrefcount normalrefcount normalreads1",
    "normal_alt_reads": "naltcount normalaltcount normalreads2",
    "normal": "matchednormsamplebarcode matchedicgcsampleid normalname normalsample normalid",
    "patient": "icgcdonorid patient patientid donor donorid caseid",
    "cosmic_sample": "cosmicsampleid idsample",
    "normal_1": "matchnormseqallele1",
    "normal_2": "matchnormseqallele2",
    "context": "context refcontext",
    "vcf_position": "vcfpos",
    "icgc_end": "chromosomeend",
}
# Headings that have a role only beside another, which shows whose table it is.
_HEADINGS_BESIDE = {
    "muttype": {"status": "type"},  # SigProfiler
    "gdcfilter": {"callers": "callers", "hotspot": "hotspot", "consequence": "oneconsequence"},
    "proteinchange": {"status": "ms", "validation": "vs"},  # cBioPortal's web pages
}
# COSMIC's older exports have the chromosome and the position in one cell, and most have no columns of alleles.
_COSMIC_HEADINGS = {
    "locus": "mutationgenomeposition mutationgrch37genomeposition genomeposition genomecoordinatesgrch37 "
    "genomecoordinatesgrch38",
    "genomic_change": "hgvsg",
    "coding_change": "mutationcds",
    "strand": "mutationstrand mutationgrch37strand",
}
_MASKED_BY_GDC = re.compile(r"#annotation\.spec\s.*-masked")
ZERO_BASED = ("chromstart", "start0", "pos0")
_REQUIRED = {
    "contig": "Chromosome",
    "position": "Start_Position",
    "ref": "Reference_Allele",
    "alt": "Tumor_Seq_Allele2",
}
_VCF_HEADINGS = ["chrom", "pos", "id", "ref", "alt", "qual", "filter", "info", "format"]
_SIMPLE_TEXT = {"sample": 1, "contig": 5, "position": 6, "ref": 8, "alt": 9, "status": 10}
_ALLELE = re.compile(r"[ACGTN*.,-]+|<.*>", re.IGNORECASE)
_VCF_META = ("##FILEFORMAT=VCF", "##CONTIG=", "##INFO=", "##FORMAT=")
# A wider table is one of counts.
_MOST_COLUMNS = 5_000
_MOST_TITLES, _HEAD_ROWS, _HEAD_CELLS = 20, 50, 50_000


class FaultyHeader(InputError):
    """The file is meant as calls, but its header will not do."""


@dataclass
class Layout:
    path: Path
    is_vcf: bool
    columns: dict[str, int]
    names: list[str] = field(default_factory=list)
    """The header's cells, if it has one."""
    head: list[Row] = field(default_factory=list)
    """The first records."""
    meta: str = ""
    """The comments above the header."""
    structural_set: str | None = None
    """CN48 for a table of segments, and SV32 for a BEDPE."""

    @property
    def width(self) -> int:
        """The header's, unless all of the first records are wider."""
        widths = [len(row.cells) for row in self.head]
        is_wider = len(widths) > bool(self.names) and min(widths) > len(self.names)
        return max(widths) if is_wider else len(self.names)

    def heading(self, role: str) -> str:
        column = self.columns.get(role, len(self.names))
        return self.names[column] if column < len(self.names) else ""


def read_layout(path: Path, most_records: int = _HEAD_ROWS) -> Layout:
    def head(rows: Iterator[Row]) -> list[Row]:
        return _head(rows, most_records)

    rows = rows_of(path)
    comments: list[str] = []
    titles: list[Row] = []
    is_masked = False
    for row in rows:
        if row.cells[0].startswith("##"):
            comments.append("\t".join(row.cells))
            continue
        if len(row.cells) > _MOST_COLUMNS and not is_vcf_header(row.cells) and not _is_vcf_record(row.cells):
            raise _unknown_kind(path, [Row(row.line, [])])
        names = names_in(row)
        if is_vcf_header(names):
            return Layout(path, True, VCF_COLUMNS, names, head(rows), "\n".join(comments))
        columns = _named_columns(names)
        is_whole = _REQUIRED.keys() <= columns.keys()
        if not is_whole and (found := structural_columns(list(map(plain_heading, names)), columns)):
            return _structural_table(path, names, *found, head(rows))
        if is_whole or (not row.is_comment and _is_maf_header(names)):
            if is_masked:
                # The GDC has applied its rules to this file, with settings that the file does not state.
                columns = {role: at for role, at in columns.items() if role not in _HEADINGS_BESIDE["gdcfilter"]}
            return _table(path, row.line, names, columns, head(rows))
        if row.is_comment:
            is_masked |= bool(_MASKED_BY_GDC.match(" ".join(row.cells)))
            continue
        if any(comment.upper().startswith(_VCF_META) for comment in comments):
            raise FaultyHeader(f"{path}, line {row.line}: no #CHROM line with tabs came before. Repair the file.")
        if of_bedpe := not any(len(title.cells) >= len(names) for title in titles) and bedpe_columns(names):
            return _structural_table(path, [], REARRANGEMENTS, of_bedpe, head(chain([row], rows)))
        if _is_simple_text(names) and not any(cell.isdigit() for title in titles for cell in title.cells[6:8]):
            columns = {role: column for role, column in _SIMPLE_TEXT.items() if column < len(names)}
            return Layout(path, False, columns, head=head(chain([row], rows)))
        if not titles and _is_vcf_record(names):
            return Layout(path, True, VCF_COLUMNS, head=head(chain([row], rows)))
        titles.append(row)
        if len(titles) == _MOST_TITLES:
            break
    if titles:
        raise _unknown_kind(path, titles)
    if comments and comments[0].upper().startswith(_VCF_META):
        raise InputError(f"{path}, line {len(comments)}: cut short before the #CHROM line. Copy the file again.")
    return Layout(path, True, VCF_COLUMNS)


def rows_of(path: Path) -> Iterator[Row]:
    """The rows that are not blank, without their trailing empty cells. A BCF gives those of its VCF."""
    if path.is_fifo():
        raise InputError(f"{path}: this is a pipe, which cannot be read twice. Save the calls in a file.")
    start = first_bytes(path)
    if start.startswith(b"BCF\x02"):
        lines = _bcf_lines(path)
    elif re.match(rb"##fileformat=VCF[\w.]*\r?\n", start):
        lines = read_lines(path)
    else:
        return read_rows(path, limited=False, fitness=_has_header)
    return (Row(number, line.rstrip().split("\t")) for number, line in enumerate(lines, 1) if not line.isspace())


def is_vcf_header(names: list[str]) -> bool:
    return len(names) >= 5 and list(map(plain_heading, names[:FIRST_SAMPLE])) == _VCF_HEADINGS[: len(names)]


def names_in(header: Row) -> list[str]:
    return [cell.strip().strip('"') for cell in header.cells]


@lru_cache(maxsize=2**12)
def plain_heading(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _bcf_lines(path: Path) -> Iterator[str]:
    # It is slow to load, and only a BCF needs it.
    import pysam

    # htslib would print a line for each contig and field that a header leaves out.
    verbosity, done = pysam.set_verbosity(0), 0
    try:
        bcf = pysam.VariantFile(str(path.absolute()))
        try:
            yield from str(bcf.header).splitlines()
            for record in bcf:
                yield str(record)
                done += 1
        finally:
            with suppress(OSError):
                bcf.close()
    except (OSError, ValueError):
        raise InputError(f"{path}, record {done + 1:,}: not valid BCF, or cut short. Copy the file again.") from None
    finally:
        pysam.set_verbosity(verbosity)


def _head(rows: Iterator[Row], most: int) -> list[Row]:
    records = (row for row in rows if not row.is_comment)
    first = list(islice(records, 1))
    return [*first, *islice(records, min(most - 1, _HEAD_CELLS // len(first[0].cells)))] if first else []


def _named_columns(names: list[str]) -> dict[str, int]:
    found = {plain_heading(name): column for column, name in reversed(list(enumerate(names)))}
    columns = roles_in(_HEADINGS, found)
    for sign in _HEADINGS_BESIDE.keys() & found.keys():
        columns = roles_in(_HEADINGS_BESIDE[sign], found) | columns
    if "contig" not in columns and "locus" in (of_cosmic := roles_in(_COSMIC_HEADINGS, found)):
        columns |= dict.fromkeys(["locus", "contig", "position"], of_cosmic["locus"])
        if "alt" not in columns and ("genomic_change" in of_cosmic or {"coding_change", "strand"} <= of_cosmic.keys()):
            columns |= of_cosmic | dict.fromkeys(["ref", "alt"], of_cosmic["locus"])
    return columns


def _has_header(rows: list[Row]) -> bool:
    """Whether a worksheet is one of calls."""
    headers = ((names, _named_columns(names)) for names in map(names_in, rows[:_MOST_TITLES]))
    return any(
        _REQUIRED.keys() <= columns.keys() or structural_columns(list(map(plain_heading, names)), columns)
        for names, columns in headers
    )


def _is_maf_header(names: list[str]) -> bool:
    return any(plain_heading(name) in ("referenceallele", "tumorsamplebarcode") for name in names)


def _table(path: Path, line: int, names: list[str], columns: dict[str, int], head: list[Row]) -> Layout:
    if "sample" not in columns and {"chrom", "format"} <= set(map(plain_heading, names)):
        order = ", ".join(_VCF_HEADINGS).upper()
        raise FaultyHeader(f"{path}, line {line}: a VCF's columns must be {order}, in this order. Repair the file.")
    missing = [name for role, name in _REQUIRED.items() if role not in columns]
    if "sample" not in columns and "tumorseqallele2" in map(plain_heading, names):
        missing.append("Tumor_Sample_Barcode")
    if missing:
        raise FaultyHeader(f"{path}, line {line}: the MAF header lacks {listed(missing)}. Add or rename the column.")
    names, columns = _with_row_names(names, columns, head)
    return Layout(path, False, _copied_record(names, columns, head) | columns, names, head)


def _structural_table(path: Path, names: list[str], name: str, columns: dict[str, int], head: list[Row]) -> Layout:
    names, columns = _with_row_names(names, columns, head) if names else (names, columns)
    if name == REARRANGEMENTS:
        column = class_column(list(map(plain_heading, names)), [row.cells for row in head])
        columns = columns if column is None else columns | {"class": column}
    return Layout(path, False, columns, names, head, structural_set=name)


def _with_row_names(names: list[str], columns: dict[str, int], head: list[Row]) -> tuple[list[str], dict[str, int]]:
    """R leaves out the header's cell above its row names."""
    if head and all(len(row.cells) == len(names) + 1 and row.cells[0].strip().isdigit() for row in head):
        return ["", *names], {role: column + 1 for role, column in columns.items()}
    return names, columns


def _copied_record(names: list[str], columns: dict[str, int], head: list[Row]) -> dict[str, int]:
    """ANNOVAR copies a VCF's record into columns that it calls Otherinfo."""
    first = next((at for at, name in enumerate(names) if plain_heading(name).startswith("otherinfo")), None)
    cells = head[0].cells if head and first is not None else []
    for at in range(first or 0, len(cells) - VCF_COLUMNS["filter"]):
        if cells[at] == cells[columns["contig"]] and _is_vcf_record(cells[at:]):
            return {role: at + VCF_COLUMNS[role] for role in ("filter", "info")}
    return {}


def _is_vcf_record(cells: list[str]) -> bool:
    # A BED line can have a dot where REF would be.
    return (
        len(cells) >= 5
        and re.fullmatch(r"\+?\d[\d.eE+]*", cells[1]) is not None
        and re.fullmatch(r"[ACGTN-]+", cells[3].upper()) is not None
        and not cells[4].isdigit()
    )


def _is_simple_text(cells: list[str]) -> bool:
    return len(cells) >= 10 and (cells[6] + cells[7]).isdigit() and all(map(_ALLELE.fullmatch, cells[8:10]))


def _unknown_kind(path: Path, rows: list[Row]) -> InputError:
    nearest = max(rows, key=lambda row: len(_REQUIRED.keys() & _named_columns(row.cells).keys()))
    found = _named_columns(nearest.cells)
    lacking = [name for role, name in zip(_REQUIRED, ("chr", "pos", "ref", "alt"), strict=True) if role not in found]
    if len(lacking) <= 2:
        # A table of counts may have columns for REF and ALT, but has none for a place.
        error = FaultyHeader if {"contig", "position"} & found.keys() else InputError
        return error(f"{path}, line {nearest.line}: the header lacks {listed(lacking)}. Add or rename the column.")
    return InputError(
        f"{path}, line {rows[0].line}: this is neither VCF nor MAF. A table of calls needs the columns sample, chr, "
        "pos, ref and alt; a VCF without a header, chromosome, position, name, REF and ALT; a table of segments, chr, "
        "start, end, major and minor; a BEDPE, chrom1, start1, chrom2 and start2. A count table belongs in `counts`."
    )

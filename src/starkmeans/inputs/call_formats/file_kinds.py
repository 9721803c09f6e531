"""Which of the files that a pipeline leaves hold a tumour's somatic calls, and what the others are."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path

from starkmeans.channels import COPY_NUMBERS
from starkmeans.errors import InputError, collect_warnings
from starkmeans.inputs.call_formats import file_names as names
from starkmeans.inputs.call_formats import structural_files
from starkmeans.inputs.call_formats.detection import FIRST_SAMPLE, VCF_COLUMNS, Layout
from starkmeans.inputs.call_formats.vcf_samples import sample_columns

FIRST_RECORDS = 20
"""They tell what a VCF holds."""
GERMLINE, UNCALLED = "germline calls", "sites that were not called"
_KNOWN_SITES = "a database's or a panel's known sites"
_SUPERSEDED, _OF_NORMAL = "an earlier stage of another file", "the calls of another file's normal"

_GERMLINE_CALLER = re.compile(
    r"^##(source=(HaplotypeCaller|GenotypeGVCFs|Clair3)|GATKCommandLine.*ID=(HaplotypeCaller|GenotypeGVCFs)"
    r"|content=strelka germline|DeepVariant_version=|SentieonCommandLine\.(Haplotyper|DNAscope))",
    re.MULTILINE,
)
_SOMATIC_CALLER = re.compile(
    r"^##(?!reference|contig).*(somatic|tumou?r|mutect|ID=GERMLINE,)", re.MULTILINE | re.IGNORECASE
)
_STRUCTURAL_CALLER = re.compile(
    r"^##(source=(GenerateSVCandidates|TIDDIT|LUMPY|Sniffles|CNVkit|DRAGEN_(SV|CNV))|(gridss|esvee)Version="
    r"|INFO=<ID=(SOMATICSCORE|SVMETHOD),)",
    re.MULTILINE,
)
_STRUCTURAL_ALLELE = re.compile(r"<(DEL|DUP|INS|INV|CNV|TRA|BND).*|.*[\[\]].*|\.[A-Z]+|[A-Z]+\.|[A-Z]{50,}")
_RAW_CALLER = re.compile(
    r"^##(source=(Mutect2|freeBayes|HaplotypeCaller)|bcftools_callCommand=|SentieonCommandLine\.TNhaplotyper2"
    r"|vcfProcessLog.*InputVCFSource=<CaVEMan>)",
    re.MULTILINE,
)
_UNFILTERED = re.compile(r"^##filter\w*=.*\b(unfiltered|not (been )?filtered)", re.MULTILINE | re.IGNORECASE)
_CLAIRS = re.compile(r"^##source=ClairS$", re.MULTILINE)
_REFERENCE_BLOCK = ("<NON_REF>", "<*>")
_WHOLE_GENOME = re.compile("^##(GVCFBlock|INFO=<ID=BLOCKAVG)", re.MULTILINE)


@dataclass
class Found:
    """A call file in a folder."""

    path: Path
    kind: str | None = None
    """Why it should be passed over, if it should."""
    structural_set: str | None = None
    """CN48 or SV32, unless it holds small variants."""
    is_table: bool = False
    is_plainly_somatic: bool = False
    is_of_germline_caller: bool = False
    tumours: frozenset[str | None] = frozenset()
    normals: frozenset[str] = frozenset()
    origin: Hashable = None
    """What the stages of the same calls have in common."""
    steps: set[Hashable] = field(default_factory=set)
    """A file that has all of another's, and more, was made from it."""
    lateness: tuple[int, ...] = ()
    """In the place of `steps`, for segments and rearrangements."""


def examined(layout: Layout, folders: tuple[str, ...]) -> Found:
    """`folders` lie between the one that was given and the file."""
    path = layout.path
    found = Found(path, kind_of(layout, folders), structural_set_of(layout), not layout.is_vcf)
    if found.structural_set:
        found.origin, found.lateness = structural_files.stage_of(layout)
        return found
    found.is_of_germline_caller = is_of_germline_caller(layout)
    found.origin, found.steps = _stage_of(layout)
    if layout.is_vcf:
        try:
            with collect_warnings():
                columns = sample_columns(layout, ())
        except InputError:
            return found
        found.tumours = frozenset(source.declared for source in columns.tumours.values())
        found.normals = frozenset(columns.normal_names)
    is_named_so = "somatic" in "/".join([*folders, path.name]).lower()
    found.is_plainly_somatic = bool(is_named_so or found.normals or not layout.is_vcf or _is_of_tumour(layout))
    return found


def structural_set_of(layout: Layout) -> str | None:
    """The channel set of a file of segments or of rearrangements."""
    if not layout.is_vcf:
        return layout.structural_set
    if not (layout.names or layout.head):
        return structural_files.set_by_name(layout.path)
    changes = _first_changes(layout)
    if any(len(old) == len(new.split(",")[0]) and new != "." for old, new in changes):
        return None
    are_large = changes and all(any(map(_STRUCTURAL_ALLELE.fullmatch, change)) for change in changes)
    is_named_so = names.STRUCTURAL.search(names.sample_name_of(layout.path)) or _STRUCTURAL_CALLER.search(layout.meta)
    return structural_files.set_in_vcf(layout) if are_large or is_named_so else None


def kind_of(layout: Layout, folders: tuple[str, ...] = ()) -> str | None:
    """What a file holds, if that is not a tumour's somatic calls or its allele-specific segments."""
    name, changes = names.sample_name_of(layout.path), _first_changes(layout)
    if structural_set_of(layout) == COPY_NUMBERS and (lack := structural_files.lack_in_segments(layout)):
        return lack
    # Strelka's variants.vcf has the header of its gVCF.
    blocks = (*_REFERENCE_BLOCK, ".") if _WHOLE_GENOME.search(layout.meta) else _REFERENCE_BLOCK
    if names.UNCALLED.search(name) or any(new in blocks for _, new in changes):
        return UNCALLED
    if layout.is_vcf and len(layout.names) <= FIRST_SAMPLE and names.KNOWN_SITES.search(name):
        return _KNOWN_SITES
    # The last word has it: `germline_study.p1.somatic.vcf` holds somatic calls.
    for part in (name, *reversed(folders)):
        germline = [found.end() for found in names.GERMLINE.finditer(part)]
        if germline or "somatic" in part.lower():
            return GERMLINE if germline and "somatic" not in part[germline[-1] :].lower() else None
    return None


def is_of_germline_caller(layout: Layout) -> bool:
    return bool(_GERMLINE_CALLER.search(layout.meta)) and not _is_of_tumour(layout)


def was_never_filtered(layout: Layout, filter_cells: set[str]) -> bool:
    """Many final lists have no FILTER either, so the header or the name must say that one is due."""
    if structural_files.is_raw_gridss(layout):
        return True
    if _UNFILTERED.search(layout.meta) or names.UNFILTERED.search(layout.path.name):
        return filter_cells <= {".", "", "PASS"}
    return bool(_RAW_CALLER.search(layout.meta) or names.RAW.search(layout.path.name)) and filter_cells <= {".", ""}


def mark_by_their_neighbours(files: list[Found]) -> None:
    """Give a kind to those files that only the others show to be no tumour's final calls."""
    plain = [file for file in files if not file.kind]
    normals = {name for file in plain for name in file.normals}
    has_somatic = any(file.is_plainly_somatic for file in plain)
    stages = defaultdict(list)
    for file in plain:
        if has_somatic and file.is_of_germline_caller and not file.is_plainly_somatic:
            file.kind = GERMLINE
        elif file.tumours and file.tumours <= normals and not file.normals:
            file.kind = _OF_NORMAL
        elif file.origin:
            stages[file.structural_set, file.origin, file.tumours].append(file)
    for group in stages.values():
        for file in group:
            if any(file.steps < other.steps or file.lateness < other.lateness for other in group):
                file.kind = _SUPERSEDED


def _first_changes(layout: Layout) -> list[tuple[str, str]]:
    ref, alt = VCF_COLUMNS["ref"], VCF_COLUMNS["alt"]
    records = (row.cells for row in layout.head[:FIRST_RECORDS] if layout.is_vcf and len(row.cells) > alt)
    return [(cells[ref], cells[alt]) for cells in records]


def _is_of_tumour(layout: Layout) -> bool:
    return bool(_SOMATIC_CALLER.search(layout.meta))


def _stage_of(layout: Layout) -> tuple[Hashable, set[Hashable]]:
    path, name = layout.path, names.sample_name_of(layout.path)
    if (stage := name.rpartition(".")[2]) in names.GDC_STAGES and "sample" in layout.columns and layout.head:
        # The GDC gives each file a folder and a name of its own, so only the barcode is common.
        barcode = tuple(layout.head[0].cells[layout.columns["sample"] :][:1])
        return barcode, {*names.GDC_STAGES[: names.GDC_STAGES.index(stage) + 1]}
    if _CLAIRS.search(layout.meta) and name == "snv":
        # It is the same file as `output`, to which it gives way.
        return _without_stage(path.with_name("output")), set()
    return _without_stage(path), _steps_taken(path)


def _without_stage(path: Path) -> tuple[str, ...]:
    steps = names.words_in(path.name, names.CHAINED)
    parts = (*(folder for folder in path.parent.parts if folder not in steps), names.sample_name_of(path))
    stages = names.RAW, names.REFINED, names.CHAINED, names.STAGE_FOLDER
    return tuple(filter(None, (names.without(part, *stages) for part in parts)))


def _steps_taken(path: Path) -> set[Hashable]:
    """To be no longer raw is a step too."""
    steps: set[Hashable] = set()
    for is_name, text in ((True, path.name), (False, " ".join(path.parent.parts))):
        words = names.words_in(f"{text} {path.name}", names.REFINED) | names.words_in(path.name, names.CHAINED)
        words |= {step for chain in names.CHAINS for at, step in enumerate(chain) if words & set(chain[at:])}
        steps |= {(is_name, word) for word in words | (set() if names.RAW.search(text) else {"not raw"})}
    return steps

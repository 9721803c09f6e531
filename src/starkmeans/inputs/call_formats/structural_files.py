"""Which of a pipeline's files hold a tumour's segments or rearrangements, and whose they are."""

import re
from collections.abc import Hashable
from pathlib import Path

from starkmeans.channels import COPY_NUMBERS, REARRANGEMENTS
from starkmeans.inputs.call_formats import file_names as names
from starkmeans.inputs.call_formats.detection import Layout
from starkmeans.inputs.call_formats.structural_columns import is_allele_specific

TOTALS_ALONE, COPY_NUMBER_VCF = "total copy numbers alone", "copy numbers in a VCF"

_COPY_NUMBER_CALLER = re.compile(
    r"^##(source=(CNVkit|DRAGEN_CNV|Canvas|.*ascat|cnv_facets|ControlFREEC)|INFO=<ID=TCN_EM,|FORMAT=<ID=TCN,)",
    re.MULTILINE | re.IGNORECASE,
)
_BREAKEND_KEY = re.compile(r"^##INFO=<ID=(MATEID|PARID|CT|CHR2),", re.MULTILINE)
_GRIDSS = re.compile(r"^##gridssVersion=", re.MULTILINE)
_GRIDSS_FILTERED = re.compile(r"^##(gripssVersion=|purpleVersion=|FILTER=<ID=normalSupport,)", re.MULTILINE)


def set_in_vcf(layout: Layout) -> str:
    """Of a VCF of structural variants. A caller of copy numbers writes <DEL> and <DUP> too, but found no junction."""
    is_named_so = names.COPY_NUMBER.search(names.sample_name_of(layout.path)) and not _BREAKEND_KEY.search(layout.meta)
    return COPY_NUMBERS if is_named_so or _COPY_NUMBER_CALLER.search(layout.meta) else REARRANGEMENTS


def set_by_name(path: Path) -> str | None:
    """Of a file that is empty or damaged."""
    name = names.sample_name_of(path)
    if names.COPY_NUMBER.search(name):
        return COPY_NUMBERS
    return REARRANGEMENTS if ".bedpe" in path.name.lower() or names.STRUCTURAL.search(name) else None


def lack_in_segments(layout: Layout) -> str | None:
    """What a file of copy numbers holds, if CN48 cannot be counted from it."""
    if layout.is_vcf:
        return COPY_NUMBER_VCF
    return None if is_allele_specific(layout.columns) else TOTALS_ALONE


def is_raw_gridss(layout: Layout) -> bool:
    return bool(_GRIDSS.search(layout.meta)) and not _GRIDSS_FILTERED.search(layout.meta)


def tumour_in(name: str) -> str:
    """What is left of a file's or a sample's name to say whose it is. It may be nothing."""
    return names.bare_name(names.without(name, names.STRUCTURAL_CALLER, names.STRUCTURAL_CONTENT, names.ALIGNMENT))


def stage_of(layout: Layout) -> tuple[Hashable, tuple[int, ...]]:
    """What the stages of one tumour's file have in common, and how late this one is."""
    path = layout.path
    name, parts = names.sample_name_of(path), [*path.parent.parts, names.sample_name_of(path)]
    callers = names.words_in(" ".join(parts[-2:]), names.STRUCTURAL_CALLER)
    chain = [at for at, step in enumerate(names.STRUCTURAL_CHAIN) if step in callers]
    origin = (tuple(filter(None, map(tumour_in, parts))), frozenset(callers - set(names.STRUCTURAL_CHAIN)))
    is_final = not (names.RAW.search(name) or names.STRUCTURAL_DRAFT.search(name))
    return origin, (max(chain, default=0), is_final, len(names.words_in(name, names.REFINED)), layout.is_vcf)

"""Which files hold variant calls, and of what kind."""

import logging
import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Literal

from starkmeans.errors import InputError, listed
from starkmeans.inputs.rows import read_rows
from starkmeans.inputs.text import first_bytes

logger = logging.getLogger(__name__)

Kind = Literal["vcf", "headerless", "maf"]

_CALL_SUFFIX = re.compile(r"\.(vcf|bcf|maf)(\.txt|\.tsv)?(\.b?gz)?$", re.IGNORECASE)
_TEXT_SUFFIX = re.compile(r"(\.txt|\.tsv|\.csv|\.xlsx)?(\.b?gz)?$", re.IGNORECASE)
_ALLELE = re.compile(r"[ACGTN*.,-]+", re.IGNORECASE)


def find_call_files(paths: Iterable[str | Path]) -> list[Path]:
    """The files named, and the call files directly inside the folders named, each once."""
    files: list[Path] = []
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
            continue
        entries = sorted(path.iterdir())
        found = [entry for entry in entries if _holds_calls(entry)]
        if not found:
            raise InputError(f"{path}: no VCF or MAF files in this folder. Name the folders or files that hold them.")
        if strays := sorted(entry.name for entry in set(entries) - set(found)):
            logger.info("%s: passed over, as they are not VCF or MAF files: %s.", path, listed(strays, len(strays)))
        files += found
    if not files:
        raise InputError("No VCF or MAF file was given. Name at least one.")
    return list({file.resolve(): file for file in files}.values())


def kind_of(path: Path) -> Kind:
    """Judged by content, as names mislead."""
    if first_bytes(path).startswith(b"BCF\x02"):
        return "vcf"
    rows = (row for row in read_rows(path, limited=False) if not row.is_comment or _is_vcf_header(row.cells[0]))
    first = list(islice(rows, 20))
    if not first or _is_vcf_header(first[0].cells[0]):
        return "vcf" if first else "headerless"
    if any(
        {"reference_allele", "tumor_sample_barcode"} & {cell.strip().lower() for cell in row.cells} for row in first
    ):
        return "maf"
    cells = first[0].cells
    if len(cells) >= 5 and cells[1].strip().isdigit() and _ALLELE.fullmatch(cells[3].strip()):
        return "headerless"
    raise InputError(
        f"{path}, line {first[0].line}: this is neither VCF nor MAF. A VCF without a header needs the columns "
        "chromosome, position, name, REF and ALT; a count table belongs in `counts`."
    )


def sample_name_of(path: Path) -> str:
    """The file's name without its format's suffixes. Other dots stay."""
    return (_CALL_SUFFIX if _CALL_SUFFIX.search(path.name) else _TEXT_SUFFIX).sub("", path.name) or path.name


def _is_vcf_header(cell: str) -> bool:
    return cell.strip().upper().startswith(("##FILEFORMAT=VCF", "#CHROM", "##CONTIG=", "##INFO=", "##FORMAT="))


def _holds_calls(entry: Path) -> bool:
    if entry.is_dir() or entry.name.startswith("."):
        return False
    if _CALL_SUFFIX.search(entry.name):
        return True
    try:
        has_rows = any(not row.is_comment for row in read_rows(entry, limited=False))
        return has_rows and bool(kind_of(entry))
    except InputError:
        return False

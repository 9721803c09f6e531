"""VCF and BCF files, and the five columns without a header that SigProfiler's users have."""

import re
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pysam

from starkmeans.errors import InputError, listed, warn
from starkmeans.inputs.calls.counter import CallCounter, position_on
from starkmeans.inputs.calls.files import sample_name_of
from starkmeans.inputs.rows import read_rows
from starkmeans.inputs.text import first_bytes, read_lines

_NORMALS_IN_HEADER = re.compile(
    r"^##normal_sample=(.+)$"
    r"|^##PEDIGREE=<.*\bOriginal=([^,>]+)"
    r"|^##SAMPLE=<ID=NORMAL,.*\bSampleName=([^,>]+)"
    r"|^##GATKCommandLine.* --?normal(?:-sample)? ([^ \"]+)",
    re.MULTILINE,
)
_PLACEHOLDERS = {"TUMOR", "TUMOUR", "SAMPLE", "UNKNOWN"}


def count_headerless(counter: CallCounter) -> None:
    path, sample = counter.path, sample_name_of(counter.path)
    counter.add_sample(sample)
    for line, cells in (row for row in read_rows(path, limited=False) if not row.is_comment):
        if len(cells) < 5:
            raise InputError(f"{path}, line {line}: {len(cells)} columns. Give chromosome, position, name, REF, ALT.")
        position, ref = position_on(path, line, cells[1]), cells[3].strip().upper()
        for alt in cells[4].strip().upper().split(","):
            counter.add(sample, counter.judge(cells[0].strip(), position, ref, alt, passed=True))


def sample_columns(path: Path) -> list[str]:
    """The names of a VCF's sample columns, from its header alone."""
    if _is_bcf(path):
        with _open(path) as vcf:
            return list(vcf.header.samples)
    header = next((line for line in read_lines(path) if line.strip() and not line.startswith("##")), "")
    return header.rstrip().split("\t")[9:]


def count_vcf(counter: CallCounter, normals: Collection[str]) -> None:
    with _open(counter.path) as vcf:
        tumours = _tumours(vcf.header, counter.path, normals)
        for name in tumours.values():
            counter.add_sample(name)
        done = 0
        try:
            for record in vcf:
                _count_record(record, tumours, counter)
                done += 1
        except InputError:
            raise
        except (OSError, ValueError):
            raise InputError(
                f"{counter.path}, record {done + 1:,}: not valid VCF, or cut short. Repair the file or copy it again."
            ) from None


def _count_record(record: pysam.VariantRecord, tumours: dict[int, str], counter: CallCounter) -> None:
    passed = all(name == "PASS" for name in record.filter)
    ref = (record.ref or "").upper()
    verdicts = [counter.judge(record.chrom, record.pos, ref, alt.upper(), passed) for alt in record.alts or (".",)]
    has_genotypes = "GT" in record.format
    for column, name in tumours.items():
        carried = record.samples[column].allele_indices if has_genotypes else None
        for allele, verdict in enumerate(verdicts, 1):
            counter.add(name, verdict if carried is None or allele in carried or not passed else "not_in_genotype")


def _tumours(header: pysam.VariantHeader, path: Path, normals: Collection[str]) -> dict[int, str]:
    """The sample name for each column that is counted."""
    columns = list(header.samples)
    if not columns:
        return {0: sample_name_of(path)}
    declared = {name.strip() for match in _NORMALS_IN_HEADER.findall(str(header)) for name in match}
    tumours = {
        column: name
        for column, name in enumerate(columns)
        if name.upper() != "NORMAL" and name not in declared and name not in normals
    }
    if not tumours:
        warn(f"{path}: nothing is counted, as every column ({listed(columns)}) is a normal.")
    elif len(tumours) == len(columns) == 2:
        warn(f"{path}: both {listed(columns)} are counted as tumours. If one is the normal, name it in `normals`.")
    if len(tumours) == 1:
        return {
            column: sample_name_of(path) if name.upper() in _PLACEHOLDERS else name for column, name in tumours.items()
        }
    return tumours


@contextmanager
def _open(path: Path) -> Iterator[pysam.VariantFile]:
    # htslib would print a line for each contig and field that a header leaves out.
    verbosity = pysam.set_verbosity(0)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            readable = path if _is_bcf(path) else _tidy_copy(path, Path(scratch) / "calls.vcf")
            try:
                vcf = pysam.VariantFile(str(readable.absolute()))
            except (OSError, ValueError):
                raise InputError(f"{path}: not a valid VCF header, or cut short. Are sample names unique?") from None
            try:
                yield vcf
            finally:
                with suppress(OSError):
                    vcf.close()
    finally:
        pysam.set_verbosity(verbosity)


def _is_bcf(path: Path) -> bool:
    return first_bytes(path).startswith(b"BCF\x02")


def _tidy_copy(path: Path, copy: Path) -> Path:
    """The file as htslib wants it: UTF-8, with a version line and no blank ones.

    Of INFO and FORMAT only GT is kept, so that the copy is small and a badly typed annotation does no harm.
    htslib accepts a position that is no number, or a line that is cut short, so those are caught here.
    """
    width = 0
    with copy.open("w", encoding="utf-8") as tidy:
        tidy.write("##fileformat=VCFv4.2\n")
        for number, line in enumerate(read_lines(path), 1):
            cells = line.rstrip().split("\t")
            if line.upper().startswith("#CHROM") and not width:
                width = len(cells)
                tidy.write(
                    "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO", *cells[8:] * (width > 9)]) + "\n"
                )
            elif line.startswith("#") or not line.strip():
                tidy.write(line.rstrip() + "\n" if not width and _NORMALS_IN_HEADER.match(line) else "")
            elif (len(cells) != width and not 7 <= len(cells) < width <= 9) or width < 5:
                expected = f"the #CHROM line has {width}" if width > 1 else "no #CHROM line with tabs came before"
                raise InputError(f"{path}, line {number}: {len(cells)} columns, but {expected}. Repair the file.")
            else:
                tidy.write(_tidy_record(cells, position_on(path, number, cells[1])))
    return copy


def _tidy_record(cells: list[str], position: int) -> str:
    fixed = [cells[0], str(position), ".", cells[3], cells[4], ".", "".join(cells[6:7]) or ".", "."]
    if len(cells) > 9:
        keys = cells[8].split(":")
        if "GT" in keys:
            at = keys.index("GT")
            fixed += ["GT", *("".join(sample.split(":")[at : at + 1]) or "." for sample in cells[9:])]
        else:
            fixed += ["DP", *["."] * (len(cells) - 9)]
    return "\t".join(fixed) + "\n"

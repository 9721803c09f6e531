"""Which files hold variant calls."""

import logging
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from starkmeans.channels import COPY_NUMBERS, REARRANGEMENTS, STRUCTURAL_SETS, in_usual_order, structural_or_none
from starkmeans.errors import InputError, collect_warnings, listed
from starkmeans.inputs.call_formats.detection import FaultyHeader, Layout, read_layout
from starkmeans.inputs.call_formats.file_kinds import (
    FIRST_RECORDS,
    Found,
    examined,
    mark_by_their_neighbours,
    structural_set_of,
)
from starkmeans.inputs.call_formats.file_names import has_call_suffix
from starkmeans.inputs.call_formats.structural_files import COPY_NUMBER_VCF, TOTALS_ALONE, set_by_name
from starkmeans.inputs.files.text import first_bytes

logger = logging.getLogger(__name__)

_LEFTOVER = re.compile(
    r"\.(vcf|bcf|maf|bedpe)(\.b?gz)?\.[^.]+(\.b?gz)?$|\.(bak|old|orig|tmp|part|swp|bed|gtf|gff3?|fai)(\.gz)?$|~$|^~\$",
    re.IGNORECASE,
)
_MOST_NAMED = 200
HOLDINGS = {None: "small variants", COPY_NUMBERS: "copy numbers", REARRANGEMENTS: "structural variants"}
_FILES = {
    None: "VCF or MAF files, or tables of calls",
    COPY_NUMBERS: "tables of copy-number segments",
    REARRANGEMENTS: "BEDPE files, or VCFs of structural variants",
}
_ADVICE = {
    **{HOLDINGS[name]: f" To count them, add {name or 'SBS96'} to `channels`." for name in HOLDINGS},
    **dict.fromkeys([TOTALS_ALONE, COPY_NUMBER_VCF], " CN48 needs a table with the copy number of each allele."),
}
_NO_CALLS, _NO_SAMPLES, _CALLS = range(3)


def holds_calls(path: Path, with_structural_tables: bool = True) -> bool:
    """Whether a file or folder is meant as calls. One that is damaged, or lacks a column, is.

    So is a folder that has only tables of segments or of rearrangements, if `with_structural_tables` is set.
    """
    try:
        with collect_warnings():
            if path.is_dir():
                found = _Search(path).files_of(None)
                return any(with_structural_tables or not _is_structural_table(file) for file in found)
            layout = read_layout(path, most_records=1)
    except InputError as error:
        return has_call_suffix(path) or _begins_as_vcf(path) or isinstance(error, FaultyHeader)
    return bool(layout.names or layout.head) or has_call_suffix(path)


def find_call_files(paths: Iterable[str | Path], sets: Collection[str] = ("SBS96",)) -> list[Path]:
    """The files named, and the somatic call files for `sets` in the folders named, each once.

    The log names the others.
    """
    given, wanted = list(map(Path, paths)), list(dict.fromkeys(map(structural_or_none, in_usual_order(sets))))
    named = {path.resolve() for path in given}
    files = [file for path in given for file in (_somatic_files(path, named, wanted) if path.is_dir() else [path])]
    if not files:
        raise InputError("No VCF or MAF file was given. Name at least one.")
    return list({file.resolve(): file for file in files}.values())


def sets_at_hand(paths: Iterable[str | Path], small_sets: Sequence[str]) -> list[str]:
    """What `all` stands for: the sets that these files and folders have calls for. Those yet to be made are small."""
    held: set[str | None] = set()
    for path in map(Path, paths):
        if path.is_dir():
            search = _Search(path)
            found = (file for name in HOLDINGS for file in search.files_of(name))
            held |= {file.structural_set for file in found if not file.kind}
        else:
            layout = _layout_of(path)
            held.add(structural_set_of(layout) if layout else set_by_name(path))
    return [*(small_sets if None in held or not held else ()), *(name for name in STRUCTURAL_SETS if name in held)]


def _somatic_files(folder: Path, named: set[Path], wanted: list[str | None]) -> list[Path]:
    search = _Search(folder)
    # The search for one kind also meets files of the others, which have searches of their own.
    found = [
        *{
            file.path: file
            for name in wanted
            for file in search.files_of(name)
            if file.structural_set == name or file.structural_set not in wanted
        }.values()
    ]
    own = [file for file in found if file.structural_set in wanted]
    mark_by_their_neighbours(own)
    # A folder that holds nothing else was meant. Among small variants, a VCF of large ones can be read too.
    readable = [file for file in found if file.structural_set in wanted or (wanted == [None] and not file.is_table)]
    if not readable:
        held = HOLDINGS[found[0].structural_set] if found else None
        raise InputError(
            f"{folder}: no {' and no '.join(_FILES[name] for name in wanted)}, in this folder or below it. "
            + (f"It holds {held}.{_ADVICE[held]}" if held else "Name the folders or files that hold them.")
        )
    chosen = {file.path for file in [file for file in own if not file.kind] or readable}
    files, passed_over = [], dict[str, list[Path]]()
    for file in found:
        if file.path in chosen or file.path.resolve() in named:
            files.append(file.path)
        else:
            kind = file.kind if file.kind and file.structural_set in wanted else HOLDINGS[file.structural_set]
            passed_over.setdefault(kind, []).append(file.path)

    def tell(what: str, paths: Iterable[Path], most: int, advice: str = "") -> None:
        if shown := listed((path.relative_to(folder) for path in paths), most):
            logger.info("%s: passed over, as %s: %s.%s", folder, what, shown, advice)

    for kind, paths in passed_over.items():
        tell(f"they hold {kind}", paths, _MOST_NAMED, _ADVICE.get(kind, " To count one, name it."))
    tell("they are folders beside call files", search.unsearched, _MOST_NAMED, " To search one, name it.")
    tell("they are not call files", search.strays, 30)
    return files


@dataclass
class _Search:
    root: Path
    strays: dict[Path, None] = field(default_factory=dict)
    _is_searched: dict[Path, bool] = field(default_factory=dict)
    _looks: dict[Path, tuple[int, Found]] = field(default_factory=dict)

    @property
    def unsearched(self) -> list[Path]:
        """The folders that the search for no kind has entered."""
        return [folder for folder, is_searched in self._is_searched.items() if not is_searched]

    def files_of(self, structural_set: str | None) -> list[Found]:
        """The call files that are met in a search for this set's, or for small variants."""
        return self._files_in(self.root, structural_set, set())

    def _files_in(self, folder: Path, name: str | None, seen: set[Path]) -> list[Found]:
        """The call files in a folder, and, if none of them is somatic and of the kind, those further down."""
        if folder.resolve() in seen:
            return []
        seen.add(folder.resolve())
        try:
            visible = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
        except OSError as error:
            if name and folder in self._is_searched and folder != self.root:
                # It lies beside the small variants, and is listed as not searched.
                return []
            raise InputError(f"{folder}: cannot be read ({error.strerror}). Check its permissions.") from None
        self._is_searched[folder] = True
        self._looks |= {
            entry: self._look_at(entry) for entry in visible if entry not in self._looks and not entry.is_dir()
        }
        looks = {entry: self._looks[entry] for entry in visible if entry in self._looks}
        best = max([_NO_SAMPLES, *(rank for rank, file in looks.values() if not (file.kind or file.structural_set))])
        found = [file for rank, file in looks.values() if rank >= best]
        self.strays |= {entry: None for entry, (rank, _) in looks.items() if rank < best}
        folders = [entry for entry in visible if entry not in looks]
        if all(file.kind or file.structural_set != name for file in found):
            return found + [file for below in folders for file in self._files_in(below, name, seen)]
        self._is_searched |= {below: False for below in folders if below not in self._is_searched}
        return found

    def _look_at(self, file: Path) -> tuple[int, Found]:
        """Beside call files, a table that names no samples is likelier a list of sites."""
        is_named_so = has_call_suffix(file)
        if not is_named_so and (_LEFTOVER.search(file.name) or not file.is_file() or _is_our_listing(file)):
            return _NO_CALLS, Found(file)
        layout = _layout_of(file)
        if layout is None or not (layout.names or layout.head):
            # A call file that is damaged must not drop out unnoticed.
            return _CALLS if is_named_so or _begins_as_vcf(file) else _NO_CALLS, Found(file, None, set_by_name(file))
        is_plain = is_named_so or layout.is_vcf or layout.structural_set or "sample" in layout.columns
        return _CALLS if is_plain else _NO_SAMPLES, examined(layout, file.parent.relative_to(self.root).parts)


def _is_structural_table(file: Found) -> bool:
    return bool(file.structural_set) and file.is_table


def _layout_of(file: Path) -> Layout | None:
    try:
        with collect_warnings():
            return None if file.is_fifo() or first_bytes(file).startswith(b">") else read_layout(file, FIRST_RECORDS)
    except InputError:
        return None


def _is_our_listing(file: Path) -> bool:
    """A results folder among the calls would otherwise have them counted twice."""
    results = (folder.parent for folder in file.parents[:2] if folder.name == "tables")
    return file.name == "mutations.tsv.gz" and any((folder / ".starkmeans").is_dir() for folder in results)


def _begins_as_vcf(file: Path) -> bool:
    try:
        return file.is_file() and first_bytes(file).startswith(b"##fileformat=VCF")
    except InputError:
        return False

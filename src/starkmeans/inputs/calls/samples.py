"""Which files are parts of one sample, and what each sample is called."""

import logging
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from starkmeans.errors import InputError, listed, quoted, warn
from starkmeans.inputs.call_formats.batches import Source
from starkmeans.inputs.call_formats.file_names import CALLER, PART, as_text, bare_name, sample_name_of, without
from starkmeans.inputs.calls.mutations import Contigs, Mutations, joined, starts_of
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.genome.bases import in_natural_order, plain_name
from starkmeans.names import clean_name

logger = logging.getLogger(__name__)

_MOST_LISTED = 200
_NAMELESS = ("", "somatic", "calls", "variants")
_Item = TypeVar("_Item")


class Part(NamedTuple):
    file: FileCalls
    number: int

    @property
    def source(self) -> Source:
        return self.file.sources[self.number]

    @property
    def path(self) -> Path:
        return Path(self.file.path)

    @property
    def is_whole_file(self) -> bool:
        return not self.source.is_rna and sum(not source.is_rna for source in self.file.sources[:2]) == 1

    @property
    def has_indels(self) -> bool:
        return "indel" in self.file.kinds if self.file.kinds else "indel" in self.path.name.lower()

    @property
    def stem(self) -> str:
        return without(sample_name_of(self.path), PART)

    @property
    def bare_name(self) -> str:
        return bare_name(sample_name_of(self.path))

    @property
    def folders(self) -> tuple[str, ...]:
        return Path(as_text(os.path.normpath(self.path.absolute()))).parent.parts

    @property
    def folder(self) -> tuple[str, ...]:
        return tuple(filter(None, (without(folder, PART) for folder in self.folders)))


@dataclass
class Sample:
    parts: list[Part]
    name: str
    is_file_name: bool = False
    is_from_sheet: bool = False

    @property
    def ledger(self) -> Counter[str]:
        return sum((Counter(part.file.ledgers[part.number]) for part in self.parts), Counter())


@dataclass
class SheetNames:
    """What a sample sheet says about files and names."""

    files: dict[str, str] = field(default_factory=dict)
    """From a file's path, as it was given to be counted, to its sample."""
    lists: Callable[[str], object] = lambda name: False


def join_parts(files: Sequence[FileCalls], sheet: SheetNames) -> list[Sample]:
    """The samples, in the order of their first parts."""
    parts = _without_rna([Part(file, number) for file in files for number in range(len(file.sources))], sheet)
    order = {(id(part.file), part.number): place for place, part in enumerate(parts)}
    stated = _grouped(parts, lambda part: _stated_name(part, sheet))
    free = stated.pop(None, [])
    samples = [Sample(group, str(name), is_from_sheet=True) for name, group in stated.items()]

    apart = [Sample([part], part.source.name, part.source.is_file_name) for part in free]
    names_apart = {id(part): name for part, name in zip(free, _names(apart), strict=True)}
    for group in _groups(free):
        whole = _whole(group)
        listed_apart = sum(
            bool(sheet.lists(names_apart[id(part)])) for part in group if names_apart[id(part)] != whole.name
        )
        if len(group) == 1:
            part = group[0]
            # A sheet that knows the sample without its file's `snvs` has its way.
            is_short = part.source.is_file_name and not sheet.lists(part.source.name) and sheet.lists(whole.name)
            samples.append(whole if is_short else Sample(group, part.source.name, part.source.is_file_name))
        elif listed_apart > bool(sheet.lists(whole.name)):
            samples += [Sample([part], names_apart[id(part)]) for part in group]
        else:
            samples.append(whole)
    samples.sort(key=lambda sample: min(order[id(part.file), part.number] for part in sample.parts))
    _name(samples)
    _shorten_to_sheet(samples, sheet)
    return samples


def log_sources(samples: Sequence[Sample], structural_set: str | None) -> None:
    """Which files became which samples."""
    groups = _grouped(samples, lambda sample: tuple(part.file.path for part in sample.parts)).values()
    lines = [
        f"  {listed(sample.name for sample in group)} from {listed((part.path for part in group[0].parts), 30)}"
        for group in groups
    ]
    more = [f"  and {len(lines) - _MOST_LISTED:,} more"] * (len(lines) > _MOST_LISTED)
    of_set = f" of {structural_set}" if structural_set else ""
    logger.info("Samples and their files%s:\n%s", of_set, "\n".join(lines[:_MOST_LISTED] + more))


def each_with_mutations(samples: Sequence[Sample]) -> Iterator[tuple[Sample, Mutations, Contigs]]:
    """A file's mutations are loaded for its first sample, and let go after its last."""
    uses = Counter(id(part.file) for sample in samples for part in sample.parts)
    loaded: dict[int, Mutations] = {}
    for sample in samples:
        pieces = []
        for file, number in sample.parts:
            if id(file) not in loaded:
                loaded[id(file)] = file.load()
            uses[id(file)] -= 1
            pieces.append(file.mutations_of(number, loaded[id(file)] if uses[id(file)] else loaded.pop(id(file))))
        if len(pieces) == 1:
            yield sample, pieces[0], sample.parts[0].file.contigs
        else:
            yield sample, *on_common_contigs(pieces, [part.file.contigs for part in sample.parts])


def on_common_contigs(pieces: Sequence[Mutations], layouts: Sequence[Contigs]) -> tuple[Mutations, Contigs]:
    """The pieces joined, on their contigs in natural order."""
    met = {plain_name(name): (name, length) for contigs in reversed(layouts) for name, length in contigs.items()}
    keys = in_natural_order(met)
    common = dict(met[key] for key in keys)
    starts = dict(zip(keys, starts_of(common).tolist(), strict=True))
    moved = (
        piece.moved(contigs, np.array([starts[plain_name(name)] for name in contigs], np.int64))
        for piece, contigs in zip(pieces, layouts, strict=True)
    )
    return joined(moved), common


def _without_rna(parts: list[Part], sheet: SheetNames) -> list[Part]:
    is_wanted = [not part.source.is_rna or bool(sheet.lists(part.source.name)) for part in parts]
    if names := dict.fromkeys(part.source.name for part, wanted in zip(parts, is_wanted, strict=True) if not wanted):
        warn(f"{listed(names)}: not counted, as RNA by their names. To count one, list it in the sheet (`samples`).")
    return list(compress(parts, is_wanted))


def _shorten_to_sheet(samples: list[Sample], sheet: SheetNames) -> None:
    """A sheet may know `p1.consensus.20160830.snv` as `p1`."""
    meant = defaultdict(list)
    for sample in samples:
        if sample.is_file_name and not sheet.lists(sample.name):
            words = sample.name.split(".")
            starts = [".".join(words[:size]) for size in range(len(words) - 1, 0, -1)]
            meant[next(filter(sheet.lists, [bare_name(sample.name), *starts]), "")].append(sample)
    taken = {"", *(sample.name for sample in samples)}
    for name, group in meant.items():
        if len(group) == 1 and name not in taken:
            group[0].name = name


def _stated_name(part: Part, sheet: SheetNames) -> str | None:
    name = sheet.files.get(part.file.path)
    if name is None or part.is_whole_file or name == part.source.name:
        return name
    if part.number == 0 and name not in (names := [source.name for source in part.file.sources]):
        warn(
            f"{part.path}: the sheet gives it to {quoted(name)}, but it holds {listed(names, 3)}, which keep their "
            "names. If some are normals, name them in `normals`."
        )
    return None


def _groups(parts: list[Part]) -> Iterator[list[Part]]:
    """By the declared name; else by the files' names; else by those within a folder; else without caller and date.

    Last, a file with no name of its own, such as indel.vcf, goes with the only other file in its folder.
    """
    if len({id(part.file) for part in parts}) == 1:
        yield from ([part] for part in parts)
        return
    declared = defaultdict(set)
    for part in parts:
        if part.is_whole_file and part.source.declared:
            declared[part.folder, part.stem].add(part.source.declared)

    def by_name(part: Part) -> Hashable:
        # One caller may state the name that another leaves out.
        beside = (
            declared.get((part.folder, part.stem), set()) if part.is_whole_file and not part.source.declared else ()
        )
        return part.source.declared or (min(beside) if len(beside) == 1 else None)

    def by_stem(part: Part) -> Hashable:
        return (by_name(part), part.stem) if part.is_whole_file and part.stem.lower() not in _NAMELESS else None

    def by_folder(part: Part) -> Hashable:
        return by_name(part) or part.source.is_file_name or part.source.name, part.folder, part.stem

    def by_bare_name(part: Part) -> Hashable:
        folder = tuple(filter(None, (without(name, CALLER) for name in part.folder)))
        return (by_name(part), folder, part.bare_name) if part.source.is_file_name else None

    def by_neighbour(part: Part) -> Hashable:
        return (by_name(part), part.folder) if part.source.is_file_name else None

    for key in (by_name, by_stem, by_folder, by_bare_name, by_neighbour):
        left = []
        for name, group in _grouped(parts, key).items():
            # Files of one name in two patients' folders are not parts, whatever their chromosomes.
            are_namesakes = key is by_stem and len({part.path.name for part in group}) < len(group)
            # Two small samples of different dates may be on different chromosomes by chance.
            are_alike = key in (by_bare_name, by_neighbour) and len({part.has_indels for part in group}) == 1
            are_unrelated = key is by_neighbour and (len(group) > 2 or all(part.bare_name for part in group))
            if (
                name
                and len(group) > 1
                and not (are_namesakes or are_alike or are_unrelated)
                and _are_plainly_parts(group)
            ):
                yield group
            else:
                left += group
        parts = left
    yield from ([part] for part in parts)


def _are_plainly_parts(parts: list[Part]) -> bool:
    """Whether every two are on different chromosomes, or hold different kinds of mutation."""
    seen: set[tuple[str, str]] = set()
    for file, _ in parts:
        # Callers of either kind write the odd doublet.
        kinds = set(file.kinds) - {"multiple"} or file.kinds
        held = {(kind, plain_name(contig)) for kind in kinds for contig in [*file.contigs, *file.unknown_contigs]}
        if held & seen:
            return False
        seen |= held
    return len({id(part.file) for part in parts}) == len(parts)


def _whole(parts: list[Part]) -> Sample:
    first = parts[0]
    declared = next((part.source.declared for part in parts if part.source.declared), None)
    # A file whose column is TUMOR is named after the file when alone, whatever its header declares.
    has_file_name = all(part.source.is_file_name and part.stem == first.stem for part in parts)
    if (declared and not (has_file_name and first.stem.lower() not in _NAMELESS)) or not first.is_whole_file:
        return Sample(parts, declared or first.source.name)
    stem = first.stem if all(part.stem == first.stem for part in parts) else max(part.bare_name for part in parts)
    return Sample(parts, stem or first.folder[-1], is_file_name=True)


def _name(samples: list[Sample]) -> None:
    shared = [name for name, times in Counter(s.name for s in samples if not s.is_file_name).items() if times > 1]
    if shared:
        warn(
            f"{listed(shared)}: in several files that are not plainly its parts, so counted as separate samples that "
            "take their files' names. If they are parts of one sample, say so in a `file` column of the sample sheet."
        )
    for sample, name in zip(samples, _names(samples), strict=True):
        sample.name = name
    for group in _grouped(samples, lambda sample: sample.name).values():
        if len(group) > 1:
            one, other = (sample.parts[0].path for sample in group[:2])
            raise InputError(f"{one} and {other} both give the sample {quoted(group[0].name)}. Rename a file.")


def _names(samples: list[Sample]) -> list[str]:
    """A sample's own name; where that is shared, its file's; and where that is too, its folder's."""
    times = Counter(sample.name for sample in samples)
    names, by_file = [], []
    for place, sample in enumerate(samples):
        part, name = sample.parts[0], sample.name
        if times[name] > 1 and not sample.is_from_sheet and not sample.is_file_name:
            file_name = part.stem if len(sample.parts) > 1 and part.stem else sample_name_of(part.path)
            name = file_name if part.is_whole_file else f"{name} ({file_name})"
        if sample.is_file_name or name != sample.name:
            by_file.append(place)
        names.append(clean_name(name))

    # A patient with `somatic.snvs` alone is named like those whose two files were joined as `somatic`.
    joined_names = {names[place] for place in by_file if len(samples[place].parts) > 1}
    has_nameless = any(len(samples[place].parts) > 1 and _is_nameless(samples[place]) for place in by_file)

    def shared_name(place: int) -> str:
        stem = samples[place].parts[0].stem
        return "" if has_nameless and _is_nameless(samples[place]) else stem if stem in joined_names else names[place]

    namesakes = _grouped(by_file, shared_name)
    by_folder: dict[int, str] = {}
    for group in namesakes.values():
        folders = [samples[place].parts[0].folders for place in group]
        if len(set(folders)) > 1:
            by_folder |= dict(zip(group, _telling_parts(folders), strict=True))
    times = Counter([*by_folder.values(), *(name for place, name in enumerate(names) if place not in by_folder)])
    for place, folder in by_folder.items():
        is_enough = times[folder] == 1 and samples[place].parts[0].is_whole_file
        names[place] = clean_name(folder if is_enough else f"{folder} ({names[place]})")
    return names


def _is_nameless(sample: Sample) -> bool:
    """Whether its files have names such as `output` and `indel`, which do not say whose the calls are."""
    return not any(part.bare_name for part in sample.parts)


def _telling_parts(folders: list[tuple[str, ...]]) -> list[str]:
    """Each folder's path without what all of them begin and end with."""
    while all(len(folder) > 1 for folder in folders) and len({folder[-1] for folder in folders}) == 1:
        folders = [folder[:-1] for folder in folders]
    if len({folder[-1] for folder in folders}) == len(set(folders)):
        return [folder[-1] for folder in folders]
    while all(len(folder) > 1 for folder in folders) and len({folder[0] for folder in folders}) == 1:
        folders = [folder[1:] for folder in folders]
    return ["_".join(folder) for folder in folders]


def _grouped(items: Iterable[_Item], key: Callable[[_Item], Hashable]) -> dict[Hashable, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)

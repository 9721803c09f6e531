"""One name for a tumour, though its small variants, its segments and its rearrangements come from different callers."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence

from starkmeans.errors import listed, quoted, warn
from starkmeans.inputs.call_formats.file_names import sample_name_of
from starkmeans.inputs.call_formats.structural_files import tumour_in
from starkmeans.inputs.calls.samples import Sample, SheetNames

logger = logging.getLogger(__name__)


def name_as_in(earlier: Sequence[Sample], samples: Sequence[Sample], sheet: SheetNames) -> None:
    """Rename the `samples` of one kind of file to match the `earlier` ones, of other kinds.

    One that matches none, and is named after its file, loses the words for what the file holds.
    """
    known = {sample.name for sample in earlier}
    free = [one for one in samples if not (one.is_from_sheet or one.name in known or sheet.lists(one.name))]
    free = [one for one in free if earlier or one.is_file_name]
    by_name, by_file = defaultdict(set), defaultdict(set)
    for sample in earlier:
        by_name[_key(sample.name)].add(sample.name)
        by_file[_file_key(sample)].add(sample.name)
    is_alone, after_file = len(known) == len(samples) == 1, {one.name for one in earlier if one.is_file_name}

    def meant(sample: Sample) -> str:
        key = _key(sample.name)
        if is_alone and not (key and _key(earlier[0].name)):
            return earlier[0].name
        # Two names that the files state outweigh what the files are called.
        in_file = by_file[file_key] if (file_key := _file_key(sample)) else set()
        matches = (by_name[key] if key else set()) or (in_file if sample.is_file_name else in_file & after_file)
        if len(matches) == 1:
            return min(matches)
        return (sample.is_file_name and tumour_in(sample.name)) or sample.name

    names = list(map(meant, free))
    times = Counter([*names, *{sample.name for sample in samples} - {sample.name for sample in free}])
    if twice := [sample.name for sample, name in zip(free, names, strict=True) if times[name] > 1]:
        warn(
            f"{listed(twice)}: these seem to be several results for the same tumours, and each counts as a sample. "
            "Give one of each in `calls`, or say whose each file is in the sheet's `file` column."
        )
    renamed = []
    for sample, name in zip(free, names, strict=True):
        if times[name] == 1:
            renamed += [f"{quoted(sample.name)} as {quoted(name)}"] * (name in known)
            sample.name = name
    if renamed:
        logger.info("Taken as the tumours of other files: %s.", listed(renamed, 200, str))


def _key(name: str) -> str:
    return tumour_in(name).casefold()


def _file_key(sample: Sample) -> str:
    part = sample.parts[0]
    return _key(sample_name_of(part.path)) if part.is_whole_file else ""

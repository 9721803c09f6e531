"""One name for a tumour, though its small variants, its segments and its rearrangements come from different callers."""

import logging
from collections import Counter, defaultdict
from collections.abc import Sequence

from starkmeans.errors import listed, quoted, warn
from starkmeans.inputs.call_formats.file_names import sample_name_of
from starkmeans.inputs.call_formats.structural_files import tumour_in
from starkmeans.inputs.calls.samples import Sample, SheetNames

logger = logging.getLogger(__name__)

_MOST_LISTED = 200


def name_as_in(earlier: Sequence[Sample], samples: Sequence[Sample], sheet: SheetNames) -> None:
    """Rename the `samples` of one kind of file to match the `earlier` ones, of other kinds.

    One that matches none, and is named after its file, loses the words for what the file holds.
    """
    known = {sample.name for sample in earlier}
    free = [one for one in samples if (known or one.is_file_name) and not (one.is_from_sheet or one.name in known)]
    free = [one for one in free if not sheet.lists(one.name)]
    if len(known) == len(samples) == len(free) == 1 and not (_key(free[0].name) and _key(earlier[0].name)):
        # Such as segments.tsv beside one tumour's VCF.
        names = [earlier[0].name]
    else:
        names = _meant(earlier, free)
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
        logger.info("Taken as the tumours of other files: %s.", listed(renamed, _MOST_LISTED, str))


def _meant(earlier: Sequence[Sample], samples: Sequence[Sample]) -> list[str]:
    """By the samples' names; or else by their files', unless both files state a name."""
    by_name, by_file = defaultdict(set), defaultdict(list)
    for sample in earlier if samples else ():
        by_name[_key(sample.name)].add(sample.name)
        by_file[_file_key(sample)].append(sample)
    by_name[""], by_file[""] = set(), []

    def meant(sample: Sample) -> str:
        matches = by_name[_key(sample.name)] or {
            other.name for other in by_file[_file_key(sample)] if sample.is_file_name or other.is_file_name
        }
        return min(matches) if len(matches) == 1 else (sample.is_file_name and tumour_in(sample.name)) or sample.name

    return list(map(meant, samples))


def _key(name: str) -> str:
    return tumour_in(name).casefold()


def _file_key(sample: Sample) -> str:
    part = sample.parts[0]
    return _key(sample_name_of(part.path)) if part.is_whole_file else ""

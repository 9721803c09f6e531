"""One set of somatic mutations gives one table, however it is written."""

import gzip
import random

import pytest

from starkmeans.inputs.call_formats.finding import find_call_files
from starkmeans.inputs.calls.options import SETS, Options
from starkmeans.inputs.calls.samples import SheetNames
from starkmeans.inputs.counting import count_files

from calls.callers import CALLERS, SOMATIC
from calls.oracle import World

SPLITS = {
    "whole": lambda call: "p",
    "by chromosome": lambda call: f"p.{call.contig}",
    "by kind": lambda call: "p_snvs" if len(call.ref) == len(call.alt) else "p_indels",
    # Only a sheet can join these, and doublets fall into two of them.
    "at random": lambda call: f"lane{call.position % 3}",
}


def write_calls(world, caller, calls, split, folder):
    rng = world.rng
    somatic = set(calls)
    natures = [nature for nature in caller.cells if nature != SOMATIC]
    others = [(call, rng.choice(natures)) for call in world.mutations(40) if natures and call not in somatic]
    records = [(call, SOMATIC) for call in world.respelt(calls, padded=caller.is_anchored)] + others
    if split == "at random":
        records += [(call, SOMATIC) for call in world.respelt(calls[:20], padded=caller.is_anchored)]
    rng.shuffle(records) if rng.random() < 0.7 else records.sort()
    files = {}
    for call, nature in records:
        contig = rng.choice([call.contig, call.contig[3:]])
        alleles = (allele.lower() if rng.random() < 0.1 else allele for allele in call[2:])
        lines = caller.lines((contig, call.position, *alleles), nature)
        files.setdefault(SPLITS[split](call), caller.header()).extend(lines)
    folder.mkdir()
    for name, lines in files.items():
        if rng.random() < 0.3:
            lines.insert(rng.randrange(len(lines) // 2, len(lines)), rng.choice(["", "# a remark"]))
        text = (
            rng.choice(["\n", "\r\n"]).join([*lines, ""]).encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
        )
        packed = rng.random() < 0.3
        (folder / f"{name}{caller.suffix}{'.gz' * packed}").write_bytes(gzip.compress(text) if packed else text)


@pytest.mark.filterwarnings("ignore::starkmeans.DataWarning")
@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("name", CALLERS)
def test_any_caller_order_split_and_spelling(name, split, small_blocks, tmp_path):
    world, caller = World(random.Random(f"{name} {split}")), CALLERS[name]
    calls = world.mutations(150)
    write_calls(world, caller, calls, split, tmp_path / "calls")
    files = find_call_files([tmp_path / "calls"])
    sheet = SheetNames(dict.fromkeys(map(str, files), "p") if split == "at random" else {})
    counts, tally = count_files(files, Options(SETS, *world.write(tmp_path), **caller.options), sheet)
    assert list(tally.index) == ["p"] and tally.loc["p", "counted"] == len(calls)
    assert {name: table["p"][table["p"] > 0].to_dict() for name, table in counts.items()} == world.counts(calls)

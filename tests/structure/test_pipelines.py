"""Segments and rearrangements beside small variants: which files count, whose they are, and what `count` writes."""

import gzip
import logging
from pathlib import Path

import pandas as pd
import pytest
from structural_files import MANTA, sv_vcf, table, write_pipeline

from starkmeans import InputError, count_mutations, read_counts
from starkmeans.cli import main
from starkmeans.errors import collect_warnings
from starkmeans.inputs.call_formats.finding import find_call_files, sets_at_hand
from starkmeans.inputs.count_tables.glance import is_meant_as_calls
from starkmeans.pipeline import calls as jobs

from call_files import count_in_jobs, fasta, vcf
from helpers import small_counts, write

SETS = ["SBS96", "CN48", "SV32"]


def small(path, samples="TUMOR"):
    path.parent.mkdir(parents=True, exist_ok=True)
    vcf(path, "1 2 C T PASS GT 0/1", samples=samples)


def large(path, samples="TUMOR"):
    sv_vcf(path, "1 100 . N <DEL> PASS END=9000;SOMATIC PR 9,9", samples=samples)


def segments(path):
    table(path, "chr start end major minor", "1 1 9 1 1")


def totals(path):
    table(path, "chromosome start end log2", "1 1 9 0.2")


def bedpe(path):
    table(path, "chrom1 start1 end1 chrom2 start2 end2 svclass", "1 5 6 1 9000 9001 deletion")


# The files that count begin with a star.
PIPELINES = {
    "Hartwig": {
        "*T/purple/T.purple.somatic.vcf": small,
        "T/gridss/T.gridss.unfiltered.vcf": large,
        "T/gripss/T.gripss.somatic.vcf": large,
        "T/gripss/T.gripss.filtered.somatic.vcf": large,
        "*T/purple/T.purple.sv.vcf": large,
        "T/purple/T.purple.sv.germline.vcf": large,
        "*T/purple/T.purple.cnv.somatic.tsv": segments,
        "T/purple/T.purple.cnv.germline.tsv": segments,
        "T/purple/T.purple.segment.tsv": segments,
    },
    "sarek": {
        "*mutect2/T_vs_N/T_vs_N.mutect2.filtered.vcf": small,
        "*manta/T_vs_N/T_vs_N.manta.somatic_sv.vcf": large,
        "manta/T_vs_N/T_vs_N.manta.diploid_sv.vcf": large,
        "*ascat/T_vs_N/T_vs_N.segments.txt": segments,
        "ascat/T_vs_N/T_vs_N.cnvs.txt": segments,
        "ascat/T_vs_N/T_vs_N.segments_raw.txt": segments,
        "cnvkit/T_vs_N/T.cns": totals,
        "cnvkit/T_vs_N/T.cnv.vcf": large,
    },
    "Sanger": {
        "*T.muts.vcf": small,
        "*brass/T.annot.vcf": large,
        "brass/T.annot.bedpe": bedpe,
        "*battenberg/T_copynumber.txt": segments,
        "battenberg/T_copynumber_extended.txt": segments,
    },
    "Manta and Strelka": {
        "*strelka/somatic.snvs.vcf": small,
        **{f"{'*' * (name == 'somatic')}manta/{name}SV.vcf": large for name in ("somatic", "diploid", "candidate")},
        "*segments.tsv": segments,
    },
    "Delly": {"*T.vcf": small, "T.pre.vcf": large, "*T.somatic.sv.vcf": large, "*T_cncf.tsv": segments},
}


def make(folder, files):
    for name, maker in files.items():
        maker(folder / "calls" / name.lstrip("*"))
    return {"calls": [folder / "calls"], "genome": fasta(folder), "channels": SETS}


def samples_by_set(settings):
    return {name: list(counts) for name, counts in jobs.count_all(settings).items()}


@pytest.mark.parametrize("files", PIPELINES.values(), ids=PIPELINES)
def test_the_final_files_are_one_tumours_and_count_only_when_asked_for(files, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    settings = make(tmp_path, files)
    final = {tmp_path / "calls" / name[1:]: maker for name, maker in files.items() if name.startswith("*")}
    assert set(find_call_files(settings["calls"], SETS)) == set(final)
    assert all(f"'{name}'" in caplog.text for name in files if not name.startswith("*"))
    assert not [folder for path in final for folder in path.parents if f"'{folder.name}'" in caplog.text]
    for name, maker in zip(SETS, (small, segments, large), strict=True):
        assert [final[path] for path in find_call_files(settings["calls"], [name])] == [maker]
    assert sets_at_hand(settings["calls"], ["SBS96"]) == SETS
    names = samples_by_set(settings)
    assert len(names["SBS96"]) == 1 and names["SBS96"] == names["CN48"] == names["SV32"]


def test_files_are_matched_by_their_samples_names_their_own_names_or_their_folders(tmp_path):
    calls = tmp_path / "calls"
    for name in ("ash", "elm", "oak"):
        small(calls / f"{name}.vcf", f"{name}-T")
    large(calls / "sv/1.vcf", "ash-T.sorted.bam"), large(calls / "sv/elm.manta.vcf"), large(calls / "sv/oak.vcf", "yew")
    segments(calls / "cn/ash-T/segments.txt"), segments(calls / "cn/oak-T/segments.txt")
    assert samples_by_set(make(tmp_path, {})) == {
        "SBS96": ["ash-T", "elm-T", "oak-T"],
        "CN48": ["ash-T", "oak-T"],
        "SV32": ["ash-T", "elm-T", "yew"],
    }


def test_other_names_are_other_tumours_unless_the_sheet_joins_them(tmp_path):
    settings = make(tmp_path, {"p1.vcf": small, "p2.bedpe": bedpe})
    assert samples_by_set(settings) == {"SBS96": ["p1"], "SV32": ["p2"]}
    sheet = write(tmp_path / "sheet.csv", ["sample,file", "p,p1.vcf", "p,p2.bedpe"])
    assert samples_by_set(settings | {"samples": sheet}) == {"SBS96": ["p"], "SV32": ["p"]}


def test_two_callers_results_stay_apart_with_a_warning(tmp_path):
    with collect_warnings() as warnings:
        names = samples_by_set(make(tmp_path, {"p.vcf": small, "p.ascat.tsv": segments, "p.facets.tsv": segments}))
    assert names["CN48"] == ["p.ascat", "p.facets"] and "several results for the same tumours" in warnings[0]


def test_a_closed_folder_beside_the_calls_does_not_stop_the_search_for_other_kinds(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    settings, list_folder = make(tmp_path, {"p.vcf": small, "closed/p.tsv": segments}), Path.iterdir

    def refuse(folder):
        if folder.name == "closed":
            raise PermissionError(13, "Permission denied")
        return list_folder(folder)

    monkeypatch.setattr(Path, "iterdir", refuse)
    assert find_call_files(settings["calls"], SETS) == [tmp_path / "calls/p.vcf"] and "'closed'" in caplog.text
    assert sets_at_hand(settings["calls"], ["SBS96"]) == ["SBS96"]


def test_count_tables_beside_segments_are_still_a_folder_of_counts(tmp_path):
    segments(tmp_path / "p.tsv")
    assert is_meant_as_calls(tmp_path)
    small_counts().to_csv(tmp_path / "counts.csv")
    assert not is_meant_as_calls(tmp_path)


def test_rearrangements_among_small_variants_are_not_lost_silently(tmp_path):
    header = ['##INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type">']
    path = sv_vcf(tmp_path / "calls/p.vcf", "1 2 . C T PASS .", "1 9 . N <DEL> PASS END=9000", header=header)
    with collect_warnings() as warnings:
        jobs.count_all(make(tmp_path, {}))
    assert any("its rearrangements are skipped" in warning for warning in warnings)
    assert count_mutations(path, channels="SV32").sum().tolist() == [1]


@pytest.fixture
def pipeline(tmp_path, monkeypatch):
    monkeypatch.chdir(write_pipeline(tmp_path))
    return tmp_path


def count(*channels):
    return main(["count", "calls", "--genome", "ref.fa", "--out", "out", "--channels", *channels])


def test_all_takes_them_in_and_the_tally_adds_up(pipeline):
    assert count("all") == 0
    tally = pd.read_csv("out/calls.tsv", sep="\t", index_col=0)
    tables = [read_counts(f"out/{name}.tsv").sum() for name in ("SBS96", "ID83", "CN48", "SV32")]
    assert tally["counted"].to_dict() == pd.concat(tables, axis="columns").sum(axis="columns").to_dict()
    assert tally["read"].equals(tally.drop(columns="read").sum(axis="columns"))
    assert tables[2].tolist() == [88] * 4 and tables[3].to_dict() == {"ash": 88, "elm": 88, "oak": 88}


def test_counts_of_different_kinds_lie_side_by_side_until_their_own_files_change(pipeline):
    assert count("SBS96") == 0 and count("CN48") == 0 and count("SV32") == 0
    assert sorted(file.stem for file in pipeline.glob("out/*.tsv")) == ["CN48", "SBS96", "SV32", "calls"]
    before = (pipeline / "out/CN48.tsv").read_bytes()
    segments(pipeline / "calls/purple/ash.purple.cnv.somatic.tsv")
    assert count("CN48") == 0 and (pipeline / "out/SBS96.tsv").exists()
    assert (pipeline / "out/.starkmeans/earlier/1/CN48.tsv").read_bytes() == before


def test_a_bad_file_stops_the_count_only_if_its_set_was_named(pipeline, capsys):
    sv_vcf(pipeline / "calls/manta/elm/somaticSV.vcf", "1 9 . N <DEL> PASS .", header=MANTA)
    assert count("SBS96", "SV32") == 2 and "somaticSV.vcf, line 5" in capsys.readouterr().err
    assert count("all") == 0 and "somaticSV.vcf, line 5" in capsys.readouterr().err
    assert list(read_counts("out/SV32.tsv")) == ["ash", "oak"]


def test_a_set_without_files_is_refused(tmp_path, capsys):
    settings = make(tmp_path, {"p.vcf": small, "p.cns": totals})
    arguments = [*settings["calls"], "--genome", settings["genome"], "-o", tmp_path / "out", "--channels", "SBS96,CN48"]
    assert main(["count", *map(str, arguments)]) == 2
    said = capsys.readouterr().err
    assert "they hold total copy numbers alone: 'p.cns'" in said and "CN48: no file that it can count" in said
    with pytest.raises(InputError, match="it holds small variants, which CN48 cannot count"):
        count_mutations(tmp_path / "calls/p.vcf", channels="CN48")
    with pytest.raises(InputError, match=r"no BEDPE files, or VCFs of structural variants, .* It holds "):
        count_mutations(tmp_path / "calls", channels="SV32")


def test_jobs_give_the_same_counts_and_list_each_row(pipeline):
    settings = {"calls": ["calls"], "genome": "ref.fa", "channels": SETS}
    paths = count_in_jobs(settings, pipeline)
    counts, _, _ = jobs.load_counted(settings, paths)
    for name, expected in jobs.count_all(settings).items():
        pd.testing.assert_frame_equal(counts[name], expected)
        cells = {channel: [] for channel in expected.index}
        jobs.write_mutations(settings, paths, ["oak", "ash"], ["x"], lambda _, cells=cells: cells, f"{name}.gz", name)
        listed = pd.read_csv(f"{name}.gz", sep="\t")
        assert listed["sample"].unique().tolist() == ["oak", "ash"]
        assert (
            listed.value_counts(["channel", "sample"]).to_dict()
            == expected[["oak", "ash"]].stack()[lambda n: n > 0].to_dict()
        )
    first = gzip.decompress((pipeline / "SV32.gz").read_bytes()).decode().splitlines()[1].split("\t")
    again = sv_vcf(pipeline / "again.vcf", f"{first[1]} {first[2]} . {first[3]} {first[4]} PASS .")
    assert count_mutations(again, channels="SV32").idxmax().tolist() == [first[5]]

"""From call files to the tables, without the workflow."""

import gzip
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from starkmeans.channels import SBS96, reverse_complement
from starkmeans.cohort import Cohort
from starkmeans.inputs.calls import reference, strand_shares
from starkmeans.inputs.calls.options import Options
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.pipeline.calls import count_batch, load_counted
from starkmeans.pipeline.signatures.positions import sample_calls, write_positions
from starkmeans.storage.counted import read_strand_shares
from starkmeans.storage.tables import read_records

from call_files import MADE, MAF_COLUMNS, count_in_jobs, tabbed, vcf
from helpers import write


def tables_of(folder, calls, assay=None, **given):
    """With a flat signature and one of C>T."""
    settings = {"calls": [calls], "method": "fit", "transcripts": None, "regions": None} | given
    files, counted = sorted(calls.iterdir()) if calls.is_dir() else [calls], [folder / "counted.npz"]
    count_batch(settings, files, None, counted[0])
    ((name, counts),) = load_counted(settings, counted)[0].items()
    cohort = Cohort(counts, list(counts), assays=assay and [assay] * counts.shape[1])
    signatures = pd.DataFrame({"flat": 1.0, "to T": counts.index.str.contains("C>T") + 0.01}, counts.index)
    write_positions(cohort, SignatureFit(cohort, signatures), None, [name], settings, counted, folder)
    return {file.stem: read_records(file) for file in folder.glob("tables/*.tsv")}, counts


def test_every_set_of_substitutions_gives_the_strands_of_sbs384(tmp_path):
    given = {"genome": MADE / "genome.fa", "transcripts": MADE / "transcripts.gtf"}
    runs = {}
    for name in ("SBS96", "SBS288", "SBS384", "SBS1536"):
        (tmp_path / name).mkdir()
        runs[name] = tables_of(tmp_path / name, MADE / "vcfs", channels=name, **given)
    counts = runs["SBS384"][1]
    sums = counts.groupby([counts.index.str[0], counts.index.str[4:7]]).sum()
    for tables, _ in runs.values():
        table = tables["strand_asymmetry"].query("sample != ''").pivot(index="substitution", columns="sample")
        assert (table["transcribed"] == sums.loc["T"]).all(axis=None) and table["transcribed"].any(axis=None)
        assert (table["untranscribed"] == sums.loc["U"]).all(axis=None) and (table["expected_share"] != 0.5).any(
            axis=None
        )
        assert "rainfall" not in tables


def test_an_exome_without_regions_is_not_given_the_bases_of_whole_transcripts(tmp_path):
    given = {"genome": MADE / "genome.fa", "transcripts": MADE / "transcripts.gtf"}
    table = tables_of(tmp_path, MADE / "vcfs", "exome", **given)[0]["strand_asymmetry"]
    assert set(table["expected_share"].dropna()) == {0.5}


@pytest.fixture
def skewed(tmp_path):
    """A genome that is rich in T, with transcripts that overlap."""
    sequence = "".join(np.random.default_rng(0).choice(list("ACGTN"), 200_000, p=[0.2, 0.2, 0.24, 0.35, 0.01]))
    genome = write(tmp_path / "g.fa", [">chr1", *(sequence[at : at + 60] for at in range(0, 200_000, 60)), ">2", "ACG"])
    genes = tabbed("1 . transcript 1 150000 . + . .", "1 . transcript 140000 200000 . - . .")
    return sequence, genome, write(tmp_path / "g.gtf", genes)


def shares_of(*files):
    with reference.open_reference(Options(("SBS384",), *files)) as opened:
        return np.array(strand_shares.strand_shares(opened))


@pytest.mark.parametrize("regions", [None, [(100, 900), (139_000, 160_000)]])
def test_the_strands_shares_are_those_of_a_plain_count(skewed, regions, tmp_path):
    sequence, *files = skewed
    bed = regions and write(tmp_path / "r.bed", [f"1\t{start}\t{end}" for start, end in regions])
    template = Counter()
    for at in (at for start, end in regions or [(1, len(sequence))] for at in range(start, end)):
        if not 140_000 <= at + 1 <= 150_000:
            bases = sequence[at - 1 : at + 2]
            template[reverse_complement(bases) if at < 140_000 else bases] += 1
    contexts = [label[0] + label[2] + label[6] for label in SBS96]
    on, off = (np.array([template[turn(one)] + 1 for one in contexts]) for turn in (str, reverse_complement))
    np.testing.assert_allclose(shares_of(*files, bed), on / (on + off))


def test_jobs_that_share_an_index_have_the_genomes_shares(tmp_path):
    genome, transcripts = MADE / "genome.fa", MADE / "transcripts.gtf"
    counted = count_in_jobs({"calls": [MADE / "vcfs"], "genome": genome, "transcripts": transcripts}, tmp_path)
    expected = shares_of(genome, transcripts).tolist()
    assert len(counted) > 1 and all(read_strand_shares(path) == expected for path in counted)


def test_tiles_of_a_large_genome_stand_for_all_of_it(skewed, monkeypatch):
    whole = shares_of(*skewed[1:])
    monkeypatch.setattr(strand_shares, "_MOST_BASES", 50_000)
    # A context has about 1,500 bases there, so a share's standard error is about 0.013.
    assert 0 < np.std(shares_of(*skewed[1:]) - whole) < 0.02


def test_positions_among_the_regions_count_only_their_bases(skewed, tmp_path):
    sequence, genome, _ = skewed
    sites = [at for at in (101, 150, 200, 5001, 5050, 9000) if "N" not in sequence[at - 2 : at + 1]]
    calls = vcf(
        tmp_path / "t.vcf", *(f"1 {at} {sequence[at - 1]} {'AC'[sequence[at - 1] == 'A']} PASS" for at in sites)
    )
    bed = write(tmp_path / "r.bed", tabbed("1 100 200", "1 5000 5100"))
    settings = {"calls": [calls], "genome": genome, "regions": bed}
    count_batch(settings, [calls], None, tmp_path / "c.npz")
    ((_, found),) = sample_calls(settings, [tmp_path / "c.npz"], ["t"])
    expected = {101: 1, 150: 50, 200: 100, 5001: 101, 5050: 150}
    assert dict(zip(found.position, found.covered_position, strict=True)) == {at: expected[at] for at in sites[:-1]}


def as_maf(path, rows):
    """A row has a sample, a chromosome, a position, REF and ALT. Every call stands between two A's."""
    lines = (f"{sample} {contig} {at} {ref} {ref} {alt} AAAAA{ref}AAAAA" for sample, contig, at, ref, alt in rows)
    return write(path, tabbed(f"{MAF_COLUMNS} CONTEXT", *lines))


def test_a_clusters_row_and_the_rainfall_of_very_many_calls(tmp_path):
    scattered = [("001", "1", 40_000 * (number + 1), "T", "G") for number in range(45_000)]
    changes = ["CT", "CT", "CT", "CT", "CG", "CT", "GA", "GA"]
    positions = [5_000_100, 5_000_101, *range(5_000_200, 5_000_800, 100)]
    cluster = [("001", "2", at, *change) for at, change in zip(positions, changes, strict=True)]
    tables, _ = tables_of(tmp_path, as_maf(tmp_path / "t.maf", scattered + cluster))
    (row,) = tables["kataegis"].to_dict("records")
    expected = {"sample": "001", "chromosome": "2", "start": 5_000_100, "end": 5_000_700, "mutations": 8, "events": 7}
    expected |= {"mean_distance": 100, "C>T": 7, "C>G": 1, "T>G": 0, "coordination": round(5 / 6, 3)}
    assert {key: row[key] for key in expected} == expected and set(tables) == {"kataegis", "rainfall"}
    first, second = (rows for _, rows in tables["rainfall"].groupby("chromosome"))
    assert 10_000 < len(first) <= 20_000 and set(first["distance"].dropna()) == {40_000}
    assert second["position"].tolist() == positions and second["distance"].isna().tolist() == [True] + [False] * 7


def test_of_three_breast_genomes_only_pd3904a_has_kataegis(public, tmp_path):
    """The positions and the changes are real. The contexts are not, as no genome is at hand."""
    with gzip.open(public / "calls/Nik-Zainal_PMID_22608084-hg38.vcf.gz", "rt") as lines:
        header, *records = (line.split() for line in lines if not line.startswith("##"))
    rows = [
        (sample, *record[:2], *record[3:5])
        for record in records
        for sample, genotype in zip(header[9:], record[9:], strict=True)
        if genotype != "."
    ]
    tables, counts = tables_of(tmp_path, as_maf(tmp_path / "t.maf", rows))
    clusters = tables["kataegis"]
    assert sorted(counts) == ["PD3851a", "PD3890a", "PD3904a"] and set(clusters["sample"]) == {"PD3904a"}
    # As APOBEC's are, they are nearly all at C on one strand.
    assert (clusters[["C>G", "C>T"]].sum(axis=1) > 0.8 * clusters["mutations"]).all()
    assert (clusters["coordination"] > 0.8).all()

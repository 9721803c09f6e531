import gzip
import logging

import pysam
import pysam.bcftools
import pytest

from starkmeans import DataWarning, InputError, count_mutations

from call_files import MAF_COLUMNS, SEQUENCE, fasta, tabbed, vcf
from helpers import write


@pytest.fixture
def genome(tmp_path):
    return fasta(tmp_path)


def counted(*arguments, **options):
    """Each sample's channels and reasons for skipping that are not zero."""
    counts, tally = count_mutations(*arguments, **options, return_tally=True)
    assert (tally["read"] == tally.drop(columns="read").sum(axis="columns")).all()
    assert tally["counted"].tolist() == counts.sum().tolist()
    both = counts.T.join(tally.drop(columns=["read", "counted"]))
    return {sample: row[row > 0].to_dict() for sample, row in both.iterrows()}


@pytest.mark.parametrize(
    ("record", "outcome"),
    [
        ("chr1 2 C T PASS", {"A[C>T]A": 1}),
        ("1 2 c t .", {"A[C>T]A": 1}),
        ("chrM 4 G A PASS", {"A[C>T]T": 1}),
        ("1 14 C G PASS", {"T[C>G]A": 1}),
        ("1 2 C A,T,CG PASS", {"A[C>A]A": 1, "A[C>T]A": 1, "indel": 1}),
        ("1 1 ACA A,ATA PASS", {"A[C>T]A": 1, "indel": 1}),
        ("1 2 C T LowQual", {"filter": 1}),
        ("1 2 CA TG PASS", {"multi_base": 1}),
        ("1 2 C <DEL>,* PASS", {"other_allele": 2}),
        ("1 2 C . PASS", {"other_allele": 1}),
        ("1 8 C T PASS", {"n_in_context": 1}),
        ("1 1 A T PASS", {"contig_end": 1}),
        ("1 20 C T PASS", {"contig_end": 1}),
        ("1 999 C T PASS", {"contig_end": 1}),
        ("7 2 C T PASS", {"unknown_contig": 1}),
        ("1 2 G T PASS", {"ref_mismatch": 1}),
    ],
)
def test_what_becomes_of_a_record(record, outcome, genome, tmp_path):
    assert counted(vcf(tmp_path / "p.vcf", record), genome) == {"p": outcome}


def test_genotypes_decide_and_a_mutation_counts_once_in_each_sample(genome, tmp_path):
    records = ["1 2 C A,T PASS GT:DP 0/1:9 1|2:9 0/0:9", "chr1 2 C A PASS GT 1 ./. .", "1 4 G A PASS DP 1 2 3"]
    assert counted(vcf(tmp_path / "p.vcf", *records, samples="a b c"), genome) == {
        "a": {"A[C>A]A": 1, "A[C>T]T": 1, "not_in_genotype": 1, "duplicate": 1},
        "b": {"A[C>A]A": 1, "A[C>T]A": 1, "A[C>T]T": 1, "not_in_genotype": 1},
        "c": {"A[C>T]T": 1, "not_in_genotype": 3},
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("samples", "header", "normals", "name"),
    [
        ("NORMAL TUMOR", [], [], "p"),
        ("n t", ["##normal_sample=n"], [], "t"),
        ("n t", ["##PEDIGREE=<Derived=t,Original=n>"], [], "t"),
        ("n t", ['##GATKCommandLine=<ID=Mutect2,CommandLine="Mutect2 --normal-sample n --x y">'], [], "t"),
        ("n t", [], ["n"], "t"),
    ],
)
def test_normals_are_not_counted(samples, header, normals, name, genome, tmp_path):
    path = vcf(tmp_path / "p.vcf", "1 2 C T PASS GT 0/1 0/1", samples=samples, header=header)
    assert counted(path, genome, normals=normals) == {name: {"A[C>T]A": 1}}


def test_two_unmarked_columns_get_a_warning_and_a_misspelt_normal_an_error(genome, tmp_path):
    path = vcf(tmp_path / "p.vcf", "1 2 C T PASS GT 0/1 0/1", samples="blood tumour1")
    with pytest.warns(DataWarning, match="`normals`"):
        assert list(counted(path, genome)) == ["blood", "tumour1"]
    with pytest.raises(InputError, match="Did you mean 'blood'"):
        count_mutations(path, genome, normals=["Blood"])


def test_every_container_gives_the_same(genome, tmp_path):
    header = ["##contig=<ID=chr1>", '##FORMAT=<ID=GT,Number=1,Type=String,Description="">']
    plain = vcf(tmp_path / "plain.vcf", "chr1 2 C T PASS GT 0/1", "chr1 4 G A PASS GT 0/0", samples="s", header=header)
    (tmp_path / "gzip.vcf.gz").write_bytes(gzip.compress(plain.read_bytes()))
    (tmp_path / "windows.vcf").write_text(plain.read_text() + "\n", "utf-16", newline="\r\n")
    pysam.tabix_compress(str(plain), str(tmp_path / "bgzip.vcf.gz"))
    pysam.bcftools.view("-Ob", "-o", str(tmp_path / "binary.bcf"), str(plain), catch_stdout=False)
    pysam.tabix_compress(str(genome), f"{genome}.gz")
    for name in ("plain.vcf", "gzip.vcf.gz", "windows.vcf", "bgzip.vcf.gz", "binary.bcf"):
        for reference in (genome, f"{genome}.gz"):
            assert counted(tmp_path / name, reference) == {"s": {"A[C>T]A": 1, "not_in_genotype": 1}}
    assert not list(tmp_path.glob("genome*i")), "an index was written beside the reference"


def test_a_folder_with_dots_strays_and_empty_files(genome, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    folder = tmp_path / "calls"
    folder.mkdir()
    vcf(folder / "p1.a.vcf", "1 2 C T PASS")
    write(folder / "p1.b.vcf", tabbed("1 4 ignored G A . Simulations GRCh37"))
    vcf(folder / "no calls.vcf")
    (folder / "zero.vcf").touch()
    write(folder / "README", ["These are our calls."])
    (folder / "p1.a.vcf.gz.tbi").write_bytes(gzip.compress(b"TBI\1\0\0\0"))
    assert counted(folder, genome) == {"no calls": {}, "p1.a": {"A[C>T]A": 1}, "p1.b": {"A[C>T]T": 1}, "zero": {}}
    assert "'README', 'p1.a.vcf.gz.tbi'" in caplog.text


def test_files_whose_columns_share_a_name_stay_separate_samples(genome, tmp_path):
    paths = [vcf(tmp_path / name, "1 2 C T PASS GT 0/1", samples="S1") for name in ("p.a.vcf", "p.b.vcf")]
    with pytest.warns(DataWarning, match="'S1': in several files"):
        assert list(counted(paths, genome)) == ["p.a", "p.b"]


def test_the_wrong_build_stops_the_count(genome, tmp_path):
    records = [f"1 {position} G T PASS" for position in range(2, len(SEQUENCE))]
    with pytest.raises(InputError, match=r"p\.vcf: REF differs .* another genome build"):
        count_mutations(vcf(tmp_path / "p.vcf", *records), genome)


def test_many_unknown_contigs_get_a_warning(genome, tmp_path):
    with pytest.warns(DataWarning, match="'NC_000001.11'"):
        count_mutations(vcf(tmp_path / "p.vcf", *["NC_000001.11 2 C T PASS"] * 5), genome)


@pytest.mark.parametrize("context", ["CONTEXT", "ref_context", "Context"])
def test_a_maf_by_its_own_context_or_by_the_genome(context, genome, tmp_path):
    rows = ["PASS ACA 001 1 2 C C T", ". cagtt 001 chr1 4 G A G", "PASS ACA 001 chr1 2 C C T", "PASS ACA b 1 2 C C T"]
    rows += ["weak ACA b 1 2 C C A", "PASS ACAG b 1 2 C C -"]
    path = write(tmp_path / "x.maf", ["#version 2.4", *tabbed(f"FILTER {context} {MAF_COLUMNS.lower()}", *rows)])
    expected = {"001": {"A[C>T]A": 1, "A[C>T]T": 1, "duplicate": 1}, "b": {"A[C>T]A": 1, "filter": 1, "indel": 1}}
    assert counted(path) == counted(path, genome) == expected


@pytest.mark.parametrize(
    ("lines", "has_genome", "message"),
    [
        (tabbed(MAF_COLUMNS, "s 1 2 C C T"), False, "Set `genome`"),
        (tabbed("1 2 . C T"), False, "Set `genome`"),
        (tabbed(MAF_COLUMNS.replace("Chromosome", "Chr"), "s 1 2 C C T"), True, "line 1: .*lacks 'Chromosome'"),
        (tabbed(MAF_COLUMNS, "s 1 two C C T"), True, "line 2: the position 'two'"),
        (tabbed(MAF_COLUMNS, "s 1 2 C C T", "s 1 4 G"), True, "line 3: .*cut short"),
        (tabbed("#CHROM POS ID REF ALT QUAL FILTER INFO", "1 x . C T . . ."), True, "line 2: the position 'x'"),
        (tabbed("#CHROM POS ID REF ALT QUAL FILTER INFO", "1 2 . C"), True, "line 2: 4 columns"),
        (tabbed("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a a"), True, "unique"),
        (tabbed("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a", "1 2 . C T . . . GT yes"), True, "record 1"),
        (tabbed("1 2 . C T", "1 4 . G"), True, "line 2: 4 columns"),
        (tabbed("channel a", "A[C>A]A 1"), True, "neither VCF nor MAF"),
    ],
)
def test_bad_call_files(lines, has_genome, message, genome, tmp_path):
    with pytest.raises(InputError, match=f"bad.*{message}"):
        count_mutations(write(tmp_path / "bad", lines), genome if has_genome else None)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"ACGT\n", "not a FASTA"), (gzip.compress(b">1\nACGT\n"), "bgzip"), (b">1\nAC\nACGT\nA\n", "equally long")],
)
def test_bad_genomes(content, message, tmp_path):
    (tmp_path / "bad.fa").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.fa.*{message}"):
        count_mutations(vcf(tmp_path / "p.vcf", "1 2 C T PASS"), tmp_path / "bad.fa")

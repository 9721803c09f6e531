"""CN48, from each caller's segments."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structural_files import sv_vcf, table

from starkmeans import DataWarning, InputError, count_mutations, read_counts

from call_files import counted

pytestmark = pytest.mark.filterwarnings("error::starkmeans.DataWarning")

PLAIN = "sample chr start end major minor"
# Chromosome, start, end, and the major and minor copy numbers.
SEGMENTS = [(1, 1, 50_000_001, 1, 1), (2, 100, 2_000_100, 2, 0), (3, 5, 80_005, 0, 0), (23, 9, 500_009, 7, 3)]
EXPECTED = {"0:homdel:0-100kb": 1, "2:LOH:1Mb-10Mb": 1, "2:het:>40Mb": 1, "9+:het:100kb-1Mb": 1}
LAYOUTS = {
    "ASCAT": ("sample,chr,startpos,endpos,nMajor,nMinor,nAraw,nBraw", "p,{c},{s},{e},{a},{b},1.5,0.5"),
    "ascatNgs": (
        "Sample,Chromosome,Start Position,End Position,Normal TCN,Normal BCN,Tumour TCN,Tumour BCN",
        "p,{c},{s},{e},2,1,{t},{b}",
    ),
    "GDC": (
        "GDC_Aliquot,Chromosome,Start,End,Copy_Number,Major_Copy_Number,Minor_Copy_Number",
        "p,chr{c},{s},{e},{t},{a},{b}",
    ),
    "Battenberg": (
        "chr,startpos,endpos,BAF,LogR,ntot,nMaj1_A,nMin1_A,frac1_A,nMaj2_A,nMin2_A,nMaj1_B,nMin1_B",
        "{c},{s},{e},0.5,0.1,2.7,{a},{b},1,NA,NA,5,5",
    ),
    "FACETS": ("chrom,seg,cnlr.median,start,end,cf.em,tcn.em,lcn.em", "{c},1,-0.2,{s},{e},0.7,{t},{b}"),
    "facets-suite": ("ID,chrom,loc.start,loc.end,tcn,lcn,tcn.em,lcn.em", "p,{c},{s},{e},6,3,{t},{b}"),
    "Sequenza": ("chromosome,start.pos,end.pos,Bf,N.BAF,CNt,A,B,LPP", "chr{c},{s},{e},0.4,9,{t},{a},{b},-6.1"),
    "PURPLE": (
        "chromosome,start,end,copyNumber,minStart,minorAlleleCopyNumber,majorAlleleCopyNumber",
        "chr{c},{s},{e},{t},1,{below_b},{below_a}",
    ),
    "older PURPLE": ("#chromosome,start,end,minorAllelePloidy,majorAllelePloidy", "{c},{s},{e},{b}.31,{below_a}"),
    "ABSOLUTE": ("sample,Chromosome,Start.bp,End.bp,length,modal.a1,modal.a2", "p,{c},{s},{e},7,{b},{a}"),
    "TCGA's ABSOLUTE": (
        "Sample,Chromosome,Start,End,Modal_HSCN_1,Modal_HSCN_2,Modal_Total_CN",
        "p,{c}.0,{s}.0,{e}.0,{b}.0,{a}.0,{t}.0",
    ),
    "PCAWG": ("chromosome,start,end,total_cn,major_cn,minor_cn,star", "{c},{s},{e},{t},{a},{b},3"),
    "a MAF's heading": ("Tumor_Sample_Barcode,chrom,start,end,total,major", "p,{c},{s},{e},{t},{a}"),
}


def segments(*arguments, **options):
    return counted(*arguments, channels="CN48", **options)


@pytest.mark.parametrize("delimiter", "\t,")
@pytest.mark.parametrize(("header", "row"), LAYOUTS.values(), ids=LAYOUTS)
def test_every_caller_gives_the_same_counts(header, row, delimiter, tmp_path):
    rows = [
        row.format(c=c, s=s, e=e, a=a, b=b, t=a + b, below_a=a - 0.04, below_b=b - 0.04) for c, s, e, a, b in SEGMENTS
    ]
    (tmp_path / "p_segments.txt").write_text("\n".join([header, *rows, ""]).replace(",", delimiter))
    assert segments(tmp_path / "p_segments.txt") == {"p": EXPECTED}


def plain_label(length, one, other):
    total = one + other
    if not total:
        return "0:homdel:" + ("0-100kb" if length <= 1e5 else "100kb-1Mb" if length <= 1e6 else ">1Mb")
    sizes = {1e5: "0-100kb", 1e6: "100kb-1Mb", 1e7: "1Mb-10Mb", 4e7: "10Mb-40Mb", 1e99: ">40Mb"}
    copies = {1: "1", 2: "2", 4: "3-4", 8: "5-8", 999: "9+"}
    state = next(name for most, name in copies.items() if total <= most)
    return f"{state}:{'het' if one and other else 'LOH'}:{next(name for most, name in sizes.items() if length <= most)}"


NEAR_A_BOUND = st.builds(int.__add__, st.sampled_from([1, 10**5, 10**6, 10**7, 4 * 10**7]), st.integers(-1, 1))


@given(st.lists(st.tuples(NEAR_A_BOUND, st.integers(0, 9), st.integers(0, 5)), min_size=1, max_size=40))
def test_the_channels_are_those_of_a_plain_count(tmp_path_factory, drawn):
    rows = [f"p {at} 7 {7 + length} {one} {other}" for at, (length, one, other) in enumerate(drawn)]
    expected = pd.Series([plain_label(*segment) for segment in drawn]).value_counts().to_dict()
    assert segments(table(tmp_path_factory.mktemp("cn") / "a.tsv", PLAIN, *rows)) == {"p": expected}


def test_battenbergs_matrix_equals_sigprofilers_in_every_cell(public):
    counts, tally = count_mutations(public / "structure/battenberg.tsv", channels="CN48", return_tally=True)
    pd.testing.assert_frame_equal(counts, read_counts(public / "structure/battenberg.CN48.tsv"), check_dtype=False)
    assert tally.sum()[lambda sums: sums > 0].to_dict() == {"read": 2589, "counted": 2587, "no_copy_number": 2}


def test_a_subclonal_segment_counts_in_both_its_states(tmp_path):
    path = table(tmp_path / "p_subclones.txt", "chr startpos endpos nMaj1_A nMin1_A nMaj2_A nMin2_A", "1 1 9 1 1 1 0")
    assert segments(path) == {"p": {"1:LOH:0-100kb": 1, "2:het:0-100kb": 1}}


def test_a_missing_minor_allele_is_no_loss_of_it(tmp_path):
    rows = [f"{at} 1 9 {total} NA" for at, total in enumerate(["0", "1", "2", "5", "NA"])]
    with pytest.warns(DataWarning, match="3 of 5 passing calls are skipped as `no_copy_number`"):
        found = segments(table(tmp_path / "p.tsv", "chrom start end tcn.em lcn.em", *rows))
    assert found == {"p": {"0:homdel:0-100kb": 1, "1:LOH:0-100kb": 1, "no_copy_number": 3}}


@pytest.mark.parametrize("heading", ["Segment_Mean", "log2", "total_cn", "Copy_Number", "CNt"])
def test_totals_alone_are_refused_with_the_reason(heading, tmp_path):
    path = table(tmp_path / "p.seg", f"Sample Chromosome Start End {heading}", "p 1 1 900 2")
    for given_path in (path, tmp_path):
        with pytest.raises(InputError, match=f"p.seg: it has '{heading}' alone, which is not allele-specific"):
            segments(given_path)


def test_a_vcf_of_copy_numbers_is_neither_segments_nor_rearrangements(tmp_path):
    path = sv_vcf(tmp_path / "p.vcf", "1 5 . N <DEL> PASS END=9000", header=["##source=CNVkit v0.9"])
    for channels in ("CN48", "SV32"):
        with pytest.raises(InputError, match=r"p\.vcf: this VCF"):
            counted(path, channels=channels)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("p 1 900 100 2 1", "the segment ends at 100, before its start at 900"),
        ("p 1 x 100 2 1", "the position 'x' is not a whole number"),
        ("p 1 -5 100 2 1", "the position '-5' is on no chromosome"),
        ("p NA 1 100 2 1", "the chromosome is missing"),
        ("p #REF! 1 100 2 1", "'#REF!' is no chromosome"),
        ("p 1 1 100 two 1", "'total' is 'two', which is no copy number"),
        ("p 1 1 100 2 -1", "'minor' is '-1', which is no copy number"),
        ("p 1 1 100 inf 1", "'total' is 'inf', which is no copy number"),
        ("p 1 1 100 2 3", "an allele has 3 copies, but the total is 2"),
        ("p 1 1", "3 columns, but the header has 6"),
    ],
)
def test_a_bad_segment_is_named_by_its_line(row, message, tmp_path):
    with pytest.raises(InputError, match=f"a.tsv, line 3: {message}"):
        segments(table(tmp_path / "a.tsv", "sample chr start end total minor", "p 2 1 9 2 1", row, "p 3 1 9 2 1"))


@pytest.mark.parametrize(
    ("row", "message", "expected"),
    [
        ("p 1 5 30 2 1 1", "line 3: the segment overlaps that of the same sample at .*line 2", {"2:het:0-100kb": 2}),
        ("p 1 9 30 2 1.2 0.8", "line 3: a copy number is not whole", {"2:het:0-100kb": 2}),
        ("p 1 9 30 3 1 1", "line 3: the alleles do not add up", {"2:het:0-100kb": 2}),
        ("p chr1 1 9 2 1 1", "1 of 2 passing calls are skipped as `duplicate`", {"2:het:0-100kb": 1, "duplicate": 1}),
    ],
)
def test_a_doubtful_segment_gets_a_warning(row, message, expected, tmp_path):
    with pytest.warns(DataWarning, match=message):
        found = segments(table(tmp_path / "a.tsv", "sample chr start end total major minor", "p 1 1 9 2 1 1", row))
    assert found == {"p": expected}


def test_a_header_alone_is_a_sample_with_nothing(tmp_path):
    assert segments(table(tmp_path / "p.tsv", "chr start end major minor")) == {"p": {}}


def test_an_empty_file_is_one_too_with_a_warning(tmp_path):
    (tmp_path / "p.tsv").touch()
    with pytest.warns(DataWarning, match="the file is empty"):
        assert segments(tmp_path / "p.tsv") == {"p": {}}


@pytest.mark.parametrize(
    "rows",
    [
        ["chr,start,end,major,minor", "1,1,9,1,1", "Total,1,9,1,1"],
        [PLAIN.replace(" ", ","), "p,1,1,9,1,1", "Sum,,1,9,1,1"],
    ],
)
def test_a_spreadsheets_row_of_sums_is_no_segment(rows, tmp_path):
    assert segments(table(tmp_path / "p.csv", *rows)) == {"p": {"2:het:0-100kb": 1}}


def test_segments_under_another_set_say_which_to_ask_for(tmp_path):
    with pytest.raises(InputError, match="it holds copy numbers, which SBS96 cannot count"):
        counted(table(tmp_path / "a.tsv", PLAIN, "p 1 1 9 1 1"))

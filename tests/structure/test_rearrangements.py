"""SV32, from BEDPE files and from each caller's VCF."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structural_files import BEDPE_HEADER, MANTA, sv_vcf, table

from starkmeans import DataWarning, InputError, count_mutations, read_counts
from starkmeans.errors import collect_warnings

from call_files import counted

pytestmark = pytest.mark.filterwarnings("error::starkmeans.DataWarning")

SIZES = {1e4: "1-10Kb", 1e5: "10-100Kb", 1e6: "100Kb-1Mb", 1e7: "1Mb-10Mb", 1e99: ">10Mb"}
CLASSES = {"+-": "del", "-+": "tds", "++": "inv", "--": "inv"}
WORDS = {"del": "deletion", "tds": "tandem-duplication", "inv": "inversion", "trans": "translocation"}
GRIDSS = ("##gridssVersion=2.13", "##gripssVersion=2.3")
DELLY = ('##INFO=<ID=RDRATIO,Number=1,Type=Float,Description="Ratio">', '##INFO=<ID=SVMETHOD,Description="Method">')
DELETED = "non-clustered_del_1-10Kb"


def rearrangements(*arguments, **options):
    return counted(*arguments, channels="SV32", **options)


def kind(junction):
    one, _, other, _, sides = junction
    return CLASSES[sides] if one == other else "trans"


def plain_label(junction):
    _, start, _, end, _ = junction
    if kind(junction) == "trans":
        return "non-clustered_trans"
    size = next(name for most, name in SIZES.items() if end - start <= most)
    return f"non-clustered_{kind(junction)}_{size}" if end - start >= 1000 else "too_short"


def breakend(side, contig, position, mate_side):
    mate = f"]{contig}:{position}]" if mate_side == "+" else f"[{contig}:{position}["
    return f"N{mate}" if side == "+" else f"{mate}N"


def as_gridss(path, junctions, has_names=True):
    records = []
    for number, (one, start, other, end, (side, side_2)) in enumerate(junctions):
        names = [
            (f"{number}{own}", f"MATEID={number}{mate}") if has_names else (".", ".") for own, mate in ("oh", "ho")
        ]
        ends = [(one, start, breakend(side, other, end, side_2)), (other, end, breakend(side_2, one, start, side))]
        for (name, info), (contig, position, alt) in zip(names, ends, strict=True):
            records.append(f"{contig} {position} {name} N {alt} PASS {info} GT:REF:VF .:30:0 .:30:9")
    return sv_vcf(path, *sorted(records), samples="blood p", header=GRIDSS)


def as_manta(path, junctions):
    alleles = {"+-": "<DEL> PASS ", "-+": "<DUP:TANDEM> PASS ", "++": "<INV> PASS INV3;", "--": "<INV> PASS INV5;"}
    records = [
        f"{one} {start} . N "
        + (f"{alleles[sides]}END={end};" if one == other else f"{breakend(sides[0], other, end, sides[1])} PASS ")
        + "SOMATIC PR:SR 30,0:20,1 30,5:20,4"
        for one, start, other, end, sides in junctions
    ]
    return sv_vcf(path, *records, samples="blood p", header=MANTA)


def as_delly(path, junctions):
    alleles = {
        "+-": "<DEL> PASS CT=3to5",
        "-+": "<DUP> PASS CT=5to3",
        "++": "<INV> PASS CT=3to3",
        "--": "<INV> PASS CT=5to5",
    }
    records = [
        f"{one} {start} . N {alleles[sides] if one == other else '<TRA>' + alleles[sides][5:]};CHR2={other};END={end};"
        "SOMATIC GT:DR:DV:RR:RV 0/1:20:5:20:4 0/0:30:0:30:0"
        for one, start, other, end, sides in junctions
    ]
    return sv_vcf(path, *records, samples="p blood", header=DELLY)


def as_bedpe(path, junctions, header, row):
    rows = [
        row.format(
            ends=f"{one} {start - 1} {start} {other} {end - 1} {end}",
            strands=" ".join(sides),
            brass=f"{sides[0]} {'-' if sides[1] == '+' else '+'}",
            word=WORDS[kind((one, start, other, end, sides))],
        )
        for one, start, other, end, sides in junctions
    ]
    return table(path, *filter(None, [header]), *rows)


@st.composite
def scattered_junctions(draw):
    """Each on chromosomes of its own, so that none is clustered."""
    lengths = st.builds(int.__add__, st.sampled_from([10**3, 10**4, 10**5, 10**6, 10**7]), st.integers(-1, 1))
    drawn = draw(st.lists(st.tuples(st.booleans(), lengths, st.sampled_from(list(CLASSES))), min_size=1, max_size=12))
    return [
        (f"chr{at + 1}", 500, f"chr{at + 1 + 30 * is_between}", 500 + length, sides)
        for at, (is_between, length, sides) in enumerate(drawn)
    ]


@pytest.mark.filterwarnings("ignore:.*no call is counted")
@given(scattered_junctions())
def test_every_way_of_writing_gives_the_counts_of_a_plain_count(tmp_path_factory, junctions):
    folder, expected = tmp_path_factory.mktemp("sv"), Counter(map(plain_label, junctions))
    ends = BEDPE_HEADER.rsplit(" ", 3)[0]
    once = [
        (as_manta(folder / "manta.vcf", junctions), "auto"),
        (as_delly(folder / "delly.vcf", junctions), "auto"),
        (as_bedpe(folder / "a.bedpe", junctions, BEDPE_HEADER, "{ends} {brass} p"), "brass"),
        (as_bedpe(folder / "b.bedpe", junctions, f"#{BEDPE_HEADER}", "{ends} {strands} p"), "breakends"),
        (as_bedpe(folder / "c.bedpe", junctions, f"{BEDPE_HEADER} svclass", "{ends} {strands} p {word}"), "auto"),
        (as_bedpe(folder / "d.tsv", junctions, f"{ends} sample svclass", "{ends} p {word}"), "auto"),
        (as_bedpe(folder / "p.bedpe", junctions, "", "{ends} 1 60 {strands}"), "breakends"),
        (as_bedpe(folder / "p.sv.bedpe", junctions, "", "{ends} . . {brass} {word}"), "auto"),
    ]
    for path, strands in once:
        assert rearrangements(path, bedpe_strands=strands) == {"p": expected}, path.name
    for has_names in (True, False):
        found = rearrangements(as_gridss(folder / "gridss.vcf", junctions, has_names))
        assert found == {"p": expected + Counter(mate=len(junctions))}


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        (["1 100 . N <DEL> PASS SVLEN=-5000"], {DELETED: 1}),
        ([f"1 100 . A{'C' * 1000} A PASS ."], {DELETED: 1}),
        ([f"1 100 . A{'C' * 999} A PASS ."], {"too_short": 1}),
        (["1 100 . ACC A PASS ."], {"indel": 1}),
        (["1 100 . A C PASS ."], {"substitution": 1}),
        (["1 100 . N <INS> PASS END=100", f"1 900 . A A{'C' * 2000} PASS ."], {"insertion": 2}),
        (["1 100 . N <CNV> PASS END=9000", "1 200 . N N[<ctg1>:1[ PASS ."], {"other_allele": 2}),
        (["1 100 . A ACC. PASS .", "1 200 . A .A PASS ."], {"single_breakend": 2}),
        (["1 100 . N <DEL>,<DUP> PASS END=9000"], {DELETED: 1, "non-clustered_tds_1-10Kb": 1}),
        (["1 100 . N <DEL> LowQual END=9000"], {"filter": 1}),
        (["1 100 . N <DEL> PASS END=9000", "chr1 100 . N N[1:9000[ PASS ."], {DELETED: 1, "duplicate": 1}),
        (["1 100 . N <DEL> PASS END=9000;SOMATIC", "2 100 . N <DEL> PASS END=9000"], {DELETED: 1, "germline": 1}),
        (["1 100 a N N[1:9000[ PASS MATEID=b"], {DELETED: 1}),
        (["1 100 a N N[1:9000[ PASS MATEID=b", "1 9000 b N ]1:100]N PON MATEID=a"], {"failed_mate": 1, "filter": 1}),
        (["1 100 a N N[1:9004[ PASS PARID=b", "1 9000 b N ]1:104]N PASS PARID=a"], {DELETED: 1, "mate": 1}),
        (["1 100 . N <INV> PASS END=9000;INV3", "1 100 . N <INV> PASS END=9000;INV5"], {"non-clustered_inv_1-10Kb": 2}),
        (["1 100 . N N[HLA-A*01:01:77[ PASS ."], {"non-clustered_trans": 1}),
    ],
)
def test_what_becomes_of_a_record(records, expected, tmp_path):
    with collect_warnings():
        assert rearrangements(sv_vcf(tmp_path / "p.vcf", *records)) == {"p": expected}


@pytest.mark.parametrize(
    ("header", "keys", "without", "some"),
    [
        (MANTA, "PR:SR", "30,0:20,1", "15,9:9,8"),
        (GRIDSS, "GT:REF:SR:VF", ".:30:0:0", ".:15:4:14"),
        (DELLY, "GT:DR:DV", "0/0:30:0", "0/1:15:14"),
    ],
    ids=["Manta", "GRIDSS", "Delly"],
)
def test_the_normal_is_found_and_screens_the_tumour(header, keys, without, some, tmp_path):
    order = slice(None, None, -1 if header == DELLY else 1)
    cells = [(without, some), (some, some), (without, without.replace(",1", ",0"))]
    records = [f"{at} 100 . N <DEL> PASS END=9000 {keys} {' '.join(pair[order])}" for at, pair in enumerate(cells)]
    path = sv_vcf(tmp_path / "a.vcf", *records, samples=" ".join(["first", "p"][order]), header=header)
    with pytest.warns(DataWarning, match="passing calls are skipped"):
        assert rearrangements(path) == {"p": {DELETED: 1, "germline": 1, "not_in_genotype": 1}}
    assert rearrangements(path, genotypes="ignore") == {"p": {DELETED: 3}}


def test_dellys_normal_may_come_first(tmp_path):
    path = sv_vcf(tmp_path / "a.vcf", "1 100 . N <DEL> PASS END=9000 GT 0/0 0/1", samples="first p", header=DELLY)
    assert rearrangements(path) == {"p": {DELETED: 1}}


def test_calls_that_nothing_has_screened_or_filtered_get_a_warning(tmp_path):
    record = "1 100 . N N[1:9000[ PASS . GT:VF"
    with pytest.warns(DataWarning, match="no normal has screened"):
        rearrangements(sv_vcf(tmp_path / "a.vcf", f"{record} .:9", samples="p", header=GRIDSS))
    with pytest.warns(DataWarning, match="never filtered"):
        rearrangements(sv_vcf(tmp_path / "a.vcf", f"{record} .:0 .:9", samples="n p", header=GRIDSS[:1]))


def test_a_junction_counts_if_either_end_is_in_the_regions(tmp_path):
    path = sv_vcf(tmp_path / "p.vcf", *(f"1 {start} . N <DEL> PASS END={start + 5000}" for start in (10, 5010, 9000)))
    with pytest.warns(DataWarning, match="outside_regions"):
        found = rearrangements(path, regions=table(tmp_path / "a.bed", "chr1 5000 5100"))
    assert found == {"p": {DELETED: 2, "outside_regions": 1}}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("N N[2:100 PASS .", "ALT is 'N[2:100', which is no allele"),
        *((f"N {alt} PASS .", f"'{alt}' is no breakend") for alt in ("N[2[", "N[2:x[", "N[2:5]", "[2:5[", "N[2:5[N")),
        ("N <DEL> LowQual SVTYPE=DEL", "'<DEL>' has no number as END or SVLEN"),
        ("N <DUP> PASS END=far;SVLEN=5000", "'<DUP>' has no number as END or SVLEN"),
        ("N <INV> PASS END=7", "'<INV>' ends before its POS"),
        ("N <TRA> PASS END=7", "'<TRA>' has no CHR2"),
    ],
)
def test_a_bad_breakend_is_named_by_its_line(record, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(f"a.vcf, line 4: {message}")):
        rearrangements(sv_vcf(tmp_path / "a.vcf", "1 100 . N <DEL> PASS END=9000", f"1 200 . {record}"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1 x 6 1 9000 9001 + + p DEL", "the position 'x' is not a whole number"),
        ("1 5 6 1 -9 9001 + + p DEL", "the position '-9' is on no chromosome"),
        ("1 5 6 1 9000 9001 + ? p DEL", "the strand is '?'"),
        ("1 5 6 1 9000 9001 + + p odd", "the class 'odd' is none of"),
        ("1 5 6 1 9000 9001 . . p BND", "both ends are on one chromosome"),
        (". 5 6 . 9000 9001 + + p DEL", "the chromosome is missing"),
        ("NA 5 6 1 9000 9001 + + p DEL", "the chromosome is missing"),
        ("1 5 6 1", "4 columns, but the header has 10"),
    ],
)
def test_a_bad_row_of_a_bedpe_is_named_by_its_line(row, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(f"a.bedpe, line 3: {message}")):
        rearrangements(table(tmp_path / "a.bedpe", f"{BEDPE_HEADER} svclass", "2 5 6 2 9000 9001 + + p DEL", row))


def test_what_becomes_of_a_bedpes_rows(tmp_path):
    rows = [
        "1 5 6 1 9000 9001 + - p DEL PASS",
        "1 9000 9001 1 5 6 - + p DEL PASS",
        # The classes above show what the strands mean.
        "2 5 6 2 9000 9001 + + p BND .",
        "3 5 6 . -1 -1 + . p BND PASS",
        "4 5 6 4 5 6 + - p INS PASS",
        "5 5 6 5 9000 9001 + - p DEL LowQual",
    ]
    found = rearrangements(table(tmp_path / "a.bedpe", f"{BEDPE_HEADER} type filter", *rows))
    once = [DELETED, "mate", "non-clustered_inv_1-10Kb", "single_breakend", "insertion", "filter"]
    assert found == {"p": dict.fromkeys(once, 1)}


def test_a_repeated_row_counts_again_with_a_warning(tmp_path):
    with pytest.warns(DataWarning, match=r"a\.bedpe, line 3: the row repeats an earlier one"):
        path = table(tmp_path / "a.bedpe", BEDPE_HEADER, *["1 5 6 1 9000 9001 + + p"] * 2)
        assert rearrangements(path, bedpe_strands="brass") == {"p": {DELETED: 2}}


@pytest.mark.parametrize(
    ("numbers", "said"), [((60, 20, 21, 3), None), ((20, 60, 3, 21), "probably wrong"), ((2, 1, 1, 1), "deletion. If")]
)
def test_strands_without_classes_get_a_warning_unless_their_balance_is_that_of_brass(numbers, said, tmp_path):
    strands = np.repeat(["+ +", "+ -", "- +", "- -"], numbers)
    rows = [f"{at} 5 6 {at} 9000 9001 {pair} p" for at, pair in enumerate(strands)]
    with collect_warnings() as warnings:
        assert rearrangements(table(tmp_path / "a.bedpe", BEDPE_HEADER, *rows))["p"][DELETED] == numbers[0]
    assert [said in warning for warning in warnings] == ([True] if said else [])


def test_the_real_bedpe_files_give_sigprofilers_matrix_in_every_cell(public):
    with collect_warnings() as warnings:
        counts = count_mutations(public / "structure/bedpe", channels="SV32")
    expected = read_counts(public / "structure/bedpe.SV32.tsv")
    pd.testing.assert_frame_equal(counts, expected[counts.columns], check_dtype=False)
    assert counts.shape == (32, 50)
    assert len(warnings) == 2 and "217 such repeats" in warnings[0] and "probably wrong" in warnings[1]


def test_purples_real_file_gives_the_junctions_that_htslib_reads(public):
    path = public / "structure/vcf/COLO829v003T.purple.sv.vcf"
    passing = [record for record in pysam.VariantFile(str(path)) if list(record.filter) == ["PASS"]]
    expected = Counter(filter=250 - len(passing))
    for record in passing:
        alt = record.alts[0]
        if not (mate := re.search(r"([\[\]])(\w+):(\d+)", alt)):
            expected["single_breakend"] += 1
        elif (mate[2], int(mate[3])) < (record.chrom, record.pos):
            expected["mate"] += 1
        else:
            sides = ("-" if alt[0] in "[]" else "+") + ("+" if mate[1] == "]" else "-")
            expected[plain_label((record.chrom, record.pos, mate[2], int(mate[3]), sides))] += 1
    assert rearrangements(path) == {"COLO829v003T.sorted.bam": expected}


def test_dellys_and_mantas_example_files(public):
    with pytest.warns(DataWarning, match="without a line break"):
        delly = rearrangements(public / "structure/vcf/delly.vcf")["mouse01_T"]
        manta = rearrangements(public / "structure/vcf/manta.vcf", filters=["MinSomaticScore"])["mouse01_T"]
    deleted, duplicated = "non-clustered_del_", "non-clustered_tds_"
    assert delly == {f"{deleted}10-100Kb": 1, f"{deleted}100Kb-1Mb": 3, "non-clustered_trans": 1, "filter": 3}
    assert manta == {f"{deleted}10-100Kb": 4, f"{duplicated}10-100Kb": 3, "non-clustered_trans": 1, "mate": 1}

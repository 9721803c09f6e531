"""Made-up files of segments and of rearrangements, and a pipeline's folder that has both beside small variants."""

import numpy as np
from channel_sets import catalogue, write_cohort

from call_files import tabbed
from helpers import write

BEDPE_HEADER = "chrom1 start1 end1 chrom2 start2 end2 strand1 strand2 sample"
MANTA = ("##source=GenerateSVCandidates 1.6.0", '##INFO=<ID=SOMATICSCORE,Number=1,Type=Integer,Description="Score">')
CATALOGUES = {
    "CN48": catalogue("CN48", diploid="2:het", lost="1:LOH"),
    "SV32": catalogue("SV32", deleted="non-clustered_del", duplicated="non-clustered_tds"),
}


def table(path, *lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write(path, tabbed(*lines))


def sv_vcf(path, *records, samples="", header=()):
    """A record is "CHROM POS ID REF ALT FILTER INFO", and then FORMAT and the samples if there are any."""
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = f"#CHROM POS ID REF ALT QUAL FILTER INFO {'FORMAT' * bool(samples)} {samples}"
    rows = [" ".join([*cells[:5], ".", *cells[5:]]) for cells in map(str.split, records)]
    return write(path, ["##fileformat=VCFv4.2", *header, *tabbed(columns, *rows)])


def write_pipeline(folder):
    """As `write_cohort`, with PURPLE's segments for all four tumours, and Manta's rearrangements for all but yew."""
    write_cohort(folder)
    rng = np.random.default_rng(1)
    for name, share in {"ash": 0.9, "elm": 0.6, "oak": 0.1, "yew": 0.3}.items():
        places = [(chromosome, at * 50_000_000 + 1) for chromosome in range(1, 23) for at in range(4)]
        ends = [start + int(10 ** rng.uniform(3.5, 7.6)) for _, start in places]
        rows = [(*place, end, rng.random() < share) for place, end in zip(places, ends, strict=True)]
        segments = [f"chr{at} {start} {end} 1.03 {0.96 if is_first else 0.02}" for at, start, end, is_first in rows]
        header = "chromosome start end majorAlleleCopyNumber minorAlleleCopyNumber"
        table(folder / f"calls/purple/{name}.purple.cnv.somatic.tsv", header, *segments)
        records = [
            f"chr{at} {start} . N <{'DEL' if is_first else 'DUP'}> PASS END={end};SOMATIC PR 30,0 30,9"
            for at, start, end, is_first in rows
        ]
        if name != "yew":
            sv_vcf(folder / f"calls/manta/{name}/somaticSV.vcf", *records, samples=f"blood {name}", header=MANTA)
    for name, signatures in CATALOGUES.items():
        signatures.to_csv(folder / f"catalogues/{name}.csv")
    return folder

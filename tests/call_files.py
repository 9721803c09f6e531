"""Small variant files for the tests."""

from helpers import write

#           12345678901234567890
SEQUENCE = "ACAGTTGCnACGtcaGGATC"
MAF_COLUMNS = "Tumor_Sample_Barcode Chromosome Start_Position Reference_Allele Tumor_Seq_Allele1 Tumor_Seq_Allele2"


def fasta(folder):
    return write(folder / "genome.fa", [">chr1 the first", SEQUENCE[:10], SEQUENCE[10:], ">MT", SEQUENCE])


def tabbed(*lines):
    return ["\t".join(line.split()) for line in lines]


def vcf(path, *records, samples="", header=(), **options):
    """A record is "CHROM POS REF ALT FILTER", and then FORMAT and the samples if there are any."""
    columns = f"#CHROM POS ID REF ALT QUAL FILTER INFO {'FORMAT' * bool(samples)} {samples}"
    rows = ["{} {} . {} {} . {} . ".format(*record.split()) + " ".join(record.split()[5:]) for record in records]
    return write(path, ["##fileformat=VCFv4.2", *header, *tabbed(columns, *rows)], **options)

"""From VCF and MAF files to SBS96 counts."""

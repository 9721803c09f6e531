"""What the positions of a sample's substitutions say, beside a finished fit.

calls.py        a sample's substitutions, and the events that they make up
kataegis.py     the rule for clusters
attribution.py  a cluster's likely signature
strands.py      the tests of transcriptional strand asymmetry
result.py       the user's tables
rules.py        the thresholds, which the report quotes too
"""

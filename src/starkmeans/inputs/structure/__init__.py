"""From copy-number segments to CN48, and from rearrangements to SV32.

read        reading              a file's rows, from segments, bedpe or breakends
name        naming               each sample as the tumour's other files have it
classify    segments, junctions  with clustered for the rearrangements that lie close together
count       counting             with guards for repeats, overlaps and the strands of a BEDPE
"""

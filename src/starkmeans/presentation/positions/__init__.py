"""Kataegis and strand asymmetry, in figures and in the report."""

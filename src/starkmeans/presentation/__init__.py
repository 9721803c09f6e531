"""Figures, LaTeX and the report, from finished results."""

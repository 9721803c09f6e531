"""`extract` with a `control`: what each treatment adds to the controls' spectrum (docs/experiments.md).

design        which samples are compared with which controls
comparison    the tests of one treatment, and the signature of its excess
result        the user's tables
wording       the verdicts, and the last lines of a run
"""

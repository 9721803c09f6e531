"""`starkmeans atlas`: what each tissue carries, learnt from a cohort, without Snakemake."""

import argparse
import shlex

from joblib import cpu_count

from starkmeans.command.given import assigned
from starkmeans.command.notes import showing_notes
from starkmeans.errors import InputError, how_many, listed, printable, quoted
from starkmeans.pipeline.sets import several_sets
from starkmeans.pipeline.settings import Settings, check_settings
from starkmeans.pipeline.signatures.new_atlas import make_atlas

_OPTIONS = ("counts", "signatures", "samples", "tissue", "assay", "megabases", "allowed")
_FURTHER_SETTINGS = ("channels_in", "sample_column", "group_column", "opportunities", "exclude")


def run(options: argparse.Namespace) -> int:
    if options.cores is not None and options.cores < 1:
        raise InputError(f"--cores {options.cores} cannot be used. Give a whole number from 1 up.")
    with showing_notes():
        atlas = make_atlas(
            _settings(options),
            options.output,
            name=options.name,
            is_added=options.add,
            start=options.start,
            floors=options.floors,
            threads=options.cores or cpu_count(),
        )
    section = atlas.sections[-1]
    use = ["starkmeans", "fit", "COUNTS", "--signatures", *options.signatures, "--atlas", str(options.output)]
    lines = [
        f"Learnt {how_many(len(section.signatures), 'signature')} in {how_many(len(section.tissues), 'tissue')} from "
        f"{how_many(sum(section.patients), 'patient')}.",
        f"Wrote the atlas {quoted(atlas.name)}, for {how_many(len(atlas.sections), 'catalogue')}, to {options.output}.",
        f"To use it: {shlex.join(use)}",
    ]
    print(*map(printable, lines), sep="\n")
    return 0


def _settings(options: argparse.Namespace) -> Settings:
    """The inputs are read as the method `fit` reads them."""
    further = assigned(options.config)
    if others := [key for key in further if key not in _FURTHER_SETTINGS]:
        raise InputError(f"--config: `atlas` has no use for {listed(others)}. It takes {listed(_FURTHER_SETTINGS)}.")
    given = {key: value for key in _OPTIONS if (value := getattr(options, key)) is not None}
    settings = check_settings(further | given | {"method": "fit"})
    if settings["calls"]:
        raise InputError(f"{settings['calls'][0]} holds calls. Make a table of them first with `starkmeans count`.")
    if sets := several_sets(settings):
        raise InputError(f"The tables are of {', '.join(sets)}. Learn one set at a time, the later ones with --add.")
    return settings

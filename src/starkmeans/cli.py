"""The `starkmeans` command. It imports the rest only once the arguments are read, so that `--help` is instant."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from starkmeans import __version__
from starkmeans.errors import BAD_INPUT, INTERRUPTED, InputError

_EXAMPLES = """\
examples:
  starkmeans run                                   reproduce the paper in ./results
  starkmeans check cohort.tsv                      read a table and show what a run would do
  starkmeans run cohort.tsv --out out --cores 4    run it
  starkmeans run --config calls=vcfs genome=ref.fa samples=sheet.csv
  starkmeans init && starkmeans run --configfile config.yaml --profile slurm

exit status: 0 done, 1 a job failed, 2 bad input or settings, 130 interrupted
"""
_COUNTS = "COUNTS are count tables, or `paper` (the default) or `paper-liver-reordered`."


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal may lack the letters of a group's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = _parser()
    options, others = parser.parse_known_args(arguments)
    if options.command is None:
        parser.print_help()
        return BAD_INPUT
    if others and options.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")

    from starkmeans.pipeline import commands, launch

    try:
        if options.command == "init":
            commands.init(options.folder)
        elif options.command == "check":
            commands.check(commands.gather_settings(options.counts, options.configfile, options.config))
        else:
            counts, others = launch.split_counts(others)
            settings = commands.gather_settings(counts, options.configfile, options.config)
            return launch.launch(settings, options.out or Path(settings["outdir"]), options.cores, others)
    except InputError as error:
        print(f"starkmeans: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="starkmeans",
        description="*K-means and cluster models for cancer signatures (Kakushadze & Yu, 2017).",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"starkmeans {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    run = commands.add_parser(
        "run",
        help="run the workflow, or resume it",
        usage="starkmeans run [COUNTS ...] [--out DIR] [--cores N] [options] [Snakemake options]",
        description=f"Run the workflow, or resume it. {_COUNTS} Add `model` for the tables alone.",
        epilog="Other options go to Snakemake, such as -n for a dry run, or --profile FOLDER for a cluster.",
        allow_abbrev=False,
    )
    run.add_argument("--out", metavar="DIR", type=Path, help="the only folder written to (default: results)")
    run.add_argument("--cores", "-c", metavar="N", help="how many cores to use (default: all)")

    about = "read the inputs, and show the groups, K, warnings and run time"
    check = commands.add_parser("check", help=about, description=f"Without clustering, {about}. {_COUNTS}")
    check.add_argument("counts", metavar="COUNTS", nargs="*")

    for command in (run, check):
        for flags, metavar, about in (
            (["--configfile", "--configfiles"], "FILE", "settings in a file, such as `init` writes"),
            (["--config", "-C"], "KEY=VALUE", "settings, over any in a file"),
        ):
            command.add_argument(*flags, metavar=metavar, help=about, nargs="+", action="extend", default=[])

    about = "write a commented config.yaml and a Slurm profile, to edit"
    init = commands.add_parser(
        "init", help=about, description=f"{about[0].upper()}{about[1:]}. Nothing is overwritten."
    )
    init.add_argument("folder", metavar="DIR", nargs="?", type=Path, default=Path(), help="where (default: here)")
    return parser

"""The `starkmeans` command. It reads the arguments, and hands them to the module of command/ that they name."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from starkmeans import __version__
from starkmeans.errors import BAD_INPUT, INTERRUPTED, InputError, printable, quoted, suggestion
from starkmeans.threads import one_blas_thread

_WORKFLOWS: dict[str, tuple[str | None, str, str]] = {
    "run": (None, "run the workflow, or resume it", "cohort.tsv --method pattern --samples sheet.csv -o results"),
    "extract": ("extract", "find the signatures of a cohort", "cohort.tsv --samples sheet.csv -o results"),
    "fit": ("fit", "find which known signatures each sample carries", "cohort.tsv --signatures cosmic -o results"),
}
"""The subcommands that run the workflow: the method that each one sets, what it does, and an example's arguments."""

_SEVERAL: dict[str, Any] = {"nargs": "+", "action": "extend"}
_SETS = "SBS96 (default), SBS288, SBS384, SBS1536, DBS78, ID83, CN48, SV32"
_CALL_SETTINGS: dict[str, dict[str, Any]] = {
    "genome": {"metavar": "FASTA", "help": "the reference that the calls were made on"},
    "normals": {"metavar": "NAME", "help": "VCF columns that are normals", **_SEVERAL},
    "transcripts": {"metavar": "GTF", "help": "a GTF or GFF3, for SBS288, SBS384 and tests of strand asymmetry"},
    "regions": {"metavar": "BED", "help": "count only the calls inside these"},
    "filters": {"metavar": "WORD", "help": "FILTER words that count beside PASS, or any", **_SEVERAL},
    "genotypes": {"choices": ["use", "ignore"], "help": "whether genotypes decide (default: use)"},
    "bedpe_strands": {
        "choices": ["auto", "brass", "breakends"],
        "help": "a deletion is + + to brass, + - to breakends",
    },
}
_SETTINGS: dict[str, dict[str, Any]] = {
    "method": {"metavar": "NAME", "help": "paper (default), pattern, extract or fit"},
    "samples": {"metavar": "SHEET", "help": "a sample sheet, with each sample's group, tissue or patient"},
    "signatures": {
        "metavar": "FILE",
        "help": "to fit or compare with: cosmic, tables, or their folder",
        "action": "append",
    },
    "known": {
        "metavar": "FILE",
        "help": "for extract: signatures to hold fixed, and find what is new beside",
        "action": "append",
    },
    "control": {"metavar": "GROUP", "help": "for extract: the untreated group; may be repeated", "action": "append"},
    "causes": {"metavar": "FILE", "help": "for fit: a table of signature and cause, to sum signatures into processes"},
    "allowed": {"metavar": "FILE", "help": "for fit: a list of signatures to allow, or a table of them by group"},
    "assay": {"metavar": "NAME", "help": "genome (default), exome, or a column of the setting `opportunities`"},
    "megabases": {"metavar": "N", "help": "for fit: the millions of bases that the assay covers, as of a panel"},
    "tissue": {"metavar": "NAME", "help": "one tissue for all samples (default: from the sheet or the groups' names)"},
    "covariates": {"metavar": "COLUMN", "help": "columns of the sheet to test the signatures against", **_SEVERAL},
    "atlas": {
        "metavar": "FILE",
        "help": "for fit and --known: auto (default), none, or a file from `starkmeans atlas`",
    },
    "clusters": {"metavar": "K", "help": "how many clusters or signatures to find (default: auto)"},
    "seed": {"metavar": "N", "help": "fixes every random draw (default: 0)"},
    "channels": {"metavar": "SET", "help": f"{_SETS}; for fit and extract also several, or all"},
    **_CALL_SETTINGS,
}
"""The settings that are options too, under the same names."""

_TARGETS = ("all", "model")
_INPUTS = (
    "An INPUT is a count table, a VCF, a MAF, a BEDPE, a table of calls or of segments, a folder or a glob;\n"
    "its content says which. With none, the paper's table is read."
)
_EXAMPLES = """\
examples:
  starkmeans run                                   reproduce the paper in ./results
  starkmeans check cohort.tsv                      read a table and show what a run would do
  starkmeans extract cohort.tsv                    find the signatures of a cohort of your own
  starkmeans extract cohort.tsv --known cosmic     find what is new beside the known signatures
  starkmeans extract clones.tsv --samples sheet.csv --control DMSO
  starkmeans fit cohort.tsv --signatures cosmic    find which known signatures each sample carries
  starkmeans fit tumour.vcf.gz --genome ref.fa --signatures cosmic --channels all --tissue breast
  starkmeans run cohort.tsv --method pattern       cluster its channels
  starkmeans run vcfs/*.vcf.gz --genome ref.fa --samples sheet.csv --method pattern
  starkmeans count vcfs --genome ref.fa --out counts --channels all
  starkmeans atlas cohort.tsv --signatures FILE --samples sheet.csv --output lab.atlas
  starkmeans init && starkmeans run --configfile config.yaml --profile slurm

exit status: 0 done, 1 a job failed, 2 bad input or settings, 130 interrupted
"""


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # The process is ours. OpenBLAS sets a thread spinning on every core as it loads, before any limit can reach it.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal may lack the letters of a group's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser, words = _parser(), list(sys.argv[1:] if arguments is None else arguments)
    try:
        options, others = parser.parse_known_args(words)
        if options.command is None:
            _refuse(others, ["--help", "--version"])
            parser.print_help()
            return BAD_INPUT
        if "settings" in options:
            # It brings pandas and Arrow, which `--help` is spared.
            from starkmeans.command.further_words import take_further_words

            words, further = take_further_words(words, others)
            options, others = parser.parse_known_args(words)
            _read_workflow_words(options, others)
            for key in (key for key in further if further[key]):
                first = options.settings[key]
                options.settings[key] = [*(first if isinstance(first, list) else [first]), *further[key]]
        else:
            _refuse(others, options.flags)
        run = _command(options.command)
        with one_blas_thread():
            return run(options)
    except InputError as error:
        for line in (*getattr(error, "__notes__", ()), f"starkmeans: {error}"):
            print(printable(line), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _command(name: str) -> Callable[[argparse.Namespace], int]:
    if name == "count":
        # It brings pandas and Arrow, which `--help` is spared.
        from starkmeans.command import count_command

        return count_command.run
    if name == "atlas":
        # It brings numba, which the other commands leave to their jobs.
        from starkmeans.command import atlas_command

        return atlas_command.run
    # They bring the methods, which `--help` and `count` are spared.
    from starkmeans.command import check_command, init_command, run_command

    return {"check": check_command.run, "init": init_command.run}.get(name, run_command.run)


def _read_workflow_words(options: argparse.Namespace, words: list[str]) -> None:
    """Add to `options` the settings that were given, the inputs, and the words that are for Snakemake."""
    options.settings = {key: value for key in _SETTINGS if (value := getattr(options, key)) is not None}
    loose = words
    if any(word.startswith("-") for word in words):
        # Snakemake's parser takes a second to import, and few command lines need it.
        from starkmeans.command import snakemake_options

        loose, is_dry_run = snakemake_options.read(words, options.flags)
        options.is_dry_run |= is_dry_run
    options.inputs, options.for_snakemake = [word for word in loose if word not in _TARGETS], list(words)
    for word in options.inputs:
        options.for_snakemake.remove(word)


def _refuse(words: list[str], known: list[str]) -> None:
    if words and words[0].startswith("-"):
        raise InputError(f"Unknown option {quoted(words[0])}.{suggestion(words[0], known)} --help lists the options.")
    if words:
        raise InputError(f"{quoted(words[0])} belongs to no option. Put all files before the options.")


class _Parser(argparse.ArgumentParser):
    """It knows its options' names, and its complaints are one line like our others."""

    def __init__(self, **about: Any) -> None:
        self.flags: list[str] = []
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **about)
        self.set_defaults(flags=self.flags)

    def add_argument(self, *flags: str, **rules: Any) -> argparse.Action:
        self.flags += [flag for flag in flags if flag.startswith("--")]
        return super().add_argument(*flags, **rules)

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        # `-out` would pass for `-o ut`, and `-seed` for Snakemake's `-s eed`.
        _refuse([word for word in words if f"-{word.partition('=')[0]}" in self.flags], self.flags)
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _parser() -> _Parser:
    about = (
        "Find and fit the mutational signatures of cancers, from variant calls or count tables.\n"
        "It also reproduces *K-means and its cluster models (Kakushadze & Yu, 2017)."
    )
    parser = _Parser(prog="starkmeans", description=about, epilog=_EXAMPLES)
    parser.add_argument("--version", action="version", version=f"starkmeans {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(name: str, about: str, examples: list[str], more: str = "", **rules: Any) -> _Parser:
        epilog = "\n".join(["examples:", *(f"  starkmeans {name} {example}" for example in examples)])
        description = f"{about[0].upper()}{about[1:]}.\n\n{more}"
        return commands.add_parser(name, help=about, description=description, epilog=epilog, **rules)

    usage = "%(prog)s [INPUT ...] [options] [Snakemake options]"
    more = f"{_INPUTS}\nAdd `model` for the tables alone. Other options go to Snakemake, such as --profile FOLDER."
    for name, (method, about, example) in _WORKFLOWS.items():
        needed = " --signatures SBS.txt ID.txt" * (method == "fit") + " --channels SBS96 ID83" * bool(method)
        examples = [example, f"ash.vcf.gz elm.vcf.gz oak.vcf.gz --genome ref.fa{needed} --dry-run"]
        _add_workflow_options(add(name, about, examples, more, usage=usage, allow_abbrev=False), method)

    about = "read the inputs, and show the groups, K, warnings, run time and memory"
    examples = ["cohort.tsv --method pattern", "vcfs --genome ref.fa --samples sheet.csv"]
    more = f"It takes whatever `run` takes, and writes nothing.\n{_INPUTS}"
    _add_workflow_options(add("check", about, examples, more, usage=usage), None)

    examples = ["vcfs --genome ref.fa -o counts --channels all", "--opportunities --genome ref.fa -o contexts"]
    _add_count_options(add("count", "count variant calls into tables, without clustering", examples))

    about = "learn from a cohort what each tissue carries, for `fit` to use"
    examples = ["cohort.tsv --signatures cosmic --samples sheet.csv --output lab.atlas"]
    more = "Any name is a tissue here. Without --tissue or a `tissue` column, the groups are the tissues."
    _add_atlas_options(add("atlas", about, examples, more))

    about = "write a commented config.yaml and a Slurm profile, to edit"
    init = add("init", about, ["my-study"], "Nothing is overwritten.")
    init.add_argument("folder", metavar="DIR", nargs="?", type=Path, default=Path(), help="where (default: here)")
    return parser


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _add_workflow_options(command: _Parser, method: str | None) -> None:
    command.set_defaults(method=method, settings={})
    add = command.add_argument
    add("--out", "-o", metavar="DIR", type=Path, help="the results folder (default: results)")
    for key, rules in _SETTINGS.items():
        if not (key == "method" and method):
            add(_flag(key), **rules)
    add("--configfile", "--configfiles", metavar="FILE", help="settings in a file, as `init` writes", **_SEVERAL)
    add("--config", "-C", metavar="KEY=VALUE", help="any settings, over those in a file", **_SEVERAL)
    add("--cores", "-c", metavar="N", help="how many cores to use (default: all)")
    add("--dry-run", "-n", dest="is_dry_run", action="store_true", help="say what would be done, and do nothing")
    add("--overwrite", action="store_true", help="let the paper's result replace one from other data")
    add("--verbose", action="store_true", help="show Snakemake's output, which otherwise goes to a log")


def _add_atlas_options(atlas: _Parser) -> None:
    add = atlas.add_argument
    add("counts", metavar="COUNTS", nargs="+", help="count tables, their folder, or globs")
    about = "what the atlas is for: a table, its folder, or cosmic; may be repeated"
    add("--signatures", metavar="TABLE", required=True, action="append", help=about)
    add("--output", "--out", "-o", metavar="FILE", type=Path, required=True, help="the atlas to write")
    for key in ("samples", "tissue", "assay", "megabases", "allowed"):
        add(f"--{key}", **_SETTINGS[key] | {"help": _SETTINGS[key]["help"].removeprefix("for fit: ")})
    add("--start", metavar="TABLE", help="each sample's activities to begin from, such as tables/activities.tsv")
    add("--floors", metavar="TABLE", help="least prevalences, in the columns tissue, signature and prevalence")
    add("--name", metavar="TEXT", help="what reports call the atlas (default: the file's name)")
    add("--add", action="store_true", help="keep what FILE holds for other catalogues")
    add("--config", "-C", metavar="KEY=VALUE", help="settings for reading, such as exclude or group_column", **_SEVERAL)
    add("--cores", "-c", metavar="N", type=int, help="how many cores to use (default: all)")


def _add_count_options(count: _Parser) -> None:
    add = count.add_argument
    add("calls", metavar="CALLS", nargs="*", help="VCF, MAF or BEDPE files, tables of calls or segments, or folders")
    add("--out", "-o", metavar="DIR", type=Path, required=True, help="where to write each SET.tsv, and calls.tsv")
    add("--channels", metavar="SET", help=f"{_SETS}, or all", **_SEVERAL)
    add("--samples", metavar="SHEET", help="a sample sheet, which may say whose each file is")
    for key, rules in _CALL_SETTINGS.items():
        add(_flag(key), **rules)
    add("--opportunities", action="store_true", help="write how often each context occurs in FASTA and in BED")
    add("--cores", "-c", metavar="N", type=int, help="how many cores to use (default: all, up to 4)")

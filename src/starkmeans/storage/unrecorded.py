"""Results folders with no record: those of release 1.0, and copies that were made without the hidden files.

A file in one is taken as ours only if the folder holds a result, the result's settings ask for a file of that name,
and the file begins as ours do.
"""

import gzip
import json
import os
import re
import zipfile
import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

from starkmeans.storage.atomic import read_json

_FIGURES = (
    "overview|scales|occurrences|co_clustering|fit|exposures|activities|burden|baselines|survey|"
    "nmf_signatures|nmf_delta|reference_cosine|reference_delta|new_fit|weights/rank-\\d+/Cl-\\d+_[a-z_]+"
)
_RULES = (
    "first_look|index_genome|count_calls_\\d+|tabulate_calls|aggregate_samples|preprocess_counts|run_shard_\\d+-\\d+|"
    "check_leader_\\d+|merge_shards|compute_(weights|fit)|write_(summary|latex|report)|bootstrap_model|score_samples|"
    "compare_(nmf|reference|paper)|plot_(weights_\\d+|summaries)"
)
_HEADERS = {
    "counts|sample_counts": "channel\t",
    "scales": "channel\tsigma\n",
    "clusters|channel_stability": "channel\tcluster\t",
    "cohort|bootstrap": "group\tsamples\t",
    "clusterings": "rank\tcount\tshare\t",
    "batches": "batch\truns\t",
    "weights|all_exposures|weight_intervals": "rank\tmean\tnormalized\t",
    "signatures|nmf_signatures|nmf_spread": "MutationType\t(Cl|NMF)-1\\s",
    "(new_)?(sample_)?(exposures|fit)": "(group|sample)\tCl-1\\s",
    "(new_)?activities": "sample\tgroup\tCl-1\\s",
    "conclusions|exposure_intervals": "group\tclusters?\t",
    "cluster_stability|reference_matches": "cluster\t(size|rank)\t",
    "nmf_delta|reference_(cosine|delta)": "signature\tCl-1\\s",
    "methods": "measure\tstarkmeans\t",
    "survey|baselines": "(model\t)?clusters\t(score|divergence)\t",
    "paper_comparison": "section\tquantity\t",
    "calls": "sample\tread\tcounted\t",
}
_BEGINNINGS = {
    **{f"tables/({names})\\.tsv": header for names, header in _HEADERS.items()},
    r"summary\.json": r'\{\s+"format_version": \d+,.*"clusters_target"',
    r"tables/mutations\.tsv\.gz": "sample\tchromosome\tposition\tref\talt\tchannel\t",
    r"model\.json": r'\{\s+"kind": "starkmeans model"',
    r"report\.html": ".*<title>starkmeans report",
    r"work/search\.json": '.*"clusters_target"',
    r"work/(genome|calls/\d+)\.json": r'\{\s+"samples": \[',
    r"work/looks/\d+\.json": r'\{\s+"p_value"',
    r"work/stamps/(calls|cohort|runs|merge)-[0-9a-f]{16}": r"\Z",
    r"work/(cohort|matrix)\.npz|shards/\d+-\d+\.npz": r"PK.*header\.npy",
    f"figures/({_FIGURES})\\.(pdf|svg|png)": ".*(Matplotlib|starkmeans)",
    r"latex/(cohort|counts|clusterings|fit|(nmf|reference)_delta|weights_\d+_[a-z]+)\.tex": r".{16}\\unichar",
    r"latex/tables\.tex": r"\\documentclass.*\\input\{cohort\}",
    f"logs/({_RULES})\\.log": "",
}
_SWITCHES = {
    "calls": "/(sample_counts|calls)\\.",
    "signatures": "/reference_",
    "new_counts": "/new_",
    "nmf_starts": "/(nmf_|methods\\.)",
    "bootstrap": "/(bootstrap\\.|\\w+_(intervals|stability)\\.)",
}
_WITH_SIGNATURES = {
    r"tables/(sample|fitted)_counts\.tsv": "channel\t",
    r"tables/signatures\.tsv": "MutationType\t",
    r"tables/(new_)?activities\.tsv": "sample\tgroup\t",
    r"tables/(new_)?activity_intervals\.tsv": "sample\tsignature\tactivity\t",
    r"tables/(new_)?sample_fit\.tsv": "sample\tmutations\tcosine\t",
    r"tables/prevalence\.tsv": "group\tsignature\tcarriers\t",
    r"tables/occurrence\.tsv": "signature\toccurrence\t",
    r"tables/outliers\.tsv": "sample\tchannel\tcount\texpected",
    r"tables/treatments\.tsv": "treatment\tgroup\ttissue\tverdict\t",
    r"tables/signature_intervals\.tsv": "signature\tchannel\tweight\t",
    r"tables/decomposition\.tsv": "signature\treference\t",
    r"tables/unusual\.tsv": "sample\tsignature\ttissue\t",
    r"tables/processes\.tsv": "sample\tprocess\tchannels\t",
    r"tables/repair\.tsv": "sample\thrd\thrd_call\t",
    r"tables/repair_evidence\.tsv": "sample\tdeficiency\tchannels\t",
    r"tables/burden\.tsv": "sample\tchannels\tgroup\t",
    r"tables/causes\.tsv": "signature\tchannels\tprocess\tstatus\t",
    r"tables/associations\.tsv": "signature\tcovariate\tlevel\t",
    r"tables/kataegis\.tsv": "sample\tchromosome\tstart\tend\tmutations\tevents\t",
    r"tables/strand_asymmetry\.tsv": "sample\tsignature\tsubstitution\ttranscribed\t",
    r"tables/rainfall\.tsv": "sample\tchromosome\tposition\tsubstitution\tdistance\n",
    r"figures/(associations|treatments|rainfall)\.(pdf|svg|png)": ".*(Matplotlib|starkmeans)",
    r"summary\.json": r'\{\s+"format_version": \d+,.*"signatures_offered"',
    r"figures/(signatures|prevalence|sample_fit|spectra|processes|repair)\.(pdf|svg|png)": ".*(Matplotlib|starkmeans)",
}
"""What `fit` and `extract` write otherwise, or besides."""
_SWITCHES_WITH_SIGNATURES = {
    "calls": "/(calls|kataegis|rainfall)\\.",
    "transcripts": "/strand_asymmetry\\.",
    "signatures": "/decomposition\\.",
    "new_counts": "/new_",
}
_OF_ALL_SETS = (
    r"summary\.json|report\.html|logs/.*|figures/(processes|repair|spectra|associations|rainfall)\..*|"
    r"tables/(calls|processes|repair|repair_evidence|burden|causes|associations|kataegis|strand_asymmetry|rainfall)\.tsv"
)
_PLACES = (
    *("*", "tables/*", "shards/*", "latex/*", "logs/*", "figures/*", "figures/weights/*/*", "work/*", "work/*/*"),
    *("tables/*/*", "figures/*/*", "models/*"),
)


def settings_of(folder: Path) -> dict[str, Any] | None:
    """The settings of the folder's result. Of a run that did not finish, only the inputs are known."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        summary = read_json(folder / "summary.json")
        if any(key in summary for key in ("clusters_target", "signatures_offered", "passed_over")):
            return dict(summary["provenance"]["settings"])
    with (
        suppress(OSError, ValueError, KeyError, zipfile.BadZipFile),
        zipfile.ZipFile(folder / "work/cohort.npz") as npz,
    ):
        header = npz.read("header.npy")
        return {"unfinished": list(json.loads(header[header.index(b'{"kind": "cohort"') :])["checksums"])}
    return None


def files_of(folder: Path) -> set[Path]:
    settings = settings_of(folder)
    if settings is None:
        return set()
    beginnings, switches = list(_BEGINNINGS.items()), _SWITCHES
    if settings.get("method") in ("fit", "extract"):
        beginnings, switches = [*_WITH_SIGNATURES.items(), *beginnings], _SWITCHES_WITH_SIGNATURES
    unasked = [names for key, names in switches.items() if not settings.get(key, True)]
    if settings.get("known") and settings.get("method") == "extract":
        unasked = [names for names in unasked if names != switches["signatures"]]
    formats = settings.get("figure_formats", ["pdf", "svg"])
    unasked += [f"\\.{kind}$" for kind in ("pdf", "svg") if kind not in formats]
    unasked += ["/mutations\\."] * (not settings.get("mutations"))
    unasked += ["/associations\\."] * (not settings.get("covariates"))
    sets = read_json(folder / "summary.json")["sets"] if isinstance(settings.get("channels"), list) else ()
    found = set()
    for file in (file for place in _PLACES for file in folder.glob(place)):
        name = file.relative_to(folder).as_posix()
        name = _as_of_one_set(name, sets) if sets else name
        beginning = next((start for names, start in beginnings if re.fullmatch(names, name)), None)
        is_plain = beginning is not None and file.is_file() and not file.is_symlink() and os.access(file, os.R_OK)
        is_asked = not any(re.search(names, name) for names in unasked)
        if is_plain and is_asked and re.match(str(beginning), _ends(file), re.DOTALL):
            found.add(file)
    return found


def _as_of_one_set(name: str, sets: Collection[str]) -> str:
    """In a run of several channel sets: the name that the file has in a run of one, or "" if the run has no such."""
    for channels in sets:
        if re.match(f"(tables|figures)/{channels}/|shards/{channels}_", name):
            return re.sub(f"{channels}[/_]", "", name, count=1)
        if name == f"models/{channels}.json":
            return "model.json"
    return name if re.fullmatch(_OF_ALL_SETS, name) else ""


def _ends(file: Path) -> str:
    """The start of a file; and its end too, where a PDF names its maker."""
    if file.suffix == ".gz":
        with suppress(OSError, EOFError, zlib.error), gzip.open(file) as packed:
            return packed.read(4096).decode("latin-1")
    with file.open("rb") as stream:
        start = stream.read(4096)
        stream.seek(max(len(start), file.stat().st_size - 2**16))
        return (start + stream.read()).decode("latin-1")

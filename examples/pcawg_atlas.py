"""The recipe of the shipped atlas: `starkmeans atlas` on PCAWG's genomes, for each of COSMIC's tables.

Usage: python examples/pcawg_atlas.py PUBLIC COSMIC data/atlas/pcawg.atlas

docs/atlas.md says where the files in the two folders come from.
"""

import argparse
import tempfile
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from starkmeans import read_counts, read_signatures
from starkmeans.cli import main
from starkmeans.locations import PCAWG_ATLAS

VERSIONS = "3.3", "3.4", "3.5", "3.6"
"""Each signature of the versions before 3.3 is in that one too."""
COUNTS = {"SBS": "WGS_PCAWG.96.csv", "DBS": "WGS_PCAWG.dinucs.csv", "ID": "WGS_PCAWG.indels.csv"}
ATTRIBUTIONS = {"SBS": "pcawg_attributions.tsv", "DBS": "pcawg_attributions_dbs.tsv", "ID": "pcawg_attributions_id.tsv"}


def build_atlas(
    public: Path,
    cosmic: Path,
    output: Path,
    samples: Collection[str] | None = None,
    only: Collection[str] | None = None,
) -> None:
    """`samples` are the genomes to learn from, and `only` the tables, such as "v3.4_SBS". The default is all."""
    counts = {kind: read_counts(public / "catalogues" / name) for kind, name in COUNTS.items()}
    ruled_out = _ruled_out(counts)
    patients = pd.read_csv(public / "labels/pcawg.tsv", sep="\t", index_col="sample")["patient"]
    floors = pd.read_csv(PCAWG_ATLAS.with_name("floors.tsv"), sep="\t")
    tables = [(kind, f"v{version}_{kind}") for kind in COUNTS for version in VERSIONS]
    for number, (kind, table) in enumerate(each for each in tables if only is None or each[1] in only):
        catalogue = cosmic / f"COSMIC_{table}_GRCh37.txt"
        names, used = read_signatures(catalogue).columns, counts[kind].loc[:, counts[kind].any()]
        used = used if samples is None else used.loc[:, used.columns.isin(samples)]
        allowed = ~ruled_out.reindex(used.columns, columns=names, fill_value=False)
        inputs = {
            "samples": pd.DataFrame({"group": used.columns.str.split("::").str[0], "patient": patients[used.columns]}),
            "start": _start(public / "signatures" / ATTRIBUTIONS[kind], allowed),
            "allowed": allowed.astype(int),
        }
        with tempfile.TemporaryDirectory() as folder:
            files = {name: Path(folder, f"{name}.tsv") for name in (*inputs, "floors", "counts")}
            for name, frame in inputs.items():
                frame.rename_axis("sample").to_csv(files[name], sep="\t")
            floors[floors["signature"].isin(names)].to_csv(files["floors"], sep="\t", index=False)
            used.to_csv(files["counts"], sep="\t")
            options = [f"--{name}={files[name]}" for name in (*inputs, "floors")] + ["--add"] * (number > 0)
            command = ["atlas", str(files["counts"]), f"--signatures={catalogue}", "--name=PCAWG", "--cores=1"]
            if status := main([*command, *options, f"--output={output}"]):
                raise SystemExit(status)


def _ruled_out(counts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Samples by signatures: what a genome's indels, doublets, burden or tissue speak against.

    These rules are model-written. They hold only while the atlas is learnt: a fit rules nothing out.
    """
    genomes = counts["SBS"].columns
    indels, doublets = (counts[kind].reindex(columns=genomes, fill_value=0) for kind in ("ID", "DBS"))
    at_microhomology = indels.loc[[f"5:Del:M:{length}" for length in range(2, 6)]].sum()
    at_repeats = indels.loc[["1:Del:T:5", "1:Del:C:5", "2:Del:R:5", "3:Del:R:5", "4:Del:R:5"]].sum()
    rules = {
        "SBS3 DBS13": (at_microhomology < 10) | (at_microhomology < 0.09 * indels.sum()),
        "SBS14 SBS15 SBS20 SBS21 SBS26 SBS44 DBS7 DBS10": at_repeats < 1000,
        # Failed mismatch repair makes C>T at CpG too. In the most unstable genomes, SBS1 would hide that.
        "SBS1": (at_repeats > 40_000) & (counts["SBS"].loc["T[C>A]T"] < 0.1 * counts["SBS"].sum()),
        # Adapted to those genomes, SBS6 would also take the C>T at TCG by which SBS10b is told.
        "SBS6": True,
        "SBS10a SBS10b SBS10c SBS10d DBS3": counts["SBS"].sum() < 10_000,
        "SBS7a SBS7b SBS7c SBS7d ID13": doublets.loc["CC>TT"] < 10,
        "SBS31 SBS35": doublets.loc[["CT>AA", "CT>AC"]].sum() < 10,
        "SBS9 SBS84 SBS85": ~genomes.str.startswith("Lymph"),
        # These would stand in for the C>T outside CpG that failed mismatch repair makes, and so seem usual.
        "SBS11 SBS19 SBS23 SBS30 SBS32": at_repeats >= 3400,
        "SBS29": ~genomes.str.startswith("Head"),
    }
    return pd.DataFrame({name: rule for names, rule in rules.items() for name in names.split()}, genomes)


def _start(path: Path, allowed: pd.DataFrame) -> pd.DataFrame:
    """The consortium's attributions, under the catalogue's names, less what is ruled out."""
    table = pd.read_csv(path, sep="\t").rename(columns=str.strip)
    table = table.set_index(table["Cancer Types"] + "::" + table["Sample Names"]).reindex(allowed.index)
    if "SBS40a" in allowed:
        in_kidney = table["SBS40"] * table.index.str.startswith("Kidney") / 3
        table = table.assign(SBS22a=table["SBS22"], SBS40a=table["SBS40"] - 2 * in_kidney)
        table = table.assign(SBS40b=in_kidney, SBS40c=in_kidney)
    return table.reindex(columns=allowed.columns).fillna(0) * allowed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("public", type=Path, help="holds catalogues/, signatures/ and labels/")
    parser.add_argument("cosmic", type=Path, help="holds COSMIC's tables for GRCh37")
    parser.add_argument("output", type=Path)
    build_atlas(**vars(parser.parse_args()))

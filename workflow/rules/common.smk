# Which files the settings ask for, and what the jobs need.


def stamp(stage):
    return lambda wildcards: PLAN.stamps[stage]


def counted_calls(wildcards):
    batches = expand(rules.count_calls.output.counted, batch=range(len(PLAN.call_batches)))
    return batches + ([rules.index_genome.output.checksum] if batches and SETTINGS["genome"] else [])


def shards_until_settled(wildcards):
    """Each look is a checkpoint, so the shards after it are planned only if it does not settle the winner."""
    for runs in PLAN.rule.looks[:-1]:
        if PLAN.rule.settles(read_json(checkpoints.check_leader.get(runs=runs).output.look)["p_value"]):
            return PLAN.shard_files(runs)
    return PLAN.shard_files(PLAN.rule.max_runs)


def optional_tables(wanted=True):
    """The tables of the rules that these settings switch on, or else of those that they switch off."""
    switches = [
        (rules.bootstrap_model, SETTINGS["bootstrap"]),
        (rules.compare_nmf, SETTINGS["nmf_starts"]),
        (rules.compare_reference, SETTINGS["signatures"]),
        (rules.score_samples, SETTINGS["new_counts"]),
        (rules.compare_paper, PLAN.is_paper),
    ]
    return [table for source, switch in switches if bool(switch) == wanted for table in source.output]


def model_tables(wildcards):
    return [
        rules.preprocess_counts.output.counts,
        rules.preprocess_counts.output.cohort,
        rules.preprocess_counts.output.scales,
        rules.merge_shards.output.clusterings,
        rules.compute_weights.output.weights,
        rules.compute_weights.output.clusters,
        rules.compute_weights.output.exposures,
        *rules.compute_fit.output,
    ]


def all_tables(wildcards):
    return model_tables(wildcards) + optional_tables()


def model_files(wildcards):
    calls = rules.tabulate_calls.output if SETTINGS["calls"] else []
    others = [rules.merge_shards.output.batches, *rules.compute_weights.output, rules.write_summary.output.summary]
    return [*PLAN.stamps.values(), *calls, *model_tables(wildcards), *others]


def presented_files(wildcards):
    weights = expand(rules.plot_weights.output.folder, rank=range(1, SETTINGS["top"] + 1))
    return [
        *optional_tables(),
        *weights,
        *rules.plot_summaries.output,
        *rules.write_latex.output,
        *rules.write_report.output,
    ]


def summary_figures(wanted=True):
    """The summary figures that these settings ask for, or else all the others. Each is named after its function."""
    switches = {
        **dict.fromkeys(["overview", "scales", "occurrences", "co_clustering", "fit", "exposures"], True),
        **dict.fromkeys(["nmf_signatures", "nmf_delta"], SETTINGS["nmf_starts"]),
        **dict.fromkeys(["reference_cosine", "reference_delta"], SETTINGS["signatures"]),
        "new_fit": SETTINGS["new_counts"],
    }
    return [
        OUT / "figures" / f"{name}.{kind}"
        for name, switch in switches.items()
        for kind in ("pdf", "svg", "png")
        if bool(switch and kind in (*SETTINGS["figure_formats"], "png")) == wanted
    ]


def reported(figure):
    """Put a figure's PNG in `snakemake --report`."""
    if figure.suffix != ".png":
        return figure
    category = "Comparisons" if figure.stem.startswith(("nmf", "reference", "new")) else "Clusters"
    caption = ROOT / "workflow/report" / f"{figure.stem}.rst"
    return report(figure, caption=str(caption), category=category, labels={"figure": figure.stem.replace("_", " ")})


def unwanted_files():
    ranks = range(SETTINGS["top"] + 1, 101)
    calls = [] if SETTINGS["calls"] else rules.tabulate_calls.output
    return [
        *calls,
        *optional_tables(False),
        *summary_figures(False),
        *expand(rules.plot_weights.output.folder, rank=ranks),
    ]


def memory(data_mb):
    """A `mem_mb` resource, from a function of the problem's size and the wildcards."""
    return lambda wildcards, attempt: memory_request(data_mb(PLAN.size, wildcards), attempt)


def minutes(seconds):
    """A `runtime` resource, likewise."""
    return lambda wildcards, attempt: time_request(seconds(PLAN.size, wildcards), attempt)


def shard_runs(wildcards):
    return int(wildcards.stop) - int(wildcards.start)


def tally_mb(size, wildcards):
    return size.tally_mb(SETTINGS["runs"])


def batch_mb(wildcards):
    return sum(Path(file).stat().st_size for file in PLAN.call_batches[int(wildcards.batch)]) / 1e6

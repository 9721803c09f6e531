rule compute_weights:
    """Regress each channel on its cluster's exposure, and save the winner as a model."""
    input:
        cohort=rules.aggregate_samples.output.cohort,
        clusterings=rules.merge_shards.output.clusterings,
        search=rules.merge_shards.output.search,
    output:
        clusters=report(OUT / "tables/clusters.tsv", caption="../report/clusters.rst", category="Tables"),
        weights=OUT / "tables/weights.tsv",
        signatures=OUT / "tables/signatures.tsv",
        exposures=OUT / "tables/exposures.tsv",
        all_exposures=OUT / "tables/all_exposures.tsv",
        model=OUT / "model.json",
    log:
        OUT / "logs/compute_weights.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(tally_mb),
    params:
        top=SETTINGS["top"],
        code=source_digest("model/weights.py"),
    script:
        "../../scripts/compute_weights.py"


rule compute_fit:
    """Correlate each group with the weights, within clusters and overall."""
    input:
        model=rules.compute_weights.output.model,
    output:
        fit=report(OUT / "tables/fit.tsv", caption="../report/fit.rst", category="Tables"),
        conclusions=OUT / "tables/conclusions.tsv",
    log:
        OUT / "logs/compute_fit.log",
    localrule: True
    conda:
        ENV
    params:
        code=source_digest("model/fit.py"),
    script:
        "../../scripts/compute_fit.py"


rule write_summary:
    """Record the answer, the warnings and the provenance."""
    input:
        cohort=rules.aggregate_samples.output.cohort,
        search=rules.merge_shards.output.search,
        extras=files_of(SETTINGS, "signatures", "new_counts", "new_samples"),
    output:
        summary=OUT / "summary.json",
    log:
        OUT / "logs/write_summary.log",
    localrule: True
    conda:
        ENV
    params:
        # The two that are left out change no result, so the summary is the same whatever they are.
        settings={key: value for key, value in SETTINGS.items() if key not in ("outdir", "shard_size")},
        checksums=lambda wildcards: PLAN.fingerprint("signatures", "new_counts", "new_samples"),
        code=source_digest("__init__.py", "pipeline/summary.py"),
    script:
        "../../scripts/write_summary.py"


rule bootstrap_model:
    """Resample the data, for intervals and for the stability of the clusters."""
    input:
        cohort=rules.aggregate_samples.output.cohort,
        clusterings=rules.merge_shards.output.clusterings,
        search=rules.merge_shards.output.search,
    output:
        units=OUT / "tables/bootstrap.tsv",
        weights=OUT / "tables/weight_intervals.tsv",
        exposures=OUT / "tables/exposure_intervals.tsv",
        channels=OUT / "tables/channel_stability.tsv",
        clusters=OUT / "tables/cluster_stability.tsv",
    log:
        OUT / "logs/bootstrap_model.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(lambda size, wildcards: size.bootstrap_mb(SETTINGS["bootstrap"], SETTINGS["top"])),
        runtime=minutes(lambda size, wildcards: size.bootstrap_seconds(SETTINGS["bootstrap"])),
    params:
        **only(SETTINGS, "samplings", "seed", "top"),
        replicates=SETTINGS["bootstrap"],
        code=source_digest("model/bootstrap.py", "model/recluster.py", "model/weights.py"),
    script:
        "../../scripts/bootstrap_model.py"


rule score_samples:
    """Give new samples their exposures and fit, without reclustering."""
    input:
        model=rules.compute_weights.output.model,
        tables=files_of(SETTINGS, "new_counts", "new_samples"),
    output:
        exposures=OUT / "tables/new_exposures.tsv",
        fit=OUT / "tables/new_fit.tsv",
        sample_exposures=OUT / "tables/new_sample_exposures.tsv",
        sample_fit=OUT / "tables/new_sample_fit.tsv",
    log:
        OUT / "logs/score_samples.log",
    localrule: True
    conda:
        ENV
    params:
        settings=only(SETTINGS, "new_counts", "new_samples"),
        checksums=lambda wildcards: PLAN.fingerprint("new_counts", "new_samples"),
        code=source_digest("model/fit.py"),
    script:
        "../../scripts/score_samples.py"

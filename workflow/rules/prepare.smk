rule stamp_stage:
    """Mark that a stage's settings and inputs are these; see `Plan.stamps`."""
    output:
        touch(OUT / "work/stamps/{name}"),
    localrule: True


rule aggregate_samples:
    """Give every sample its group, and check the groups."""
    input:
        tables=files_of(SETTINGS, "counts", "samples"),
        counted=counted_calls,
        stamp=stamp("cohort"),
    output:
        cohort=OUT / "work/cohort.npz",
    log:
        OUT / "logs/aggregate_samples.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(lambda size, wildcards: size.samples_mb()),
    params:
        settings=only(SETTINGS, *COHORT_KEYS),
        code=source_digest("inputs", "channels.py", "cohort.py"),
    script:
        "../../scripts/aggregate_samples.py"


rule preprocess_counts:
    """Sum by group, de-noise, scale, and fix K by eRank."""
    input:
        cohort=rules.aggregate_samples.output.cohort,
    output:
        matrix=OUT / "work/matrix.npz",
        counts=OUT / "tables/counts.tsv",
        cohort=report(OUT / "tables/cohort.tsv", caption="../report/cohort.rst", category="Tables"),
        scales=OUT / "tables/scales.tsv",
    log:
        OUT / "logs/preprocess_counts.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(lambda size, wildcards: size.samples_mb()),
    params:
        clusters=SETTINGS["clusters"],
        code=source_digest("model/denoise.py", "clustering/erank.py", "clustering/scaling.py"),
    script:
        "../../scripts/preprocess_counts.py"

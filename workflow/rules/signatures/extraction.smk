# `extract` with no `control`: the search, and the fit of what it found.


SEARCH = {
    "matrix": COHORT,
    "run_with": KNOWN,
    "shard": ROOT / "scripts/extract_shard.py",
    "look": ROOT / "scripts/extract_look.py",
    "merge": ROOT / "scripts/extract_merge.py",
    "merged": {"ultimate": PLAN.work_file("model", f"{SET_FOLDER}ultimate.json")},
    "is_merge_long": True,
}


include: "../search.smk"


FOUND = rules.merge_shards.output.ultimate
RECORDS.extend(each_set([rules.merge_shards.output.search]))


rule fit_samples:
    """Give each sample its signatures, with error bars and a verdict, and each group its prevalence."""
    input:
        **calls_to_list(),
        **KNOWN,
        ultimate=rules.merge_shards.output.ultimate,
        cohort=COHORT,
        accepted=rules.aggregate_samples.output.accepted,
        stamp=stamp("mutations"),
    output:
        **fit_files("occurrence", "signature_intervals", "outliers", folder=SET_FOLDER),
        **(tables("unusual", "processes", folder=SET_FOLDER) if KNOWN else {}),
        **POSITIONS,
        model=MODEL,
        record=PLAN.work_file("mutations", f"{SET_FOLDER}fit.json"),
    log:
        ours(f"logs/fit_samples{SET_SUFFIX}.log"),
    conda:
        ENV
    threads: threads_for("fit_samples")
    resources:
        **needs("fit_samples"),
    params:
        **PLAN.params("mutations"),
    script:
        "../../../scripts/fit_extracted.py"


if not KNOWN:

    rule compare_baselines:
        """Measure extraction, the pattern method, NMF and some simple models on held-out halves."""
        input:
            cohort=COHORT,
            ultimate=rules.merge_shards.output.ultimate,
            stamp=stamp("model"),
        output:
            baselines=reported("baselines", "Comparisons", SET_FOLDER),
        log:
            ours(f"logs/compare_baselines{SET_SUFFIX}.log"),
        priority: 1
        conda:
            ENV
        threads: 1
        resources:
            **needs("compare_baselines"),
        params:
            **PLAN.params("model"),
        script:
            "../../../scripts/extract_baselines.py"

    TARGETS["all"] += each_set(rules.compare_baselines.output)

# A cohort's own signatures, from many runs.


include: "../signatures/files.smk"


if PLAN.sets:

    checkpoint choose_sets:
        """Plan the searches once it is known which channel sets have mutations."""
        input:
            accepted=rules.aggregate_samples.output.accepted,
            signatures=given("signatures") if PLAN.host.is_module else [],
            stamp=stamp("cohort"),
        output:
            accepted=PLAN.work_file("cohort", "sets.json"),
        log:
            ours("logs/choose_sets.log"),
        localrule: True
        conda:
            ENV
        params:
            **PLAN.params("cohort"),
        script:
            "../../../scripts/copy_inputs.py"


SEARCH = {
    "matrix": COHORT,
    "shard": ROOT / "scripts/extract_shard.py",
    "look": ROOT / "scripts/extract_look.py",
    "merge": ROOT / "scripts/extract_merge.py",
    "merged": {"ultimate": PLAN.work_file("model", f"{SET_FOLDER}ultimate.json")},
    "is_merge_long": True,
}


include: "../search.smk"


rule fit_samples:
    """Give each sample its signatures, with error bars and a verdict, and each group its prevalence."""
    input:
        **calls_to_list(),
        ultimate=rules.merge_shards.output.ultimate,
        cohort=COHORT,
        stamp=stamp("mutations"),
    output:
        **fit_files("occurrence", "signature_intervals", folder=SET_FOLDER),
        model=ours("models/{channels}.json" if PLAN.sets else "model.json"),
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


TARGETS["model"] += each_set(rules.fit_samples.output)
RECORDS.extend(each_set([rules.merge_shards.output.search, rules.fit_samples.output.record]))
FITTED = each_set(rules.fit_samples.output)


include: "../signatures/associations.smk"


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


if SETTINGS["signatures"]:

    rule compare_reference:
        """Match each signature to a reference, or decompose it into a few."""
        input:
            ultimate=rules.merge_shards.output.ultimate,
            signatures=given("signatures"),
            stamp=stamp("reference"),
        output:
            **tables("decomposition", folder=SET_FOLDER),
        log:
            ours(f"logs/compare_reference{SET_SUFFIX}.log"),
        localrule: True
        conda:
            ENV
        params:
            **PLAN.params("reference"),
        script:
            "../../../scripts/decompose_signatures.py"

    TARGETS["model"] += each_set(rules.compare_reference.output, sets_with_signatures)


if SETTINGS["new_counts"]:

    rule score_samples:
        """Fit the signatures to new samples, as a cohort of their own."""
        input:
            ultimate=rules.merge_shards.output.ultimate,
            tables=given("new_counts", "new_samples", "opportunities"),
            stamp=stamp("new"),
        output:
            **tables("new_activities", "new_activity_intervals", "new_sample_fit"),
        log:
            ours("logs/score_samples.log"),
        conda:
            ENV
        threads: 1
        resources:
            **needs("fit_samples"),
        params:
            **PLAN.params("new"),
        script:
            "../../../scripts/fit_new_samples.py"

    TARGETS["all"] += rules.score_samples.output

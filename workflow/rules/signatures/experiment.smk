# `extract` with a `control`, which needs no search.


rule fit_samples:
    """Compare each treatment with its controls, and give each sample its background and what was added."""
    input:
        **calls_to_list(),
        cohort=COHORT,
        accepted=rules.aggregate_samples.output.accepted,
        stamp=stamp("mutations"),
    output:
        **fit_files("treatments", "signature_intervals", folder=SET_FOLDER),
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
        "../../../scripts/fit_experiment.py"


FOUND = rules.fit_samples.output.model

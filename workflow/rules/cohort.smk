# Every method: accept the cohort, and only then clear the results folder.


rule aggregate_samples:
    """Give every sample its group, and check the cohort. Up to here, an earlier result is left whole."""
    input:
        tables=given("counts", "samples", "opportunities"),
        fitted_with=given("signatures", "allowed", "atlas", "regions") if PLAN.method.fits_catalogue else [],
        counted=counted_calls,
    output:
        cohort=PLAN.work_file("cohort", "cohort.npz"),
    log:
        ours("logs/aggregate_samples.log"),
    localrule: True
    conda:
        ENV
    resources:
        **needs("aggregate_samples"),
    params:
        **PLAN.params("cohort"),
    script:
        "../../scripts/aggregate_samples.py"


rule open_folder:
    """Now that the input is accepted, remove what we made from other inputs or settings."""
    input:
        cohort=rules.aggregate_samples.output.cohort,
        nudge=PLAN.nudge,
    output:
        PLAN.missing_stamps,
    log:
        ours("logs/open_folder.log"),
    localrule: True
    conda:
        ENV
    params:
        **PLAN.params("cohort"),
        turn=lambda wildcards: PLAN.turn(),
    script:
        "../../scripts/open_folder.py"

# Every method: accept the cohort, and only then clear the results folder.


COHORT = PLAN.work_file("cohort", f"{SET_FOLDER}cohort.npz")

# The setting whose signatures the run fits, if it fits any.
CATALOGUE = PLAN.method.catalogue_setting(SETTINGS)

# With several sets, each one's counts are written with its fit.
CALL_TABLES = (["calls"] if PLAN.sets else ["sample_counts", "calls"]) if SETTINGS["calls"] else []


rule aggregate_samples:
    """Give every sample its group, and check the cohort. Up to here, an earlier result is left whole."""
    input:
        tables=given("counts", "samples", "opportunities"),
        fitted_with=given(CATALOGUE, "causes", "allowed", "atlas", "regions") if CATALOGUE else [],
        counted=counted_calls,
    output:
        **{name: PLAN.work_file("cohort", f"{name}.tsv") for name in CALL_TABLES},
        cohort=[PLAN.work_file("cohort", f"{name}/cohort.npz") for name in PLAN.sets] or COHORT,
        accepted=PLAN.work_file("cohort", "accepted.json"),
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


if SETTINGS["calls"]:

    rule tabulate_calls:
        """Put each sample's counts, and its skipped calls by reason, among the tables."""
        input:
            **{name: rules.aggregate_samples.output[name] for name in CALL_TABLES},
            stamp=stamp("cohort"),
        output:
            **tables(*CALL_TABLES),
        log:
            ours("logs/tabulate_calls.log"),
        localrule: True
        conda:
            ENV
        params:
            **PLAN.params("cohort"),
        script:
            "../../scripts/copy_inputs.py"

    TARGETS["model"] += rules.tabulate_calls.output

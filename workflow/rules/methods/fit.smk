# Known signatures, fitted to each sample.


include: "../signatures/files.smk"


# The files of all sets are guarded. They are outputs where it is known that the set is not passed over.
FILES_BY_SET = {name: fit_files("unusual", folder=f"{name}/") for name in PLAN.sets}
SET_FILES = [file for name in PLAN.counted_sets for file in FILES_BY_SET[name].values()] if PLAN.sets else []
POSITIONS = position_files()
SET_FILES += POSITIONS.values() if PLAN.sets and first_substitutions(PLAN.counted_sets) else []
if HAS_POSITIONS:
    # Only one tumour has these, and how many there are is known only once the calls are counted.
    tables("rainfall")
    for kind in {*SETTINGS["figure_formats"], "png"}:
        ours(f"figures/rainfall.{kind}")
FILES = {
    **({} if PLAN.sets else fit_files("unusual") | POSITIONS),
    **tables("processes", "repair", "repair_evidence", "burden", "causes"),
}


rule fit_samples:
    """Give each sample its signatures, their causes and its repair calls. The sets inform one another, so share a job."""
    input:
        **calls_to_list(),
        catalogue=given("signatures", "causes", "allowed", "atlas"),
        cohorts=rules.aggregate_samples.output.cohort if PLAN.sets else [COHORT],
        accepted=rules.aggregate_samples.output.accepted,
        stamp=stamp("mutations"),
    output:
        **FILES,
        by_set=SET_FILES,
        record=PLAN.work_file("mutations", "fit.json"),
    log:
        ours("logs/fit_samples.log"),
    conda:
        ENV
    threads: threads_for("fit_samples")
    resources:
        **needs("fit_samples"),
    params:
        **PLAN.params("mutations"),
    script:
        "../../../scripts/fit_catalogue.py"


TARGETS["model"] += [rules.fit_samples.output[name] for name in FILES]
TARGETS["besides"] += rules.fit_samples.output.by_set
RECORDS.append(rules.fit_samples.output.record)
FITTED = list(rules.fit_samples.output)


include: "../signatures/associations.smk"

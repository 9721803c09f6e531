# A cohort's own signatures: from many runs, or from an experiment's controls.


include: "../signatures/files.smk"


KNOWN = {"known": given("known", "atlas", "causes")} if CATALOGUE else {}
MODEL = ours("models/{channels}.json" if PLAN.sets else "model.json")
# A job for one of several sets can have no output without the wildcard, so there these are only guarded.
POSITIONS = {name: file for name, file in position_files().items() if not PLAN.sets}


if PLAN.sets:

    checkpoint choose_sets:
        """Plan the searches once it is known which channel sets have mutations."""
        input:
            accepted=rules.aggregate_samples.output.accepted,
            signatures=given("signatures", "known") if PLAN.host.is_module else [],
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


# Either file declares `fit_samples`, and sets FOUND to the model that has the signatures.
include: f"../signatures/{'experiment' if SETTINGS['control'] else 'extraction'}.smk"


TARGETS["model"] += each_set(rules.fit_samples.output)
RECORDS.extend(each_set([rules.fit_samples.output.record]))
FITTED = each_set(rules.fit_samples.output)


include: "../signatures/associations.smk"


if SETTINGS["signatures"] or SETTINGS["known"]:

    rule compare_reference:
        """Match each signature to a reference, or decompose it into a few."""
        input:
            ultimate=FOUND,
            signatures=given("signatures", "known"),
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
            **KNOWN,
            ultimate=FOUND,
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

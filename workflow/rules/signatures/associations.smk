# Both methods whose signatures overlap: the tests against `covariates`. FITTED has the outputs of the method's fits.


if SETTINGS["covariates"]:

    rule associate_covariates:
        """Test each signature and process against columns of the sheet. All sets share the q-values, so share a job."""
        input:
            fitted=lambda wildcards: files_in(FITTED, wildcards),
            cohorts=rules.aggregate_samples.output.cohort if PLAN.sets else [COHORT],
            accepted=rules.aggregate_samples.output.accepted,
            sheet=given("samples"),
            stamp=stamp("associations"),
        output:
            associations=reported("associations", "Tables"),
            record=PLAN.work_file("associations", "associations.json"),
        log:
            ours("logs/associate_covariates.log"),
        conda:
            ENV
        threads: 1
        resources:
            **needs("associate_covariates"),
        params:
            **PLAN.params("associations"),
        script:
            "../../../scripts/associate_covariates.py"

    TARGETS["model"].append(rules.associate_covariates.output.associations)
    RECORDS.append(rules.associate_covariates.output.record)

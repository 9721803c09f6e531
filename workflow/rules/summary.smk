# Every method: summary.json, from the RECORDS that the method's rules write.


rule write_summary:
    """Record the answer, the warnings and the provenance."""
    input:
        accepted=rules.aggregate_samples.output.accepted,
        records=all_records,
        extras=given("signatures", "known", "causes", "allowed", "new_counts", "new_samples"),
        stamp=stamp("shown"),
    output:
        summary=ours("summary.json"),
    log:
        ours("logs/write_summary.log"),
    localrule: True
    conda:
        ENV
    params:
        **PLAN.params("shown"),
        format_version=PLAN.method.format_version,
    script:
        "../../scripts/write_summary.py"


TARGETS["model"] += rules.write_summary.output

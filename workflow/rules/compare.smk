rule compare_nmf:
    """Factorise the de-noised matrix, and measure NMF and the clusters alike."""
    input:
        model=rules.compute_weights.output.model,
        clusterings=rules.merge_shards.output.clusterings,
    output:
        signatures=OUT / "tables/nmf_signatures.tsv",
        spread=OUT / "tables/nmf_spread.tsv",
        delta=OUT / "tables/nmf_delta.tsv",
        methods=report(OUT / "tables/methods.tsv", caption="../report/methods.rst", category="Comparisons"),
    log:
        OUT / "logs/compare_nmf.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(lambda size, wildcards: tally_mb(size, wildcards) + size.samples_mb()),
        runtime=minutes(lambda size, wildcards: size.nmf_seconds(SETTINGS["nmf_starts"])),
    params:
        **only(SETTINGS, "samplings", "seed"),
        starts=SETTINGS["nmf_starts"],
        code=source_digest(
            "model/nmf.py", "model/methods.py", "model/recluster.py", "model/reference.py", "model/fit.py"
        ),
    script:
        "../../scripts/compare_nmf.py"


rule compare_reference:
    """Set the clusters beside reference signatures."""
    input:
        model=rules.compute_weights.output.model,
        signatures=SETTINGS["signatures"] or [],
    output:
        cosine=OUT / "tables/reference_cosine.tsv",
        delta=OUT / "tables/reference_delta.tsv",
        matches=OUT / "tables/reference_matches.tsv",
    log:
        OUT / "logs/compare_reference.log",
    localrule: True
    conda:
        ENV
    params:
        checksums=lambda wildcards: PLAN.fingerprint("signatures"),
        code=source_digest("model/reference.py", "model/fit.py"),
    script:
        "../../scripts/compare_reference.py"


rule compare_paper:
    """Set every published figure beside the computed one."""
    input:
        counts=rules.preprocess_counts.output.counts,
        clusterings=rules.merge_shards.output.clusterings,
        delta=rules.compare_nmf.output.delta if SETTINGS["nmf_starts"] else [],
    output:
        comparison=report(OUT / "tables/paper_comparison.tsv", caption="../report/paper.rst", category="Comparisons"),
    log:
        OUT / "logs/compare_paper.log",
    localrule: True
    conda:
        ENV
    params:
        code=source_digest("model"),
    script:
        "../../scripts/compare_paper.py"

rule index_genome:
    """Index the reference once, under the output folder."""
    input:
        genome=files_of(SETTINGS, "genome")[0] if SETTINGS["genome"] else [],
        stamp=stamp("calls"),
    output:
        folder=directory(OUT / "work/genome"),
        checksum=OUT / "work/genome.json",
    log:
        OUT / "logs/index_genome.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(lambda size, wildcards: 0),
        runtime=minutes(lambda size, wildcards: 60),
    script:
        "../../scripts/index_genome.py"


rule count_calls:
    """Count the substitutions in a batch of VCF or MAF files."""
    input:
        calls=lambda wildcards: PLAN.call_batches[int(wildcards.batch)],
        genome_index=rules.index_genome.output.folder if SETTINGS["genome"] else [],
        stamp=stamp("calls"),
    output:
        counted=OUT / "work/calls/{batch,\\d+}.json",
    log:
        OUT / "logs/count_calls_{batch}.log",
    conda:
        ENV
    threads: 1
    resources:
        # Compressed calls can take as little as 10 bytes each.
        mem_mb=memory(lambda size, wildcards: min(2 * batch_mb(wildcards), 4000)),
        runtime=minutes(lambda size, wildcards: batch_mb(wildcards)),
    params:
        genome=SETTINGS["genome"],
        normals=SETTINGS["normals"],
        code=source_digest("inputs/calls"),
    script:
        "../../scripts/count_calls.py"


rule tabulate_calls:
    """Write each sample's counts, and its skipped calls by reason."""
    input:
        counted=counted_calls,
    output:
        counts=OUT / "tables/sample_counts.tsv",
        tally=OUT / "tables/calls.tsv",
    log:
        OUT / "logs/tabulate_calls.log",
    localrule: True
    conda:
        ENV
    script:
        "../../scripts/tabulate_calls.py"

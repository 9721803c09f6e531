rule run_shard:
    """Do a range of runs, and tally their clusterings."""
    input:
        matrix=rules.preprocess_counts.output.matrix,
        stamp=stamp("runs"),
    output:
        shard=OUT / "shards/{start,\\d+}-{stop,\\d+}.npz",
    log:
        OUT / "logs/run_shard_{start}-{stop}.log",
    conda:
        ENV
    threads: 1
    resources:
        mem_mb=memory(lambda size, wildcards: size.shard_mb(SETTINGS["samplings"], shard_runs(wildcards))),
        runtime=minutes(lambda size, wildcards: size.run_seconds(SETTINGS["samplings"]) * shard_runs(wildcards)),
        all_runs=SETTINGS["runs"],
        may_stop=int(SETTINGS["error_rate"] > 0),
        slots=PLAN.slots,
    params:
        samplings=SETTINGS["samplings"],
        seed=SETTINGS["seed"],
        code=kernel_digest(),
    script:
        "../../scripts/run_shard.py"


checkpoint check_leader:
    """Test the leader against the runner-up, after a number of runs that was fixed in advance."""
    input:
        matrix=rules.preprocess_counts.output.matrix,
        shards=lambda wildcards: PLAN.shard_files(int(wildcards.runs)),
    output:
        look=OUT / "work/looks/{runs,\\d+}.json",
    log:
        OUT / "logs/check_leader_{runs}.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(tally_mb),
    params:
        samplings=SETTINGS["samplings"],
        seed=SETTINGS["seed"],
        code=source_digest("clustering/stopping.py"),
    script:
        "../../scripts/check_leader.py"


rule merge_shards:
    """Add up the shards. The most frequent clustering is the ultimate one."""
    input:
        matrix=rules.preprocess_counts.output.matrix,
        runs_stamp=stamp("runs"),
        merge_stamp=stamp("merge"),
        shards=shards_until_settled,
    output:
        clusterings=OUT / "tables/clusterings.tsv",
        batches=OUT / "tables/batches.tsv",
        search=OUT / "work/search.json",
    log:
        OUT / "logs/merge_shards.log",
    localrule: True
    conda:
        ENV
    resources:
        mem_mb=memory(tally_mb),
    params:
        **only(SETTINGS, "samplings", "seed", "runs", "error_rate"),
        code=source_digest("clustering/stopping.py", "clustering/batches.py", "pipeline/merging.py", "storage"),
    script:
        "../../scripts/merge_shards.py"

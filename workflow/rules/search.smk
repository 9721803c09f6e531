# Any method that has a search: independent runs in shards, looks between them, and a merge.
#
# The method's rule file includes this after it has set SEARCH to a dict of:
#   matrix   the file that the runs are done on, unless it is the output of that name of its `preprocess_counts`
#   shard    the script that writes a shard
#   look     the script that judges the shards so far, and writes JSON whose `stops` says whether they are enough
#   merge    the script that writes `search`, a record for the summary, and the files of `merged`
#   merged   those files, as named outputs
#   run_with        any further named inputs that decide a run, which all three scripts get
#   merged_with     any further named inputs of the merge
#   is_merge_long   if the merge should go to the cluster too
#
# In a run of several channel sets, each has a search of its own.


MATRIX = SEARCH.get("matrix") or rules.preprocess_counts.output.matrix
WATCHED = sorted(set(PLAN.search.checks) - set(PLAN.search.looks))


rule run_shard:
    """Do a range of runs."""
    input:
        **SEARCH.get("run_with", {}),
        matrix=MATRIX,
        stamp=stamp("runs"),
    output:
        shard=ours(f"shards/{SET_PREFIX}{{start,\\d+}}-{{stop,\\d+}}.npz"),
    log:
        ours(f"logs/run_shard_{SET_PREFIX}{{start}}-{{stop}}.log"),
    priority: lambda wildcards: int(wildcards.start == "0")
    conda:
        ENV
    threads: 1
    resources:
        **needs(shard_cost),
        all_runs=PLAN.search.max_runs,
        may_stop=int(SETTINGS["error_rate"] > 0),
        slots=PLAN.host.slots,
    params:
        **PLAN.params("runs"),
    script:
        SEARCH["shard"]


checkpoint check_leader:
    """Judge the runs so far, at a number that was fixed in advance."""
    input:
        **SEARCH.get("run_with", {}),
        matrix=MATRIX,
        shards=shards_so_far,
    output:
        look=PLAN.work_file("model", f"{SET_FOLDER}check_leader_{{runs,\\d+}}.json"),
    log:
        ours(f"logs/check_leader_{SET_PREFIX}{{runs}}.log"),
    localrule: True
    conda:
        ENV
    resources:
        **needs("merge_shards"),
    params:
        **PLAN.params("model"),
        max_runs=PLAN.search.max_runs,
    script:
        SEARCH["look"]


rule watch_leader:
    """The same look where the search cannot stop, but a warning may come."""
    input:
        **SEARCH.get("run_with", {}),
        matrix=MATRIX,
        shards=shards_so_far,
    output:
        look=PLAN.work_file("model", f"{SET_FOLDER}watch_leader_{{runs,\\d+}}.json"),
    log:
        ours(f"logs/watch_leader_{SET_PREFIX}{{runs}}.log"),
    priority: 2
    localrule: True
    conda:
        ENV
    resources:
        **needs("merge_shards"),
    params:
        **PLAN.params("model"),
        max_runs=PLAN.search.max_runs,
    script:
        SEARCH["look"]


rule merge_shards:
    """Add up the shards, and name the ultimate result."""
    input:
        **SEARCH.get("merged_with", {}),
        **SEARCH.get("run_with", {}),
        matrix=MATRIX,
        stamp=stamp("model"),
        shards=shards_until_settled,
        warned=expand(rules.watch_leader.output.look, runs=WATCHED, allow_missing=True),
    output:
        **SEARCH["merged"],
        search=PLAN.work_file("model", f"{SET_FOLDER}search.json"),
    log:
        ours(f"logs/merge_shards{SET_SUFFIX}.log"),
    localrule: not SEARCH.get("is_merge_long")
    conda:
        ENV
    resources:
        **needs("merge_shards"),
    params:
        **PLAN.params("model"),
        max_runs=PLAN.search.max_runs,
    script:
        SEARCH["merge"]

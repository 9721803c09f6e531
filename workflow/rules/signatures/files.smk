# Both methods whose signatures overlap: the files of a fit. `snakemake --lint` wants functions apart from rules.

from starkmeans.pipeline.sets import first_substitutions

HAS_POSITIONS = bool(SETTINGS["calls"] and first_substitutions(PLAN.sets or [SETTINGS["channels"]]))


def fit_files(*own, folder=""):
    """The named outputs of one channel set's fit, with the method's `own` tables."""
    names = ["counts", "fitted_counts", "signatures", "activities", "activity_intervals", "sample_fit", "prevalence"]
    names += ["sample_counts"] * ("sample_counts" not in CALL_TABLES)
    mutations = {"mutations": ours(f"tables/{folder}mutations.tsv.gz")} if SETTINGS["mutations"] else {}
    return {**tables(*names, *own, folder=folder), **mutations, "cohort": reported("cohort", "Tables", folder)}


def position_files():
    """The named outputs on kataegis and strands. Of several sets, those of substitutions may yet be passed over."""
    return tables("kataegis", *["strand_asymmetry"] * bool(SETTINGS["transcripts"])) if HAS_POSITIONS else {}


def calls_to_list():
    """The further inputs of a fit that lists the mutations, or reads their positions."""
    is_listing = SETTINGS["mutations"] or HAS_POSITIONS
    return {"counted": counted_calls, "sheet": given("samples", "regions")} if is_listing else {}


def sets_with_signatures():
    return [name for name in sets_in_use() if name in PLAN.sets_with_signatures]

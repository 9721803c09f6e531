# The names of the figures and the LaTeX. `snakemake --lint` wants functions apart from rules.

from starkmeans.presentation.contents import further_figures, has_signatures, summary_figures


def table_names():
    return [Path(table).stem for table in all_tables()]


def figure_names():
    return list(summary_figures(table_names()))


def figure_file(name, kind):
    """A summary figure. Its PNG goes in `snakemake --report`."""
    figure = ours(f"figures/{name}.{kind}")
    if kind != "png":
        return figure
    caption = ROOT / "workflow/report" / ("signatures" if has_signatures(table_names()) else "") / f"{name}.rst"
    return report(
        figure,
        caption=str(caption) if caption.exists() else None,
        category=summary_figures(table_names())[name].category,
        labels={"figure": name.replace("_", " ")},
    )


def figure_files():
    kinds = sorted({*SETTINGS["figure_formats"], "png"})
    # Whether these are drawn depends on the result, so they are guarded and are no outputs.
    further = further_figures(PLAN.sets or None) if PLAN.sets or has_signatures(table_names()) else []
    for name in further + ["associations"] * bool(further and SETTINGS["covariates"]):
        for kind in kinds:
            ours(f"figures/{name}.{kind}")
    return [] if PLAN.sets else [figure_file(name, kind) for name in figure_names() for kind in kinds]


def weight_figures():
    """A folder that holds a user's file is no output, so the job needs a listing besides."""
    folders = [f"figures/weights/rank-{rank + 1}" for rank in range(SETTINGS["top"])]
    files = [f"Cl-[0-9]*_*.{kind}" for kind in SETTINGS["figure_formats"]]
    whole = list(map(directory, PLAN.whole_folders(folders, files)))
    return {"weight_folders": whole, "weight_listing": PLAN.work_file("shown", "weight_figures.json")}


def latex_folder():
    names = ["tables", "cohort", "counts", "clusterings", "weights_[0-9]*_*", "fit", "nmf_delta", "reference_delta"]
    return list(map(directory, PLAN.whole_folders(["latex"], [f"{name}.tex" for name in names])))

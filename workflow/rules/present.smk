rule plot_weights:
    """Draw each cluster of one leading clustering, in each variant that the paper draws."""
    input:
        counts=rules.preprocess_counts.output.counts,
        weights=rules.bootstrap_model.output.weights if SETTINGS["bootstrap"] else rules.compute_weights.output.weights,
    output:
        folder=directory(OUT / "figures/weights/rank-{rank,\\d+}"),
    log:
        OUT / "logs/plot_weights_{rank}.log",
    localrule: True
    conda:
        ENV
    params:
        formats=SETTINGS["figure_formats"],
        dpi=SETTINGS["figure_dpi"],
        code=source_digest("presentation"),
    script:
        "../../scripts/plot_weights.py"


rule plot_summaries:
    """Draw the overview, the σ′ density, the occurrence counts and the heat maps."""
    input:
        tables=all_tables,
    output:
        [reported(figure) for figure in summary_figures()],
    log:
        OUT / "logs/plot_summaries.log",
    localrule: True
    conda:
        ENV
    params:
        dpi=SETTINGS["figure_dpi"],
        code=source_digest("presentation"),
    script:
        "../../scripts/plot_summaries.py"


rule write_latex:
    """Set the paper's tables in LaTeX."""
    input:
        tables=all_tables,
    output:
        folder=directory(OUT / "latex"),
    log:
        OUT / "logs/write_latex.log",
    localrule: True
    conda:
        ENV
    params:
        code=source_digest("presentation/latex.py"),
    script:
        "../../scripts/write_latex.py"


rule write_report:
    """Put it all on one page."""
    input:
        tables=all_tables,
        summary=rules.write_summary.output.summary,
    output:
        page=report(OUT / "report.html", caption="../report/report.rst", category="Summary"),
    log:
        OUT / "logs/write_report.log",
    localrule: True
    conda:
        ENV
    params:
        code=source_digest("presentation"),
    script:
        "../../scripts/write_report.py"

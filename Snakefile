from pathlib import Path


configfile: Path(str(workflow.current_basedir)) / "config.yaml"


include: "workflow/Snakefile"


rule default:
    """Everything. A default target counts only in this file."""
    default_target: True
    input:
        rules.all.input,
    localrule: True

"""From the settings `signatures`, `allowed` and `atlas` to what is fitted."""

from collections.abc import Sequence
from pathlib import Path

from starkmeans.cohort import Cohort
from starkmeans.errors import warn
from starkmeans.inputs.cohorts.catalogue import Catalogue
from starkmeans.inputs.count_tables.allowed import read_allowed
from starkmeans.inputs.count_tables.signatures import read_signatures
from starkmeans.pipeline.named_files import Settings
from starkmeans.pipeline.signatures.atlas import chosen_section


def check_catalogue(settings: Settings, channels: Sequence[str]) -> None:
    """Refuse what can be seen before the samples are known."""
    signatures = read_signatures(settings["signatures"], channels)
    if settings["allowed"]:
        read_allowed(settings["allowed"], list(signatures))
    else:
        Catalogue(signatures).check(settings["signatures"])


def atlas_at_hand(settings: Settings, channels: Sequence[str]) -> tuple[str, list[str] | None]:
    """For `check` a line that says which atlas applies, and its tissues if one does."""
    section = chosen_section(settings["atlas"], read_signatures(settings["signatures"], channels))
    return (f"Atlas: {section.atlas_name}.", section.tissues) if section else ("No atlas applies.", None)


def load_catalogue(settings: Settings, cohort: Cohort, samples_read: Sequence[str] = ()) -> Catalogue:
    path, allowed = settings["signatures"], None
    signatures = read_signatures(path, list(cohort.samples.index))
    if settings["allowed"]:
        table = read_allowed(settings["allowed"], list(signatures))
        allowed = table.for_samples(cohort, [*samples_read, *settings["exclude"]])
    catalogue = Catalogue(signatures, allowed)
    catalogue.check(path)
    if cohort.to_genome is not None and "exome" in Path(path).name.lower():
        warn(
            f"{path} seems, by its name, to be on the exome's scale. With an `assay`, signatures are taken to be on "
            "the genome's, and would be scaled twice. Give the genome's table, or leave `assay` out."
        )
    return catalogue

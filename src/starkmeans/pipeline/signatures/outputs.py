"""What either method writes of a fit."""

from collections.abc import Sequence

from starkmeans.cohort import Cohort
from starkmeans.model.common.arrays import Tables
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.pipeline.calls import write_mutations
from starkmeans.pipeline.named_files import Settings
from starkmeans.storage.atomic import StrPath
from starkmeans.storage.counted import ChannelCells


def fit_tables(cohort: Cohort, fit: SignatureFit, settings: Settings) -> Tables:
    """The fit's own, and the counts as seen and as fitted. Of calls, `tabulate_calls` writes each sample's."""
    tables = fit.tables()
    tables |= {"counts": cohort.counts, "cohort": cohort.table(), "fitted_counts": fit.fitted.round(3)}
    return tables if settings["calls"] else tables | {"sample_counts": cohort.samples}


def write_probabilities(fit: SignatureFit, settings: Settings, counted: Sequence[StrPath], path: StrPath) -> None:
    """Every counted call with its likeliest signature, and the chance that it came from each."""

    def cells_of(sample: str) -> ChannelCells:
        chances = fit.probabilities(sample)
        # Of two that are as likely, the first by name, whatever the order of the table.
        likeliest, rows = chances.sort_index(axis="columns").idxmax(axis="columns"), chances.to_numpy().tolist()
        return {channel: [name, *row] for (channel, name), row in zip(likeliest.items(), rows, strict=True)}

    write_mutations(settings, counted, list(fit.activities.index), ["signature", *fit.signatures], cells_of, path)

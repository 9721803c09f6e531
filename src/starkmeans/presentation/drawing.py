"""A run's summary figures, by name."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from starkmeans.errors import InputError
from starkmeans.presentation import figures as of_clusters
from starkmeans.presentation.associations import figures as of_associations
from starkmeans.presentation.contents import has_signatures, summary_figures
from starkmeans.presentation.positions import figures as of_positions
from starkmeans.presentation.profile import figures as of_profile
from starkmeans.presentation.profile.processes import has_causes, has_repair_calls
from starkmeans.presentation.runs import has_several_sets, is_one_tumour
from starkmeans.presentation.saving import journal_style
from starkmeans.presentation.signatures import figures as of_signatures
from starkmeans.storage.results import Results


def draw_figure(results: Results, name: str, style: Mapping[str, Any] | None = None) -> Figure:
    """A summary figure of a run, such as "fit", as the workflow draws it. `style` has any rcParams to change.

    With several channel sets, a set's own figures are drawn from its entry in `results.sets`.
    """
    if name in (own := summary_figures(results.names)):
        module = of_signatures if has_signatures(results.names) else of_clusters
    elif name in (shared := profile_figures(results)):
        module = {"associations": of_associations, "rainfall": of_positions}.get(name, of_profile)
    else:
        names = ", ".join([*own, *shared]) or "none of its own"
        hint = " For a channel set's figure, give its entry in `results.sets`." * has_several_sets(results)
        raise InputError(f"This run has no figure {name!r}. It has {names}.{hint}")
    with journal_style(style):
        figure: Figure = getattr(module, name)(results)
        if engine := figure.get_layout_engine():
            # Once, and not again for each format.
            engine.execute(figure)
            figure.set_layout_engine(None)
    return figure


def profile_figures(results: Results) -> list[str]:
    """Those of all the channel sets that these results can have."""
    is_there = {
        "spectra": has_several_sets(results) and is_one_tumour(results),
        "processes": has_causes(results),
        "repair": has_repair_calls(results),
        "associations": of_associations.has_associations(results),
        "rainfall": of_positions.has_rainfall(results),
    }
    return [name for name, there in is_there.items() if there]

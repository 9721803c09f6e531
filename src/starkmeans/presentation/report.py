"""report.html: one page that needs no network and no scripts."""

import base64
import html
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from starkmeans.errors import how_many, listed, shortened
from starkmeans.model.experiment.wording import FALSE_DISCOVERY_RATE
from starkmeans.model.judging.halves import LEAST_TO_SPLIT
from starkmeans.model.positions import rules as position_rules
from starkmeans.model.repair.wording import DEFICIENCIES
from starkmeans.model.signatures.grounds import HANDFUL, TELLING
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.wording import ANY_TISSUE, ENOUGH_MUTATIONS, WELL_EXPLAINED
from starkmeans.presentation import findings
from starkmeans.presentation.associations.words import q_in_words
from starkmeans.presentation.contents import MOST_ROWS, capitalised, chance_in_percent, mutation_noun
from starkmeans.presentation.positions.findings import Positions
from starkmeans.presentation.profile import opening
from starkmeans.presentation.profile.burden import rate_in_words
from starkmeans.presentation.profile.cohort import CohortProfile
from starkmeans.presentation.profile.repair import weight_in_words
from starkmeans.presentation.profile.sheet import MOST_WARNINGS, first_sheet
from starkmeans.presentation.profile.tumour import Tumour
from starkmeans.presentation.runs import catalogue_names, cosmic_releases, has_several_sets, is_one_tumour
from starkmeans.presentation.signatures.findings import Findings
from starkmeans.storage.causes import process_meanings
from starkmeans.storage.results import Results

_MOST_LISTED = 24
_PIXELS_PER_POINT = 2
"""Figures are sized for print, and would be small on a screen."""


def render_report(results: Results, svgs: Mapping[str, bytes], sketches: Mapping[str, Any] | None = None) -> str:
    """From the template that is named after the run's method.

    `svgs` are the figures, by their paths in figures/. `sketches` are by set, for those with no figure `signatures`.
    """
    environment, images = _environment(), {name: _image(svg) for name, svg in svgs.items()}
    page: dict[str, Any] = {
        "provenance": results.summary["provenance"],
        "settings": results.summary["provenance"]["settings"],
        "has_several_sets": has_several_sets(results),
        "tumour": Tumour(results) if is_one_tumour(results) else None,
        "profile": CohortProfile(results),
        "positions": Positions(results),
    }

    def part_for(channels: str) -> Markup:
        """A channel set's section of the page."""
        folder = f"{channels}/" if has_several_sets(results) else ""
        own = {name.removeprefix(folder): image for name, image in images.items() if name.startswith(folder)}
        template = environment.get_template(f"signatures/{results.method}_set.html")
        place = {"is_part": True, "channels": channels, "at": f"{channels}-", "tables": f"tables/{folder}".rstrip("/")}
        return Markup(
            template.render(page | _about(results.sets[channels]) | place, images=own, sketches=sketches or {})
        )

    place = {"is_part": False, "at": "", "tables": "tables", "part_for": part_for}
    return environment.get_template(f"{results.method}.html").render(page | _about(results) | place, images=images)


def _about(results: Results) -> dict[str, Any]:
    about = {"results": results, "summary": results.summary, "found": Findings(results)}
    if has_several_sets(results):
        return about
    return about | {"cohort": results["cohort"], "is_small": results["cohort"]["samples"].sum() < LEAST_TO_SPLIT}


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        percent=_percent,
        count="{:,.0f}".format,
        signed=lambda value: f"{value:z,.0f}".replace("-", "−"),
        decimal=_decimal,
        significant=_significant,
        q_in_words=q_in_words,
        chance=chance_in_percent,
        rate=rate_in_words,
        weight=weight_in_words,
        of=how_many,
        kind=mutation_noun,
        capital=capitalised,
        cut=shortened,
        format_as=lambda value, pattern: pattern % value,
        some=_some,
        brief=_brief,
        with_code=_with_code,
    )
    environment.globals.update(
        findings=findings,
        opening=opening,
        first_sheet=first_sheet,
        most_warnings=MOST_WARNINGS,
        cosmic_releases=cosmic_releases,
        catalogue_names=catalogue_names,
        meanings=process_meanings(),
        deficiencies=DEFICIENCIES,
        position_rules=position_rules,
        most_rows=MOST_ROWS,
        any_tissue=ANY_TISSUE,
        well_explained=WELL_EXPLAINED,
        hyper=DEFAULTS,
        treatment_rate=FALSE_DISCOVERY_RATE,
        handful=HANDFUL,
        enough_mutations=ENOUGH_MUTATIONS,
        telling_factor=10**TELLING,
    )
    return environment


def _image(svg: bytes) -> dict[str, Any]:
    width, height = (round(_PIXELS_PER_POINT * float(size)) for size in re.findall(rb'"([\d.]+)pt"', svg)[:2])
    return {"uri": "data:image/svg+xml;base64," + base64.b64encode(svg).decode(), "width": width, "height": height}


def _percent(value: float, digits: int = 0) -> str:
    return "–" if pd.isna(value) else f"{value:z.{digits}%}".replace("-", "−")


def _decimal(value: float, digits: int = 2) -> str:
    return "–" if pd.isna(value) else f"{value:z.{digits}f}".replace("-", "−")


def _significant(value: float) -> str:
    return f"{value:z.3g}".replace("-", "−")


def _some(names: Any, most: int = _MOST_LISTED) -> str:
    return listed(names, most, str)


def _with_code(message: str) -> str:
    """As HTML. Messages put settings between backticks."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(message, quote=False))


def _brief(value: Any) -> str:
    """A cell of the comparison with the paper, where numbers and text share a column."""
    try:
        return "" if pd.isna(value) else f"{float(value):.6g}"
    except ValueError:
        return str(value)

"""Figures as files, and as images inside the report. The same figure always gives the same bytes."""

import base64
import io
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, Any

import matplotlib
from matplotlib.figure import Figure

from starkmeans.presentation import figures
from starkmeans.storage.atomic import StrPath, atomic
from starkmeans.storage.results import Results

_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
# Journals ask for embedded TrueType. An SVG keeps its text as text, which a browser can show in any script.
_STYLE: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "starkmeans"}


def save_named(results: Results, paths: Iterable[StrPath], dpi: int) -> None:
    """Draw the function of `figures` that each file is named after."""
    for path in map(Path, paths):
        draw: Callable[[Results], Figure] = getattr(figures, path.stem)
        with atomic(path) as draft, draft.open("wb") as stream:
            _render(draw(results), stream, path.suffix[1:], dpi)


def save_folder(named: Iterable[tuple[str, Figure]], folder: StrPath, formats: list[str], dpi: int) -> None:
    with atomic(folder) as draft:
        draft.mkdir()
        for name, figure in named:
            for kind in formats:
                with (draft / f"{name}.{kind}").open("wb") as stream:
                    _render(figure, stream, kind, dpi)


def data_uri(figure: Figure) -> str:
    stream = io.BytesIO()
    _render(figure, stream, "svg", 150)
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()


def _render(figure: Figure, stream: IO[bytes], kind: str, dpi: int) -> None:
    # Agg cannot draw more than 65,536 pixels along a side.
    dpi = min(dpi, int(30_000 / max(figure.get_size_inches())))
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        if kind == "svg":
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(stream, format=kind, dpi=dpi, metadata=_UNDATED[kind])

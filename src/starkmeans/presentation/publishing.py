"""A run's summary figures and its report, as files."""

from collections.abc import Collection, Iterator
from pathlib import Path

from matplotlib.figure import Figure

from starkmeans.presentation.contents import summary_figures
from starkmeans.presentation.drawing import draw_figure, profile_figures
from starkmeans.presentation.positions.figures import has_rainfall
from starkmeans.presentation.report import render_report
from starkmeans.presentation.runs import has_several_sets, is_one_tumour
from starkmeans.presentation.saving import as_svg, save_figure
from starkmeans.presentation.signatures.sketch import sketches_of
from starkmeans.storage.atomic import StrPath, write_text
from starkmeans.storage.results import Results


def write_figures_and_report(results: Results, folder: StrPath, formats: Collection[str], dpi: int) -> list[Path]:
    """Into figures/ and report.html under `folder`. Every figure is also a PNG. Returns the files."""
    files, svgs = [], {}
    for name, figure in _figures(results):
        for kind in sorted({*formats, "png"}):
            files.append(Path(folder, "figures", f"{name}.{kind}"))
            save_figure(figure, files[-1], dpi)
        svgs[name] = files[-1].read_bytes() if files[-1].suffix == ".svg" else as_svg(figure, dpi)
    sketches = None
    if has_several_sets(results) and is_one_tumour(results):
        sketches = {channels: sketches_of(part) for channels, part in results.sets.items()}
    page = Path(folder, "report.html")
    write_text(render_report(results, svgs, sketches), page)
    return [*files, page]


def _figures(results: Results) -> Iterator[tuple[str, Figure]]:
    """By their paths under figures/. One tumour's report has its processes and repair in HTML, and needs few."""
    names = list(summary_figures(results.names))
    if is_one_tumour(results):
        names = (names or ["spectra"]) + ["rainfall"] * has_rainfall(results)
        yield from ((name, draw_figure(results, name)) for name in names)
        return
    yield from ((name, draw_figure(results, name)) for name in [*names, *profile_figures(results)])
    for channels, part in results.sets.items() if has_several_sets(results) else ():
        yield from ((f"{channels}/{name}", draw_figure(part, name)) for name in summary_figures(part.names))

"""The field's customary colours and captions for each set of channels."""

from collections.abc import Sequence
from dataclasses import dataclass

from starkmeans.channels import SUBSTITUTIONS, sbs96_of, set_name

BLUE, GREY = "#2166ac", "#8a8a8a"

_SBS = dict(zip(SUBSTITUTIONS, ["#03bcee", "#010101", "#e32926", "#cac9c9", "#a1ce63", "#ebc6c4"], strict=True))
_DBS = ["#03bcee", "#0366cc", "#a2cf63", "#016601", "#ff9999", "#e32926", "#ffb266", "#ff8001", "#cc99ff", "#4c0199"]
_ID = [
    *("#fdbe6f", "#ff8002", "#b0dd8b", "#36a12e"),
    *("#fdcab5", "#fc8a6a", "#f14432", "#bc191a"),
    *("#d0e1f2", "#94c4df", "#4a98c9", "#1764ab"),
    *("#e2e2ef", "#b6b6d8", "#8683bd", "#62409b"),
]
_STRANDS = {
    "T": ("Transcribed", "#1f3f8f"),
    "U": ("Untranscribed", "#e32926"),
    "B": ("Both strands", "#f0a030"),
    "N": ("Not transcribed", "#4c9a4c"),
}


@dataclass(frozen=True)
class ChannelStyle:
    """Lists have an entry for each channel."""

    bands: list[str]  # the caption of the coloured band above; empty for channels of no known set
    band_colours: list[str]
    bar_colours: list[str]
    ticks: list[str]
    legend: dict[str, str]  # the meaning of bar colours that differ from the band's


def channel_style(channels: Sequence[str]) -> ChannelStyle:
    kind = set_name(channels) or ""
    if kind.startswith("SBS"):
        return _substitution_style(channels)
    if kind == "DBS78":
        return _banded([f"{label[:2]}>NN" for label in channels], _DBS, [label[3:] for label in channels])
    if kind == "ID83":
        return _banded([_indel_band(label) for label in channels], _ID, [_indel_tick(label) for label in channels])
    return ChannelStyle([], [], [BLUE] * len(channels), list(channels), {})


def _banded(bands: list[str], colours: list[str], ticks: list[str]) -> ChannelStyle:
    colour_of = dict(zip(dict.fromkeys(bands), colours, strict=True))
    each = [colour_of[band] for band in bands]
    return ChannelStyle(bands, each, each, ticks, {})


def _substitution_style(channels: Sequence[str]) -> ChannelStyle:
    plain = [sbs96_of(label) for label in channels]
    style = _banded(
        [label[2:5] for label in plain], list(_SBS.values()), [label[0] + label[2] + label[6] for label in plain]
    )
    if ":" not in channels[0]:
        return style
    strands = [_STRANDS[label[0]] for label in channels]
    return ChannelStyle(style.bands, style.band_colours, [colour for _, colour in strands], style.ticks, dict(strands))


def _indel_band(label: str) -> str:
    size, kind, unit, _ = label.split(":")
    if size == "1":
        return f"{kind} {unit}"
    # The shortest microhomology bands have room for a digit only.
    prefix = {"R": f"{kind} ", "M": "MH " if size in "45" else ""}[unit]
    return f"{prefix}{size}{'+' if size == '5' else ''}"


def _indel_tick(label: str) -> str:
    """Deletions are labelled by the length of the repeat, which includes the deleted unit."""
    _, kind, unit, count = label.split(":")
    return f"{int(count) + (kind == 'Del' and unit != 'M')}{'+' if count == '5' else ''}"

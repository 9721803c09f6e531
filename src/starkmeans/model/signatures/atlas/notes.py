"""What a run made of its atlas, in sentences that the terminal and the report share."""

from typing import NamedTuple

from starkmeans.errors import how_many, listed, quoted
from starkmeans.model.common.method import Record
from starkmeans.model.signatures.wording import NOTHING, PRIORS_ALONE, SMALL_PART
from starkmeans.names import NO_ATLAS, SHIPPED_ATLAS

_MOST_TISSUES = 8


class Note(NamedTuple):
    fact: str  # may hold users' text
    hint: str = ""  # holds none, and has options between backticks


def atlas_in_use(summary: Record) -> Record | None:
    """The summary's `atlas`, if any of it went into the fit."""
    atlas = summary.get("atlas")
    return atlas if atlas and atlas["used"] != NOTHING else None


def is_shipped(summary: Record) -> bool:
    """By the setting, since a lab may give its own atlas any name."""
    return _setting(summary) == SHIPPED_ATLAS


def atlas_notes(summary: Record) -> list[Note]:
    """Of a run of `fit`. There are none for the summary of a release that had no atlas."""
    if "atlas" not in summary:
        return []
    if (atlas := summary["atlas"]) is None:
        if _setting(summary) == NO_ATLAS:
            return [Note("No atlas of tissues was used, because it was turned off.")]
        if not is_shipped(summary):
            return [Note("No atlas of tissues applied: the one that was given has no section for these signatures.")]
        return [
            Note(
                "No atlas of tissues applied: the bundled one is for COSMIC's version 3 of SBS96, DBS78 and ID83, and "
                "these signatures do not have its numbers.",
                "`starkmeans atlas` learns one for any catalogue.",
            )
        ]
    name = f"The {'bundled ' * is_shipped(summary)}atlas {quoted(atlas['name'])}"
    if atlas["used"] == NOTHING:
        return [Note(f"{name} was tried and not used: the mutations spoke against both its shapes and its priors.")]
    notes = [_tissues_note(name, atlas)]
    if atlas["used"] == PRIORS_ALONE:
        notes.append(Note("The mutations preferred the catalogue's own shapes, so only the atlas's priors were used."))
    if atlas["scale"] < SMALL_PART:
        notes.append(
            Note(
                f"The counts were taken for a small part of a genome, about {100 * atlas['scale']:.2g}% of what the "
                "assay should give.",
                "For a panel or an exome, give `--megabases` or `--assay`.",
            )
        )
    return notes


def _tissues_note(name: str, atlas: Record) -> Note:
    tissues, averaged = atlas["tissues"], atlas["averaged"]
    is_alone = sum(tissues.values()) + averaged == 1
    hint = "If you know the tissue, give `--tissue`" + ("." if is_alone else ", or a column `tissue` in the sheet.")
    if not tissues:
        return Note(f"{name} was used, averaged over its tissues, as none of them was given.", hint)
    parts = [quoted(tissue) + f" ({how_many(size, 'sample')})" * (not is_alone) for tissue, size in tissues.items()]
    fact = f"{name} was used, with the tissue{'s' * (len(parts) > 1)} {listed(parts, _MOST_TISSUES, str)}."
    if not averaged:
        return Note(fact)
    return Note(f"{fact} For {how_many(averaged, 'sample')} with none of its tissues, it averaged over them.", hint)


def _setting(summary: Record) -> object:
    return summary["provenance"]["settings"].get("atlas")

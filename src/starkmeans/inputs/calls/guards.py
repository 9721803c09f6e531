"""What users must hear about the calls that were not counted."""

import logging
import re
from collections import Counter
from collections.abc import Sequence

from starkmeans.errors import InputError, listed, quoted, warn
from starkmeans.inputs.calls.ledger import ALL_REASONS
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.samples import Sample
from starkmeans.inputs.files.text import first_bytes
from starkmeans.inputs.genome.bases import accession_advice

logger = logging.getLogger(__name__)

_LARGE_SHARE = 0.1
# Grades of passing, and what archives set aside for other reasons than its being false.
_MILD_FILTER = re.compile(
    r"Tier\d|NonExonic|off_target|bitgt|ndp|gdc_pon|panel_of_normals|common_variant|wga|native_wga_mix"
)
_KINDS = ("indel", "substitution", "multi_base", "complex", "other_allele", "single_breakend", "insertion", "too_short")
_CAUSES = {
    "germline": "the normal carries them, or the caller marks them as not somatic. Check `normals`; "
    "`genotypes: ignore` disregards the normal's genotype, but not the caller's mark. `filters: [unflagged]` "
    "counts calls that only lack the flag SOMATIC.",
    "invalid": "the table's status says that they are false or withdrawn. Empty that column to count them.",
    "not_in_genotype": "the sample's GT, AD or count of reads lacks the allele. If the calls are its own, "
    "set `genotypes: ignore`.",
    "no_position": "they have no chromosome or position. Fill these in.",
    "outside_regions": "they lie outside {regions}. If that is not meant, check `regions` and its build.",
    "unknown_contig": "they are on contigs ({contigs}) that {genome} lacks. {contig_advice}",
    "contig_end": "they lie at or past the end of their contig. Is `genome` of the right build?",
    "no_context": "their context is missing or too short. Set `genome` to the reference FASTA.",
    "ref_mismatch": "REF differs from {genome}. Is `genome` of the build used for calling?",
    "n_in_context": "{genome} has an N beside them. Is `genome` masked?",
    "duplicate": "they repeat a call, which counts once. Do `calls` list a mutation more than once?",
    "no_copy_number": "the caller gave no copy number for one of their alleles, so a loss of it cannot be told.",
    "failed_mate": "the other breakend of their junction fails a filter, or is not the tumour's own.",
}

Tallies = Sequence[tuple[Sample, Counter[str]]]
"""Each sample with its ledger, which also has `read`."""


def tell_of_skipped(files: Sequence[FileCalls], tallies: Tallies, options: Options) -> None:
    _log_totals(tallies)
    _tell_of_filters(files, tallies, options)
    _tell_of_losses(tallies, options)
    _check_builds(files, tallies, options)
    _tell_of_empty_samples(tallies, options)


def _tell_of_losses(tallies: Tallies, options: Options) -> None:
    """Warn of each cause for which samples lose over a tenth of their passing calls, kinds of mutation aside."""
    losers: dict[str, list[tuple[Sample, int, int]]] = {reason: [] for reason in _CAUSES}
    for sample, tally in tallies:
        lost = {reason: tally[reason] for reason in _CAUSES}
        lost["not_in_genotype"] -= tally["of_others"]
        lost["ref_mismatch"] -= tally["mismatched_mitochondrion"]
        if _is_other_build(tally) and _looks_zero_based(tally):
            # The refusal that follows names the true cause.
            lost["ref_mismatch"] = 0
        expected = lost.pop("duplicate") if all(part.file.repeats_calls for part in sample.parts) else 0
        passing = tally["read"] - tally["filter"] - tally["of_others"] - expected
        # Causes that are each small can add up.
        if sum(lost.values()) > _LARGE_SHARE * passing:
            for reason, number in lost.items():
                if number >= _LARGE_SHARE * sum(lost.values()):
                    losers[reason].append((sample, number, passing))
    for reason, found in losers.items():
        if found:
            contigs = dict.fromkeys(name for s, *_ in found for part in s.parts for name in part.file.unknown_contigs)
            cause = _CAUSES[reason].format(
                genome=options.genome or "the context column",
                regions=options.regions,
                contigs=listed(contigs, 3),
                contig_advice=accession_advice(contigs, _first_contig(options)) or "Is it the right `genome`?",
            )
            warn(f"{shares(found)} passing calls are skipped as `{reason}`: {cause}")
    _tell_of_mismatches(tallies, options)


def _tell_of_filters(files: Sequence[FileCalls], tallies: Tallies, options: Options) -> None:
    words: Counter[str] = Counter()
    for file in files:
        words.update(file.filter_words)
    if not words:
        return
    commonest = ", ".join(f"{quoted(word)} {times:,}" for word, times in words.most_common(10))
    advice = f"The commonest FILTER words that fail: {commonest}. To count such calls, list the words in `filters`."
    # Most calls of a caller's VCF fail, and rightly.
    are_mild = not options.filters and _MILD_FILTER.fullmatch(words.most_common(1)[0][0])
    found = [
        (sample, tally["filter"], tally["read"])
        for sample, tally in tallies
        if tally["filter"] > _LARGE_SHARE * tally["read"] and (are_mild or tally["filter"] == tally["read"])
    ]
    logger.info("%s", advice)
    if found:
        warn(f"{shares(found)} calls are skipped as `filter`. {advice}")


def _tell_of_empty_samples(tallies: Tallies, options: Options) -> None:
    """Those that lose everything for reasons of which no other warning tells."""
    empty = [(sample, tally) for sample, tally in tallies if tally["read"] > 1 and not tally["counted"]]
    # A tumour without doublets or indels is common.
    is_telling = len(empty) == len(tallies) or any(name.startswith("SBS") for name in options.sets)
    if is_telling and (found := [(s, t) for s, t in empty if any(t[kind] for kind in _KINDS)]):
        kinds = ", ".join(f"`{kind}`" for kind in _KINDS if any(tally[kind] for _, tally in found))
        warn(
            f"{listed(sample.name for sample, _ in found)}: no call is counted, as those that pass are of another "
            f"kind ({kinds}) than {', '.join(options.sets)}. Check `channels`, and that `calls` lacks no file."
        )
    if names := [s.name for s, t in empty if t["of_others"] and t["of_others"] + t["filter"] == t["read"]]:
        warn(
            f"{listed(names)}: no call is counted, as only the file's other columns carry those that pass. "
            "If such a column is a normal, name it in `normals`."
        )


def _check_builds(files: Sequence[FileCalls], tallies: Tallies, options: Options) -> None:
    """Stop at a sample, or a file of many small ones, that does not fit the reference."""
    wrong = [(sample, tally) for sample, tally in tallies if _is_other_build(tally)]
    if wrong:
        (sample, tally), others = wrong[0], [sample.name for sample, _ in wrong[1:]]
        whose = f" of the sample {quoted(sample.name)}" + (f", and likewise for {listed(others)}" if others else "")
        raise _other_build(sample.parts[0].file.path, tally, whose, options)
    for file in files:
        if _is_other_build(tally := sum(map(Counter, file.ledgers), Counter[str]())):
            raise _other_build(file.path, tally, "", options)


def _log_totals(tallies: Tallies) -> None:
    totals = {name: sum(tally[name] for _, tally in tallies) for name in ("read", "counted", *ALL_REASONS)}
    logger.info("Calls: %s.", ", ".join(f"{total:,} {name}" for name, total in totals.items() if total) or "none")


def _is_other_build(tally: Counter[str]) -> bool:
    """On the wrong build three bases in four differ; on the right one, hardly any."""
    mismatched, compared = _comparisons(tally)
    return mismatched >= 5 and mismatched > (0.05 if mismatched >= 100 else 0.2) * compared


def _looks_zero_based(tally: Counter[str]) -> bool:
    """By chance, the next base fits one in three."""
    return tally["fits_next"] >= max(5, 0.9 * tally["mismatched"])


def _comparisons(tally: Counter[str]) -> tuple[int, int]:
    return tally["mismatched"] + tally["mismatched_indels"], tally["compared"] + tally["compared_indels"]


def _other_build(path: str, tally: Counter[str], whose: str, options: Options) -> InputError:
    mismatched, compared = _comparisons(tally)
    if _looks_zero_based(tally):
        return InputError(
            f"{path}: the positions look 0-based, as in a BED: in {tally['fits_next']:,} of {compared:,} calls, REF is "
            f"not at its position in {options.genome or 'the context column'}, but one base on. Add 1 to the "
            "positions; or, in a table, head their column `start0`."
        )
    return InputError(
        f"{path}: REF differs from {options.genome or 'the context column'} in {mismatched:,} of {compared:,} "
        f"calls{whose}. The likely cause is another genome build (GRCh37 or GRCh38?). Set `genome` to the one used for "
        "calling, and count samples of different builds apart."
    )


def _first_contig(options: Options) -> list[str]:
    return first_bytes(options.genome).decode(errors="replace")[1:].split()[:1] if options.genome else []


def _tell_of_mismatches(tallies: Tallies, options: Options) -> None:
    if found := [(s, t["mismatched_mitochondrion"], t["read"]) for s, t in tallies if t["mismatched_mitochondrion"]]:
        note = (
            f"{shares(found)} calls are skipped as `ref_mismatch` on the mitochondrion (chrM, MT), whose sequence "
            "differs between references that are otherwise alike. To count them, set `genome` to the caller's FASTA."
        )
        if any(lost > _LARGE_SHARE * read for _, lost, read in found):
            warn(note)
        else:
            logger.info("%s", note)
    # Indels are few, so that losing all of them may be a small share of the calls.
    found = [(sample, tally["mismatched_indels"], tally["compared_indels"]) for sample, tally in tallies]
    if found := [(sample, lost, of) for sample, lost, of in found if lost > _LARGE_SHARE * of]:
        warn(
            f"{shares(found)} indels are skipped as `ref_mismatch`: REF differs from {options.genome}. Check "
            "`genome`, and that a deletion written with `-` has the position of its first deleted base."
        )


def shares(found: Sequence[tuple[Sample, int, int]]) -> str:
    """Such as `'a', 'b': 7 of 20`."""
    lost, of = sum(lost for _, lost, _ in found), sum(of for *_, of in found)
    return f"{listed(sample.name for sample, *_ in found)}: {lost:,} of {of:,}"

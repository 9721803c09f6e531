"""One file's mutations: read, select and normalise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from starkmeans.channels import REARRANGEMENTS
from starkmeans.errors import InputError, listed, warn
from starkmeans.inputs.call_formats import file_kinds
from starkmeans.inputs.call_formats.batches import Calls, Source
from starkmeans.inputs.call_formats.call_tables import TableReader, repeats_calls
from starkmeans.inputs.call_formats.detection import Layout
from starkmeans.inputs.call_formats.vcf import read_records
from starkmeans.inputs.call_formats.vcf_samples import sample_columns
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.mutations import Contigs, Mutations, joined
from starkmeans.inputs.calls.normal_form import Normaliser
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.reference import Reference
from starkmeans.inputs.calls.selection import Selector
from starkmeans.inputs.calls.table_selection import TableSelector
from starkmeans.inputs.calls.vcf_selection import VcfSelector
from starkmeans.inputs.files.arrow import Ints
from starkmeans.inputs.genome.bases import plain_name

Progress = Callable[[int], object]
"""It is told how many of the file's bytes are done."""


@dataclass
class FileCalls:
    """All that is kept of a file. But for `load` and `rows`, it is plain data."""

    path: str
    sources: list[Source]
    ledgers: list[dict[str, int]]
    """For each source, as in `Ledger`."""
    substitution_bounds: list[int]
    indel_bounds: list[int]
    """Where each source's mutations begin, with the end of the last."""
    contigs: Contigs
    unknown_contigs: list[str]
    kinds: list[str]
    filter_words: dict[str, int]
    repeats_calls: bool
    """Whether its format has a row for each transcript."""
    notes: list[str]
    load: Callable[[], Mutations]
    doubts: list[str] = field(default_factory=list)
    """Warnings without the file's name, so that the files that have the same can be named together."""
    structural_set: str | None = None
    is_table: bool = False
    rows: NDArray[np.void] | None = None
    """These three are of a file of segments or of rearrangements, which has no `Mutations`."""

    def mutations_of(self, source: int, every: Mutations) -> Mutations:
        indels = slice(*self.indel_bounds[source : source + 2])
        substitutions = slice(*self.substitution_bounds[source : source + 2])
        return Mutations(every.substitutions[substitutions], every.indels[indels], every.spellings[indels])


def check_layout(layout: Layout, options: Options) -> None:
    """Refuse a file that does not hold what the channels need."""
    if options.genome or "context" in layout.columns:
        return
    if layout.is_vcf and (layout.names or layout.head):
        cause = "a VCF does not hold the bases around a call"
    elif layout.is_vcf:
        cause = "the file is empty, and cannot give the bases around a call"
    else:
        cause = "this table has no CONTEXT or ref_context column"
    raise InputError(f"{layout.path}: {cause}. Set `genome` to the reference FASTA.")


def read_small_variants(layout: Layout, options: Options, reference: Reference, progress: Progress) -> FileCalls:
    path, ledger = layout.path, Ledger()
    normaliser = Normaliser(path, reference, "ID83" in options.sets, ledger)
    sources: list[Source] = []
    notes: list[str] = []
    doubts: list[str] = []

    def selected() -> Iterator[Calls]:
        if layout.is_vcf:
            samples = sample_columns(layout, options.normals)
            from_vcf = VcfSelector(layout, options, ledger, samples)
            for records in read_records(layout, samples, from_vcf.info_rules, from_vcf.annotations):
                yield from from_vcf(records)
                progress(records.block.bytes_done)
            sources.extend(samples.tumours.values())
            notes.extend(samples.notes)
            doubts.extend(samples.doubts + doubts_of(layout, from_vcf))
        else:
            table, from_table = TableReader(layout, reference.genome), TableSelector(layout, options, ledger)
            for rows in table:
                yield from_table(rows)
                progress(rows.block.bytes_done)
            sources.extend(table.sources)
            doubts.extend(doubts_of(layout, from_table))

    parts, of_substitutions, of_indels = [], [], []
    for calls in filter(len, selected()):
        mutations, substitution_samples, indel_samples = normaliser(calls)
        parts.append(mutations)
        of_substitutions.append(_compact(substitution_samples))
        of_indels.append(_compact(indel_samples))
    if (
        REARRANGEMENTS in options.sets
        and "ID=SVTYPE," in layout.meta
        and any(ledger.of(at).get("other_allele") for at in range(len(sources)))
    ):
        doubts.append(
            "it is read for its small variants, so its rearrangements are skipped as `other_allele`. To count them, "
            "put them in a file of their own."
        )
    every = joined(parts)
    del parts
    order, substitution_bounds = _by_sample(of_substitutions, len(sources))
    every.substitutions = every.substitutions[order]
    order, indel_bounds = _by_sample(of_indels, len(sources))
    every.indels, every.spellings = every.indels[order], every.spellings[order]
    _check_transcripts(path, normaliser.contigs, options, reference)
    return FileCalls(
        str(path),
        sources,
        [ledger.of(number) for number in range(len(sources))],
        substitution_bounds,
        indel_bounds,
        normaliser.contigs,
        list(normaliser.unknown_contigs),
        sorted(normaliser.kinds),
        dict(ledger.filter_words),
        repeats_calls(layout),
        notes,
        lambda: every,
        doubts if normaliser.kinds else [],
    )


def doubts_of(layout: Layout, selector: Selector) -> list[str]:
    doubts = selector.doubts
    if file_kinds.was_never_filtered(layout, selector.filter_cells):
        doubts.append(
            "the calls were never filtered, so artefacts are counted too. Give the filtered file in `calls` "
            "(for Mutect2, that of FilterMutectCalls)."
        )
    if file_kinds.kind_of(layout) == file_kinds.GERMLINE or file_kinds.is_of_germline_caller(layout):
        doubts.append(
            "by its name or its caller it holds germline calls, which are counted. Unless they are somatic, leave it "
            "out of `calls`."
        )
    return doubts


def _compact(samples: Ints) -> Ints:
    return samples.astype(np.min_scalar_type(samples.max(initial=0)))


def _by_sample(batches: list[Ints], n_samples: int) -> tuple[Ints | slice, list[int]]:
    """The order that brings each sample's rows together, and their bounds."""
    if n_samples <= 1 or not batches:
        return slice(None), [0, *[sum(map(len, batches))] * n_samples]
    totals = sum(np.bincount(batch, minlength=n_samples) for batch in batches)
    return np.argsort(np.concatenate(batches), kind="stable"), [0, *np.cumsum(totals).tolist()]


def _check_transcripts(path: Path, contigs: Contigs, options: Options, reference: Reference) -> None:
    """With a genome, the transcripts have been held against that."""
    if reference.transcripts and not reference.genome and contigs:
        known = reference.transcripts.forward.contigs
        if not set(known) & set(map(plain_name, contigs)):
            warn(
                f"{path}: no transcript is on its contigs ({listed(contigs, 3)}); {options.transcripts} has "
                f"{listed(known, 3)}. Is `transcripts` of another genome?"
            )

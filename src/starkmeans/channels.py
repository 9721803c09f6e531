"""The known sets of mutation channels, in canonical order."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product

BASES = "ACGT"
SUBSTITUTIONS = ("C>A", "C>G", "C>T", "T>A", "T>C", "T>G")
DOUBLETS = ("AC", "AT", "CC", "CG", "CT", "GC", "TA", "TC", "TG", "TT")
RNA = "RNA-SBS192"
OTHER_SET = "other"
"""Stands for the name of channels that are no known set."""
ALL_SETS = "all"
USUAL_SETS = ("SBS96", "DBS78", "ID83")
"""Between them they hold each kind of small mutation once."""
COPY_NUMBERS, REARRANGEMENTS = STRUCTURAL_SETS = ("CN48", "SV32")
"""Each is counted from files of its own kind."""
_COMPLEMENT = str.maketrans("ACGT", "TGCA")

# A palindromic doublet has two names for each change; these are the ones in use.
_PALINDROME_CHANGES = {
    "AT": "CA CC CG GA GC TA",
    "CG": "AT GC GT TA TC TT",
    "GC": "AA AG AT CA CG TA",
    "TA": "AT CG CT GC GG GT",
}


def reverse_complement(bases: str) -> str:
    return bases.translate(_COMPLEMENT)[::-1]


def substitution_label(before: str, ref: str, alt: str, after: str, strand: str = "") -> str:
    """The canonical label, such as `A[C>A]A`: a purine reference is read from the other strand."""
    if ref in "AG":
        before, ref, alt, after = map(reverse_complement, (after, ref, alt, before))
        strand = {"T": "U", "U": "T"}.get(strand, strand)
    return f"{strand}{':' if strand else ''}{before}[{ref}>{alt}]{after}"


def sbs96_of(label: str) -> str:
    """The SBS96 channel that a stranded or longer substitution label belongs to."""
    bracket = label.index("[")
    return label[bracket - 1 : bracket + 6]


def _substitutions(flank: int, strands: Sequence[str] = ("",)) -> tuple[str, ...]:
    outer = ["".join(bases) for bases in product(BASES, repeat=flank - 1)]
    return tuple(
        substitution_label(far_before + before, change[0], change[2], after + far_after, strand)
        for change, before, after in product(SUBSTITUTIONS, BASES, BASES)
        for strand, far_before, far_after in product(sorted(strands), outer, outer)
    )


def _doublets() -> tuple[str, ...]:
    labels = []
    for ref in DOUBLETS:
        both_differ = [a + b for a, b in product(BASES, BASES) if a != ref[0] and b != ref[1]]
        labels += [f"{ref}>{alt}" for alt in _PALINDROME_CHANGES.get(ref, "").split() or both_differ]
    return tuple(labels)


def _stranded_doublets() -> tuple[str, ...]:
    """ICAMS's doublets as the coding strand reads them, so that no two are one channel."""
    return tuple(f"{a}{b}>{c}{d}" for a, b, c, d in product(BASES, repeat=4) if a != c and b != d)


def _indels() -> tuple[str, ...]:
    kinds, sizes = ("Del", "Ins"), range(2, 6)
    single = [f"1:{kind}:{base}:{repeats}" for kind, base, repeats in product(kinds, "CT", range(6))]
    longer = [f"{size}:{kind}:R:{repeats}" for kind, size, repeats in product(kinds, sizes, range(6))]
    homology = [f"{size}:Del:M:{length}" for size in sizes for length in range(1, 6 if size == 5 else size)]
    return (*single, *longer, *homology)


def _all_indels() -> tuple[str, ...]:
    """SigProfiler's ID96: ID83, insertions with microhomology, and the rest."""
    homology = [label.replace("Del", "Ins") for label in _indels() if ":M:" in label]
    return (*_indels(), *homology, "complex", "non_matching")


def _indels_in_context() -> tuple[str, ...]:
    """The 89 channels of Koh and others, as indelsig.tools.lib spells them."""

    def of_t(kind: str, shortest: int) -> list[str]:
        runs = (f"({shortest},4)", "(5,7)", "(8,9)")
        return [f"{before}[{kind}(T):R{run}]{after}" for run, before, after in product(runs, "ACG", "ACG")]

    return (
        *(f"[Del(C):R{run}]{after}" for run, after in product(("1", "2", "3", "(4,5)"), "AT")),
        *("[Del(C):R(1,5)]G", "Del(C):R(6,9)"),
        *of_t("Del", 1),
        *("A[Ins(C):R0]A", "A[Ins(C):R0]T", "Ins(C):R(0,3)", "Ins(C):R(4,6)", "Ins(C):R(7,9)"),
        *of_t("Ins", 0),
        *("Del(2,4):R1", "Del(5,):R1", "Del(2,8):U(1,2):R(2,4)", "Del(2,):U(1,2):R(5,9)"),
        *("Del(3,):U(3,):R2", "Del(3,):U(3,):R(3,9)"),
        *("Ins(2,4):R0", "Ins(5,):R0", "Ins(2,4):R1", "Ins(5,):R1", "Ins(2,):R(2,4)", "Ins(2,):R(5,9)"),
        *("Del(2,5):M1", "Del(3,5):M2", "Del(4,5):M(3,4)", "Del(6,):M1", "Del(6,):M2", "Del(6,):M3", "Del(6,):M(4,)"),
        "Complex",
    )


def _copy_numbers() -> tuple[str, ...]:
    sizes, copies = ("0-100kb", "100kb-1Mb", "1Mb-10Mb", "10Mb-40Mb", ">40Mb"), ("1", "2", "3-4", "5-8", "9+")
    states = [*(f"{number}:LOH" for number in copies), *(f"{number}:het" for number in copies[1:])]
    lost = [f"0:homdel:{size}" for size in (*sizes[:2], ">1Mb")]
    return (*lost, *(f"{state}:{size}" for state, size in product(states, sizes)))


def _rearrangements() -> tuple[str, ...]:
    """COSMIC's SV32, which is also known as RS32."""
    sizes = ("1-10Kb", "10-100Kb", "100Kb-1Mb", "1Mb-10Mb", ">10Mb")
    kinds = [*(f"{kind}_{size}" for kind, size in product(("del", "tds", "inv"), sizes)), "trans"]
    return tuple(f"{spread}_{kind}" for spread, kind in product(("clustered", "non-clustered"), kinds))


def _rna_substitutions() -> tuple[str, ...]:
    return tuple(f"{before}[{ref}>{alt}]{after}" for ref, alt, before, after in product(BASES, repeat=4) if ref != alt)


SBS96 = _substitutions(1)


@cache
def channel_sets() -> dict[str, tuple[str, ...]]:
    """Each known set's labels, by its name."""
    stranded = [_substitutions(flank, strands) for flank in (1, 2) for strands in ("TU", "TUN", "TUBN")]
    substitutions = {f"SBS{len(labels)}": labels for labels in (SBS96, _substitutions(2), *stranded)}
    return substitutions | {
        RNA: _rna_substitutions(),
        "DBS78": _doublets(),
        "DBS144": _stranded_doublets(),
        "ID83": _indels(),
        "ID89": _indels_in_context(),
        "ID96": _all_indels(),
        COPY_NUMBERS: _copy_numbers(),
        REARRANGEMENTS: _rearrangements(),
    }


def set_name(labels: Sequence[str]) -> str | None:
    """The name of the known set that these labels are, in canonical order."""
    given = tuple(labels)
    return next((name for name, known in channel_sets().items() if given == known), None)


def set_name_or_other(labels: Sequence[str]) -> str:
    return set_name(labels) or OTHER_SET


def family_of(name: str) -> str:
    """The kind of mutation that a set counts, such as "SBS" for SBS96."""
    return name.rstrip("0123456789")


def structural_or_none(name: str) -> str | None:
    """The kind of file that a set is counted from. All sets of small variants share one."""
    return name if name in STRUCTURAL_SETS else None


def in_usual_order(names: Iterable[str]) -> list[str]:
    """Names of known sets, each once: substitutions, doublets, indels, and then the others."""
    return sorted(set(names), key=list(channel_sets()).index)


def known_set(labels: Sequence[str]) -> tuple[str, ...] | None:
    """The known set that these labels are, in whatever order they come."""
    given = set(labels)
    return next((known for known in channel_sets().values() if len(known) == len(labels) and given == set(known)), None)


def sigprofiler_order(labels: Sequence[str]) -> list[str]:
    """Canonical labels in the row order of SigProfiler's tools, which take rows by position."""
    if "SBS" not in (set_name(labels) or ""):
        return list(labels)
    return sorted(labels, key=lambda label: ("TUBN".index(label[0]) if ":" in label else 0, label))


def kind_of(label: str, name: str) -> str:
    """The kind of mutation by which the field groups a channel of ID89, CN48, SV32 or RNA-SBS192."""
    if name == RNA:
        return label[2:5]
    if name == COPY_NUMBERS:
        return label.rpartition(":")[0].replace(":", " ")
    if name == REARRANGEMENTS:
        return " ".join(label.split("_")[:2])
    found = re.search(r"(Del|Ins)\(([CT])?", label)
    if not found:
        return label
    return "Del MH" if ":M" in label else f"{found[1]} {found[2] or '2+'}"

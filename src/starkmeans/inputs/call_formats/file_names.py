"""What a call file's name says: whose calls it holds, and which part, caller and stage of them."""

import re
from functools import lru_cache
from pathlib import Path

_CALL_SUFFIX = re.compile(r"\.(vcf|bcf|maf|bedpe)(\.txt|\.tsv|\.csv|\.xlsx)?(\.b?gz)?$", re.IGNORECASE)
_TEXT_SUFFIX = re.compile(r"(\.txt|\.tsv|\.csv|\.xlsx)?(\.b?gz)?$", re.IGNORECASE)


def _words(*choices: str) -> re.Pattern[str]:
    """Any of them as a whole word of a name, with the mark before it."""
    return re.compile(rf"(?:^|[._ -])({'|'.join(choices)})(?=$|[._ -])", re.IGNORECASE)


PART = _words(
    "s[nb][vps]s?|mn[vp]s?|dbs|indels?|subs|muts|substitutions|insertions|deletions",
    r"chr(?:om(?:osome)?)?[._-]?(?:\d+|[XYM]|MT|Un)",
)
CALLER = _words(
    "mutect[12]?|strelka2?|muse|varscan2?|vardict|pindel|caveman|sage|purple|pave|octopus|freebayes|lofreq|lancet",
    "dragen|deepsomatic|somaticsniper|tnscope|platypus|scalpel|svaba|clairs(?:[_-]?to)?|consensus|ensemble",
)
RELEASE = _words(r"(?:19|20)\d\d-?[01]\d-?[0-3]\d", r"(?<=\.)v\d+(?:\.\d+)*")
REFINED = _words(
    "somatic|(?:hard[_-]?)?filtered|filt|pass(?:ed)?|(?<=[.])hc|flagged|final|norm(?:ali[sz]ed)|ann|annot(?:ated)?|vep|snpeff",
    r"(?<=\.)sorted|minus-dbsnp|[a-z]+\d+_multianno|masked|cnv_germline_tagged",
)
RAW = _words(r"raw|unfiltered|prefilter|all(?=\.somatic)|(?<=muts\.)ids")
# Hartwig's and Sanger's steps, each of which writes the calls of the one before it again.
CHAINS = (("sage", "pave", "purple"), ("flagged", "annot"))
CHAINED = _words(*(rf"(?<=\.){step}" for chain in CHAINS for step in chain))
# The GDC's MAFs of one aliquot: a caller's, all callers', and the open one.
GDC_STAGES = ("aliquot", "aliquot_ensemble_raw", "aliquot_ensemble_masked")
_DEFAULT_NAME = _words("output$")
UNFILTERED = _words("unfiltered|prefilter")
GERMLINE = _words(
    r"(?<!no[._-])(?<!non[._-])germline(?![._-](?:filtered|removed|subtracted|free|tagged))",
    r"(?<=\.)(?:LOH|snps\.ids)|diploidSV|diploid_sv",
)
STRUCTURAL = _words(
    "svs?|cnvs?|cna|structural|candidateSV|diploidSV|somaticSV|tumorSV|manta|gridss|gripss|delly|tiddit"
)
COPY_NUMBER = _words("cnvs?|cna|copy_?numbers?")
# Hartwig's steps from raw breakends to the final ones.
STRUCTURAL_CHAIN = ("gridss", "esvee", "gripss", "purple")
STRUCTURAL_CALLER = _words(
    *STRUCTURAL_CHAIN, "manta|delly|tiddit|lumpy|brass|svaba|ascat(?:_?ngs)?|battenberg|facets|sequenza|absolute|cnvkit"
)
STRUCTURAL_CONTENT = _words(
    "svs?|cnvs?|cna|structural|(?:somatic|tumor)SV|rearrangements?|copy_?numbers?|seg(?:s|tab|ments?)?|subclones|cncf",
    "extended|pre|geno",
)
# Beside a final file: Battenberg's longer table, sarek's copy of ASCAT's, PURPLE's unsmoothed one, and Delly's steps.
STRUCTURAL_DRAFT = _words(r"extended$|cnvs$|(?<=purple\.)segment$|pre$|geno$")
ALIGNMENT = _words(r"(?:(?:sorted|md|dedup|recal)\.)*(?:bam|cram)$")
UNCALLED = _words(
    r"uncalled|candidateS(?:V|mallIndels)|m?pileup|gvcf|(?<=\.)g$|(?<=strelka\.)genome$",
    "(?:normal|tumor)_(?:relaxed|stringent)",
)
KNOWN_SITES = _words("^(?:(?:af-only-)?gnomad|small_exac|dbsnp|clinvar|1000g|mills_and|pon(?=$|\\.)|panel_of_normals)")
STAGE_FOLDER = _words("annotation|variant_?calling")


def has_call_suffix(path: Path) -> bool:
    return bool(_CALL_SUFFIX.search(path.name))


def sample_name_of(path: Path) -> str:
    """The file's name without its format's suffixes. Other dots stay."""
    name = (_CALL_SUFFIX if has_call_suffix(path) else _TEXT_SUFFIX).sub("", path.name) or path.name
    return as_text(name)


def as_text(name: str) -> str:
    """A file's or folder's name, with escapes for bytes that are not UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")


@lru_cache(maxsize=2**12)
def without(name: str, *kinds: re.Pattern[str]) -> str:
    for kind in kinds:
        name = kind.sub("", name)
    return name.strip("._ -")


def bare_name(name: str) -> str:
    """What is left to say whose the calls are."""
    return without(name, RELEASE, PART, CALLER, RAW, REFINED, _DEFAULT_NAME)


def words_in(name: str, kind: re.Pattern[str]) -> set[str]:
    return {word.lower() for word in kind.findall(name)}

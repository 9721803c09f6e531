"""What a VCF's header and its samples' names say of which are normals, and whose."""

import re
from itertools import islice, takewhile
from typing import NamedTuple

from starkmeans.inputs.call_formats.detection import FIRST_SAMPLE, VCF_COLUMNS, Layout, rows_of

_NORMALS_IN_HEADER = re.compile(
    r"^##(?:normal_sample=([^\t\n]+)"
    r"|SAMPLE=<ID=NORMAL,.*\bSampleName=([^,>]+)"
    r"|NORMAL=\"?Sample=([^,\"]+)"
    r"|GATKCommandLine.* (?:--?normal(?:-sample)? |normal_sample_name=(?!null))([^ \"]+)"
    r"|SentieonCommandLine.* --normal_sample ([^ \"]+)"
    r"|DRAGENCommandLine(?=.*--RGSM-tumor).*--RGSM[ =]([^ \"]+))",
    re.MULTILINE,
)
# Its command may list several names. Its options have one in each place, as `*--normal-samples[0] blood`.
_OCTOPUS_NORMALS = re.compile(r'[ "*](?:-N ?|--normal-samples?(?:\[\d+\])?[ =])((?:[^-*" ][^" ]* ?)+)')
_TUMOUR_IN_HEADER = re.compile(
    r"^##(?:SAMPLE=<ID=TUMOU?R,.*\bSampleName=([^,>]+)|TUMOR=\"?Sample=([^,\"]+)|tumor_sample=([^\t\n]+))", re.MULTILINE
)
# Callers that do not name their normal, and which of two columns it is.
_NORMAL_BY_PLACE = {
    r"^##DRAGENCommandLine.*--tumor-": 0,
    r"^##(source=VarDict|INFO=<ID=SHIFT3,)": 1,
    r"^##(INFO=<ID=SOMATICSCORE,|gridssVersion=|esveeVersion=)": 0,  # Manta, GRIDSS and its successor
}
# Delly's somatic filter adds this key, and keeps the columns in the order that the user gave.
_DELLY = re.compile(r"^##INFO=<ID=RDRATIO,", re.MULTILINE)
# SAGE writes any number of normals, perhaps none, and then the tumours.
_SAGE = re.compile(r"^##(sage|purple)Version=", re.MULTILINE | re.IGNORECASE)
_SAGE_RECORDS, _FEWEST_RECORDS, _FEWEST_READS, _STRAY_SHARE = 5_000, 10, 3, 0.02
_ROLE = re.compile(
    r"(?<![a-z])(?i:(?P<normal>normal|germline)|tumou?r|primary|relapse|met(astasis)?)(?![a-z])[._-]?\d*"
    r"|(?<=[\d._-])((?P<n>N)|T\d*)$"
)
_TCGA = re.compile(r"(TCGA-\w\w-\w{4}|TARGET-\w\w-\w{6})-([01])\d.*")
# A normal's word, and the tumour's in a name that is otherwise the same. Blood and controls can be tumours or
# experiments, so they are taken as normals only beside such a twin.
_TWINS = {"(?i:normal|germline|control|blood|pbmc)": ("tumor", "tumour"), r"(?<![A-Z])N(?=\d*$)": ("t",)}


class Declared(NamedTuple):
    """The samples that a header names."""

    normals: set[str]
    tumours: set[str]
    described: set[str]
    """Those that have a `##SAMPLE` or `##PEDIGREE` line, whatever it says."""
    parents: dict[str, str]


def declared_in(layout: Layout) -> Declared:
    normals, tumours = (
        {"".join(match).strip() for match in lines.findall(layout.meta)}
        for lines in (_NORMALS_IN_HEADER, _TUMOUR_IN_HEADER)
    )
    for line in re.findall("^##octopus=.*", layout.meta, re.MULTILINE):
        normals.update(" ".join(_OCTOPUS_NORMALS.findall(line)).split())
    described, parents = {fields.get("ID", ""): fields for fields in _structured(layout, "SAMPLE")}, _parents(layout)
    normals |= {name for name, fields in described.items() if _is_described_as_normal(fields)} - tumours
    return Declared(normals, tumours, {*described, *parents, *parents.values()}, parents)


def patient_in(name: str) -> str | None:
    """What is left of a name such as `p1_tumor2`, `P1N` or a TCGA barcode without its sample's role."""
    if barcode := _TCGA.fullmatch(name):
        return barcode[1]
    return re.sub(r"[\W_]+", " ", _ROLE.sub("", name)).strip().lower() if _ROLE.search(name) else None


def paired(names: list[str], marked: set[str]) -> dict[str, str]:
    """The normal of each tumour, as far as their names show it."""
    normals = {patient_in(name): name for name in names if is_named_as_normal(name)}
    pairs = _twins(names, marked)
    normals = {patient_in(tumour): normal for tumour, normal in pairs.items()} | normals
    settled = {*marked, *pairs, *pairs.values()}
    for name in (name for name in names if name not in settled and not is_named_as_normal(name)):
        # `p1_normal` is also the normal of `p1` and `p1_liver`.
        words = re.split(r"[\W_]+", name.lower())
        starts = (" ".join(words[:size]) for size in range(len(words), 0, -1))
        if patients := [patient for patient in (patient_in(name), *starts) if patient in normals]:
            pairs[name] = normals[patients[0]]
    return pairs


def normals_by_place(layout: Layout, names: list[str]) -> list[str]:
    """Those that the caller's order of columns shows."""
    if len(names) > 1 and _SAGE.search(layout.meta):
        return _sage_normals(layout, names)
    if len(names) == 2 and _DELLY.search(layout.meta):
        return _without_genotypes(layout, names)
    places = (place for sign, place in _NORMAL_BY_PLACE.items() if re.search(sign, layout.meta, re.MULTILINE))
    return [names[place] for place in islice(places, 1)] if len(names) == 2 else []


def _sage_normals(layout: Layout, names: list[str]) -> list[str]:
    """The first column, unless it has a call of its own; and those after it that have next to no calls."""
    columns = [layout.names.index(name, FIRST_SAMPLE) for name in names]
    records = (row.cells for row in islice(rows_of(layout.path), _SAGE_RECORDS) if len(row.cells) > max(columns))
    passing = (cells for cells in records if cells[VCF_COLUMNS["filter"]] == "PASS")
    reads = [[_alt_reads(cells, column) for column in columns] for cells in passing]
    if any(first >= _FEWEST_READS and set(others) == {0} for first, *others in reads):
        return []

    def has_no_calls(place: int) -> bool:
        known = [record[place] for record in reads if record[place] >= 0]
        return len(known) >= _FEWEST_RECORDS and sum(n >= _FEWEST_READS for n in known) <= _STRAY_SHARE * len(known)

    return [names[place] for place in (0, *takewhile(has_no_calls, range(1, len(names) - 1)))]


def _without_genotypes(layout: Layout, names: list[str]) -> list[str]:
    """The one that has no call among the first records; and if that does not tell, the second, as is the custom."""
    cells = ([row.cells[layout.names.index(name, FIRST_SAMPLE) :][:1] for row in layout.head] for name in names)
    first, second = (sum("1" in cell.partition(":")[0] for some in column for cell in some) for column in cells)
    return [names[0 if second and not first else 1]]


def _alt_reads(record: list[str], column: int) -> int:
    """-1 if AD does not give them."""
    fields = dict(zip(record[VCF_COLUMNS["format"]].split(":"), record[column].split(":"), strict=False))
    reads = fields.get("AD", "").partition(",")[2]
    return int(reads[:9]) if reads.isdecimal() else -1


def _twins(names: list[str], marked: set[str]) -> dict[str, str]:
    """Such as `Tumor_7` and `Normal_7`, beside `Tumor_8` and `Normal_8`."""
    tumours = {name.lower(): name for name in names if name not in marked}
    return {
        tumours[twin]: name
        for name in names
        if not marked or is_named_as_normal(name)
        for normal, words in _TWINS.items()
        for twin in (re.sub(normal, word, name).lower() for word in words)
        if twin != name.lower() and twin in tumours
    }


def is_named_as_normal(name: str) -> bool:
    if barcode := _TCGA.fullmatch(name):
        return barcode[2] == "1"
    roles = list(_ROLE.finditer(name))
    return bool(roles) and all(role["normal"] or role["n"] for role in roles)


def _structured(layout: Layout, key: str) -> list[dict[str, str]]:
    """The fields of each of the header's lines `##key=<…>`."""
    lines = re.findall(rf"^##{key}=<(.*)>", layout.meta, re.MULTILINE)
    return [{name: text.strip('"') for name, text in re.findall(r'(\w+)=("[^"]*"|[^,]*)', line)} for line in lines]


def _is_described_as_normal(fields: dict[str, str]) -> bool:
    """A tumour that has some normal cells lists both genomes."""
    text = fields.get("Genomes") or fields.get("Description", "")
    is_tumour = re.search("tumou?r|cancer|somatic|;", text, re.IGNORECASE) or fields.get("Disease", "None") != "None"
    return bool(re.search(r"\b(germline|normal)\b", text, re.IGNORECASE)) and not is_tumour


def _parents(layout: Layout) -> dict[str, str]:
    lines = (fields for fields in _structured(layout, "PEDIGREE") if "Original" in fields)
    return {fields.get("Derived", fields.get("ID", "")): fields["Original"] for fields in lines}


def roots_of(parents: dict[str, str], columns: set[str]) -> dict[str, str]:
    """For each derived sample, the one that its chain begins with."""
    roots = {}
    for sample, root in parents.items():
        for _ in parents:
            root = parents.get(root, root)
        if root in columns:
            roots[sample] = root
    return roots

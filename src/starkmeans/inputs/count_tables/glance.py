"""What a file is meant as, from its first rows."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from starkmeans.channels import set_name
from starkmeans.errors import InputError, collect_warnings
from starkmeans.inputs.call_formats.detection import read_layout
from starkmeans.inputs.call_formats.finding import holds_calls
from starkmeans.inputs.channels.labels import is_channel, readings
from starkmeans.inputs.count_tables.layout import holds_table
from starkmeans.inputs.count_tables.long_table import long_layout
from starkmeans.inputs.count_tables.table import table_from
from starkmeans.inputs.files.paths import files_in
from starkmeans.inputs.files.rows import Row, read_rows
from starkmeans.inputs.files.text import first_bytes

_HEAD_ROWS, _HUGE_LINE_BYTES = 30, 2**19


def has_known_channels(path: Path) -> bool:
    try:
        with collect_warnings():
            head = list(islice(read_rows(path, limited=False, fitness=holds_table), _HEAD_ROWS))
    except InputError:
        return False
    if layout := long_layout(head):
        cells = head[layout.first_row].cells
        labels = [cells[at] for at in layout.label_columns if at < len(cells)]
        return any(map(is_channel, [" ".join(labels), *labels]))
    return holds_table(head) == 2


def has_channels(head: list[Row], channels: Sequence[str]) -> bool:
    """Whether these first rows are of a table with these canonical channels. They may show only some of them."""
    try:
        with collect_warnings():
            table = table_from(iter(head), Path(), "rows")
    except InputError:
        return False
    labels, name = table.channels.labels, set_name(channels)
    found = [one.n_found for one in readings(labels, least=0) if one.set_name == name]
    found += [len(set(channels) & set(side)) for side in (labels, table.names.labels)]
    return 2 * max(found) > min(len(channels), len(labels)) > 0


def is_meant_as_calls(path: Path) -> bool:
    """A count table whose samples are headed Tumor_Sample_Barcode is no MAF that lacks its other columns."""
    if path.is_dir():
        # Count tables may lie beside the segments that they were made from.
        return holds_calls(path, with_structural_tables=False) or (holds_calls(path) and not _has_count_tables(path))
    if _begins_with_a_huge_line(path) or not holds_calls(path):
        return False
    try:
        with collect_warnings():
            read_layout(path, most_records=1)
    except InputError:
        return not has_known_channels(path)
    return True


def _has_count_tables(folder: Path) -> bool:
    return any(map(has_known_channels, files_in(folder)))


def _begins_with_a_huge_line(path: Path) -> bool:
    """No file of calls does, and the reader of calls would hold many such lines at once."""
    try:
        start = first_bytes(path, _HUGE_LINE_BYTES) if path.is_file() else b""
    except InputError:
        return False
    return len(start) == _HUGE_LINE_BYTES and b"\n" not in start and b"\r" not in start

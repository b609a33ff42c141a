"""A table of runs: a row for each, with the paths of its two graphs, its labels, and how it is read."""

import csv
import io
import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple

from sidviz.formats.common.text import decode, normalise
from sidviz.formats.tables.table import cell_name, delimiter_of, number
from sidviz.graph import GraphError
from sidviz.graph.notes import Note, doubt
from sidviz.graph.phrases import isolated
from sidviz.studies.choices import COLUMNS, SIDES, from_row
from sidviz.studies.finding.folders import Folder
from sidviz.studies.finding.patterns import Located, with_numbers
from sidviz.studies.finding.probes import sampled
from sidviz.studies.results import PATHS_FROM, RESERVED, check_labels
from sidviz.studies.runs import SHD_COLUMNS

_HEAD = 4096
_KNOWN_COLUMNS = (*SIDES, *COLUMNS, PATHS_FROM)
_MOST_TITLE_LINES = 10
_Records = list[dict[str, str]]


class RunTable(NamedTuple):
    name: str
    runs: list[Located]
    notes: tuple[Note, ...]
    is_output: bool
    """Whether a study wrote it."""


def is_table(name: str, folder: Folder) -> bool:
    """Whether a file has the two columns, with paths in them. Metrics may be headed true and estimate too."""
    if not name.lower().endswith((".csv", ".tsv", ".txt")):
        return False
    try:
        if b"estimate" not in folder.read(name, _HEAD).replace(b"\0", b"").lower():
            return False
        records = _records(folder.read(name))
    except GraphError:
        return False
    paths = [_path(record["estimate"]) for record in sampled(records, 20)]
    if any(folder.exists(posixpath.join(start, path)) for start in _starts(name, records) for path in paths):
        return True
    return all(re.search(r"\.[A-Za-z]\w*$", path) and number(path) is None for path in paths)


def read_table(name: str, folder: Folder, *, as_text: bool = False) -> RunTable:
    """The runs of a table. Scores that it has from an earlier study are dropped, to be taken anew.

    ``as_text`` is for a saved study, whose manifest says which columns are labels, and of what type.
    """
    records = _records(folder.read(name))
    is_output = "sid_lower" in records[0]
    scores = RESERVED if as_text else (*RESERVED, *SHD_COLUMNS.values())
    own = (*_KNOWN_COLUMNS, *scores) if is_output or as_text else _KNOWN_COLUMNS
    check_labels(labels := [column for column in records[0] if column and column not in own])
    start, notes = _start(name, records, folder, is_output)
    runs = []
    for place, record in enumerate(records, 1):
        try:
            chosen = from_row(record)
        except GraphError as error:
            raise GraphError(f"Run {place} of {isolated(name)}: {error}") from None
        true, estimate = (_joined(start, record[side], folder) for side in SIDES)
        runs.append(Located(true, estimate, {label: record[label] for label in labels}, chosen))
    return RunTable(name, runs if as_text else with_numbers(runs), notes, is_output)


def _records(data: bytes) -> _Records:
    """The rows below the header, which may have a title or Excel's ``sep=`` above it."""
    lines = normalise(decode(data)[0]).split("\n")
    try:
        for place, line in enumerate(lines[:_MOST_TITLE_LINES]):
            rows = csv.reader(io.StringIO("\n".join(lines[place:])), delimiter=delimiter_of([line]))
            header = [_column(cell) for cell in next(rows, [])]
            if set(SIDES) <= set(header):
                break
        else:
            raise GraphError(
                "A table of runs needs the columns “true” and “estimate”, with paths. "
                "Or give a folder, a zip or two patterns."
            )
        cells = [[cell_name(cell.strip()) for cell in row] for row in rows if "".join(row).strip()]
    except csv.Error as error:
        raise GraphError(f"The table of runs cannot be read: {error}.") from None
    if twice := next((name for name in header if name and header.count(name) > 1), None):
        raise GraphError(f"The table of runs has two columns called “{isolated(twice)}”.")
    if not cells:
        raise GraphError("The table has no runs.")
    return [dict(zip(header, row + [""] * len(header))) for row in cells]


def _column(cell: str) -> str:
    """A column's name. Those that mean something are known in any case, and a label keeps its spelling."""
    name = cell_name(cell.strip())
    known = re.sub("[ -]", "_", name.lower())
    return known if known in _KNOWN_COLUMNS else name


def _start(name: str, records: _Records, folder: Folder, is_output: bool) -> tuple[str, tuple[Note, ...]]:
    """The folder that the paths start from: the first in which most of the estimates are."""
    paths = [_path(record["estimate"]) for record in sampled(records, 50)]
    counts = {
        start: sum(folder.exists(posixpath.join(start, path)) for path in paths)
        for start in _starts(name, records)
    }
    if records[0].get(PATHS_FROM) and counts[stated := next(iter(counts))]:
        return stated, ()
    best, *others = [start for start, count in counts.items() if count == max(counts.values())]
    places = {posixpath.normpath(posixpath.join(folder.start, start, paths[0])) for start in (best, *others)}
    if is_output and counts[best] and len(places) > 1:
        text = (
            f"The paths of {isolated(name)} were taken to start from {isolated(best or '.')}, but "
            f"files of the same names are also below {isolated(others[0] or '.')}. "
            f"A column {PATHS_FROM} settles it."
        )
        return best, (doubt("table-folder", text),)
    return best, ()


def _starts(name: str, records: _Records) -> Iterator[str]:
    """The folders to try: where the table says, its own, the current one, and those above its own."""
    own = posixpath.dirname(name)
    if stated := records[0].get(PATHS_FROM):
        start = posixpath.normpath(posixpath.join(own, _path(stated)))
        yield "" if start == "." else start
    yield from (own, "")
    while own != (own := posixpath.dirname(own)):
        yield own


def _joined(start: str, cell: str, folder: Folder) -> str:
    """A file's path from a cell. A backslash parts folders, unless a file really has one in its name."""
    literal = posixpath.join(start, cell) if cell else "(an empty cell)"
    return literal if "\\" not in cell or folder.exists(literal) else posixpath.join(start, _path(cell))


def _path(cell: str) -> str:
    return cell.replace("\\", "/")

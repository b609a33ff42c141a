"""Cytoscape's simple interaction format: a source, a relation and any number of targets on each line."""

import re

from sidviz.formats.common.attributes import MarkReader
from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import ARROW, Found
from sidviz.formats.common.text import QUOTED, unquote
from sidviz.formats.tables.table import delimiter_of
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown

_RELATION = re.compile(
    r"p[pdrm]|rc|cr|gl|mp|[-+]1?|1|(?:un|bi)?directed|causes|affects|influences|interacts(?:[ _-]with)?|binds"
    r"|(?:activat|inhibit|(?:up|down)?-?regulat|repress|promot|stimulat|phosphorylat)(?:es|s|ion)|controls-\S+",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+]?[\d.,]++(?:e[-+]?\d++)?|true|false|nan?|[TF]", re.IGNORECASE)


def _fits(lines: list[str]) -> bool:
    """Whether the lines are SIF.

    Three cells could be any table, so the relations must be well known and never used as nodes.
    """
    rows = [row for row in map(_cells, lines) if len(row) > 1]
    if not rows or not all(len(row) > 2 and _RELATION.fullmatch(row[1]) for row in rows):
        return False
    if delimiter_of(lines) in ",;" and all(re.search("[,;]", line) for line in lines[1:]):
        return False  # As in "imports + exports,GDP".
    if all(row[1] == "-" for row in rows):  # A dash between two names is an undirected edge.
        return False
    targets = {name for row in rows for name in row[2:]}
    names = targets | {row[0] for row in rows}
    if any(_NUMBER.fullmatch(name) for name in targets - {"T", "F", "t", "f"}) or targets <= {"T", "F"}:
        return False
    return not any(row[1] in names for row in rows)


def read(text: str) -> Found:
    graph, marks, relations = Collector(), MarkReader(), dict[str, None]()
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("#") or not (cells := _cells(line)):
            continue
        if len(cells) == 2:
            raise GraphError(f"Line {number}: a line of SIF has a source, a relation and a target.")
        graph.node(cells[0])
        for target in cells[2:]:
            ends = marks.ends({"relation": cells[1]}, ARROW, cells[0], target)
            graph.edge(cells[0], target, ends)
            if ends == ARROW:
                relations[cells[1]] = None
    if relations:
        which = listing(map(shown, relations))
        graph.notes.assume(
            "relations", f"These relations were read as arrows from the first name on the line: {which}."
        )
    return graph.found(feedback=True)


def _cells(line: str) -> list[str]:
    cells = line.split("\t") if "\t" in line else re.findall(rf"{QUOTED}|\S++", line)
    return [unquote(cell.strip()) for cell in cells if cell.strip()]


FORMAT = Format(
    "sif", "SIF", read, resembles=lambda sample: sample.has_only_cells and _fits(sample.written[:200])
)

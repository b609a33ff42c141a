"""One edge per row. Which column holds what has been decided in columns.py."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from sidviz.formats.common import bare_names, edge_count
from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import ARROW, HEAD, LINE, TAIL, EndMarks, Found
from sidviz.formats.common.matrices import mirrored
from sidviz.formats.common.roles import Choices, Roles, UnclearColumns
from sidviz.formats.common.verdicts import accepts
from sidviz.formats.tables import column_words
from sidviz.formats.tables.columns import data_table, decide
from sidviz.formats.tables.table import Table, cell_name, csv_text, number, numbered
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import counted, listing, shown

_MARKS = {"mark", "from-mark", "to-mark", "directed", "undirected", "bidirected", "share"}
_MISSING = {"", "na", "nan", "<na>", "none", "null"}
_BULLET = re.compile(r"\A(?:[-*•]|\d++[.)])\s++")
_ANSWERS = {"yes": 1.0, "y": 1.0, "no": 0.0, "n": 0.0}
# For each column of flags, the value that makes an edge no arrow, and what it is then.
_FLAGS = {"directed": (False, LINE), "undirected": (True, LINE), "bidirected": (True, (HEAD, HEAD))}


def from_rows(header: list[str], rows: Iterable[list[str]], choices: Choices) -> Found:
    """Reads cells that do not come from a file. Line 1 is the header."""
    stripped = ([cell.strip() for cell in row] for row in chain([header], rows))
    return read(numbered(stripped), replace(choices, header=True))


def read(table: Table, choices: Choices) -> Found:
    roles = decide(table, choices)
    try:
        if table.lines and not roles.stated:
            _check_brackets(table, roles)
        has_lists = {"parents", "children"}.intersection(roles.columns)
        found = _lists(table, roles) if has_lists else _edges(table, roles)
    except GraphError as error:
        if type(error) is not GraphError:
            raise
        raise UnclearColumns(str(error), roles) from None
    found.notes[:0] = roles.notes
    found.roles = roles
    return found


def _check_brackets(table: Table, roles: Roles) -> None:
    """Refuses lines such as ``add_edge(a, b)``, whose comma does not part two names."""
    for row in table.head[roles.start :]:
        cells, line = row.cells + [""] * roles.width, table.lines[row.line - 1]
        a, b = cells[roles.columns["from"]], cells[roles.columns["to"]]
        is_in_angles = a.startswith("<") and b.endswith(">") and ">" not in a
        is_split = is_in_angles or _left_open(a) > 0 > _left_open(b)
        if is_split and '"{}"'.format(a.replace('"', '""')) not in line:
            raise GraphError(
                f"Line {row.line}: {shown(line.strip())} holds more than two names. Write the edge as "
                "a -> b or a,b. If the brackets belong to the names, put each name in double quotes."
            )


def _has_bullets(table: Table, roles: Roles) -> bool:
    """Whether each line starts as in a list, while no second node starts that way."""
    if roles.header or not table.lines or (roles.columns["from"], roles.columns["to"]) != (0, 1):
        return False
    rows = table.head[roles.start :]
    return len(rows) > 1 and all(
        _BULLET.match(table.lines[row.line - 1].lstrip())
        and _BULLET.match(row.cells[0])
        and not any(map(_BULLET.match, row.cells[1:]))
        for row in rows
    )


def _check_one_header(table: Table, roles: Roles, found: Found) -> None:
    """Refuses two files joined end to end, whose second header is an edge that touches no other."""
    cells = roles.header or table.head[roles.start].cells
    names = [(cells + [""] * roles.width)[roles.columns[end]] for end in ("from", "to")]
    if [name.lower() for name in names] not in (["from", "to"], ["source", "target"]):
        return
    touches = np.isin(found.edges, [node for node, name in enumerate(found.nodes) if name in names])
    is_header = touches.all(axis=1)
    repeats = is_header.sum() - (0 if roles.header else 1)
    if repeats > 0 and not is_header.all() and not touches[~is_header].any():
        raise GraphError(f"The header {shown(','.join(names))} comes again. Keep one table per file.")


def _left_open(cell: str) -> int:
    """How many more brackets a cell opens than it closes."""
    return sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))


def _edges(table: Table, roles: Roles) -> Found:
    """Reads a table with a row for each edge."""
    graph, columns = Collector(), roles.columns
    source, target, weight_at = columns["from"], columns["to"], columns.get("weight")
    if roles.start < len(table.head) and not table.indent:
        body = table.lines[table.head[roles.start].line - 1 :]
        edge_count.check_rows(body, table.delimiter, target, weight_at)
    has_marks = bool(_MARKS.intersection(columns))
    if has_bullets := _has_bullets(table, roles):
        graph.notes.assume("row-numbers", "The bullets or numbers before the edges were left out.")
    lone, rows, zeros, padding = [], 0, 0, [""] * roles.width
    for row in table.rows(roles.start):
        if row.length > roles.width:
            raise GraphError(f"Line {row.line} has {row.length} cells, but the edges have {roles.width}.")
        cells = row.cells + padding
        a, b = cell_name(cells[source]), cell_name(cells[target])
        if has_bullets:
            a = _BULLET.sub("", a)
        if not a:
            raise GraphError(f"Line {row.line}: the edge has no first node.")
        if not b or ("mark" in columns and {b.lower(), cells[columns["mark"]].lower()} <= _MISSING):
            graph.node(a)
            lone.append(a)
            continue
        weight = math.nan if weight_at is None else _number(cells[weight_at], "weight", row.line)
        if weight == 0:
            graph.node(a)
            graph.node(b)
            zeros += 1
        else:
            ends = _ends(cells, columns, row.line) if has_marks else ARROW
            graph.edge(a, b, ends, weight, {"lag": cells[columns["lag"]]} if "lag" in columns else None)
            for column, name in roles.verdicts.items():
                if (is_yes := accepts(roles.name(column), cells[column])) is not None:
                    graph.verdicts[name][rows] = is_yes
            rows += 1
    found = graph.found()
    if rows:
        _check_one_header(table, roles, found)
    size, notes = len(found.nodes), found.notes
    distinct = len(np.unique(np.ravel_multi_index((*found.edges.T, *found.ends.T), (size, size, 3, 3))))
    if rows > 10 and rows > 3 * distinct and not (has_marks or roles.feedback or roles.stated):
        raise GraphError(data_table(f"{rows:,} rows repeat {counted(distinct, 'pair')} of values"))
    if "share" in columns:
        text = "Each pair got the direction with the greater share, or none if both have half."
        notes.assume("direction-by-share", text)
    elif rows > distinct:
        notes.assume("repeated-rows", f"{counted(rows - distinct, 'repeated row')} counted once.")
    if zeros:
        notes.assume("zero-weights", f"{counted(zeros, 'row')} with weight 0 gave no edge.")
    if zeros and roles.name(columns["weight"]) == "strength" and "share" not in columns:
        text = "If “strength” holds p-values, 0 is the strongest arc. Then choose no column for the weight."
        notes.doubt("p-values", text)
    if lone:
        notes.assume(
            "lone-rows", lambda name: f"Rows with one name were read as nodes: {listing(map(name, lone))}."
        )
    if lone and rows and table.delimiter == "|" and not roles.header:
        text = "Each row a|b was read as a → b. If b is the parent, write [a|b] instead."
        notes.doubt("bar-as-arrow", text)
    _note_odd_names(found, roles)
    # Where even the header is quoted, as in our own files, only a list in a cell may be several nodes.
    is_quoted = roles.stated and table.lines and table.lines[table.head[0].line - 1].startswith('"')
    unsettled = [name for name in found.nodes if not is_quoted or re.search("[,;]", name)]
    bare_names.several_nodes(unsettled, graph.index, notes)
    # bnlearn lists an undirected edge both ways. A list that scores each direction means two arrows.
    opposite = mirrored(size, found.edges[:, 0], found.edges[:, 1])
    unequal = found.weighted and (found.weights != found.weights[opposite])[opposite >= 0].any()
    found.feedback = bool(zeros or unequal or has_marks or roles.feedback)
    return found


def _note_odd_names(found: Found, roles: Roles) -> None:
    """Points out nodes that may have been meant as something else: several, none, or a sum."""
    nodes, notes = found.nodes, found.notes
    if not roles.stated and (odd := [shown(name) for name in nodes if re.search(r": | [#|] ", name)]):
        notes.assume("whole-names", f"Each of these was read as one name: {listing(odd)}.")
    for node, name in enumerate(nodes):
        if name.lower() in _MISSING and node not in found.edges[:, 0]:
            text = f"{shown(name)} was read as a node. If it means none, leave its cells blank."
            notes.assume("none-as-node", text)
    if lists := [shown(name) for name in nodes if name.startswith(("['", "('", "{'"))]:
        notes.doubt("several-nodes", f"Each of these lists was read as one node: {listing(lists)}.")
    is_total = found.has_edges and nodes[-2:][0].lower() == "total" and number(nodes[-1]) is not None
    if is_total and len(nodes) - 2 not in found.edges[:, 1]:
        notes.doubt("total-row", "The row “Total” was read as an edge. If it is a sum, remove it.")


def _number(cell: str, what: str, line: int) -> float:
    """A cell as a finite number, which may be written as a percentage, or as yes or no."""
    value = number(cell[:-1]) if cell.endswith("%") else _ANSWERS.get(cell.lower(), number(cell))
    if value is None or not math.isfinite(value):
        raise GraphError(f"Line {line}: the {what} {shown(cell)} is NaN or no number.")
    return value / 100 if cell.endswith("%") else value


def _ends(cells: list[str], columns: dict[str, int], line: int) -> EndMarks:
    """The marks of a row's edge. Where several columns tell, the later one here wins."""
    ends = ARROW
    if "mark" in columns:
        if (marked := column_words.mark(cells[columns["mark"]])) is None:
            raise GraphError(
                f"Line {line}: {shown(cells[columns['mark']])} is no mark such as ->, -- or o->. "
                "Replace it by one, or choose no column for the mark to read every row as an arrow."
            )
        ends = marked
    if "from-mark" in columns:
        ends = _endpoint(cells[columns["from-mark"]], line), ends[1]
    if "to-mark" in columns:
        ends = ends[0], _endpoint(cells[columns["to-mark"]], line)
    if "share" in columns:
        share = _number(cells[columns["share"]], "direction", line)
        if share <= 0.5:
            ends = LINE if share == 0.5 else (HEAD, TAIL)
    for role, (when, then) in _FLAGS.items():
        if role in columns and bool(_number(cells[columns[role]] or str(not when), "flag", line)) == when:
            ends = then
    return ends


def _endpoint(cell: str, line: int) -> int:
    if (mark := column_words.endpoint(cell)) is None:
        raise GraphError(f"Line {line}: the endpoint {shown(cell)} is not tail, arrow or circle.")
    return mark


def _lists(table: Table, roles: Roles) -> Found:
    """Reads a table with a row for each node, and its parents or its children."""
    own, listed = ("to", "parents") if "parents" in roles.columns else ("from", "children")
    node_at, list_at = roles.columns[own], roles.columns[listed]
    graph, lists = Collector(), []
    for row in table.rows(roles.start):
        cells = row.cells + [""] * roles.width
        if not (node := cell_name(cells[node_at]).removesuffix(":")):
            raise GraphError(f"Line {row.line} names no node.")
        graph.node(node)
        # A list that was not quoted runs on into further cells.
        lists.append((node, ",".join(cells[list_at:]) if list_at == roles.width - 1 else cells[list_at]))
    declared = set(graph.index)
    for node, text in lists:
        for other in _listed(text.strip(","), declared):
            graph.edge(*((other, node) if listed == "parents" else (node, other)))
    return graph.found(feedback=True)


def _listed(text: str, declared: set[str]) -> list[str]:
    """The names in a list of parents or children. ``declared`` holds the nodes that have a row."""
    if text in declared:
        return [text]
    if text.lower() in _MISSING | {"-", "–", "—", "∅", "set()", "character(0)", "(none)"}:
        return []
    if text[0] + text[-1] in ("[]", "()", "{}"):
        text = text[1:-1]
    names: list[str] = []
    for part in re.split(r"[,;|]", text):
        name = part.strip().strip("'\"")
        pieces = name.replace("+", " ").replace(":", " ").split()
        if name not in declared and len(pieces) > 1 and declared.intersection(pieces):
            if not declared.issuperset(pieces):
                raise GraphError(f"{shown(name)} may be one name or several. Give each node a row.")
            names += pieces
        elif name:
            names.append(name)
    return names


def write(graph: Graph) -> str:
    """A graph as an edge list.

    An isolated node has a row of its own. Without a column of marks, ``a -- b`` is listed both ways.
    """
    isolated = [name for name, around in zip(graph.nodes, graph.adjacent_masks) if not around]
    header = ("from", "to") if not {"from", "to"} & set(graph.nodes) else ("From node", "To node")
    if not graph.marks:
        return csv_text([header, *map(graph.names, graph.cells.tolist()), *((name, "") for name in isolated)])
    rows = [(a, b, "directed") for a, b in graph.directed]
    rows += [(a, b, "undirected") for a, b in graph.undirected]
    rows += [(a, b, symbol) for a, symbol, b in graph.marked]
    return csv_text([(*header, "mark"), *rows, *((name, "", "") for name in isolated)])


FORMAT = Format("edge-list", "edge list", read, Writer("Edge list", "csv", write, holds_hidden=False))

"""One edge per row, with or without a header, row numbers, weights or a column of arrows."""

import math
import re
from dataclasses import dataclass

from sidviz.formats import edge_count
from sidviz.formats.arrows import SYMBOL
from sidviz.formats.found import ARROW, Collector, Found, ends_of
from sidviz.formats.table import Row, Table, cell_name, csv_text, number
from sidviz.graph import Graph, GraphError
from sidviz.graph.convert import mirrored
from sidviz.graph.phrases import Note, counted, joined, listing, shown

_FROM = {"from", "source", "src", "cause", "parent", "tail", "regulator", "tf", "von", "ursache", "start"}
_TO = {"to", "target", "dst", "dest", "destination", "effect", "child", "head", "nach", "wirkung", "end"}
_WEIGHT = {
    "weight",
    "weights",
    "score",
    "strength",
    "coefficient",
    "coef",
    "value",
    "importance",
    "confidence",
}
_TYPES = {"directed": "->", "undirected": "--", "bidirected": "<->"}
_SYMBOL = re.compile(SYMBOL)
_NUMBERED = re.compile(r"(v|x|var|variable|node|vertex|gene|col|column)[ _.]?([12ab])")
_TITLE_ROWS = 10


@dataclass
class _Layout:
    start: int
    source: int = 0
    target: int = 1
    symbol: int | None = None
    weight: int | None = None
    width: int = 2


def keyword_header(table: Table) -> int | None:
    """Which of the first rows, if any, names the columns with words such as “from” and “to”."""
    for place, row in enumerate(table.head[:_TITLE_ROWS]):
        words = _words(row)
        if _FROM.intersection(words) and _TO.intersection(words) and row.filled <= 12:
            below = {cell for later in table.head[place + 1 :] for cell in later.cells}
            # In "cause,effect / effect,cost", the words are nodes.
            if not any(cell in below for cell, word in zip(row.cells, words) if word in _FROM | _TO):
                return place
    return None


def read(table: Table) -> Found:
    graph = Collector()
    layout = _layout(table, graph.notes)
    if layout.start < len(table.head) and not table.indent:
        body = table.lines[table.head[layout.start].line - 1 :]
        edge_count.check_rows(body, table.delimiter, layout.target, layout.weight)
    lone, rows, zeros = [], 0, 0
    for row in table.rows(layout.start):
        if row.length > layout.width:
            raise GraphError(f"Line {row.line} has {row.length} cells, but the edges have {layout.width}.")
        cells = row.cells + [""] * layout.width
        a, b = cell_name(cells[layout.source]), cell_name(cells[layout.target])
        if not a:
            raise GraphError(f"Line {row.line}: the edge has no first node.")
        if not b:
            graph.node(a)
            lone.append(a)
            continue
        ends, weight = ARROW, math.nan
        if layout.symbol is not None:
            if not (symbol := _symbol(cells[layout.symbol])):
                raise GraphError(f"Line {row.line}: {shown(cells[layout.symbol])} is not ->, <- or --.")
            ends = ends_of(symbol)
        if layout.weight is not None:
            value = number(cells[layout.weight])
            if value is None or not math.isfinite(value):
                raise GraphError(
                    f"Line {row.line}: the weight {shown(cells[layout.weight])} is NaN or no number."
                )
            weight = value
        if weight == 0:
            graph.node(a)
            graph.node(b)
            zeros += 1
        else:
            graph.edge(a, b, ends, weight)
            rows += 1
    found = graph.found()
    distinct = len(set(map(tuple, found.edges.tolist())))
    if rows > 10 and rows > 3 * distinct:
        raise _data_table(f"{rows:,} rows repeat {counted(distinct, 'pair')} of values")
    if rows > distinct:
        found.notes.append(f"{counted(rows - distinct, 'repeated row')} counted once.")
    if zeros:
        found.notes.append(f"{counted(zeros, 'row')} with weight 0 gave no edge.")
    if lone:
        found.notes.append(
            Note.of(lambda name: f"Rows with one name were read as nodes: {listing(map(name, lone))}.")
        )
    # bnlearn lists an undirected edge both ways. A list that scores each direction means two arrows.
    opposite = mirrored(len(found.nodes), found.edges[:, 0], found.edges[:, 1])
    unequal = found.weighted and (found.weights != found.weights[opposite])[opposite >= 0].any()
    found.feedback = bool(zeros or unequal or layout.symbol is not None)
    return found


def _layout(table: Table, notes: list[str]) -> _Layout:
    head = table.head
    if (place := keyword_header(table)) is not None:
        layout = _by_keywords(head[place], head[place + 1 :], place + 1, notes)
    else:
        place = 0
        while place < len(head) - 1 and head[place].filled == 1:
            place += 1
        layout = _by_content(head, place)
        if _is_header(head[place], head[place + 1 :], layout, notes):
            notes.append(f"Line {head[place].line} was read as a header, not as an edge.")
            layout.start += 1
        elif not any(" " in row.cells[0] for row in head[:place]):
            layout.start = place = 0
    if place:
        notes.append(f"The text above line {head[place].line} was skipped as a title.")
    return layout


def _by_keywords(header: Row, body: list[Row], start: int, notes: list[str]) -> _Layout:
    words = _words(header)
    if body and all(len(row.cells) == len(words) + 1 and row.cells[0].isdigit() for row in body):
        words = ["", *words]  # R leaves out the name of the column of row numbers.
    source, target = (next(k for k, word in enumerate(words) if word in kind) for kind in (_FROM, _TO))
    others = [k for k in range(len(words)) if k not in (source, target)]
    symbol = next((k for k in others if any(_symbol(cell) for cell in _column(body, k))), None)
    weight = next((k for k in others if words[k] in _WEIGHT), None)
    extra = [k for k in others if k > max(source, target) and k not in (symbol, weight) and words[k]]
    if weight is None and len(extra) == 1 and _are_numbers(_column(body, extra[0])):
        weight = extra.pop()
        notes.append(f"The column {shown(words[weight])} was read as weights.")
    if extra:
        notes.append(f"Columns that were not used: {listing(shown(words[k]) for k in extra)}.")
    return _Layout(start, source, target, symbol, weight, len(words))


def _by_content(head: list[Row], start: int) -> _Layout:
    body = head[start + 1 :] or head[start:]
    width = max(2, *(row.length for row in body))
    columns = [k for k in range(width) if _column(body, k) or width == 2]
    symbol = next((k for k in columns[1:] if any(_symbol(cell) for cell in _column(body, k))), None)
    if symbol is not None:
        at = columns.index(symbol)
        columns.remove(symbol)
        if at < len(columns) and _SYMBOL.fullmatch(cell_name(_column(body, symbol)[0])):
            # The nodes stand on either side of their arrow.
            last = (
                columns[-1] if len(columns) == at + 2 and _are_numbers(_column(body, columns[-1])) else None
            )
            return _Layout(start, columns[at - 1], columns[at], symbol, last, width)
    counts = [cell.rstrip(".") for cell in _column(body, 0)]
    counting = all(cell.isdecimal() and len(cell) < 10 for cell in counts) and len(set(counts)) == len(counts)
    if len(columns) > 2 and counting and (len(columns) > 3 or not _is_weight(head[start], body, columns)):
        columns.pop(0)
    if len(columns) == 2 or (len(columns) == 3 and _are_numbers(_column(body, columns[2]))):
        return _Layout(start, columns[0], columns[1], symbol, (*columns, None)[2], width)
    if len(body) > width:
        raise _data_table(f"line {body[0].line} has {width} values")
    raise GraphError(
        f"Line {body[0].line}: {shown(' '.join(body[0].cells))} is neither an edge nor a row of a matrix. "
        "Write edges as a -> b, or as columns: from, to and perhaps a weight."
    )


def _is_weight(top: Row, body: list[Row], columns: list[int]) -> bool:
    """Of three columns that start with distinct numbers: is the last a weight, or the first a row number?"""
    if not _are_numbers(_column(body, columns[2])):
        return False
    return (
        bool(top.cells[0])
        and len(top.cells) >= len(body[0].cells)
        and _are_numbers(_column(body, columns[1]))
    )


def _is_header(top: Row, body: list[Row], layout: _Layout, notes: list[str]) -> bool:
    if not body:
        return False
    cells = top.cells + [""] * layout.width
    if layout.symbol is not None:
        return not _symbol(cells[layout.symbol])
    if layout.source and not cells[0].rstrip(".").isdecimal():
        return True
    if layout.weight is not None and cells[layout.weight] and number(cells[layout.weight]) is None:
        return True
    names = [cells[layout.source], cells[layout.target]]
    later = _column(body, layout.source) + _column(body, layout.target)
    if _are_numbers(later) and not any(number(name) is not None for name in names):
        return True
    first, second = (_NUMBERED.fullmatch(name.lower()) for name in names)
    if first and second and first[1] == second[1] and first[2] < second[2]:
        if not any(re.fullmatch(rf"{first[1]}[ _.]?\w\d*", name.lower()) for name in later):
            return True
        if first[1] != "v":
            return False
    elif set(names) & set(later):
        return False
    notes.append(
        Note.of(
            lambda name: (
                f"Line {top.line} was read as the edge {joined('→', map(name, names))}. "
                "A header would be “from,to”."
            )
        )
    )
    return False


def _words(row: Row) -> list[str]:
    return [re.sub(r"[ _.]?(node|id|name|gene|variable)$", "", cell.lower()) for cell in row.cells[:200]]


def _column(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def _are_numbers(cells: list[str]) -> bool:
    return 2 * sum(number(cell) is not None for cell in cells) > len(cells)


def _symbol(cell: str) -> str | None:
    cell = cell_name(cell)
    return cell if _SYMBOL.fullmatch(cell) else _TYPES.get(cell.lower())


def _data_table(evidence: str) -> GraphError:
    return GraphError(
        f"This looks like a data table, not a graph: {evidence}. Estimate a graph from it first."
    )


def write(graph: Graph) -> str:
    """As bnlearn does, an undirected edge is listed both ways. An isolated node has a row of its own."""
    isolated = sorted(set(range(graph.size)).difference(graph.cells.ravel().tolist()))
    header = ("from", "to") if not {"from", "to"} & set(graph.nodes) else ("From node", "To node")
    return csv_text(
        [header, *map(graph.names, graph.cells.tolist()), *((graph.nodes[k], "") for k in isolated)]
    )

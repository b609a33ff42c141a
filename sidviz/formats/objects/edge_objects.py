"""Edges listed in Python: as tuples, or as the rows of a DataFrame. Either can also be a matrix."""

import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from sidviz.formats.common.collector import stated_weight
from sidviz.formats.common.found import ARROW, LINE, EndMarks, Found, check_edge_count, ends_of
from sidviz.formats.common.roles import Choices
from sidviz.formats.common.verdicts import is_telling
from sidviz.formats.lagged.choice import CHOICE, NeedsLags
from sidviz.formats.objects.libraries import ListedEdge, found_of, has_codes, stated_ends
from sidviz.formats.tables import edge_list
from sidviz.formats.tables.table import number
from sidviz.graph import GraphError
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import shown

_SYMBOL = re.compile(r"[<o]?-{1,2}[>o]?|---|[→←↔]")
_END_COLUMNS = ({"from", "to"}, {"source", "target"}, {"cause", "effect"}, {"parent", "child"})


def is_edge(row: object) -> bool:
    return isinstance(row, tuple | list) and len(row) in (2, 3)


def lists_edges(rows: Sequence[Any]) -> bool:
    """Whether these are edges rather than the rows of a matrix. Whatever is a valid matrix stays one."""
    if not all(map(is_edge, rows)):
        return False
    if not rows or any(isinstance(end, str | tuple) for row in rows for end in row):
        return True
    if not all(isinstance(row, tuple) and all(isinstance(end, Integral) for end in row[:2]) for row in rows):
        return False
    if any(len(row) != len(rows) or isinstance(row[-1], Mapping) for row in rows):
        return True
    has_diagonal = any(row[place] for place, row in enumerate(rows))
    return has_diagonal and all(row[0] != row[1] for row in rows) and max(max(row[:2]) for row in rows) > 1


def from_view(view: Any, weighted: bool, lags: str | None) -> Found:
    """Reads an edge view of networkx. Only its class shows whether edges have a direction and a key."""
    name = type(view).__name__
    has_keys = "Multi" in name and ("Data" not in name or view.keys)
    rows = [row[:2] + row[3:] if has_keys else row for row in view]
    return from_tuples(rows, weighted, lags, ARROW if name.startswith(("In", "Out")) else LINE)


def from_tuples(rows: Sequence[Any], weighted: bool, lags: str | None, usual: EndMarks = ARROW) -> Found:
    """Reads edges (a, b), which may have a weight, attributes or a symbol such as ``--`` as well.

    If lags are asked for, a number is a lag. So is the step in ends such as ("x", -1).
    """
    check_edge_count(len(rows))
    notes = Notes()
    if _starts_with_header(rows):
        notes.assume(
            "header", f"The first row, {shown(', '.join(rows[0]))}, was read as a header, not as an edge."
        )
        rows = rows[1:]
    index: dict[str, int] = {}
    weighted = weighted or has_codes(rows)

    def edges() -> Iterator[ListedEdge]:
        for row in rows:
            a, b, *rest = row
            third = rest[0] if rest else None
            if rest and _is_symbol(b):
                b, third = third, b
            lag = None
            if _has_time(a):
                if lags is None:
                    raise NeedsLags.of(f"The edge {shown(str(row))} has a lag.")
                lag, a, b = a[1] - (b[1] if _has_time(b) else 0), a[0], b[0] if _has_time(b) else b
            if not all(isinstance(end, str | Integral) for end in (a, b)):
                raise GraphError(f"The edge {shown(str(row))} does not join two names or whole numbers.")
            ends, weight, attributes = usual, None, {}
            if _is_symbol(third):
                ends = ends_of(str(third))
            elif isinstance(third, Mapping):
                ends = stated_ends(third) or usual
                weight = third.get("weight") if weighted else None
                attributes = dict(third)
            elif isinstance(third, str) and is_telling("", third):
                attributes = {"verdict": third}
            elif isinstance(third, Real) and lags and lag is None:
                lag = third
            elif isinstance(third, Real) or third is None:
                weight = third
            else:
                raise GraphError(
                    f"The third item of {shown(str(row))} is no weight and no edge. "
                    "Write a number, ->, --, <-> or o->."
                )
            first, second = (index.setdefault(str(end), len(index)) for end in (a, b))
            yield first, second, ends, stated_weight(weight, str(a), str(b)), {"lag": lag} | attributes

    listed = list(edges())
    numbers = [row[-1] for row in rows if len(row) == 3 and isinstance(row[-1], Integral)]
    may_be_lags = len(numbers) == len(rows) and set(numbers) - {-1, 1} and not isinstance(numbers[0], bool)
    if may_be_lags and not (lags or weighted):
        text = f"The whole numbers may be lags. If not, choose the coding “weights”. {CHOICE}"
        notes.doubt("lags-ignored", text, lags="nodes")
    found = found_of(list(index), listed)
    found.notes[:0] = notes
    return found


def _starts_with_header(rows: Sequence[Any]) -> bool:
    """Whether the first row is a header, as with csv.reader, and its words are in no edge."""
    names = [str(cell).lower() for cell in rows[0]] if len(rows) > 1 and isinstance(rows[0], list) else []
    if names not in (["from", "to"], ["source", "target"]):
        return False
    return not any(str(end).lower() in names for row in rows[1:] for end in row[:2])


def _has_time(end: object) -> bool:
    """Whether an end is a variable and its step in time, as ("x", -1) is."""
    return isinstance(end, tuple) and len(end) == 2 and isinstance(end[1], Integral)


def _is_symbol(item: object) -> bool:
    return isinstance(item, str) and item != "-" and bool(_SYMBOL.fullmatch(item))


def with_row_names(frame: Any) -> Any:
    """The frame with its first column as the index, if it is a matrix read without ``index_col``."""
    if len(frame) and frame.shape[1] == len(frame) + 1:
        names = [str(name) for name in frame.iloc[:, 0]]
        if set(names) == {str(name) for name in frame.columns[1:]}:
            return frame.iloc[:, 1:].set_axis(names)
    return frame


def frame_lists_edges(frame: Any) -> bool:
    """Whether the rows of a DataFrame are edges, rather than those of a matrix or of data."""
    columns = [str(name) for name in frame.columns]
    has_node_rows = set(columns) == {str(name) for name in frame.index} and columns[:1] != ["0"]
    if len(columns) < 2 or has_node_rows:
        return False
    worded = [place for place in range(len(columns)) if _has_words(frame.iloc[:, place])]
    if any(ends <= {name.casefold() for name in columns} for ends in _END_COLUMNS):
        if len(frame) != len(columns) or worded:
            return True
        # Above a square of numbers that is larger or has a zero diagonal, these are the names of two nodes.
        return len(columns) <= 3 and any(number(str(frame.iat[k, k])) != 0 for k in range(len(columns)))
    # Categorical data have words too, but repeat their pairs over and over.
    return len(worded) >= 2 and 2 * len(frame.iloc[:, worded[:2]].astype(str).drop_duplicates()) >= len(frame)


def _has_words(column: Any) -> bool:
    if column.dtype.kind not in "OU":
        return False
    try:
        column.astype(float)
    except (TypeError, ValueError):
        return True
    return False


def from_frame(frame: Any, choices: Choices) -> Found:
    check_edge_count(len(frame))
    cells = frame.astype(object).where(frame.notna(), "")
    rows = [list(map(_text, row)) for row in cells.itertuples(index=False, name=None)]
    return edge_list.from_rows([str(name) for name in frame.columns], rows, choices)


def _text(cell: object) -> str:
    """A cell as text. A missing value makes floats of whole numbers, but 2.0 is still the node 2."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)

"""Which row of an edge list, if any, is its header. `_EVIDENCE` is the whole decision for an unusual one."""

import re
from collections.abc import Callable, Collection
from enum import Enum, auto

from sidviz.formats.common.roles import Choices, Roles
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_content import (
    NUMBERED,
    ROW_NUMBER,
    are_numbers,
    are_signs,
    cells_in,
    counts_rows,
    ends_by_content,
    holds_marks,
    lacks_corner,
    named_ends,
)
from sidviz.formats.tables.column_words import essence, is_mark
from sidviz.formats.tables.table import Row, Table, number
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import joined

_TITLE_ROWS = 10
_PAIRS = {("0", "1"), ("[,1]", "[,2]"), ("i", "j"), ("u", "v"), ("row", "col"), ("row", "column")}


class FirstRow(Enum):
    HEADER = auto()
    EDGE = auto()
    LIKELY_HEADER = auto()
    LIKELY_EDGE = auto()


def find_header(table: Table, choices: Choices, notes: Notes) -> tuple[int, FirstRow]:
    """The first row after any title, and what it is."""
    head = table.head
    if choices.header is not False and (stated := _stated_header(table, choices)) is not None:
        return stated, FirstRow.HEADER
    place = next((k for k, row in enumerate(head) if row.filled > 1), len(head) - 1)
    verdict = FirstRow.HEADER if choices.header else FirstRow.EDGE
    if choices.header is None:
        verdict = _judge(table, head[place], head[place + 1 :], choices.known, notes)
    is_edge = verdict in (FirstRow.EDGE, FirstRow.LIKELY_EDGE)
    return 0 if is_edge and not any(" " in row.cells[0] for row in head[:place]) else place, verdict


def keyword_header(table: Table, known: Collection[str] = ()) -> int | None:
    """Which of the first rows, if any, names the columns with words such as “from” and “to”."""
    for place, row in enumerate(table.head[:_TITLE_ROWS]):
        if row.filled <= 40 and (ends := named_ends(row.cells[:200])):
            body = table.head[place + 1 :]
            above = {cell for title in table.head[:place] for cell in title.cells if cell}
            below = {cell for later in body for cell in later.cells if cell}
            names = [row.cells[k] for k in ends.values()]
            # In "cause,effect / effect,cost", the words are nodes.
            are_nodes = (above | below).intersection(names) or all(name in known for name in names)
            if not (are_nodes or (above and not body) or _heads_matrix(row, body, list(ends.values()))):
                return place
    return None


def _heads_matrix(top: Row, body: list[Row], ends: list[int]) -> bool:
    """Whether words such as “parent” and “child” are the names of nodes above a square of numbers."""
    if len(body) != top.filled or {"from", "source"} & {essence(top.cells[k]) for k in ends}:
        return False
    if not all(number(cell) is not None for row in body for cell in row.cells if cell):
        return False
    has_loop = any(a == b for a, b in zip(*(cells_in(body, k) for k in ends)))
    return has_loop or (len(body) > 2 and not vocabulary.are_column_names(top.cells))


def _stated_header(table: Table, choices: Choices) -> int | None:
    """The row that holds the names of the chosen columns, or else the usual words."""
    wanted = {name for name in (choices.columns or {}).values() if isinstance(name, str)}
    if wanted := {name for name in wanted if not name.isdecimal()}:
        for place, row in enumerate(table.head[:_TITLE_ROWS]):
            if wanted.intersection(row.cells):
                return place
    if choices.header and table.head[0].filled > 1 and named_ends(table.head[0].cells[:200]):
        return 0
    return keyword_header(table, choices.known)


def _names_columns(names: list[str], later: set[str], known: Collection[str]) -> bool:
    """Whether two names are such as programs give to columns, and unlike the nodes below them."""
    if all(name in known for name in names):
        return False
    lower = tuple(name.lower() for name in names)
    if lower in _PAIRS:
        return not any(name.isdecimal() if lower[0] == "0" else len(name) == 1 for name in later)
    first, second = map(NUMBERED.fullmatch, lower)
    if first and second and first[1] == second[1] and first[2] < second[2]:
        return not any(re.fullmatch(rf"{first[1]}[ _.]?\w\d*", name.lower()) for name in later)
    return False


def _judge(table: Table, top: Row, body: list[Row], known: Collection[str], notes: Notes) -> FirstRow:
    """Decides whether a first row without the usual words is a header."""
    if body:
        row = _FirstRow(top, body, known, table.ruled)
        verdict = next((verdict for holds, verdict in _EVIDENCE if holds(row)), FirstRow.LIKELY_EDGE)
        names = row.names
        is_numbered = NUMBERED.fullmatch(names[0].lower()) and names[0][0] not in "vV"
        is_odd_edge = verdict is FirstRow.LIKELY_EDGE and not is_numbered
    else:  # A lone row may be a message, such as "No edges".
        verdict, names = FirstRow.EDGE, top.cells
        is_sentence = re.fullmatch(r"[A-Z][a-z]++ [a-z]{3,}+", " ".join(names))
        is_odd_edge = bool(table.delimiter == " " and top.length == 2 and is_sentence)
    start = f"Line {top.line} was read as"
    if is_odd_edge:
        edge = f"{start} the edge {{}}. A header would be “from,to”."
        notes.assume(
            "first-row-as-edge", lambda name: edge.format(joined("→", map(name, names))), header=True
        )
    elif verdict is FirstRow.HEADER:
        notes.assume("header", f"{start} a header, not as an edge.", header=False)
    elif verdict is FirstRow.LIKELY_HEADER:
        notes.assume("header", f"{start} a header, because neither graph has such nodes.", header=False)
    return verdict


class _FirstRow:
    """The evidence on whether a first row is a header.

    Each method is one piece of evidence. ``known`` holds the nodes of the other graph.
    """

    def __init__(self, top: Row, body: list[Row], known: Collection[str], is_ruled: bool) -> None:
        self._top, self._body, self._known, self._is_ruled = top, body, known, is_ruled
        ends = ends_by_content(Roles(0, [], [], max(2, *(row.length for row in body))), body, top)
        cells = top.cells + [""] * (max(ends) + 1)
        self.names, self._first, self._starts_late = [cells[k] for k in ends], cells[0], ends[0] > 0
        self._later = {name for k in ends for name in cells_in(body, k)}
        self._over_marks = [cells[k] for k in range(top.length) if k not in ends and holds_marks(body, k)]
        self._further = [(cells[k], cells_in(body, k)) for k in range(ends[1] + 1, top.length)]

    def has_a_mark_like_the_rest(self) -> bool:
        return any(vocabulary.mark(cell) is not None or is_mark(cell) for cell in self._over_marks[:1])

    def lacks_the_mark_of_the_rest(self) -> bool:
        return bool(self._over_marks)

    def lacks_a_row_number(self) -> bool:
        if self._starts_late and counts_rows(self._body) and not ROW_NUMBER.fullmatch(self._first):
            return True
        last = cells_in(self._body, self._top.length)
        return lacks_corner(self._top.cells, self._body) and not are_numbers(last)

    def has_words_above_numbers(self) -> bool:
        if are_numbers(list(self._later)) and all(number(name) is None for name in self.names):
            return True
        return any(cell and number(cell) is None and are_numbers(below) for cell, below in self._further)

    def speaks_of_columns(self) -> bool:
        filled = list(filter(None, self._top.cells))
        if self._later.intersection(filled) or any(name in self._known for name in self.names):
            return False
        over_signs = (cell for cell, below in self._further if below and are_signs(below))
        return vocabulary.are_column_names(filled) or any(
            c.isalpha() and not are_signs([c]) for c in over_signs
        )

    def is_the_header_of_r_but_recurs(self) -> bool:
        return self.recurs_below() and [name.lower() for name in self.names] == ["v1", "v2"]

    def recurs_below(self) -> bool:
        return not self._later.isdisjoint(self.names)

    def is_in_the_other_graph(self) -> bool:
        is_known = any(name in self._known for name in self.names)
        return is_known and not _names_columns(self.names, self._later, self._known)

    def is_ruled_off_or_numbers_columns(self) -> bool:
        return self._is_ruled or _names_columns(self.names, self._later, self._known)

    def is_in_neither_graph(self) -> bool:
        """Whether the first row's names are nodes of neither graph.

        The other graph has every node below, but not these. It may also omit two isolated nodes.
        """

        def shape(name: str) -> str:
            return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)

        alike = set(map(shape, self._later)).intersection(map(shape, self.names))
        return len(self._later) > 2 and self._later.issubset(self._known) and not alike


_EVIDENCE: list[tuple[Callable[[_FirstRow], bool], FirstRow]] = [  # The first that holds decides.
    (_FirstRow.has_a_mark_like_the_rest, FirstRow.EDGE),
    (_FirstRow.lacks_the_mark_of_the_rest, FirstRow.HEADER),
    (_FirstRow.lacks_a_row_number, FirstRow.HEADER),
    (_FirstRow.has_words_above_numbers, FirstRow.HEADER),
    (_FirstRow.speaks_of_columns, FirstRow.HEADER),
    (_FirstRow.is_the_header_of_r_but_recurs, FirstRow.LIKELY_EDGE),
    (_FirstRow.recurs_below, FirstRow.EDGE),
    (_FirstRow.is_in_the_other_graph, FirstRow.EDGE),
    (_FirstRow.is_ruled_off_or_numbers_columns, FirstRow.HEADER),
    (_FirstRow.is_in_neither_graph, FirstRow.LIKELY_HEADER),
]

"""Which row of an edge list, if any, is its header. `_weigh` is the whole decision for an unusual one."""

import re
from collections.abc import Collection
from enum import Enum, auto

from sidviz.formats.common.roles import Choices, Roles
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_content import ROW_NUMBER, Column, counts_rows, ends_by_content
from sidviz.formats.tables.column_words import NUMBERED, essence, is_mark, mark, named_ends
from sidviz.formats.tables.table import Row, Table, mostly_numbers, number
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import joined

MOST_COLUMNS = 1000
_TITLE_ROWS = 10
_PREVIEW_ROWS = 5
_PAIRS = {("0", "1"), ("[,1]", "[,2]"), ("i", "j"), ("u", "v"), ("row", "col"), ("row", "column")}


class FirstRow(Enum):
    HEADER = auto()
    EDGE = auto()
    LIKELY_HEADER = auto()
    LIKELY_EDGE = auto()


def blank_roles(table: Table, choices: Choices) -> Roles:
    """The header of an edge list and where its edges start, with no role given yet."""
    notes = Notes()
    place, first_row = _find_header(table, choices, notes)
    if place:
        notes.assume("title", f"The text above line {table.head[place].line} was skipped as a title.")
    has_header = first_row in (FirstRow.HEADER, FirstRow.LIKELY_HEADER)
    body = table.head[place + has_header :]
    header = table.head[place].cells[:MOST_COLUMNS] if has_header else []
    if header and _lacks_corner(header, body):
        header.insert(0, "")
    width = max(2, len(header)) if has_header else max(2, *(row.length for row in body))
    sample = [row.cells for row in body[:_PREVIEW_ROWS]]
    sure = first_row in (FirstRow.HEADER, FirstRow.EDGE)
    return Roles(place + has_header, header, sample, width, sure=sure, notes=notes)


def _lacks_corner(header: list[str], body: list[Row]) -> bool:
    """Whether the header has no name for the row numbers, as in R and in pandas' printouts."""
    are_longer = all(len(row.cells) == len(header) + 1 for row in body)
    return bool(body) and are_longer and all(ROW_NUMBER.fullmatch(row.cells[0]) for row in body)


def _find_header(table: Table, choices: Choices, notes: Notes) -> tuple[int, FirstRow]:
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
    has_loop = any(a == b for a, b in zip(*(Column(body, k).cells for k in ends)))
    return has_loop or (len(body) > 2 and not vocabulary.are_column_names(top.cells))


def _stated_header(table: Table, choices: Choices) -> int | None:
    """The row that holds the names of the chosen columns, or else the usual words."""
    wanted = {name for name in (choices.columns or {}).values() if isinstance(name, str)}
    for place, row in enumerate(table.head[:_TITLE_ROWS]):
        if any(name in row.cells for name in wanted if not name.isdecimal()):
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
    """Decides whether a first row without the usual words is a header, and notes that."""
    if body:
        places = ends_by_content(Roles(0, [], [], max(2, *(row.length for row in body))), body, top)
        ends = [Column(body, k, top.cells[k] if k < len(top.cells) else "") for k in places]
        verdict, names = _weigh(top, body, ends, known, table.ruled), [end.name for end in ends]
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


def _weigh(top: Row, body: list[Row], ends: list[Column], known: Collection[str], is_ruled: bool) -> FirstRow:
    """What a first row is, by the first piece of evidence that holds.

    ``ends`` are the two columns of nodes, and ``known`` holds the nodes of the other graph.
    """
    names, later = [end.name for end in ends], {cell for end in ends for cell in end.cells}
    source, target = (end.place for end in ends)
    columns = [Column(body, k, top.cells[k]) for k in range(top.length)]
    over_marks = [each.name for each in columns if each.place not in (source, target) and each.holds_marks()]
    if over_marks:  # An edge has a mark like the rest.
        return FirstRow.EDGE if is_mark(over_marks[0]) or mark(over_marks[0]) else FirstRow.HEADER
    further = columns[target + 1 :]
    if _lacks_row_number(top, body, source) or _has_words_above_numbers(names, later, further):
        return FirstRow.HEADER
    is_known = any(name in known for name in names)
    if not is_known and later.isdisjoint(top.cells) and _speaks_of_columns(top, further):
        return FirstRow.HEADER
    if later.intersection(names):
        is_header_of_r = [name.lower() for name in names] == ["v1", "v2"]
        return FirstRow.LIKELY_EDGE if is_header_of_r else FirstRow.EDGE
    if _names_columns(names, later, known) or (is_ruled and not is_known):
        return FirstRow.HEADER
    if is_known:
        return FirstRow.EDGE
    # The other graph has every node below, but not these two. If they look alike, it may just omit them.
    is_odd = len(later) > 2 and later.issubset(known) and _shapes(later).isdisjoint(_shapes(names))
    return FirstRow.LIKELY_HEADER if is_odd else FirstRow.LIKELY_EDGE


def _lacks_row_number(top: Row, body: list[Row], source: int) -> bool:
    if source > 0 and counts_rows(body) and not ROW_NUMBER.fullmatch(top.cells[0]):
        return True
    return _lacks_corner(top.cells, body) and not Column(body, top.length).holds_numbers()


def _has_words_above_numbers(names: list[str], later: set[str], further: list[Column]) -> bool:
    if mostly_numbers(later) and all(number(name) is None for name in names):
        return True
    return any(each.name and number(each.name) is None and each.holds_numbers() for each in further)


def _speaks_of_columns(top: Row, further: list[Column]) -> bool:
    """Whether the row has only words about columns, or a word that is no sign above a column of signs."""
    over_signs = (each.name for each in further if each.cells and each.holds_signs())
    has_word = any(name.isalpha() and not vocabulary.is_sign(name) for name in over_signs)
    return has_word or vocabulary.are_column_names(list(filter(None, top.cells)))


def _shapes(names: Collection[str]) -> set[str]:
    """What names look like. All single letters are alike, and so are X1 and X20."""
    return {"letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name) for name in names}

"""What the cells of a column show about its role."""

import re
from collections.abc import Collection

from sidviz.formats.common.roles import Roles
from sidviz.formats.tables.column_words import endpoint, essence, is_mark, is_sign, words
from sidviz.formats.tables.table import Row, cell_name, mostly_numbers, number

ROW_NUMBER = re.compile(r"\[?(\d{1,9})(?:,\]|[.:]0?)?")


class Column:
    """One column of a table's first rows: its name, if it has one, and the cells that are not blank."""

    def __init__(self, body: list[Row], place: int, name: str = "") -> None:
        self._body, self.place, self.name, self.words = body, place, name, words(name)
        self.cells = [row.cells[place] for row in body if place < len(row.cells) and row.cells[place]]

    def says(self, kind: Collection[str]) -> bool:
        """Whether the name has one of these words."""
        return any(word in kind for word in self.words)

    def holds_numbers(self) -> bool:
        return mostly_numbers(self.cells)

    def holds_fractions(self) -> bool:
        return self.holds_numbers() and any((number(cell) or 0) % 1 > 0 for cell in self.cells)

    def holds_signs(self) -> bool:
        return all(map(is_sign, self.cells))

    def holds_marks(self) -> bool:
        if set(map(cell_name, self.cells)) == {"-"}:
            # Between two names a dash is an edge, after them a sign.
            after = Column(self._body, self.place + 1)
            is_second = self.place == 1 + counts_rows(self._body)
            return is_second and bool(after.cells) and not after.holds_fractions()
        return any(map(is_mark, self.cells)) and "+" not in self.cells

    def holds_endpoints(self) -> bool:
        cells = {cell.lower() for cell in self.cells}
        is_worded = bool(cells & {"tail", "arrow", "arrowhead", "circle"})
        return is_worded and all(endpoint(cell) is not None for cell in cells)


def free_columns(roles: Roles, body: list[Row]) -> list[Column]:
    """The columns that have no role yet."""
    return [Column(body, place, roles.name(place)) for place in roles.free]


def counts_rows(body: list[Row]) -> bool:
    """Whether the first column could number the rows."""
    cells = Column(body, 0).cells
    return all(map(ROW_NUMBER.fullmatch, cells)) and len(set(cells)) == len(cells)


def ends_by_content(roles: Roles, body: list[Row], top: Row | None = None) -> tuple[int, int]:
    """The two columns of nodes: those around a column of arrows, or else the first after any row numbers.

    ``top`` is a row above the body that may be a header.
    """
    columns = [each for each in free_columns(roles, body) if each.cells or roles.width == 2]
    if len(columns) > 3:
        columns = [each for each in columns if not each.holds_endpoints()]
    marks = [each for each in columns[1:] if each.holds_marks()]
    if marks and marks[0] is not columns[-1]:
        at = columns.index(marks[0])
        before, after = columns[at - 1], columns[at + 1]
        has_pair_before = at > 2 or (at == 2 and not counts_rows(body))
        is_name_after = not marks[0].cells[0].isalpha() and not after.holds_numbers()
        if not has_pair_before or (is_name_after and set(before.cells) & set(after.cells)):
            return before.place, after.place
    columns = [each for each in columns if each not in marks]
    if len(columns) > 2 and columns[0].place == 0 and counts_rows(body):
        first = roles.header or (top or body[0]).cells
        is_unnamed = not first[0] or len(first) < len(body[0].cells) or essence(first[0]) in ("no", "nr")
        is_id = columns[0].words in (["id"], ["index"])
        has_pair_after = len(columns) > 3 and not columns[2].holds_fractions()
        if is_unnamed or is_id or not columns[1].holds_numbers() or has_pair_after:
            columns.pop(0)
    places = [each.place for each in columns]
    source, target, *_ = *places, *(k for k in range(roles.width + 2) if k not in places)
    return source, target

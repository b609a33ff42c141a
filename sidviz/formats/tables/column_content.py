"""What the cells of a column show about its role."""

import re
from collections.abc import Collection

from sidviz.formats.common.roles import Roles
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_words import FILLER, FROM, TO, essence, is_mark, words
from sidviz.formats.tables.table import Row, cell_name, number

_NODE_AND_PARENT = (["node", "parent"], ["variable", "parent"])
ROW_NUMBER = re.compile(r"\[?(\d{1,9})(?:,\]|[.:]0?)?")
NUMBERED = re.compile(rf"(v|x|{'|'.join(sorted(FILLER))})[ _.]?([012abij])")


def cells_in(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def holds_marks(body: list[Row], column: int) -> bool:
    cells = cells_in(body, column)
    if set(map(cell_name, cells)) == {"-"}:  # Between two names a dash is an edge, after them a sign.
        after = cells_in(body, column + 1)
        return column == 1 + counts_rows(body) and bool(after) and not are_fractions(after)
    return any(map(is_mark, cells)) and "+" not in cells


def holds_endpoints(body: list[Row], column: int) -> bool:
    cells = {cell.lower() for cell in cells_in(body, column)}
    is_worded = bool(cells & {"tail", "arrow", "arrowhead", "circle"})
    return is_worded and all(vocabulary.endpoint(cell) is not None for cell in cells)


def counts_rows(body: list[Row]) -> bool:
    """Whether the first column could number the rows."""
    cells = cells_in(body, 0)
    return all(map(ROW_NUMBER.fullmatch, cells)) and len(set(cells)) == len(cells)


def are_numbers(cells: list[str]) -> bool:
    return 2 * sum(number(cell) is not None for cell in cells) > len(cells)


def are_fractions(cells: list[str]) -> bool:
    return are_numbers(cells) and any((number(cell) or 0) % 1 > 0 for cell in cells)


def are_signs(cells: list[str]) -> bool:
    sign = r"[-+−?/]+|(?:activat|inhibit|repress|stimulat|promot)\w*|positive|negative|unknown|up|down"
    return all(re.fullmatch(sign, cell_name(cell).lower()) for cell in cells)


def lacks_corner(header: list[str], body: list[Row]) -> bool:
    """Whether the header has no name for the row numbers, as in R and in pandas' printouts."""
    return bool(body) and all(
        len(row.cells) == len(header) + 1 and ROW_NUMBER.fullmatch(row.cells[0]) for row in body
    )


def named_ends(header: list[str]) -> dict[str, int]:
    """The columns of nodes, if their names leave no doubt."""
    essences = [essence(cell) for cell in header]
    plain = [k for k, cell in enumerate(header) if words(cell) and FILLER.issuperset(words(cell))]
    plain.sort(key=lambda k: words(header[k]) in (["id"], ["index"]))

    def first(kind: Collection[str]) -> int | None:
        # "effect" may be a size and "start" a time, so the plainest words go first.
        fitting = [k for k, word in enumerate(essences) if word in kind]
        return min(fitting, key=lambda k: essences[k] not in ("from", "to", "source", "target"), default=None)

    source, target = first(FROM | {"sources", "causes"}), first(TO | {"targets", "effects"})
    if source is not None and target is not None:
        return {"from": source, "to": target}
    if (parents := first({"parents"})) is not None and (plain or target is not None):
        return {"to": plain[0] if target is None else target, "parents": parents}
    if (children := first({"children"})) is not None and (plain or source is not None):
        return {"from": plain[0] if source is None else source, "children": children}
    if plain and target is not None and essences[target] == "to":
        return {"from": plain[0], "to": target}
    if plain and source is not None and words(header[plain[0]]) + words(header[source]) in _NODE_AND_PARENT:
        return {"to": plain[0], "parents": source}
    return {}


def ends_by_content(roles: Roles, body: list[Row], top: Row | None) -> tuple[int, int]:
    columns = [k for k in roles.free if cells_in(body, k) or roles.width == 2]
    if len(columns) > 3:
        columns = [k for k in columns if not holds_endpoints(body, k)]
    marks = [k for k in columns[1:] if holds_marks(body, k)]
    if marks and marks[0] != columns[-1]:
        at = columns.index(marks[0])
        before, after = columns[at - 1], columns[at + 1]
        is_word = cells_in(body, marks[0])[0].isalpha()
        has_pair_before = at > 2 or (at == 2 and not counts_rows(body))
        is_name_after = not is_word and not are_numbers(cells_in(body, after))
        if not has_pair_before or (
            is_name_after and set(cells_in(body, before)) & set(cells_in(body, after))
        ):
            return before, after  # The nodes stand on either side of their arrow.
    columns = [k for k in columns if k not in marks]
    if len(columns) > 2 and columns[0] == 0 and counts_rows(body):
        first = roles.header or (top or body[0]).cells
        is_unnamed = not first[0] or len(first) < len(body[0].cells) or essence(first[0]) in ("no", "nr")
        is_id = bool(roles.header) and words(first[0]) in (["id"], ["index"])
        numeric = [are_numbers(cells_in(body, k)) for k in columns[1:3]]
        is_fraction = are_fractions(cells_in(body, columns[2]))
        if is_unnamed or is_id or not numeric[0] or (len(columns) > 3 and not is_fraction):
            columns.pop(0)
    source, target, *_ = *columns, *(k for k in range(roles.width + 2) if k not in columns)
    return source, target

"""The role of each column of an edge list: decided once, as data that can be shown and overridden.

First the header is found, then the two columns of nodes, then what the other columns say about an edge.
"""

import re
from collections.abc import Collection

from sidviz.formats.common.roles import ROLES, Choices, Columns, Roles, UnclearColumns
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_words import FILLER, FROM, TO, essence, is_mark, words
from sidviz.formats.tables.table import Row, Table, cell_name, number
from sidviz.graph import GraphError
from sidviz.graph.phrases import Doubt, Note, joined, listing, shown

_TITLE_ROWS = 10
_PREVIEW_ROWS = 5
_MOST_COLUMNS = 1000
_ROW_NUMBER = re.compile(r"\[?(\d{1,9})(?:,\]|[.:]0?)?")
_NUMBERED = re.compile(rf"(v|x|{'|'.join(sorted(FILLER))})[ _.]?([012abij])")
_PAIRS = {("0", "1"), ("[,1]", "[,2]"), ("i", "j"), ("u", "v"), ("row", "col"), ("row", "column")}
_NODE_AND_PARENT = (["node", "parent"], ["variable", "parent"])
_BY_HAND = "Choose the columns in “Open files”, with columns= or with --true-columns and --estimate-columns."


def keyword_header(table: Table, known: Collection[str] = ()) -> int | None:
    """Which of the first rows, if any, names the columns with words such as “from” and “to”."""
    for place, row in enumerate(table.head[:_TITLE_ROWS]):
        if row.filled <= 40 and (ends := _named_ends(row.cells[:200])):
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
    has_loop = any(a == b for a, b in zip(*(_column(body, k) for k in ends)))
    return has_loop or (len(body) > 2 and not vocabulary.are_column_names(top.cells))


def decide(table: Table, choices: Choices) -> Roles:
    head, chosen = table.head, choices.columns or {}
    if odd := [role for role in chosen if role not in ROLES]:
        raise GraphError(f"Unknown role {shown(str(odd[0]))}. The roles are {listing(ROLES, 20)}.")
    if (widest := max(head, key=lambda row: row.length)).length > _MOST_COLUMNS:
        raise GraphError(
            f"Line {widest.line} has {widest.length:,} cells: too many for an edge, and not all are numbers, "
            "as they would be in a matrix."
        )
    place = None if choices.header is False else _stated_header(table, choices)
    has_header, notes, sure = place is not None, list[str](), True
    if place is None:
        place = next((k for k, row in enumerate(head) if row.filled > 1), len(head) - 1)
        has_header = bool(choices.header)
        if choices.header is None:
            has_header, sure = _is_header(table, place, choices, notes)
        if not has_header and not any(" " in row.cells[0] for row in head[:place]):
            place = 0
    if place:
        notes.append(f"The text above line {head[place].line} was skipped as a title.")
    body = head[place + has_header :]
    header = head[place].cells[:_MOST_COLUMNS] if has_header else []
    if header and _lacks_corner(header, body):
        header.insert(0, "")
    width = max(2, len(header)) if has_header else max(2, *(row.length for row in body))
    sample = [row.cells for row in body[:_PREVIEW_ROWS]]
    roles = Roles(place + has_header, header, sample, width, sure=sure, notes=notes)
    roles.columns = {role: _position(roles, name) for role, name in chosen.items() if name is not None}
    if len(set(roles.columns.values())) < len(roles.columns):
        raise UnclearColumns("One column was given two roles.", roles)
    _find_nodes(roles, body)
    commented = {} if roles.header or chosen else _named_ends(table.commented_header()[:200])
    if len(table.commented_header()) == width and not commented.items() <= roles.columns.items():
        roles.notes.append(Doubt(f"Line {head[0].line - 1} is a comment. If it is the header, remove its #."))
    _find_marks(roles, body, chosen)
    if "weight" not in chosen:
        _find_weight(roles, body)
    for column in roles.free:
        cells = set(_column(body, column))
        is_lag_or_sign = (vocabulary.LAG | vocabulary.SIGN).intersection(words(roles.name(column)))
        roles.feedback |= bool(is_lag_or_sign or ("+" in cells))
    unused = [k for k in roles.free if _column(body, k) and (roles.name(k) or k > 1)]
    if unused:
        roles.notes.append(f"Columns that were not used: {listing(shown(roles.label(k)) for k in unused)}.")
    return roles


def _stated_header(table: Table, choices: Choices) -> int | None:
    """The row that holds the names of the chosen columns, or else the usual words."""
    wanted = {name for name in (choices.columns or {}).values() if isinstance(name, str)}
    if wanted := {name for name in wanted if not name.isdecimal()}:
        for place, row in enumerate(table.head[:_TITLE_ROWS]):
            if wanted.intersection(row.cells):
                return place
    if choices.header and table.head[0].filled > 1 and _named_ends(table.head[0].cells[:200]):
        return 0
    return keyword_header(table, choices.known)


def _named_ends(header: list[str]) -> dict[str, int]:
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


def _is_header(table: Table, place: int, choices: Choices, notes: list[str]) -> tuple[bool, bool]:
    """Whether a row without the usual words is a header, and whether that is certain."""
    top, body = table.head[place], table.head[place + 1 :]
    if not body:
        if (
            table.delimiter == " "
            and top.length == 2
            and re.fullmatch(r"[A-Z][a-z]++ [a-z]{3,}+", " ".join(top.cells))
        ):
            notes.append(_first_edge(top.line, top.cells))  # It may be a message, such as "No edges".
        return False, True
    said = f"Line {top.line} was read as a header, not as an edge."
    source, target = _ends_by_content(Roles(0, [], [], max(2, *(row.length for row in body))), body, top)
    cells = top.cells + [""] * (target + 1)
    names = [cells[source], cells[target]]
    later = set(_column(body, source) + _column(body, target))
    marked = [k for k in range(top.length) if k not in (source, target) and _holds_marks(body, k)]
    if marked:
        is_header = vocabulary.mark(cells[marked[0]]) is None and not is_mark(cells[marked[0]])
    else:
        is_header = (
            (source > 0 and _counts(body) and not _ROW_NUMBER.fullmatch(cells[0]))
            or (_lacks_corner(top.cells, body) and not _are_numbers(_column(body, top.length)))
            or any(_heads_numbers(cells[k], _column(body, k)) for k in range(target + 1, top.length))
            or (_are_numbers(list(later)) and all(number(name) is None for name in names))
        )
    filled = list(filter(None, top.cells))
    if not (
        is_header or marked or later.intersection(filled) or any(name in choices.known for name in names)
    ):
        is_header = vocabulary.are_column_names(filled) or any(
            _are_signs(_column(body, k))
            and _column(body, k)
            and cells[k].isalpha()
            and not _are_signs([cells[k]])
            for k in range(target + 1, top.length)
        )
    if not is_header and not marked and not later.intersection(names):
        if any(name in choices.known for name in names) and not _names_columns(names, later, choices.known):
            return False, True
        is_header = table.ruled or _names_columns(names, later, choices.known)
        if not is_header and _are_strangers(names, later, choices.known):
            notes.append(f"Line {top.line} was read as a header, because neither graph has such nodes.")
            return True, False
        if not is_header:
            if not _NUMBERED.fullmatch(names[0].lower()) or names[0][0] in "vV":
                notes.append(_first_edge(top.line, names))
            return False, False
    if is_header:
        notes.append(said)
    elif [name.lower() for name in names] == ["v1", "v2"] and not marked:
        notes.append(_first_edge(top.line, names))
        return False, False
    return is_header, True


def _first_edge(line: int, names: list[str]) -> Note:
    return Note.of(
        lambda name: (
            f"Line {line} was read as the edge {joined('→', map(name, names))}. A header would be “from,to”."
        )
    )


def _names_columns(names: list[str], later: set[str], known: Collection[str]) -> bool:
    """Whether two names are such as programs give to columns, and unlike the nodes below them."""
    if all(name in known for name in names):
        return False
    lower = tuple(name.lower() for name in names)
    if lower in _PAIRS:
        return not any(name.isdecimal() if lower[0] == "0" else len(name) == 1 for name in later)
    first, second = map(_NUMBERED.fullmatch, lower)
    if first and second and first[1] == second[1] and first[2] < second[2]:
        return not any(re.fullmatch(rf"{first[1]}[ _.]?\w\d*", name.lower()) for name in later)
    return False


def _are_strangers(names: list[str], later: set[str], known: Collection[str]) -> bool:
    """The other graph has every node below, but not these. It may also have omitted two isolated nodes."""

    def shape(name: str) -> str:
        return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)

    alike = set(map(shape, later)).intersection(map(shape, names))
    return len(later) > 2 and later.issubset(known) and not alike


def _heads_numbers(cell: str, below: list[str]) -> bool:
    return bool(cell) and number(cell) is None and _are_numbers(below)


def _lacks_corner(header: list[str], body: list[Row]) -> bool:
    """R, and pandas when it prints, leave out the name of the column of row numbers."""
    return bool(body) and all(
        len(row.cells) == len(header) + 1 and _ROW_NUMBER.fullmatch(row.cells[0]) for row in body
    )


def _position(roles: Roles, name: str | int) -> int:
    if isinstance(name, str) and name in roles.header:
        return roles.header.index(name)
    if re.fullmatch(r"[0-9]{1,6}", str(name)) and int(name) < roles.width:
        return int(name)
    names = f"{listing(map(shown, filter(None, roles.header)), 12)}, or " if roles.header else ""
    raise UnclearColumns(
        f"There is no column {shown(str(name))}. The columns are {names}0 to {roles.width - 1}.", roles
    )


def _find_nodes(roles: Roles, body: list[Row]) -> None:
    columns = roles.columns
    free = roles.free
    named = _named_ends([name if k in free else "" for k, name in enumerate(roles.header)])
    missing = [
        role for role, other in (("from", "parents"), ("to", "children")) if not {role, other} & set(columns)
    ]
    roles.stated = bool(named) or not missing
    if len(missing) == 2 and named:
        columns.update(named)
        return
    for role in missing.copy():
        kind = vocabulary.LOOSE[role]
        fitting = [k for k in roles.free if kind.intersection(words(roles.name(k)))]
        if len(fitting) == 1 and not _are_fractions(_column(body, fitting[0])):
            columns[role] = fitting[0]
            missing.remove(role)
    if len(missing) == 2:
        columns["from"], columns["to"] = _ends_by_content(roles, body, None)
        _check_guess(roles, body)
    elif missing:
        rest = [k for k in roles.free if not _holds_marks(body, k) and (roles.name(k) or not roles.header)]
        about_edges = vocabulary.WEIGHT | vocabulary.LAG | vocabulary.SIGN
        rest = [k for k in rest if not about_edges.intersection(words(roles.name(k)))]
        if not rest:
            raise UnclearColumns(f"No column is left for “{missing[0]}”. {_BY_HAND}", roles)
        columns[missing[0]] = rest[0]
        if len(rest) > 1:
            roles.sure = False
            roles.notes.append(f"{shown(roles.label(rest[0]))} was read as “{missing[0]}”.")


def _ends_by_content(roles: Roles, body: list[Row], top: Row | None) -> tuple[int, int]:
    columns = [k for k in roles.free if _column(body, k) or roles.width == 2]
    if len(columns) > 3:
        columns = [k for k in columns if not _holds_endpoints(body, k)]
    marks = [k for k in columns[1:] if _holds_marks(body, k)]
    if marks and marks[0] != columns[-1]:
        at = columns.index(marks[0])
        before, after = columns[at - 1], columns[at + 1]
        is_word = _column(body, marks[0])[0].isalpha()
        has_pair_before = at > 2 or (at == 2 and not _counts(body))
        is_name_after = not is_word and not _are_numbers(_column(body, after))
        if not has_pair_before or (is_name_after and set(_column(body, before)) & set(_column(body, after))):
            return before, after  # The nodes stand on either side of their arrow.
    columns = [k for k in columns if k not in marks]
    if len(columns) > 2 and columns[0] == 0 and _counts(body):
        first = roles.header or (top or body[0]).cells
        is_unnamed = not first[0] or len(first) < len(body[0].cells) or essence(first[0]) in ("no", "nr")
        is_id = bool(roles.header) and words(first[0]) in (["id"], ["index"])
        numeric = [_are_numbers(_column(body, k)) for k in columns[1:3]]
        is_fraction = _are_fractions(_column(body, columns[2]))
        if is_unnamed or is_id or not numeric[0] or (len(columns) > 3 and not is_fraction):
            columns.pop(0)
    source, target, *_ = *columns, *(k for k in range(roles.width + 2) if k not in columns)
    return source, target


def _check_guess(roles: Roles, body: list[Row]) -> None:
    """Refuses a table in which nothing shows that the first columns are nodes and the others are not."""
    source, target = roles.columns["from"], roles.columns["to"]
    rest = [k for k in roles.free if k > source and _column(body, k) and not _holds_marks(body, k)]
    nodes = set(_column(body, source) + _column(body, target))
    are_measured = _are_fractions(_column(body, source)) and _are_fractions(_column(body, target))
    named = roles.header and all(_NUMBERED.fullmatch(roles.name(k).lower()) for k in (source, target))
    has_marks = any(_holds_marks(body, k) or _holds_endpoints(body, k) for k in roles.free)
    firsts, seconds = _column(body, source), _column(body, target)
    has_measure = _are_fractions(firsts) or _are_fractions(seconds)
    has_category = _are_numbers(firsts) != _are_numbers(seconds) and not named
    if roles.header and len(body) > 10 and (has_measure or has_category) and set(firsts).isdisjoint(seconds):
        raise UnclearColumns(data_table(f"line {body[0].line} holds values, not the names of nodes"), roles)
    if not rest or has_marks or (named and not are_measured):
        return
    if len(rest) == 1 and rest[0] > target and _are_numbers(_column(body, rest[0])):
        return
    if all(k > target and _are_signs(_column(body, k)) for k in rest):
        return
    pairs = {(*row.cells, "", "")[source : target + 1] for row in body}
    if len(body) > roles.width and (are_measured or len(body) > 2 * len(pairs)):
        raise UnclearColumns(data_table(f"line {body[0].line} has {roles.width} values"), roles)
    if len({row.filled for row in body}) > 1 and any(nodes.intersection(_column(body, k)) for k in rest):
        raise UnclearColumns(ADJACENCY_LIST, roles)
    row = max(body, key=lambda row: row.filled)
    raise UnclearColumns(
        f"Line {row.line}: {shown(' '.join(row.cells))} is neither an edge nor a row of a matrix. "
        f"Write edges as a -> b, or name the columns from, to and perhaps weight. {_BY_HAND}",
        roles,
    )


def _find_marks(roles: Roles, body: list[Row], chosen: Columns) -> None:
    endpoints = []
    for column in roles.free:
        name, cells = words(roles.name(column)), _column(body, column)
        flag = next((word for word in name if word in ("directed", "undirected", "bidirected")), "")
        says_endpoint = {"endpoint", "mark", "arrowhead", "arrowtail"}.intersection(name)
        says_type = {"dir", "direction", "orientation", "dependency", "arrow", "mark"}.intersection(name)
        role = ""
        if _holds_marks(body, column):
            role = "mark"
        elif flag or "oriented" in name:
            role = flag or "directed"
        elif says_endpoint or _holds_endpoints(body, column):
            endpoints.append(column)
        elif name == ["direction"] and "strength" in map(essence, roles.header) and _are_numbers(cells):
            role = "share"
        elif says_type or "type" in name:
            is_sign = set(cells) == {"-"} and name == ["type"]
            if cells and all(map(vocabulary.mark, cells)) and not is_sign:
                role = "mark"
            elif says_type:
                roles.sure = False
        if role and role not in chosen:
            roles.columns.setdefault(role, column)
    for place, column in enumerate(endpoints[:2]):
        name = words(roles.name(column))
        role = "from-mark" if place == 0 and len(endpoints) > 1 else "to-mark"
        if (FROM | {"arrowtail"}).intersection(name):
            role = "from-mark"
        elif (TO | {"arrowhead"}).intersection(name):
            role = "to-mark"
        elif len(endpoints) > 1 and name[-1:] in (["1"], ["2"]):
            role = "from-mark" if name[-1] == "1" else "to-mark"
        if role not in chosen:
            roles.columns.setdefault(role, column)


def _find_weight(roles: Roles, body: list[Row]) -> None:
    last = max(roles.columns.get("from", 0), roles.columns.get("to", 0))
    candidates = [k for k in roles.free if not vocabulary.NO_WEIGHT.intersection(words(roles.name(k)))]
    named = [k for k in candidates if vocabulary.WEIGHT.intersection(words(roles.name(k)))]
    named = [k for k in named if essence(roles.name(k)) == "weight" or _are_numbers(_column(body, k))]
    if named:
        roles.columns["weight"] = min(named, key=lambda k: essence(roles.name(k)) != "weight")
        return
    numeric = [k for k in candidates if k > last and _are_numbers(_column(body, k))]
    if len(numeric) != 1:
        return
    column = numeric[0]
    name, values = roles.name(column), {number(cell) or 0.0 for cell in _column(body, column)}
    is_nameless = not name or re.fullmatch(r"[VX]?\d|\[,\d\]", name)
    if 0 in values and all(value.is_integer() for value in values):
        # Reading these as weights would remove rows. Lists of non-edges, as DREAM's, hold only 0 and 1.
        roles.sure = False
        nodes = {cell for role in ("from", "to") for cell in _column(body, roles.columns.get(role, last))}
        lists_all_pairs = len(body) >= min(len(nodes) * (len(nodes) - 1), 50) and len(nodes) > 1
        if is_nameless and max(values) > 1 and min(values) == 0 and not lists_all_pairs:
            roles.feedback = True
            roles.notes.append("The whole numbers after the nodes were taken for lags, not for weights.")
            return
        if not is_nameless and not vocabulary.PRESENCE.intersection(words(name)):
            return
    roles.columns["weight"] = column
    if name:
        roles.notes.append(f"The column {shown(name)} was read as weights.")


ADJACENCY_LIST = (
    "This looks like an adjacency list, which does not say whether a node is followed by its children or "
    "its parents. Put the header “node children” or “node parents” above it, or write one edge per row."
)


def data_table(evidence: str) -> str:
    return f"This looks like a data table, not a graph: {evidence}. Estimate a graph from it first."


def _column(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def _holds_marks(body: list[Row], column: int) -> bool:
    cells = _column(body, column)
    if set(map(cell_name, cells)) == {"-"}:  # Between two names a dash is an edge, after them a sign.
        after = _column(body, column + 1)
        return column == 1 + _counts(body) and bool(after) and not _are_fractions(after)
    return any(map(is_mark, cells)) and "+" not in cells


def _holds_endpoints(body: list[Row], column: int) -> bool:
    cells = {cell.lower() for cell in _column(body, column)}
    is_worded = bool(cells & {"tail", "arrow", "arrowhead", "circle"})
    return is_worded and all(vocabulary.endpoint(cell) is not None for cell in cells)


def _counts(body: list[Row]) -> bool:
    """Whether the first column could number the rows."""
    cells = _column(body, 0)
    return all(map(_ROW_NUMBER.fullmatch, cells)) and len(set(cells)) == len(cells)


def _are_numbers(cells: list[str]) -> bool:
    return 2 * sum(number(cell) is not None for cell in cells) > len(cells)


def _are_fractions(cells: list[str]) -> bool:
    return _are_numbers(cells) and any((number(cell) or 0) % 1 > 0 for cell in cells)


def _are_signs(cells: list[str]) -> bool:
    sign = r"[-+−?/]+|(?:activat|inhibit|repress|stimulat|promot)\w*|positive|negative|unknown|up|down"
    return all(re.fullmatch(sign, cell_name(cell).lower()) for cell in cells)

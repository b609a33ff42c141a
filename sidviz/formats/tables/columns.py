"""Gives the columns of an edge list their roles: first the two of nodes, then those about an edge."""

import re

from sidviz.formats.common.roles import ROLES, Choices, Columns, Roles, UnclearColumns
from sidviz.formats.common.verdicts import accepts, is_telling
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_content import (
    NUMBERED,
    are_fractions,
    are_numbers,
    are_signs,
    cells_in,
    ends_by_content,
    holds_endpoints,
    holds_marks,
    lacks_corner,
    named_ends,
)
from sidviz.formats.tables.column_words import FROM, TO, essence, words
from sidviz.formats.tables.header import FirstRow, find_header
from sidviz.formats.tables.table import Row, Table, number
from sidviz.graph import GraphError
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import listing, shown

_PREVIEW_ROWS = 5
_MOST_COLUMNS = 1000
_LAGS = "The whole numbers after the nodes were taken for lags, not for weights."
_P_VALUES = (
    "“strength” was read as p-values, as arc.strength gives them: each row is an edge, with no weight."
)
_BY_HAND = "Choose the columns in “Open files”, with columns= or with --true-columns and --estimate-columns."


def decide(table: Table, choices: Choices) -> Roles:
    head, chosen = table.head, choices.columns or {}
    if odd := [role for role in chosen if role not in ROLES]:
        raise GraphError(f"Unknown role {shown(str(odd[0]))}. The roles are {listing(ROLES, 20)}.")
    if (widest := max(head, key=lambda row: row.length)).length > _MOST_COLUMNS:
        raise GraphError(
            f"Line {widest.line} has {widest.length:,} cells: too many for an edge, and not all are numbers, "
            "as they would be in a matrix."
        )
    notes = Notes()
    place, first_row = find_header(table, choices, notes)
    has_header = first_row in (FirstRow.HEADER, FirstRow.LIKELY_HEADER)
    sure = first_row in (FirstRow.HEADER, FirstRow.EDGE)
    if place:
        notes.assume("title", f"The text above line {head[place].line} was skipped as a title.")
    body = head[place + has_header :]
    header = head[place].cells[:_MOST_COLUMNS] if has_header else []
    if header and lacks_corner(header, body):
        header.insert(0, "")
    width = max(2, len(header)) if has_header else max(2, *(row.length for row in body))
    sample = [row.cells for row in body[:_PREVIEW_ROWS]]
    roles = Roles(place + has_header, header, sample, width, sure=sure, notes=notes)
    roles.columns = {role: _position(roles, name) for role, name in chosen.items() if name is not None}
    if len(set(roles.columns.values())) < len(roles.columns):
        raise UnclearColumns("One column was given two roles.", roles)
    _find_nodes(roles, body)
    commented = {} if roles.header or chosen else named_ends(table.commented_header()[:200])
    if len(table.commented_header()) == width and not commented.items() <= roles.columns.items():
        roles.notes.doubt(
            "commented-header", f"Line {head[0].line - 1} is a comment. If it is the header, remove its #."
        )
    _find_marks(roles, body, chosen)
    if "lag" not in chosen:
        _find_lag(roles, body, choices.has_lags)
    if "weight" not in chosen:
        _find_weight(roles, body)
    roles.feedback |= "lag" in roles.columns
    for column in roles.free:
        cells = set(cells_in(body, column))
        is_lag_or_sign = (vocabulary.LAG | vocabulary.SIGN).intersection(words(roles.name(column)))
        roles.feedback |= bool(is_lag_or_sign or ("+" in cells))
    roles.verdicts = {k: roles.name(k) or str(k) for k in roles.free if _holds_verdicts(roles, body, k)}
    if "accepted" in roles.columns:
        roles.verdicts = {roles.columns["accepted"]: str(chosen["accepted"])}
    unused = [k for k in roles.free if cells_in(body, k) and (roles.name(k) or k > 1)]
    if unused:
        roles.notes.assume(
            "unused-columns", f"Columns that were not used: {listing(shown(roles.label(k)) for k in unused)}."
        )
    return roles


def _holds_verdicts(roles: Roles, body: list[Row], column: int) -> bool:
    name, cells = roles.name(column), set(cells_in(body, column))
    if are_numbers(list(cells)) and not all(accepts(name, cell) is not None for cell in cells):
        return False
    is_flag = bool(cells) and all(is_telling(name, cell, in_table=True) for cell in cells)
    return is_flag or any(is_telling(name, cell) for cell in cells)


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
    named = named_ends([name if k in free else "" for k, name in enumerate(roles.header)])
    missing = [
        role for role, other in (("from", "parents"), ("to", "children")) if not {role, other} & set(columns)
    ]
    roles.stated = bool(named) or not missing
    if len(missing) == 2 and named:
        columns.update(named)
        return
    for role in missing.copy():
        kind = vocabulary.LOOSE[role]
        fitting = [k for k in roles.free if vocabulary.names_an_end(roles.name(k), kind)]
        if len(fitting) == 1 and not are_fractions(cells_in(body, fitting[0])):
            columns[role] = fitting[0]
            missing.remove(role)
    if len(missing) == 2:
        columns["from"], columns["to"] = ends_by_content(roles, body, None)
        _check_guess(roles, body)
    elif missing:
        rest = [k for k in roles.free if not holds_marks(body, k) and (roles.name(k) or not roles.header)]
        about_edges = vocabulary.WEIGHT | vocabulary.LAG | vocabulary.SIGN
        rest = [k for k in rest if not about_edges.intersection(words(roles.name(k)))]
        if not rest:
            raise UnclearColumns(f"No column is left for “{missing[0]}”. {_BY_HAND}", roles)
        columns[missing[0]] = rest[0]
        if len(rest) > 1:
            roles.sure = False
            roles.notes.assume("column-chosen", f"{shown(roles.label(rest[0]))} was read as “{missing[0]}”.")


def _check_guess(roles: Roles, body: list[Row]) -> None:
    """Refuses a table in which nothing shows that the first columns are nodes and the others are not."""
    source, target = roles.columns["from"], roles.columns["to"]
    rest = [k for k in roles.free if k > source and cells_in(body, k) and not holds_marks(body, k)]
    rest = [
        k
        for k in rest
        if not (k > target and _holds_verdicts(roles, body, k) and _has_pairs(body, source, target))
    ]
    nodes = set(cells_in(body, source) + cells_in(body, target))
    are_measured = are_fractions(cells_in(body, source)) and are_fractions(cells_in(body, target))
    named = roles.header and all(NUMBERED.fullmatch(roles.name(k).lower()) for k in (source, target))
    has_marks = any(holds_marks(body, k) or holds_endpoints(body, k) for k in roles.free)
    firsts, seconds = cells_in(body, source), cells_in(body, target)
    has_measure = are_fractions(firsts) or are_fractions(seconds)
    has_category = are_numbers(firsts) != are_numbers(seconds) and not named
    if roles.header and len(body) > 10 and (has_measure or has_category) and set(firsts).isdisjoint(seconds):
        raise UnclearColumns(data_table(f"line {body[0].line} holds values, not the names of nodes"), roles)
    if not rest or has_marks or (named and not are_measured):
        return
    if len(rest) == 1 and rest[0] > target and are_numbers(cells_in(body, rest[0])):
        return
    if all(k > target and are_signs(cells_in(body, k)) for k in rest):
        return
    pairs = {(*row.cells, "", "")[source : target + 1] for row in body}
    if len(body) > roles.width and (are_measured or len(body) > 2 * len(pairs)):
        raise UnclearColumns(data_table(f"line {body[0].line} has {roles.width} values"), roles)
    if len({row.filled for row in body}) > 1 and any(nodes.intersection(cells_in(body, k)) for k in rest):
        raise UnclearColumns(ADJACENCY_LIST, roles)
    row = max(body, key=lambda row: row.filled)
    middle = set(cells_in(body, 1))
    is_sif = not roles.header and row.filled == 3 and middle.isdisjoint(cells_in(body, 0) + cells_in(body, 2))
    hint = "If the middle word is a relation, choose the format SIF. " * is_sif
    raise UnclearColumns(
        f"Line {row.line}: {shown(' '.join(row.cells))} is neither an edge nor a row of a matrix. {hint}"
        f"Write edges as a -> b, or name the columns from, to and perhaps weight. {_BY_HAND}",
        roles,
    )


def _has_pairs(body: list[Row], source: int, target: int) -> bool:
    """Whether each row joins another two names, as edges do and rows of data do not."""
    pairs = list(zip(cells_in(body, source), cells_in(body, target)))
    return len(set(pairs)) == len(pairs) and all(a != b and accepts("", a) is None for a, b in pairs)


def _find_marks(roles: Roles, body: list[Row], chosen: Columns) -> None:
    endpoints = []
    for column in roles.free:
        name, cells = words(roles.name(column)), cells_in(body, column)
        flag = next((word for word in name if word in ("directed", "undirected", "bidirected")), "")
        says_endpoint = {"endpoint", "mark", "arrowhead", "arrowtail"}.intersection(name)
        says_type = {"dir", "direction", "orientation", "dependency", "arrow", "mark"}.intersection(name)
        role = ""
        if holds_marks(body, column):
            role = "mark"
        elif flag or "oriented" in name:
            role = flag or "directed"
        elif says_endpoint or holds_endpoints(body, column):
            endpoints.append(column)
        elif name == ["direction"] and "strength" in map(essence, roles.header) and are_numbers(cells):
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


def _find_lag(roles: Roles, body: list[Row], is_asked: bool) -> None:
    """Finds the column of lags by its name or, if lags were asked for, as the one nameless whole one."""
    last = max(roles.columns.get("from", 0), roles.columns.get("to", 0))
    numeric = [k for k in roles.free if are_numbers(cells_in(body, k))]
    named = [k for k in numeric if vocabulary.LAG.intersection(words(roles.name(k)))]
    whole = [
        k
        for k in numeric
        if k > last and _is_nameless(roles.name(k)) and not are_fractions(cells_in(body, k))
    ]
    if named:
        roles.columns["lag"] = named[0]
    elif is_asked and len(whole) == 1:
        roles.columns["lag"] = whole[0]
        roles.notes.assume("lag-column", _LAGS)


def _is_nameless(name: str) -> bool:
    return not name or bool(re.fullmatch(r"[VX]?\d|\[,\d\]", name))


def _holds_p_values(roles: Roles, body: list[Row], column: int) -> bool:
    """Whether a column of strengths holds p-values.

    bnlearn's arc.strength under a test. Its boot.strength has shares, and lists each pair both ways.
    """
    if (
        roles.name(column) != "strength"
        or "share" in roles.columns
        or not {"from", "to"} <= roles.columns.keys()
    ):
        return False
    values = sorted(number(cell) or 0.0 for cell in cells_in(body, column))
    pairs = list(zip(*(cells_in(body, roles.columns[end]) for end in ("from", "to"))))
    is_both_ways = not set(pairs).isdisjoint(pair[::-1] for pair in pairs)
    are_tiny = (
        bool(values) and 0 <= values[0] < 1e-3 and values[(len(values) - 1) // 2] < 0.05 and values[-1] <= 1
    )
    return are_tiny and not is_both_ways


def _find_weight(roles: Roles, body: list[Row]) -> None:
    last = max(roles.columns.get("from", 0), roles.columns.get("to", 0))
    candidates = [k for k in roles.free if not vocabulary.NO_WEIGHT.intersection(words(roles.name(k)))]
    named = [k for k in candidates if vocabulary.WEIGHT.intersection(words(roles.name(k)))]
    named = [k for k in named if essence(roles.name(k)) == "weight" or are_numbers(cells_in(body, k))]
    if named and _holds_p_values(roles, body, named[0]):
        roles.notes.assume("p-values", _P_VALUES, columns={"weight": "strength"})
        return
    if named:
        roles.columns["weight"] = min(named, key=lambda k: essence(roles.name(k)) != "weight")
        return
    numeric = [k for k in candidates if k > last and are_numbers(cells_in(body, k))]
    if len(numeric) != 1:
        return
    column = numeric[0]
    name, values = roles.name(column), {number(cell) or 0.0 for cell in cells_in(body, column)}
    is_nameless = _is_nameless(name)
    counts = [[str(first + k) for k in range(len(body))] for first in (0, 1)]
    if roles.header and not name and len(body) > 1 and cells_in(body, column) in counts:
        roles.notes.assume("row-numbers", "The column without a name was read as row numbers.")
        return
    if 0 in values and all(value.is_integer() for value in values):
        # Reading these as weights would remove rows. Lists of non-edges, as DREAM's, hold only 0 and 1.
        roles.sure = False
        nodes = {cell for role in ("from", "to") for cell in cells_in(body, roles.columns.get(role, last))}
        lists_all_pairs = len(body) >= min(len(nodes) * (len(nodes) - 1), 50) and len(nodes) > 1
        if is_nameless and max(values) > 1 and min(values) == 0 and not lists_all_pairs:
            roles.columns["lag"] = column
            roles.notes.assume("lag-column", _LAGS)
            return
        if not is_nameless and not vocabulary.PRESENCE.intersection(words(name)):
            return
    roles.columns["weight"] = column
    if (
        is_nameless
        and values - {-1, 0, 1}
        and all(cell.lstrip("-").isdecimal() for cell in cells_in(body, column))
    ):
        roles.notes.assume(
            "whole-weights", "The whole numbers were read as weights, not as lags.", lags="nodes"
        )
    if name:
        roles.notes.assume("weight-column", f"The column {shown(name)} was read as weights.")


ADJACENCY_LIST = (
    "This looks like an adjacency list, which does not say whether a node is followed by its children or "
    "its parents. Put the header “node children” or “node parents” above it, or write one edge per row."
)


def data_table(evidence: str) -> str:
    return f"This looks like a data table, not a graph: {evidence}. Estimate a graph from it first."

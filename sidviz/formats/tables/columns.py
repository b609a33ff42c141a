"""Gives the columns of an edge list their roles: first the two of nodes, then those about an edge."""

import re

from sidviz.formats.common.roles import ROLES, Choices, Columns, Roles, UnclearColumns
from sidviz.formats.common.verdicts import accepts, is_telling
from sidviz.formats.tables import column_words as vocabulary
from sidviz.formats.tables.column_content import Column, ends_by_content, free_columns
from sidviz.formats.tables.column_words import FROM, LAG, NUMBERED, SIGN, TO, WEIGHT, essence, named_ends
from sidviz.formats.tables.header import MOST_COLUMNS, blank_roles
from sidviz.formats.tables.table import Row, Table, mostly_numbers, number
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown

_LAGS = "The whole numbers after the nodes were taken for lags, not for weights."
_P_VALUES = (
    "“strength” was read as p-values, as arc.strength gives them: each row is an edge, with no weight."
)
_BY_HAND = "Choose the columns in “Open files”, with columns= or with --true-columns and --estimate-columns."
ADJACENCY_LIST = (
    "This looks like an adjacency list, which does not say whether a node is followed by its children or "
    "its parents. Put the header “node children” or “node parents” above it, or write one edge per row."
)
_NAMELESS = re.compile(r"|[VX]?\d|\[,\d\]")  # No name, or one that only counts the columns.


def decide(table: Table, choices: Choices) -> Roles:
    """The roles of a table's columns: those that were chosen, and the rest by name and content."""
    head, chosen = table.head, choices.columns or {}
    if odd := [role for role in chosen if role not in ROLES]:
        raise GraphError(f"Unknown role {shown(str(odd[0]))}. The roles are {listing(ROLES, 20)}.")
    if (widest := max(head, key=lambda row: row.length)).length > MOST_COLUMNS:
        raise GraphError(
            f"Line {widest.line} has {widest.length:,} cells: too many for an edge, and not all are numbers, "
            "as they would be in a matrix."
        )
    roles = blank_roles(table, choices)
    body = head[roles.start :]
    roles.columns = {role: _position(roles, name) for role, name in chosen.items() if name is not None}
    if len(set(roles.columns.values())) < len(roles.columns):
        raise UnclearColumns("One column was given two roles.", roles)
    _find_nodes(roles, body)
    commented = {} if roles.header or chosen else named_ends(table.commented_header()[:200])
    if len(table.commented_header()) == roles.width and not commented.items() <= roles.columns.items():
        roles.notes.doubt(
            "commented-header", f"Line {head[0].line - 1} is a comment. If it is the header, remove its #."
        )
    _find_marks(roles, body, chosen)
    if "lag" not in chosen:
        _find_lag(roles, body, choices.has_lags)
    if "weight" not in chosen:
        _find_weight(roles, body)
    rest = free_columns(roles, body)
    has_lag_or_sign = any(each.says(LAG | SIGN) or "+" in each.cells for each in rest)
    roles.feedback = has_lag_or_sign or "lag" in roles.columns
    roles.verdicts = {each.place: each.name or str(each.place) for each in rest if _holds_verdicts(each)}
    if "accepted" in roles.columns:
        roles.verdicts = {roles.columns["accepted"]: str(chosen["accepted"])}
    if unused := [roles.label(each.place) for each in rest if each.cells and (each.name or each.place > 1)]:
        roles.notes.assume("unused-columns", f"Columns that were not used: {listing(map(shown, unused))}.")
    return roles


def _holds_verdicts(column: Column) -> bool:
    """Whether a column says yes or no to each row."""
    name, cells = column.name, set(column.cells)
    if mostly_numbers(cells) and any(accepts(name, cell) is None for cell in cells):
        return False
    is_flag = bool(cells) and all(is_telling(name, cell, in_table=True) for cell in cells)
    return is_flag or any(is_telling(name, cell) for cell in cells)


def _position(roles: Roles, name: str | int) -> int:
    """The column that was chosen by its name or its number."""
    if isinstance(name, str) and name in roles.header:
        return roles.header.index(name)
    if re.fullmatch(r"[0-9]{1,6}", str(name)) and int(name) < roles.width:
        return int(name)
    names = f"{listing(map(shown, filter(None, roles.header)), 12)}, or " if roles.header else ""
    raise UnclearColumns(
        f"There is no column {shown(str(name))}. The columns are {names}0 to {roles.width - 1}.", roles
    )


def _find_nodes(roles: Roles, body: list[Row]) -> None:
    """Finds the columns of nodes that were not chosen: by plain names, by looser ones, or by content."""
    columns, free = roles.columns, roles.free
    named = named_ends([name if k in free else "" for k, name in enumerate(roles.header)])
    stand_ins = {"from": "parents", "to": "children"}
    missing = [role for role, other in stand_ins.items() if role not in columns and other not in columns]
    roles.stated = bool(named) or not missing
    if len(missing) == 2 and named:
        columns.update(named)
        return
    for role in missing.copy():
        fitting = [k for k in roles.free if vocabulary.names_an_end(roles.name(k), vocabulary.LOOSE[role])]
        if len(fitting) == 1 and not Column(body, fitting[0]).holds_fractions():
            columns[role] = fitting[0]
            missing.remove(role)
    if len(missing) == 2:
        columns["from"], columns["to"] = ends_by_content(roles, body)
        _check_guess(roles, body)
    elif missing:
        rest = [each for each in free_columns(roles, body) if each.name or not roles.header]
        rest = [each for each in rest if not (each.holds_marks() or each.says(WEIGHT | LAG | SIGN))]
        if not rest:
            raise UnclearColumns(f"No column is left for “{missing[0]}”. {_BY_HAND}", roles)
        columns[missing[0]] = place = rest[0].place
        if len(rest) > 1:
            roles.sure = False
            roles.notes.assume("column-chosen", f"{shown(roles.label(place))} was read as “{missing[0]}”.")


def _check_guess(roles: Roles, body: list[Row]) -> None:
    """Refuses a table in which nothing shows that the first columns are nodes and the others are not."""
    source, target = Column(body, roles.columns["from"]), Column(body, roles.columns["to"])
    are_numbered = all(NUMBERED.fullmatch(roles.name(end.place).lower()) for end in (source, target))
    has_measure = source.holds_fractions() or target.holds_fractions()
    has_category = source.holds_numbers() != target.holds_numbers() and not are_numbered
    are_apart = set(source.cells).isdisjoint(target.cells)
    if roles.header and len(body) > 10 and (has_measure or has_category) and are_apart:
        raise UnclearColumns(data_table(f"line {body[0].line} holds values, not the names of nodes"), roles)
    free = free_columns(roles, body)
    are_measured = source.holds_fractions() and target.holds_fractions()
    has_marks = any(each.holds_marks() or each.holds_endpoints() for each in free)
    if has_marks or (are_numbered and not are_measured):
        return
    rest = [each for each in free if each.place > source.place and each.cells]
    if rest and _are_pairs(source.cells, target.cells):
        rest = [each for each in rest if not (each.place > target.place and _holds_verdicts(each))]
    is_weight = len(rest) == 1 and rest[0].holds_numbers()
    if all(each.place > target.place and (is_weight or each.holds_signs()) for each in rest):
        return
    pairs = {(*row.cells, "", "")[source.place : target.place + 1] for row in body}
    if len(body) > roles.width and (are_measured or len(body) > 2 * len(pairs)):
        raise UnclearColumns(data_table(f"line {body[0].line} has {roles.width} values"), roles)
    nodes = {*source.cells, *target.cells}
    if len({row.filled for row in body}) > 1 and any(nodes.intersection(each.cells) for each in rest):
        raise UnclearColumns(ADJACENCY_LIST, roles)
    row = max(body, key=lambda row: row.filled)
    left, middle, right = (set(Column(body, k).cells) for k in range(3))
    is_sif = not roles.header and row.filled == 3 and middle.isdisjoint(left | right)
    hint = "If the middle word is a relation, choose the format SIF. " * is_sif
    raise UnclearColumns(
        f"Line {row.line}: {shown(' '.join(row.cells))} is neither an edge nor a row of a matrix. {hint}"
        f"Write edges as a -> b, or name the columns from, to and perhaps weight. {_BY_HAND}",
        roles,
    )


def _are_pairs(sources: list[str], targets: list[str]) -> bool:
    """Whether each row joins another two names, as edges do and rows of data do not."""
    pairs = list(zip(sources, targets))
    return len(set(pairs)) == len(pairs) and all(a != b and accepts("", a) is None for a, b in pairs)


def _find_marks(roles: Roles, body: list[Row], chosen: Columns) -> None:
    """Finds the columns that give the type of an edge: as a mark, a flag, a share or its two endpoints."""
    endpoints = []
    for column in free_columns(roles, body):
        name, cells = column.words, column.cells
        flag = next((word for word in name if word in ("directed", "undirected", "bidirected")), "")
        says_type = column.says({"dir", "direction", "orientation", "dependency", "arrow", "mark"})
        role = ""
        if column.holds_marks():
            role = "mark"
        elif flag or "oriented" in name:
            role = flag or "directed"
        elif column.says({"endpoint", "mark", "arrowhead", "arrowtail"}) or column.holds_endpoints():
            endpoints.append(column)
        elif name == ["direction"] and "strength" in map(essence, roles.header) and column.holds_numbers():
            role = "share"
        elif says_type or "type" in name:
            is_sign = set(cells) == {"-"} and name == ["type"]
            if cells and all(map(vocabulary.mark, cells)) and not is_sign:
                role = "mark"
            elif says_type:
                roles.sure = False
        if role and role not in chosen:
            roles.columns.setdefault(role, column.place)
    for column in endpoints[:2]:
        role = "from-mark" if _is_first_endpoint(column, endpoints) else "to-mark"
        if role not in chosen:
            roles.columns.setdefault(role, column.place)


def _is_first_endpoint(column: Column, endpoints: list[Column]) -> bool:
    """Whether a column holds the marks at the first node: by its name, its number, or else its place."""
    if column.says(FROM | {"arrowtail"}):
        return True
    if column.says(TO | {"arrowhead"}) or len(endpoints) == 1:
        return False
    return column.words[-1] == "1" if column.words[-1:] in (["1"], ["2"]) else column is endpoints[0]


def _last_end(roles: Roles) -> int:
    """The later of the columns of nodes. Numbers without a telling name count only after it."""
    return max(roles.columns.get("from", 0), roles.columns.get("to", 0))


def _find_lag(roles: Roles, body: list[Row], is_asked: bool) -> None:
    """Finds the column of lags by its name or, if lags were asked for, as the one nameless whole one."""
    numeric = [each for each in free_columns(roles, body) if each.holds_numbers()]
    nameless = [each for each in numeric if each.place > _last_end(roles) and _NAMELESS.fullmatch(each.name)]
    whole = [each for each in nameless if not each.holds_fractions()]
    if named := [each for each in numeric if each.says(LAG)]:
        roles.columns["lag"] = named[0].place
    elif is_asked and len(whole) == 1:
        roles.columns["lag"] = whole[0].place
        roles.notes.assume("lag-column", _LAGS)


def _holds_p_values(roles: Roles, body: list[Row], column: Column) -> bool:
    """Whether a column of strengths holds p-values, as bnlearn's arc.strength does under a test.

    Its boot.strength has shares, and lists each pair both ways.
    """
    if column.name != "strength" or "share" in roles.columns or not {"from", "to"} <= roles.columns.keys():
        return False
    values = sorted(number(cell) or 0.0 for cell in column.cells)
    pairs = set(zip(*(Column(body, roles.columns[end]).cells for end in ("from", "to"))))
    are_tiny = 0 <= values[0] < 1e-3 and values[(len(values) - 1) // 2] < 0.05 and values[-1] <= 1
    return are_tiny and pairs.isdisjoint(pair[::-1] for pair in pairs)


def _find_weight(roles: Roles, body: list[Row]) -> None:
    """Finds the column of weights by its name, or else as the only one of numbers after the nodes."""
    candidates = [each for each in free_columns(roles, body) if not each.says(vocabulary.NO_WEIGHT)]
    plain = [each for each in candidates if essence(each.name) == "weight"]
    named = [each for each in candidates if each in plain or (each.says(WEIGHT) and each.holds_numbers())]
    if named and _holds_p_values(roles, body, named[0]):
        roles.notes.assume("p-values", _P_VALUES, columns={"weight": "strength"})
    elif named:
        roles.columns["weight"] = (plain or named)[0].place
    else:
        later = [each for each in candidates if each.place > _last_end(roles) and each.holds_numbers()]
        if len(later) == 1:
            _place_numbers(roles, body, later[0])


def _place_numbers(roles: Roles, body: list[Row], column: Column) -> None:
    """Reads numbers without a telling name as weights, unless they look like row numbers or lags."""
    values, is_nameless = {number(cell) or 0.0 for cell in column.cells}, _NAMELESS.fullmatch(column.name)
    counts = [[str(first + k) for k in range(len(body))] for first in (0, 1)]
    if roles.header and not column.name and len(body) > 1 and column.cells in counts:
        roles.notes.assume("row-numbers", "The column without a name was read as row numbers.")
        return
    if 0 in values and all(value.is_integer() for value in values):
        # Reading these as weights would remove rows. Lists of non-edges, as DREAM's, hold only 0 and 1.
        roles.sure = False
        ends = [Column(body, roles.columns.get(end, _last_end(roles))) for end in ("from", "to")]
        size = len({cell for end in ends for cell in end.cells})
        lists_all_pairs = size > 1 and len(body) >= min(size * (size - 1), 50)
        if is_nameless and max(values) > 1 and min(values) == 0 and not lists_all_pairs:
            roles.columns["lag"] = column.place
            roles.notes.assume("lag-column", _LAGS)
            return
        if not is_nameless and not column.says(vocabulary.PRESENCE):
            return
    roles.columns["weight"] = column.place
    if is_nameless and values - {-1, 0, 1} and all(cell.lstrip("-").isdecimal() for cell in column.cells):
        text = "The whole numbers were read as weights, not as lags."
        roles.notes.assume("whole-weights", text, lags="nodes")
    if column.name:
        roles.notes.assume("weight-column", f"The column {shown(column.name)} was read as weights.")


def data_table(evidence: str) -> str:
    """The message for samples that were given in place of a graph."""
    return f"This looks like a data table, not a graph: {evidence}. Estimate a graph from it first."

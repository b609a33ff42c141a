"""The first rows of an opened table under the roles they were given, and the controls that change them."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import streamlit as st

from sidviz.board.state.sources import Source
from sidviz.formats.common.roles import ROLES, Roles
from sidviz.graph import Graph
from sidviz.ui.common.widgets import bound

_Change = Callable[[Any], None]

_HEADERS = {None: "as detected", True: "is a header", False: "is no header"}
_MOST_COLUMNS = 12
_CELL = "padding:2px 10px;text-align:start;white-space:nowrap;border-bottom:1px solid #8884"


def show(source: Source, form: str, choose: Callable[..., None]) -> None:
    if not source.is_table:
        return
    roles, reading = source.roles, source.reading
    has_choices = reading.columns or reading.header is not None or reading.sheet is not None
    is_doubtful = not isinstance(source.graph, Graph) or (roles is not None and not roles.sure)
    # Once open it stays open, or it would close under the hand of someone who has just mended the table.
    opened = f"table-open-{form}-{hash(source.content)}"
    if is_doubtful or has_choices:
        st.session_state[opened] = True

    def select(label: str, name: str, labels: dict[Any, str], value: object, change: _Change) -> None:
        """A select box over places in ``labels``, since to Streamlit None means that nothing is chosen."""
        values, texts = list(labels), list(labels.values())
        place = values.index(value) if value in values else 0
        tie = bound(f"{name}-{form}", place, lambda to: change(values[to]))
        st.selectbox(label, range(len(values)), format_func=texts.__getitem__, width=150, **tie)

    def choose_sheet(sheet: str | None) -> None:
        choose(sheet=sheet, columns=None)

    def give(role: str, column: int | None) -> None:
        choose(columns=source.with_role(role, column))

    with st.expander("Header and columns", st.session_state.get(opened, False)):
        if roles:
            st.html(_html(roles))
        with st.container(horizontal=True):
            if len(source.sheets) > 1:
                sheets = {None: "as detected"} | {name: name for name in source.sheets}
                select("Sheet or array", "sheet", sheets, reading.sheet, choose_sheet)
            select("First row", "header", _HEADERS, reading.header, lambda to: choose(header=to))
            if roles:
                columns = {k: _label(roles, k) for k in range(min(roles.width, 200))}
                for role, label in ROLES.items():
                    if role in _offered(roles) or role in (reading.columns or {}):
                        is_needed = role in ("from", "to", "parents", "children") and role in roles.columns
                        options: dict[Any, str] = columns if is_needed else {None: "none"} | columns
                        select(label, f"role-{role}", options, roles.columns.get(role), partial(give, role))


def _offered(roles: Roles) -> set[str]:
    """The roles that a table of this layout can give to its columns."""
    if {"parents", "children"}.intersection(roles.columns):
        return set(roles.columns)
    return {"from", "to", *roles.columns, *(("weight", "mark") if roles.width > 2 else ())}


def _label(roles: Roles, column: int) -> str:
    """A column's name with its number, because two columns may have the same name."""
    first = roles.sample[0][column : column + 1] if roles.sample else []
    return f"{column}: {roles.name(column) or ''.join(first)}"


def _html(roles: Roles) -> str:
    """The preview as an HTML table. A screen reader cannot see the canvas of a data frame."""
    shown = sorted({*range(min(roles.width, _MOST_COLUMNS)), *roles.columns.values()})
    role_of = {column: ROLES[role] for role, column in roles.columns.items()}

    def row(tag: str, cells: list[str], style: str = "") -> str:
        texts = (escape("".join(cells[k : k + 1])[:40]) for k in shown)
        tags = (f'<{tag} style="{_CELL};{style}"><bdi>{text}</bdi></{tag}>' for text in texts)
        return f"<tr>{''.join(tags)}</tr>"

    rows = [row("th", [role_of.get(k, "not used") for k in range(shown[-1] + 1)])]
    if roles.header:
        rows.append(row("td", roles.header, "font-style:italic"))
    rows += [row("td", cells) for cells in roles.sample]
    table = f'<table style="border-collapse:collapse;font-size:.85rem">{"".join(rows)}</table>'
    return f'<div style="overflow-x:auto" tabindex="0">{table}</div>'

"""How each method is read: what was chosen, the form that changes it, and doubts with their remedies."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import streamlit as st

from sidviz.board.state.sources import Source
from sidviz.formats.common.codings import CODINGS
from sidviz.formats.lagged.choice import LAGS
from sidviz.formats.reading import spelled
from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, isolated
from sidviz.studies.choices import MATRIX, Scope, reading_of
from sidviz.studies.conclusions.remarks import Remark
from sidviz.studies.results import ScoredRuns
from sidviz.ui.common import reading_form
from sidviz.ui.common.widgets import bound, in_a_row, say
from sidviz.ui.studies.desk import Desk

_MOST_METHODS = 24
_REMEDIES: dict[tuple[str, object], str] = {
    ("direction", "column-to-row"): "Read column to row",
    ("direction", "row-to-column"): "Read row to column",
    ("threshold", "acyclic"): "Cut just enough to leave no cycle",
    ("other_edges", "drop"): "Drop these edges",
    ("other_edges", "undirected"): "Treat them as undirected",
    ("match", "position"): "Match nodes by position",
    ("match", "name"): "Match nodes by name",
    ("hide_missing", True): "Treat them as hidden",
    **{("coding", name): f"Read as {words}" for name, words in CODINGS.items()},
    **{("lags", name): words for name, words in LAGS.items()},
}
_CHOSEN = {
    ("threshold", "acyclic"): "cut until no cycle is left",
    ("other_edges", "drop"): "odd edges dropped",
    ("other_edges", "undirected"): "odd edges undirected",
    **{("direction", each): each.replace("-", " ") for each in ("column-to-row", "row-to-column")},
    **{("coding", name): words for name, words in CODINGS.items()},
}


def doubts(remarks: Sequence[Remark], desk: Desk | None) -> None:
    """Each doubt, with a button for each remedy. The example has no desk, and cannot be read again."""
    for place, remark in enumerate(each for each in remarks if each.is_doubt):
        with in_a_row(key=f"study-doubt-{place}"):
            say(remark.text, "warning")
            for number, remedy in enumerate(remark.remedies):
                if desk and (label := _label(remedy)):
                    choice = remark.side, remark.scope, remedy
                    st.button(label, key=f"study-remedy-{place}-{number}", on_click=desk.choose, args=choice)


def methods(results: ScoredRuns, desk: Desk) -> None:
    """A line for the truths and one for each method: how they are read, and a form to change that."""
    everything = list(range(len(results)))
    groups = results.by_method if len(results.by_method) <= _MOST_METHODS else {None: everything}
    sides = [("true", None, everything), *(("estimate", scope, rows) for scope, rows in groups.items())]
    with in_a_row(key="study-readings"):
        say("How they are read", "muted", width="content")
        for place, (side, scope, rows) in enumerate(sides):
            name = "truths" if side == "true" else isolated(str(scope.value)) if scope else "estimates"
            with in_a_row(width="content", key=f"study-reading-{place}"):
                say(f"{name}: {_chosen(results, desk, side, rows)}", width="content")
                key = f"study-form-{place}"
                if (form := st.popover("Change", type="tertiary", key=key, on_change="rerun")).open:
                    with form:
                        _form(results, desk, side, scope, rows, key)


def _form(results: ScoredRuns, desk: Desk, side: str, scope: Scope | None, rows: list[int], key: str) -> None:
    """The form on how some runs are read. Its example is a file that failed, if there is any."""

    def choose(**choices: Any) -> None:
        desk.choose(side, scope, choices)

    run = results.run(rows[int(np.argmax(results.failed[rows]))])
    try:
        sample = Source.of(file) if (file := getattr(run, side).file) else None
    except GraphError:
        sample = None
    example = f", such as {isolated(sample.name)}" if sample else ""
    graphs = "truths" if side == "true" else "estimates"
    say(f"For the {graphs} of {counted(len(rows), 'run')}{example}", "muted")
    reading_form.show(reading_of(run.chosen, side), key, choose, sample)
    if side == "true":
        hide = bound(f"{key}-hide", desk.options.hide_missing, lambda to: choose(hide_missing=to))
        st.checkbox("Nodes that an estimate lacks are hidden", **hide)
    else:
        match = bound(f"{key}-match", run.match or "name", lambda to: choose(match=to))
        st.selectbox("Match nodes by", ["name", "position"], **match)


def _chosen(results: ScoredRuns, desk: Desk, side: str, rows: list[int]) -> str:
    """In a few words, the choices that hold for these runs."""
    said = ["hidden where an estimate lacks them"] * (side == "true" and desk.options.hide_missing)
    said += ["names paired"] * (side == "true" and isinstance(desk.options.match, Mapping))
    for column, cells in results.chosen.items():
        values, name = set(cells[rows].tolist()), column.removeprefix(f"{side}_")
        if name == column or column == MATRIX or not (made := values - {None}):
            continue
        words = _CHOSEN.get((name, value := min(made, key=str)), f"{name} {isolated(str(spelled(value)))}")
        if None in values:
            words += " in some runs"
        said.append(f"{name} by run" if len(made) > 1 else words)
    return ", ".join(said) or "as detected"


def _label(remedy: Mapping[str, Any]) -> str:
    """The words on the button of a remedy, which are Markdown. Empty if the page cannot offer it."""
    name, value = next(iter(remedy.items()))
    if name == "columns" and "accepted" in value:
        return "Keep the accepted edges"
    if isinstance(value, Mapping):
        return "Pair these names" if name == "match" else ""
    if name == "sheet":
        return f"Read `{value}`" if re.fullmatch(r"[\w .-]+", value) else ""
    return _REMEDIES.get((name, value), f"Keep weights above {value}" if name == "threshold" else "")

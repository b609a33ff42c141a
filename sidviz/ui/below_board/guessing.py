"""Where the estimate falls among random DAGs with as many edges."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from sidviz.board.state.snapshot import Snapshot
from sidviz.figures import charts
from sidviz.figures.scores import allows_hidden_causes, distance_title
from sidviz.graph.phrases import counted, share
from sidviz.metrics.judging.kernel import Queries
from sidviz.simulate.dags import guessed_edges, guesses
from sidviz.ui.common.widgets import chart, in_a_row, say, stoppable


def show(snapshot: Snapshot) -> None:
    result, truth = snapshot.result, snapshot.result.truth
    with in_a_row("bottom"):
        draws = st.number_input("Random DAGs", 10, 10_000, default_draws(len(result.nodes)), 50, width=150)
        seed = st.number_input("Seed", 0, 10**9, 0, width=130, key="guess-seed")
        with st.container(width="stretch"):
            edges = counted(guessed_edges(result.estimate), "edge")
            say(f"Each has {edges}, like the estimate, in a random causal order.", "muted")
    key = snapshot.analysis.token, draws, seed
    scores = stoppable("guesses", key, "Scoring random DAGs", partial(guesses, result, draws, seed))
    if scores is None:
        return
    lower, upper = result.sid_lower or 0, result.sid_upper or 0
    if result.adjustment == "minimal":
        lower = upper = truth.total(Queries.parents_in(result.estimate))
        say("Here SID adjusts for parents, for the estimate and the random DAGs alike.", "muted")
    shown = [(distance_title(result), scores.sid, lower, upper)]
    if allows_hidden_causes(result):
        say(
            "A random DAG leaves no pair undetermined, so compare it with both bounds. SHD is not compared: "
            f"no DAG can have the marks of the {result.estimate_structure.kind}.",
            "muted",
        )
    else:
        shown.append(("SHD", scores.shd, result.shd, result.shd))
    for column, (name, values, low, high) in zip(st.columns(len(shown)), shown):
        with column:
            chart(charts.among_guesses(name, values, low, high), f"guesses-{name}")
            marks = {low: ""} if low == high else {low: " (lower bound)", high: " (upper bound)"}
            for value, which in marks.items():
                say(f"{name} {value}{which}: {_standing(value, values)}")


def default_draws(nodes: int) -> int:
    return 500 if nodes <= 100 else 50


def _standing(value: int, others: Sequence[int]) -> str:
    as_good = sum(other <= value for other in others)
    return f"{as_good:,} of {len(others):,} random DAGs ({share(as_good, len(others))}) do as well or better."

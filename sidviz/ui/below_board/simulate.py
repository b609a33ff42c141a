"""An estimate from data simulated on the truth."""

from collections import Counter
from dataclasses import replace
from functools import partial

import streamlit as st

from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import with_graph
from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.projections import expanded, to_mag
from sidviz.graph.edit import edges_of
from sidviz.graph.pacing import Progress
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.simulate import estimators, workers
from sidviz.ui.below_board import rivals
from sidviz.ui.common.widgets import in_a_row, on_request, own_jobs, say

_MAX_NODES = 50
_MAX_NEIGHBOURS = 12  # PC and GES try subsets of a node's neighbours.
_NAMES = {
    "PC": "PC",
    "CPC": "Conservative PC",
    "GES": "GES",
    "FCI": "FCI",
    "GDS": "Greedy DAG search (equal variances)",
    "RAND": "A random guess",
}


def show(session: Session, snapshot: Snapshot) -> None:
    result = snapshot.result
    dag = result.truth.dag
    if has_hidden_causes(result.true):
        dag = expanded(result.true)
    offered = [method for method in _NAMES if method in estimators.available(estimators.ALL_METHODS)]
    with in_a_row("bottom"):
        method = st.selectbox("Method", offered, format_func=_NAMES.__getitem__, width=205)
        samples = st.number_input("Sample size", 10, 100_000, 200, 100, width=125)
        seed = st.number_input("Seed", 0, 10**9, 0, width=90, key="simulation-seed")
        obstacle = obstacle_to(dag, method, samples)
        started = st.button("Estimate from simulated data", type="primary", disabled=bool(obstacle))
    drawn = f"the weights of “How large is the bias?” (seed {snapshot.focus.seed})"
    weights = drawn if dag.weights is None else "its own weights"
    graph = "one DAG of the true class" if len(result.true.lines) else "the truth"
    unseen = " No method sees the hidden variables." if dag.hidden else ""
    tester = "FCI" if method == "FCI" else "PC"
    say(
        f"Samples come from a linear Gaussian model on {graph}, with {weights}.{unseen} {tester} tests "
        f"at level {estimators.ALPHA}. The result replaces the estimate, and joins the list below.",
        "muted",
    )
    if len(offered) < len(_NAMES):
        lacking = "PC, conservative PC, GES and FCI need the package causal-learn."
        say(f"{lacking} {estimators.INSTALL_HINT}", "warning")
    if obstacle:
        say(obstacle, "info")
        return

    def simulate(progress: Progress) -> Graph:
        model = snapshot.analysis.model(snapshot.focus.seed, progress)
        task = partial(estimators.estimate_from, model, result.nodes, method, samples, seed)
        return workers.call(task, lambda: progress(0))

    key = snapshot.analysis.token, snapshot.focus.seed, method, samples, seed
    estimate = on_request("simulate", key, f"Running {_NAMES[method]}", simulate, started)
    if estimate is None:
        return
    own_jobs().forget("simulate")
    name = f"{method}, {samples:,} samples, seed {seed}"
    rivals.keep_on_screen(session, snapshot)
    session.rivals[name] = estimate
    note = f"The estimate comes from simulated data: {name}."
    titles = snapshot.workspace.titles[0], name
    changed = with_graph(snapshot.workspace, "estimate", estimate)
    session.change(
        replace(changed, estimate_kind=None, example="", notes=(note,), from_matrix=False, titles=titles)
    )
    session.look(pair=None, path=0)
    session.scrolls += 1
    st.rerun()


def obstacle_to(dag: Graph, method: str, samples: int) -> str | None:
    """Why the app will not run this method on data from this DAG, if there is a reason."""
    observed = dag.size - len(dag.hidden)
    if method != "RAND" and observed > _MAX_NODES:
        return (
            f"The app runs estimators on at most {_MAX_NODES} nodes, and the truth has {observed:,}. Run "
            "yours elsewhere and use “Open files”, or choose a random guess."
        )
    if method in estimators.FROM_CAUSAL_LEARN and (neighbours := _most_neighbours(dag)) > _MAX_NEIGHBOURS:
        return (
            f"A node has {neighbours} neighbours. Above {_MAX_NEIGHBOURS}, {method} can take hours. "
            "Choose greedy DAG search."
        )
    try:
        estimators.check_methods([method], observed, samples, estimators.ALL_METHODS)
    except GraphError as error:
        return str(error)
    return None


def _most_neighbours(dag: Graph) -> int:
    """The most neighbours that a node has in the data, where a hidden cause joins all its children."""
    seen = to_mag(dag) if dag.hidden else dag
    ends = Counter(node for a, b, _ in edges_of(seen) for node in (a, b))
    return max(ends.values(), default=0)

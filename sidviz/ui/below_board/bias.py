"""The selected pair's effect in a linear Gaussian model, true and as adjusted."""

from functools import partial

import numpy as np
import streamlit as st

from sidviz.board.state.analysis import error_heatmap_obstacle
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.figures.scores import BOUNDS, distance_title
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result
from sidviz.simulate.linear import TOLERANCE, Floats, LinearModel
from sidviz.ui.common.widgets import bound, in_a_row, say, stoppable


def show(session: Session, snapshot: Snapshot) -> None:
    result, focus, analysis = snapshot.result, snapshot.focus, snapshot.analysis
    own_weights = result.truth.dag.weights is not None
    obstacle = error_heatmap_obstacle(result)
    with in_a_row("bottom"):
        if not own_weights:
            seed = bound("weight-seed", focus.seed, lambda to: session.look(seed=to))
            st.number_input("Seed of the weights", 0, 10**9, width=150, **seed)
        is_on = focus.show_errors and not obstacle
        switch = bound("show-errors", is_on, lambda to: session.look(show_errors=to))
        st.toggle("Show the size of the error in the heatmap", disabled=bool(obstacle), **switch)
    if obstacle:
        say(obstacle, "info")
    weights = "the truth's own weights" if own_weights else "weights drawn from ±[0.1, 1]"
    graph = "one DAG of the true class" if len(result.true.lines) else "the true graph"
    if has_hidden_causes(result.true):
        graph += ", hidden variables included"
    say(
        f"A linear Gaussian model on {graph}, with {weights} and unit noise. No sampling is involved.",
        "muted",
    )
    key, view = (analysis.token, focus.seed), snapshot.single_view
    model = stoppable("model", key, "Building the model", partial(analysis.model, focus.seed))
    if model is None:
        return
    _selected_pair(snapshot, model)
    compute = partial(analysis.errors, focus.seed, view)
    errors = stoppable("errors", (*key, view), "Computing all effects", compute)
    if errors is not None:
        _all_pairs(result, view, errors)


def _selected_pair(snapshot: Snapshot, model: LinearModel) -> None:
    """Shows the true effect beside the one that the estimate's adjustment gives."""
    result, e = snapshot.result, snapshot.explanation
    if e is None or e.reason == "not_identifiable":
        say("Select a pair in the heatmap" + (" whose effect is identifiable." if e else "."), "info")
        return
    i, j = result.true.index[e.intervention], result.true.index[e.target]
    effect = f"effect of {isolated(e.intervention)} on {isolated(e.target)}"
    claim = result.claims.claim(i, j, snapshot.view)
    if claim.adjusted is None:
        why = f"The estimate cannot tell the {effect} by adjustment"
        say(f"{why}, so it gives no number that could be biased.", "info")
        return
    true, regressors = model.effects[i, j], tuple(claim.adjusted)
    key = snapshot.focus.seed, i, regressors
    adjusted = snapshot.analysis.keep("adjusted", key, lambda: model.adjusted_effects(i, regressors))[j]
    how = f"adjusting for {listing(e.adjustment_set)}" if e.adjustment_set else "with no adjustment"
    how = "which the estimate takes to be zero" if j in regressors else how
    say(f"The {effect}, {how}", "strong")
    values = {"True effect": true, "With the estimate's adjustment": adjusted, "Error": adjusted - true}
    for column, (label, value) in zip(st.columns(3), values.items()):
        column.metric(label, f"{value:.4g}" if abs(value) > TOLERANCE else "0", border=True)


def _all_pairs(result: Result, view: View, errors: Floats) -> None:
    """Says how many effects are biased, and why that may differ from the score."""
    reasons, distance = result.reasons(view), distance_title(result)
    differs, wrong = np.nan_to_num(errors) > TOLERANCE, is_wrong(reasons)
    where = f" {BOUNDS[view]}" if result.is_range else ""
    biased = f"{differs.sum():,} effects are off by more than 1e-8"
    say(f"Over all pairs{where}, {biased}, and {distance} counts {wrong.sum():,}.")
    if undetermined := np.count_nonzero(reasons == int(Reason.UNDETERMINED)):
        say(f"There is no number for the {counted(int(undetermined), 'undetermined pair')}.", "muted")
    if unmeasured := np.count_nonzero(wrong & np.isnan(errors)):
        pairs = counted(int(unmeasured), "wrong pair")
        say(f"There is no number for the {pairs} that only one of the graphs settles.", "muted")
    if not ((differs != wrong) & ~np.isnan(errors)).any():
        return
    if distance != "SID" and len(result.true.lines):
        say("An AID counts a claim that fails in any DAG of the true class. The model is on one.", "muted")
    else:
        say(
            "The two disagree on some pairs. Weights can cancel or fade along long paths, and in large dense "
            f"graphs rounding error exceeds 1e-8. {distance} itself is exact.",
            "warning",
        )

"""The selected pair's effect in a linear Gaussian model, true and as adjusted."""

from functools import partial

import numpy as np
import streamlit as st

from sidviz.board.state.analysis import error_heatmap_obstacle
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.figures.scores import distance_title
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.simulate.linear import TOLERANCE
from sidviz.ui.common.widgets import say, stoppable


def show(session: Session, snapshot: Snapshot) -> None:
    result, focus, e = snapshot.result, snapshot.focus, snapshot.explanation
    own_weights = result.truth.dag.weights is not None
    obstacle = error_heatmap_obstacle(result)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.session_state.update(
            {"weight-seed": focus.seed, "show-errors": focus.show_errors and not obstacle}
        )
        if not own_weights:
            st.number_input(
                "Seed of the weights",
                0,
                10**9,
                key="weight-seed",
                width=150,
                on_change=lambda: session.look(seed=st.session_state["weight-seed"]),
            )
        st.toggle(
            "Show the size of the error in the heatmap",
            key="show-errors",
            disabled=bool(obstacle),
            on_change=lambda: session.look(show_errors=st.session_state["show-errors"]),
        )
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
    token = snapshot.analysis.token
    model = stoppable(
        "model", (token, focus.seed), "Building the model", partial(snapshot.analysis.model, focus.seed)
    )
    if model is None:
        return
    if e is None or e.reason == "not_identifiable":
        say("Select a pair in the heatmap" + (" whose effect is identifiable." if e else "."), "info")
    elif (
        result.claims.claim(
            result.true.index[e.intervention], result.true.index[e.target], snapshot.view
        ).adjusted
        is None
    ):
        effect = f"the effect of {isolated(e.intervention)} on {isolated(e.target)}"
        say(
            f"The estimate cannot tell {effect} by adjustment, so it gives no number that could be biased.",
            "info",
        )
    else:
        i, j = result.true.index[e.intervention], result.true.index[e.target]
        true = model.effects[i, j]
        regressors = tuple(result.claims.verdict(i, j, snapshot.view)[0].adjusted or ())
        key = focus.seed, i, regressors
        adjusted = snapshot.analysis.keep("adjusted", key, lambda: model.adjusted_effects(i, regressors))[j]
        how = f"adjusting for {listing(e.adjustment_set)}" if e.adjustment_set else "with no adjustment"
        how = "which the estimate takes to be zero" if j in regressors else how
        say(f"The effect of {isolated(e.intervention)} on {isolated(e.target)}, {how}", "strong")
        values = {"True effect": true, "With the estimate's adjustment": adjusted, "Error": adjusted - true}
        for column, (label, value) in zip(st.columns(3), values.items()):
            column.metric(label, f"{value:.4g}" if abs(value) > TOLERANCE else "0", border=True)
    errors = stoppable(
        "errors",
        (token, focus.seed, snapshot.single_view),
        "Computing all effects",
        partial(snapshot.analysis.errors, focus.seed, snapshot.single_view),
    )
    if errors is None:
        return
    differs = np.nan_to_num(errors) > TOLERANCE
    wrong = is_wrong(result.reasons(snapshot.single_view))
    bound = f" at the {'upper' if snapshot.view == 'worst' else 'lower'} bound" if result.is_range else ""
    say(
        f"Over all pairs{bound}, {differs.sum():,} effects are off by more than 1e-8, and "
        f"{distance_title(result)} counts {wrong.sum():,}."
    )
    if undetermined := np.count_nonzero(result.reasons(snapshot.single_view) == int(Reason.UNDETERMINED)):
        say(f"There is no number for the {counted(int(undetermined), 'undetermined pair')}.", "muted")
    if unmeasured := np.count_nonzero(wrong & np.isnan(errors)):
        pairs = counted(int(unmeasured), "wrong pair")
        say(f"There is no number for the {pairs} that only one of the graphs settles.", "muted")
    if not ((differs != wrong) & ~np.isnan(errors)).any():
        return
    if distance_title(result) != "SID" and len(result.true.lines):
        say("An AID counts a claim that fails in any DAG of the true class. The model is on one.", "muted")
    else:
        say(
            "The two disagree on some pairs. Weights can cancel or fade along long paths, and in large dense "
            f"graphs rounding error exceeds 1e-8. {distance_title(result)} itself is exact.",
            "warning",
        )

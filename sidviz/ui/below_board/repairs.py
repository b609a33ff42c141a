"""How SID falls when the best correction is applied again and again."""

from functools import partial

import streamlit as st

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.fixes import bounds_text
from sidviz.diagnosis.mistakes import correction_obstacle
from sidviz.diagnosis.repairs import CurvePoint, curve
from sidviz.figures import charts
from sidviz.figures.scores import distance_title
from sidviz.graph.phrases import counted
from sidviz.ui.common.widgets import chart, say, stoppable

# Mistakes. Only a DAG that adjusts for parents need not be scored afresh for each correction.
_AT_ONCE, _AT_ONCE_AFRESH = 150, 30


def show(snapshot: Snapshot) -> None:
    result, token = snapshot.result, snapshot.analysis.token
    if result.sid_upper is None:
        say("There is no SID to lower until the truth is a DAG or a CPDAG.", "info")
        return
    if why_not := correction_obstacle(result):
        say(why_not, "info")
        return
    say("The best correction, applied again and again. “What to fix” on the board applies one.", "muted")
    most = _AT_ONCE if result.estimate.is_dag and result.adjustment == "parents" else _AT_ONCE_AFRESH
    if result.shd > most and not st.toggle("Work it out (this takes a while)", key=f"curve-{token}"):
        return
    steps = stoppable("curve", token, "Correcting edge by edge", partial(curve, result))
    if steps is None:
        return
    if len(steps) > 1:
        chart(charts.repair_curve([step[:3] for step in steps], distance_title(result)), "repair-curve")
    say(summary(steps, distance_title(result)))
    if len(result.true.lines):
        say("The truth is a CPDAG, so the corrections lead into its class.", "muted")
        if distance_title(result) != "SID" and steps[-1].upper:
            say("An AID stays above 0 while the estimate directs what the truth leaves open.", "muted")


def summary(steps: list[CurvePoint], distance: str = "SID") -> str:
    """The sentence under the curve."""
    last, count = steps[-1], len(steps) - 1
    if last.upper:
        left = bounds_text(last.lower, last.upper)
        text = (
            f"After {counted(count, 'correction')} {distance} is {left}, and no further one could be tried."
        )
    elif not count:
        text = "There is nothing to correct."
    elif first := next(number for number, step in enumerate(steps) if not step.upper):
        text = f"{distance} reaches 0 after {counted(first, 'correction')}"
        text += f", of {count:,} in all." if first < count else "."
    else:
        text = f"{distance} is 0 already, with {counted(count, 'edge')} left to correct."
    if not all(step.exact for step in steps):
        text += " Some scores on the way are not exact."
    return text

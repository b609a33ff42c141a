"""How SID falls when the best correction is applied again and again."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.fixes import bounds_text
from sidviz.diagnosis.corrections import rank
from sidviz.diagnosis.mistakes import correction_obstacle
from sidviz.diagnosis.repairs import Repairer
from sidviz.figures import charts
from sidviz.figures.scores import distance_title
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import score
from sidviz.ui.common.widgets import chart, say, stoppable

# Mistakes. Only a DAG that adjusts for parents need not be scored afresh for each correction.
_AT_ONCE, _AT_ONCE_AFRESH = 150, 30


class CurvePoint(NamedTuple):
    words: str
    lower: int
    upper: int
    exact: bool = True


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


def curve(result: Result, progress: Progress) -> list[CurvePoint]:
    """SID over a series of corrections.

    From the estimate as it is. Undirected edges are corrected too, so both bounds fall.
    """
    mistakes, most = max(1, result.shd), result.reference.edge_count + result.estimate.edge_count
    steps = [CurvePoint("Now", result.sid_lower or 0, result.sid_upper or 0, result.exact)]

    def report(share: float) -> None:
        progress((len(steps) - 1 + share) / mistakes)

    # With hidden causes there may be no DAG to arrive at, which the quicker search below takes for granted.
    while not result.estimate.is_dag or result.claims.correction_obstacle or has_hidden_causes(result.true):
        report(0)
        if len(steps) > most or not (best := rank(result, limit=1).best):
            return steps
        correction = best[0].correction
        result = score(
            result.true,
            correction.applied(result.estimate),
            adjustment="parents" if correction.action == "draw" else result.adjustment,
            estimate_kind=result.estimate_kind,
            progress=lambda _: report(0),
        )
        steps.append(CurvePoint(str(correction), result.sid_lower or 0, result.sid_upper or 0, result.exact))
    for repair in Repairer.of(result, "best").greedy(result.estimate, progress=report):
        steps.append(CurvePoint(str(repair), repair.sid_after, repair.sid_after))
        report(0)
    return steps


def summary(steps: list[CurvePoint], distance: str = "SID") -> str:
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

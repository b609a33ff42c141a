"""What an estimator gets wrong again and again."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from sidviz.figures.heatmap import count_heatmap
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted
from sidviz.studies.inputs import name_of
from sidviz.studies.recurring import Edge, Shares, Tally, mistakes, wrong_share
from sidviz.studies.results import Results
from sidviz.ui.common.widgets import chart, openable, say, stoppable

_LISTED = 200


def show(results: Results, by: list[str], open_run: Callable[[Results, int], None]) -> None:
    truths = {name_of(part.run(0).true) or "": part for part in results.by_truth()}
    if all(len(part) < 2 for part in truths.values()):
        return
    st.subheader("What it gets wrong again and again")
    chosen, picks = next(iter(truths.values())), list[object]()
    with st.container(horizontal=True):
        if len(truths) > 1:
            picks.append(_pick("Truth", list(truths), 0))
            chosen = truths[str(picks[-1])]
        for place, name in enumerate(by):
            groups = {f"{name} {key}": rows for (key,), rows in chosen.groups([name]).items()}
            if len(groups) > 1:
                picks.append(
                    _pick(
                        f"Runs with{' ' * place}",
                        [*groups, f"any {name}"],
                        0 if name == "method" else len(groups),
                    )
                )
                chosen = chosen.part(groups.get(str(picks[-1]), range(len(chosen))))

    def compute(progress: Progress) -> tuple[Shares, dict[Edge, Tally]]:
        return wrong_share(chosen, lambda share: progress(share / 5)), mistakes(
            chosen, lambda share: progress(0.2 + 0.8 * share)
        )

    if not (found := stoppable("recurring", (results, by, picks), "Looking through the runs", compute)):
        return
    (nodes, shares), tallies = found
    heat, table = st.columns(2, gap="medium")
    with heat:
        bounds = ", at their lower bounds" * chosen.has_ranges
        st.markdown(f"**In how many of {counted(len(chosen), 'run')} each pair is wrong**{bounds}")
        chart(count_heatmap(nodes, np.rint(shares * len(chosen)).astype(int), len(chosen)), "study-heatmap")
    with table:
        st.markdown("**The mistakes**, by the SID that they cost over all these runs")
        if tallies:
            _mistakes(dict(list(tallies.items())[:_LISTED]), lambda row: open_run(chosen, row))
        say(
            "“Saves” is the mean fall of SID when that mistake alone is corrected. “Open” shows the first "
            "run that makes it."
            + f" These are the first {_LISTED} of {len(tallies):,}."
            * (len(tallies) > _LISTED)
            if tallies
            else "Every edge is right in all these runs.",
            "muted",
        )


def _pick(label: str, options: list[str], default: int) -> str:
    return st.selectbox(
        label,
        options,
        default,
        width=260,
        key=f"study-pick-{label}-{hash(tuple(options))}",
        persist_state="session",
    )


def _mistakes(tallies: dict[Edge, Tally], open_run: Callable[[int], None]) -> None:
    def saved(tally: Tally) -> str:
        lower, upper = (f"{bound:.1f}" for bound in tally.saved)
        return "–" if not tally.corrected else lower if lower == upper else f"{lower} lower, {upper} upper"

    rows = [
        {
            "Edge": edge.text(edge.true or edge.estimate),
            "Mistake": edge.kind,
            "Runs": tally.runs,
            "Saves": saved(tally),
        }
        for edge, tally in tallies.items()
    ]
    firsts = [tally.row for tally in tallies.values()]
    openable(rows, "study-mistakes", lambda row: open_run(firsts[row]))

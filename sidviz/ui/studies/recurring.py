"""What a method gets wrong again and again."""

import numpy as np
import streamlit as st
from numpy.typing import NDArray

from sidviz.figures.heatmap import NAMED_UP_TO, count_heatmap
from sidviz.figures.study.pages import HABIT_COST, grid_html, habits_grid
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted
from sidviz.studies.conclusions.recurring import Habit, Shares, habits, wrong_share
from sidviz.studies.results import TRUTH, ScoredRuns
from sidviz.ui.common import components
from sidviz.ui.common.visitor import ask_for_run
from sidviz.ui.common.widgets import chart, kept, say, stoppable

_LISTED = 200


def show(results: ScoredRuns, by: list[str], leader: object) -> None:
    """Shows the recurring mistakes, at first of the method that does best and on its first truth."""
    chosen, method = results.with_sid, results.method_label
    if all(len(rows) < 2 for rows in chosen.groups([TRUTH]).values()):
        return
    st.subheader("What goes wrong again and again")
    picks: list[object] = []
    with st.container(horizontal=True):
        for place, name in enumerate(dict.fromkeys([*filter(None, [method]), TRUTH, *by])):
            groups = {
                f"{name} {key}".removeprefix(f"{TRUTH} " * (name == TRUTH)): rows
                for (key,), rows in chosen.groups([name]).items()
            }
            if len(groups) > 1:
                options = list(groups) if name == TRUTH else [*groups, f"any {name}"]
                usual = {TRUTH: options[0], method: f"{name} {leader}"}.get(name, options[-1])
                picks.append(_pick(place, options, options.index(usual) if usual in options else 0))
                chosen = chosen.part(groups.get(str(picks[-1]), range(len(chosen))))

    def compute(progress: Progress) -> tuple[Shares, list[Habit]]:
        shares = wrong_share(chosen, lambda share: progress(share / 5))
        return shares, habits(chosen, lambda share: progress(0.2 + 0.8 * share))

    if found := stoppable("recurring", (results, by, picks), "Looking through the runs", compute):
        table, heat = st.columns(2, gap="medium")
        with table:
            _habits(chosen, found[1])
        with heat:
            _heatmap(chosen, *found[0])


def _pick(place: int, options: list[str], default: int) -> str:
    key = f"study-pick-{place}-{hash((*options, default))}"
    label = f"Runs to look through, choice {place + 1}"
    return st.selectbox(label, options, default, width=260, label_visibility="collapsed", **kept(key))


def _habits(chosen: ScoredRuns, found: list[Habit]) -> None:
    st.markdown("**The wrong edges**, the costliest first")
    if not found:
        say("Every edge is right in all these runs.", "muted")
        return
    listed = found[:_LISTED]
    html = grid_html(habits_grid(listed, len(chosen)), range(len(listed)))
    components.markup(html, "study-habits", lambda k: ask_for_run(chosen, listed[k].row, listed[k].pair))
    more = f" These are the first {_LISTED} of {len(found):,}." * (len(found) > _LISTED)
    say(f"{HABIT_COST} “Open” shows the run in which it costs most.{more}", "muted")


def _heatmap(chosen: ScoredRuns, nodes: list[str], shares: NDArray[np.float64]) -> None:
    bounds = ", at their lower bounds" * chosen.has_ranges
    weighted = " by weight" * (chosen.weights is not None)
    st.markdown(f"**In how many of {counted(len(chosen), 'run')} each effect is wrong**{weighted}{bounds}")
    kept = np.sort(np.argsort(-(shares.sum(axis=0) + shares.sum(axis=1)), kind="stable")[:NAMED_UP_TO])
    counts = np.rint(shares[np.ix_(kept, kept)] * len(chosen)).astype(int)
    chart(count_heatmap([nodes[k] for k in kept], counts, len(chosen)), "study-heatmap")
    if len(kept) < len(nodes):
        say(f"Of {len(nodes):,} nodes, these are the {len(kept)} in the most wrong pairs.", "muted")

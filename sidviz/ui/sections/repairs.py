"""Which edge costs most."""

from functools import partial

import streamlit as st

from sidviz.board.session import Session, Snapshot
from sidviz.board.view import stage_of
from sidviz.board.workspace import with_graph
from sidviz.figures import charts
from sidviz.figures.grid import change_grid
from sidviz.figures.layout import drawable
from sidviz.figures.scene import Stage
from sidviz.figures.svg import grid_svg, scene_svg
from sidviz.metrics.comparison import Comparison
from sidviz.metrics.repairs import Repair
from sidviz.metrics.truth import Progress, is_wrong
from sidviz.ui.components import picture
from sidviz.ui.widgets import chart, say, stoppable

_LISTED = 5000
_CURVE_AT_ONCE = 150  # Mistakes.


def show(session: Session, now: Snapshot) -> None:
    c, view = now.c, now.single_view
    c.dag(view)  # Raises, with the reason, when there is no DAG to correct.
    sid = int(is_wrong(c.reasons(view)).sum())
    token = now.analysis.token
    ranking = stoppable("repairs", (token, view), "Ranking the corrections", partial(ranked, now))
    if ranking is None:
        return
    repairs, count = ranking
    if c.is_range:
        say(f"These correct the {view} extension. Applying one makes that DAG the estimate.", "muted")
    if len(c.true.lines):
        say(
            "The truth is a CPDAG, so corrections lead to a DAG of its class that follows the estimate.",
            "muted",
        )
    if not repairs:
        say("There is nothing left to correct.", "info")
        st.button("Undo", on_click=session.undo, disabled=not session.past, key="undo-repair")
        return

    table, graph, cells = st.columns([5, 4, 4])
    rows = [{"Correction": str(r), "SID after": r.sid_after, "Change": r.sid_after - sid} for r in repairs]
    picked = table.dataframe(
        rows,
        hide_index=True,
        height=min(318, 35 * len(rows) + 38),
        on_select="rerun",
        selection_mode="single-row-required",
        column_config={"Change": st.column_config.NumberColumn(format="%+d")},
        key=f"repairs-{now.analysis.token}-{view}",
    )
    repair = repairs[(picked.selection.rows or [0])[0]]
    with table:
        say(f"{repair}: SID goes from {sid} to {repair.sid_after}.", "strong")
        with st.container(horizontal=True):
            st.button(
                "Apply this correction",
                type="primary",
                on_click=lambda: session.change(with_graph(now.workspace, "estimate", repair.graph)),
            )
            st.button("Undo", on_click=session.undo, disabled=not session.past, key="undo-repair")
        listed = f"The best {_LISTED:,} of {count:,} are listed. " * (count > _LISTED)
        st.caption(f"{listed}A correction that would close a cycle is left out until it no longer does.")
    with graph:
        key = token, repair, view, stage_of(now)
        svgs = stoppable("preview", key, "Drawing", partial(preview, now, repair))
        if svgs:
            picture(svgs[0], "repair-edge", height=420)
    if svgs:
        with cells:
            picture(svgs[1], "repair-cells", height=420)

    st.markdown("**Applying the best correction again and again**")
    quick = count <= (_CURVE_AT_ONCE if c.adjustment == "parents" else 10)
    if quick or st.toggle("Work it out (this takes a while)", key=f"curve-{now.analysis.token}"):
        steps = stoppable("curve", (token, view), "Correcting edge by edge", partial(curve, now))
        if steps is not None:
            chart(charts.repair_curve(sid, steps), "repair-curve")


def ranked(now: Snapshot, progress: Progress) -> tuple[list[Repair], int]:
    """The best corrections, and how many there are in all."""
    repairer, dag = now.c.repairer(now.view), now.c.dag(now.view)
    return repairer.ranked(dag, limit=_LISTED, progress=progress), repairer.count(dag)


def preview(now: Snapshot, repair: Repair, progress: Progress) -> tuple[str, str]:
    c = now.c
    after = Comparison(c.true, repair.graph, adjustment=c.adjustment, progress=progress)
    shown = after if repair.action == "add" else Comparison(c.true, c.dag(now.view))
    if drawable(c.true, shown.estimate):
        stage = Stage(shown, now.workspace.positions)
    else:
        parents = [p for name in repair.edge for p in shown.estimate.parents[c.true.index[name]][:15]]
        stage = Stage(shown, part=list(dict.fromkeys([*repair.edge, *c.true.names(parents)])))
    title = "The estimate with the edge added" if repair.action == "add" else "The edge in the estimate"
    grid = change_grid(c.nodes, is_wrong(c.reasons(now.view)), is_wrong(after.reasons()))
    return scene_svg(stage.estimate().with_halo("repair", [repair.edge]), title), grid_svg(
        grid, "What it changes"
    )


def curve(now: Snapshot, progress: Progress) -> list[tuple[str, int]]:
    c = now.c
    steps: list[tuple[str, int]] = []

    def report(share: float) -> None:
        progress((len(steps) + share) / max(1, c.shd))

    for step in c.repairer(now.view).greedy(c.dag(now.view), progress=report):
        steps.append((str(step), step.sid_after))
        report(0)
    return steps

"""The mistakes, added up by node, by reason and by kind of edge."""

import streamlit as st

from sidviz.board.session import Session, Snapshot
from sidviz.figures import charts
from sidviz.figures.grid import verdict_grid
from sidviz.metrics.structural import accuracy, edge_counts
from sidviz.ui.widgets import chart


def show(_: Session, now: Snapshot) -> None:
    c, view = now.c, now.single_view
    by_node, tables = st.columns([3, 2], gap="medium")
    if c.sid_lower is not None:
        bound = f", at the {'upper' if view == 'worst' else 'lower'} bound" if c.is_range else ""
        with by_node:
            st.markdown(f"**Wrong pairs by intervention**{bound}{' (the top 30)' * (len(c.nodes) > 30)}")
            chart(charts.totals_by_node(c, view), "by-node")
        reasons = {style.label: count for style, count in verdict_grid(c, view).legend()}
        tables.markdown(f"**Pairs by reason**{bound}")
        tables.dataframe([reasons], hide_index=True)
    counts = edge_counts(c.true, c.estimate)
    tables.markdown("**Edges**")
    kinds = {"missing": counts.missing, "extra": counts.extra, "reversed": counts.reversed}
    tables.dataframe([kinds | {"directed in one only": counts.other_kind}], hide_index=True)
    tables.dataframe(
        [
            {"": name, "Precision": each.precision, "Recall": each.recall, "F1": each.f1}
            for name, each in accuracy(c.true, c.estimate).items()
        ],
        hide_index=True,
        placeholder="–",
        column_config={
            name: st.column_config.NumberColumn(format="%.2f") for name in ("Precision", "Recall", "F1")
        },
    )
    st.caption(
        "Other tools mean other things by SHD, and the SHD card gives their numbers. cdt counts cells of "
        "the matrix, so a reversal costs 2. gCastle lets an undirected edge match either arrow. bnlearn "
        "compares the two CPDAGs."
    )

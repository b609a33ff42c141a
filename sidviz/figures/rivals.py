"""SID against SHD for a few estimates of one truth, each named at its point."""

import numpy as np
import plotly.graph_objects as go

from sidviz.figures import palette
from sidviz.figures.charts import chart_of
from sidviz.figures.heatmap import plain
from sidviz.figures.layout.geometry import labels
from sidviz.graph.phrases import isolated
from sidviz.studies.conclusions.summary import sid_text
from sidviz.studies.results import ScoredRuns


def sid_against_shd(results: ScoredRuns) -> go.Figure:
    """A chart of SID against SHD. A point is at the lower bound, and a line spans a range."""
    traces, names = [], []
    given = results.labels["estimate"].tolist()
    for name, label, row in zip(given, labels(given), results.records()):
        shd, lower, upper = row["shd"], row["sid_lower"], row["sid_upper"]
        traces.append(
            go.Scatter(
                x=[shd, shd],
                y=[lower, upper],
                line={"color": palette.GREY, "width": 3, "dash": "solid" if row["exact"] else "dot"},
                marker={"size": [9, 0], "opacity": 1},
                hovertext=plain(f"{isolated(name)}: SID {sid_text(row)}, SHD {shd}"),
                hoverinfo="text",
                cliponaxis=False,
            )
        )
        names.append({"x": shd, "y": upper, "text": plain(label), "yshift": 14, "showarrow": False})
    figure = chart_of(traces, "SHD", "SID (a line spans a range)" if results.has_ranges else "SID", 380)
    low, high = np.min(results.columns["shd"]), np.max(results.columns["shd"])
    room = 1 + (high - low) / 5
    # Without dragging, so that a swipe scrolls the page.
    figure.update_xaxes(range=[low - room, high + room], zeroline=False, fixedrange=True)
    return figure.update_yaxes(rangemode="tozero", fixedrange=True).update_layout(annotations=names)

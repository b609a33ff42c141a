"""The other Plotly figures: repairs, guesses, several estimates and experiments.

The hues stand for verdicts, so series are told apart by dashes and symbols.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from plotly.basedatatypes import BaseTraceType

from sidviz.figures import palette
from sidviz.figures.heatmap import plain
from sidviz.figures.layout.geometry import labels
from sidviz.graph.phrases import isolated
from sidviz.studies.conclusions.summary import sid_text
from sidviz.studies.results import ScoredRuns

_PALE = palette.rgba(palette.GREY, 0.4)


def repair_curve(steps: Sequence[tuple[str, int, int]], distance: str = "SID") -> go.Figure:
    """A chart of SID over a series of corrections.

    Each step is in words, with the bounds of SID after it. The first is the start.
    """
    words, lower, upper = zip(*steps)
    series = [(distance, lower, "solid")]
    if lower != upper:
        series = [("upper bound", upper, "dash"), ("lower bound", lower, "solid")]
    traces = [
        go.Scatter(
            y=values,
            name=name,
            text=[plain(each) for each in words],
            mode="lines+markers" if len(steps) < 80 else "lines",
            line={"color": palette.GREY, "dash": dash, "width": 2.5},
            fill="tonexty" if name == "lower bound" else None,
            fillcolor=palette.rgba(palette.GREY, 0.16),
            cliponaxis=False,
            hovertemplate=f"%{{text}}: {name} %{{y}}<extra></extra>",
        )
        for name, values, dash in series
    ]
    figure = _chart(traces, "corrections applied", distance, 310).update_layout(showlegend=len(series) > 1)
    return figure.update_xaxes(dtick=1 if len(steps) < 14 else None).update_yaxes(rangemode="tozero")


def among_guesses(name: str, guesses: Sequence[int], lower: int, upper: int) -> go.Figure:
    """A histogram of the scores of random DAGs, with a line at each bound of the estimate."""
    bars = go.Histogram(
        x=guesses,
        xbins={"start": min(guesses) - 0.5, "size": 1 + (max(guesses) - min(guesses)) // 40},
        marker={"color": _PALE},
        name="random DAGs",
    )
    figure = _chart([bars], name, "random DAGs", 260).update_layout(bargap=0.08)
    marks = {lower: "this estimate"} if lower == upper else {lower: "lower", upper: "upper"}
    # Each word points away from the other, since the bounds may be close.
    anchors = {"lower": "right", "upper": "left", "this estimate": "center"}
    for value, text in marks.items():
        figure.add_vline(value, line={"color": palette.GREY, "width": 3}, opacity=1)
        figure.add_annotation(
            x=value, y=1, yref="paper", xanchor=anchors[text], yanchor="bottom", text=text, showarrow=False
        )
    low, high = min(*guesses, lower), max(*guesses, upper)
    return figure.update_xaxes(range=[low - 1 - (high - low) / 12, high + 1 + (high - low) / 12])


def sid_against_shd(results: ScoredRuns) -> go.Figure:
    """A chart of SID against SHD for a few named estimates. A line runs up from each lower bound."""
    traces, names = [], []
    given = results.labels["estimate"].tolist()
    for name, label, row in zip(given, labels(given), results.records()):
        shd, lower, upper = row["shd"], row["sid_lower"], row["sid_upper"]
        trace = go.Scatter(
            x=[shd, shd],
            y=[lower, upper],
            line={"color": palette.GREY, "width": 3, "dash": "solid" if row["exact"] else "dot"},
            marker={"size": [9, 0], "opacity": 1},
            hovertext=plain(f"{isolated(name)}: SID {sid_text(row)}, SHD {shd}"),
            hoverinfo="text",
            cliponaxis=False,
        )
        traces.append(trace)
        names.append({"x": shd, "y": upper, "text": plain(label), "yshift": 14, "showarrow": False})
    figure = _chart(traces, "SHD", "SID (a line spans a range)" if results.has_ranges else "SID", 380)
    low, high = np.min(results.columns["shd"]), np.max(results.columns["shd"])
    room = 1 + (high - low) / 5
    # Without dragging, so that a swipe scrolls the page.
    figure.update_xaxes(range=[low - room, high + room], zeroline=False, fixedrange=True)
    return figure.update_yaxes(rangemode="tozero", fixedrange=True).update_layout(annotations=names)


def joint_histogram(x: Sequence[int], y: Sequence[int], x_title: str, y_title: str) -> go.Figure:
    """A heatmap of how often each pair of scores occurs, on a logarithmic scale."""
    counts = Counter(zip(x, y))
    z = np.full((max(y) + 1, max(x) + 1), np.nan)
    for (across, up), count in counts.items():
        z[up, across] = count
    trace = go.Heatmap(
        z=np.log10(z),
        customdata=z,
        zmin=0,
        colorscale=[(0, palette.rgba(palette.GREY, 0.25)), (1, palette.GREY)],
        colorbar={"tickvals": [0, 1, 2, 3], "ticktext": ["1", "10", "100", "1,000"], "thickness": 8},
        hoverongaps=False,
        hovertemplate=f"{x_title} %{{x}}, {y_title} %{{y}}: %{{customdata}} pairs<extra></extra>",
    )
    return _chart([trace], x_title, y_title, 280)


def times_by_size(series: dict[str, tuple[list[int], list[float]]]) -> go.Figure:
    """A chart of the times of all runs by size, for each density. Lines join the medians."""
    traces = []
    for (name, (sizes, seconds)), symbol in zip(series.items(), ("x", "circle-open")):
        x, y = np.array(sizes), 1000 * np.array(seconds)
        marker = {"color": palette.GREY, "symbol": symbol, "opacity": 0.6}
        traces.append(go.Scatter(x=x, y=y, mode="markers", marker=marker, showlegend=False, name=name))
        medians = [np.median(y[x == size]) for size in np.unique(x)]
        line = {"color": palette.GREY, "dash": "solid" if name == "dense" else "dash"}
        traces.append(go.Scatter(x=np.unique(x), y=medians, mode="lines", line=line, name=name))
    figure = _chart(traces, "nodes", "milliseconds for one SID", 380).update_layout(showlegend=True)
    return figure.update_xaxes(type="log", tickvals=np.unique(x)).update_yaxes(type="log", dtick=1)


def beside_published(
    rows: Sequence[str], series: dict[str, Sequence[tuple[float, float] | None]], title: str
) -> go.Figure:
    """A chart with a mean and a standard deviation for each row, from each source."""
    traces = []
    for (name, figures), symbol, offset in zip(series.items(), ("circle", "diamond-open"), (-0.12, 0.12)):
        known = [(place + offset, *figure) for place, figure in enumerate(figures) if figure]
        if known:
            x, means, deviations = zip(*known)
            marker = {"color": palette.GREY, "symbol": symbol, "size": 11}
            error = {"array": deviations, "thickness": 1.5}
            look = {"mode": "markers", "marker": marker, "hoverinfo": "y"}
            traces.append(go.Scatter(x=x, y=means, error_y=error, name=name, **look))
    figure = _chart(traces, "", title).update_layout(showlegend=True)
    return figure.update_xaxes(tickvals=list(range(len(rows))), ticktext=list(rows), zeroline=False)


def _chart(traces: Sequence[BaseTraceType], x_title: str, y_title: str, height: int = 320) -> go.Figure:
    """A figure with the margins and the legend that all charts share."""
    layout = {
        "xaxis": {"title": {"text": x_title}},
        "yaxis": {"title": {"text": y_title}},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 28, "b": 10},
        "showlegend": False,
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    }
    return go.Figure(list(traces), layout)

"""The other Plotly figures: repairs, totals, guesses, several estimates and experiments."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from sidviz.figures import palette
from sidviz.figures.heatmap import plain
from sidviz.figures.layout import label
from sidviz.graph.phrases import isolated
from sidviz.metrics.comparison import Comparison, View
from sidviz.metrics.truth import Reason, is_wrong

_MOST_BARS = 30


class Standing(NamedTuple):
    """The scores of a comparison, without the memory that it holds."""

    shd: int
    sid_lower: int | None
    sid_upper: int | None
    sid_text: str
    is_range: bool
    exact: bool

    @classmethod
    def of(cls, c: Comparison) -> "Standing":
        return cls(c.shd, c.sid_lower, c.sid_upper, c.sid_text, c.is_range, c.exact)


def repair_curve(start: int, steps: Sequence[tuple[str, int]]) -> go.Figure:
    """Each step is a correction in words, and the SID after it."""
    trace = go.Scatter(
        y=[start, *(sid for _, sid in steps)],
        text=["Now", *(plain(words) for words, _ in steps)],
        mode="lines+markers" if len(steps) < 80 else "lines",
        line={"color": palette.BLUE},
        hovertemplate="%{text}: SID %{y}<extra></extra>",
    )
    figure = _chart([trace], "corrections applied", "SID", 260).update_yaxes(rangemode="tozero")
    return figure.update_xaxes(dtick=1 if len(steps) < 12 else None)


def totals_by_node(c: Comparison, view: View) -> go.Figure:
    """The interventions with the most wrong targets."""
    reasons = c.reasons(view)
    nodes = np.argsort(-is_wrong(reasons).sum(axis=1), kind="stable")[:_MOST_BARS]
    bars = []
    for reason, pattern in ((Reason.REVERSED, "/"), (Reason.FORBIDDEN, "."), (Reason.OPEN_PATH, "")):
        style, counts = palette.REASON_CELLS[reason], (reasons[nodes] == reason).sum(axis=1).tolist()
        marker = {
            "color": style.colour,
            "pattern": {"shape": pattern, "fgcolor": palette.INK, "solidity": 0.12, "fillmode": "overlay"},
        }
        bars.append(go.Bar(y=counts, name=style.label, marker=marker))
    figure = _chart(bars, "intervention", "wrong targets").update_layout(barmode="stack", showlegend=True)
    return figure.update_xaxes(
        tickvals=list(range(len(nodes))), ticktext=[plain(label(c.nodes[k])) for k in nodes]
    )


def among_guesses(name: str, guesses: Sequence[int], lower: int, upper: int) -> go.Figure:
    bars = go.Histogram(
        x=guesses,
        xbins={"start": min(guesses) - 0.5, "size": 1 + (max(guesses) - min(guesses)) // 40},
        marker={"color": palette.GREY},
        name="random DAGs",
    )
    figure = _chart([bars], name, "random DAGs", 260).update_layout(bargap=0.08)
    marks = {lower: "this estimate"} if lower == upper else {lower: "lower", upper: "upper"}
    for value, text in marks.items():
        figure.add_vline(value, line={"color": palette.RED, "width": 3})
        figure.add_annotation(x=value, y=1, yref="paper", yanchor="bottom", text=text, showarrow=False)
    low, high = min(*guesses, lower), max(*guesses, upper)
    return figure.update_xaxes(range=[low - 1 - (high - low) / 12, high + 1 + (high - low) / 12])


def sid_against_shd(named: Sequence[tuple[str, Standing]]) -> go.Figure:
    traces = [
        go.Scatter(
            x=[c.shd, c.shd],
            y=[c.sid_lower, c.sid_upper],
            text=["", plain(label(name))],
            mode="lines+markers+text",
            textposition="top center",
            cliponaxis=False,
            line={"color": palette.BLUE, "width": 3, "dash": "solid" if c.exact else "dot"},
            marker={"size": 9},
            hovertext=plain(f"{isolated(name)}: SID {c.sid_text}, SHD {c.shd}"),
            hoverinfo="text",
        )
        for name, c in named
    ]
    shds = [c.shd for _, c in named]
    room = 1 + (max(shds) - min(shds)) / 5
    figure = _chart(traces, "SHD", "SID (a line spans a range)", 430).update_yaxes(rangemode="tozero")
    return figure.update_xaxes(range=[min(shds) - room, max(shds) + room])


def joint_histogram(x: Sequence[int], y: Sequence[int], x_title: str, y_title: str) -> go.Figure:
    counts = Counter(zip(x, y))
    z = np.full((max(y) + 1, max(x) + 1), np.nan)
    for (across, up), count in counts.items():
        z[up, across] = count
    trace = go.Heatmap(
        z=np.log10(z),
        customdata=z,
        zmin=0,
        colorscale=[(0, palette.rgba(palette.BLUE, 0.45)), (0.6, palette.BLUE), (1, palette.ORANGE)],
        colorbar={"tickvals": [0, 1, 2, 3], "ticktext": ["1", "10", "100", "1,000"], "thickness": 8},
        hoverongaps=False,
        hovertemplate=f"{x_title} %{{x}}, {y_title} %{{y}}: %{{customdata}} pairs<extra></extra>",
    )
    return _chart([trace], x_title, y_title, 280)


def times_by_size(series: dict[str, tuple[list[int], list[float]]]) -> go.Figure:
    """For each density, the sizes and times of all runs. Lines join the medians."""
    traces = []
    for (name, (sizes, seconds)), colour, symbol in zip(series.items(), (palette.ORANGE, palette.BLUE), "x0"):
        x, y = np.array(sizes), 1000 * np.array(seconds)
        marker = {"color": colour, "symbol": symbol, "opacity": 0.4}
        traces.append(go.Scatter(x=x, y=y, mode="markers", marker=marker, showlegend=False, name=name))
        medians = [np.median(y[x == size]) for size in np.unique(x)]
        line = {"color": colour, "dash": "solid" if name == "dense" else "dash"}
        traces.append(go.Scatter(x=np.unique(x), y=medians, mode="lines", line=line, name=name))
    figure = _chart(traces, "nodes", "milliseconds for one SID", 380).update_layout(showlegend=True)
    return figure.update_xaxes(type="log", tickvals=np.unique(x)).update_yaxes(type="log", dtick=1)


def beside_published(
    rows: Sequence[str], series: dict[str, Sequence[tuple[float, float] | None]], title: str
) -> go.Figure:
    """A mean and a standard deviation for each row, from each source."""
    traces = []
    for (name, figures), colour, symbol, offset in zip(
        series.items(), (palette.BLUE, palette.ORANGE), ("circle", "diamond"), (-0.12, 0.12)
    ):
        known = [(place + offset, *figure) for place, figure in enumerate(figures) if figure]
        if known:
            x, means, deviations = zip(*known)
            marker = {"color": colour, "symbol": symbol, "size": 9}
            error = {"array": deviations, "thickness": 1.5}
            traces.append(
                go.Scatter(
                    x=x, y=means, error_y=error, mode="markers", marker=marker, name=name, hoverinfo="y"
                )
            )
    figure = _chart(traces, "", title).update_layout(showlegend=True)
    return figure.update_xaxes(tickvals=list(range(len(rows))), ticktext=list(rows), zeroline=False)


def _chart(traces: Sequence[Any], x_title: str, y_title: str, height: int = 320) -> go.Figure:
    layout = {
        "xaxis": {"title": {"text": x_title}},
        "yaxis": {"title": {"text": y_title}},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 28, "b": 10},
        "showlegend": False,
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    }
    return go.Figure(list(traces), layout)

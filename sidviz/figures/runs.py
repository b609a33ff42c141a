"""Charts with a point for each run of a study. A point's ``customdata`` is its row."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sidviz.figures import palette
from sidviz.figures.charts import chart_of
from sidviz.figures.heatmap import plain
from sidviz.figures.layout.geometry import label
from sidviz.graph.phrases import isolated
from sidviz.studies.results import Results
from sidviz.studies.summary import sid_text

Series = dict[str, list[int]]
"""Rows that have a SID, by the name of their group."""

_SYMBOLS = ("circle", "x-thin", "square-open", "triangle-up", "diamond-open", "cross-thin", "circle-open")
_SVG_UP_TO = 3000
_RANGES_UP_TO = 200
_HEIGHT = 380


def series_of(results: Results, by: list[str]) -> Series:
    has_sid = ~np.isnan(results.columns["sid_lower"])
    series = {
        ", ".join(map(str, key)) or "all runs": [row for row in rows if has_sid[row]]
        for key, rows in results.groups(by).items()
    }
    return {name: rows for name, rows in series.items() if rows}


def distributions(results: Results, series: Series) -> go.Figure:
    """For each group a box and its runs: one for the lower bounds, and beside it one for the upper."""
    traces, rng, named = [], np.random.default_rng(0), set()
    lower, upper = results.columns["sid_lower"], results.columns["sid_upper"]
    for place, rows in enumerate(series.values()):
        sides = [("SID or lower bound", lower, "circle", 0.0)]
        if (lower[rows] < upper[rows]).any():
            sides = [(*sides[0][:3], -0.2), ("upper bound", upper, "circle-open", 0.2)]
        for name, values, symbol, offset in sides:
            low, first, median, third, high = np.percentile(values[rows], [0, 25, 50, 75, 100])[:, None]
            quartiles = {"lowerfence": low, "q1": first, "median": median, "q3": third, "upperfence": high}
            look = {
                "line": {"color": palette.GREY, "width": 1.5},
                "fillcolor": palette.rgba(palette.GREY, 0.1),
            }
            traces.append(
                go.Box(
                    x=[place + offset], width=0.34, hoverinfo="skip", showlegend=False, **quartiles, **look
                )
            )
            x = place + offset + rng.uniform(-0.13, 0.13, len(rows))
            traces.append(
                _points(
                    results,
                    rows,
                    x,
                    values[rows],
                    symbol,
                    name=name,
                    legendgroup=name,
                    showlegend=name not in named,
                )
            )
            named.add(name)
    figure = _clickable(chart_of(traces, "", "SID", _HEIGHT), legend=len(named) > 1)
    ticks = [plain(label(name)) for name in series]
    return figure.update_xaxes(tickvals=list(range(len(series))), ticktext=ticks, zeroline=False)


def sid_against_shd(results: Results, series: Series) -> go.Figure:
    """A point at the lower bound. A single run is named at its point, and very many at their mean."""
    shd, lower, upper = (results.columns[key] for key in ("shd", "sid_lower", "sid_upper"))
    scored = [row for rows in series.values() for row in rows]
    are_single, has_lines = len(scored) == len(series), len(scored) <= _RANGES_UP_TO and results.has_ranges
    x = shd if are_single else shd + np.random.default_rng(0).uniform(-0.25, 0.25, len(shd))
    traces, names = [], list[dict[str, Any]]()
    for is_exact in (True, False) if has_lines else ():
        rows = [
            row for row in scored if lower[row] < upper[row] and results.columns["exact"][row] == is_exact
        ]
        line = {
            "color": palette.rgba(palette.GREY, 0.9 if are_single else 0.35),
            "width": 3 if are_single else 1,
        }
        traces.append(
            go.Scatter(
                x=[end for row in rows for end in (x[row], x[row], None)],
                y=[end for row in rows for end in (lower[row], upper[row], None)],
                mode="lines",
                line=line | {"dash": "solid" if is_exact else "dot"},
                hoverinfo="skip",
                showlegend=False,
            )
        )
    for (name, rows), symbol in zip(series.items(), cycle(_SYMBOLS[: 1 if are_single else None])):
        text = plain(label(name))
        traces.append(_points(results, rows, x[rows], lower[rows], symbol, name=text))
        if are_single:
            names.append({"x": x[rows[0]], "y": upper[rows[0]], "text": text, "yshift": 14})
        elif len(scored) > _RANGES_UP_TO and len(series) > 1:  # So many points hide their symbols.
            look = {"bgcolor": palette.INK, "font": {"color": "#fff"}}
            names.append({"x": shd[rows].mean(), "y": lower[rows].mean(), "text": text, **look})
    title = (
        "SID (a line spans a range)" if has_lines else "SID (lower bound)" if results.has_ranges else "SID"
    )
    figure = _clickable(chart_of(traces, "SHD", title, _HEIGHT), legend=not are_single and len(series) > 1)
    figure.update_layout(annotations=[name | {"showarrow": False} for name in names])
    low, high = shd[scored].min(), shd[scored].max()
    room = 1 + (high - low) / (5 if are_single else 40)
    return figure.update_xaxes(range=[low - room, high + room], zeroline=False)


def _points(results: Results, rows: list[int], x: Any, y: Any, symbol: str, **further: Any) -> Any:
    scores = results.records(
        {key: results.columns[key][rows] for key in ("sid_lower", "sid_upper", "exact", "shd")}
    )
    texts = [
        plain(f"{isolated(results.name(row))}: SID {sid_text(each)}, SHD {each['shd']}")
        for row, each in zip(rows, scores)
    ]
    is_few = len(results) <= _SVG_UP_TO
    outline = {"color": palette.GREY, "width": 1.5 * ("thin" in symbol or "open" in symbol)}
    marker = {
        "color": palette.GREY,
        "symbol": symbol,
        "size": 8 if is_few else 5,
        "opacity": min(0.8, 5 / len(rows) ** 0.5),
        "line": outline,
    }
    kind = partial(go.Scatter, cliponaxis=False) if is_few else go.Scattergl
    return kind(
        x=x,
        y=y,
        customdata=[[row] for row in rows],
        mode="markers",
        marker=marker,
        hovertext=texts,
        hoverinfo="text",
        **further,
    )


def _clickable(figure: go.Figure, legend: bool) -> go.Figure:
    """Without dragging, so that a swipe scrolls the page."""
    figure.update_layout(showlegend=legend, hovermode="closest").update_xaxes(fixedrange=True)
    return figure.update_yaxes(rangemode="tozero", fixedrange=True)

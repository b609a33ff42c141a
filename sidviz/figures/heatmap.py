"""Heatmaps as Plotly figures.

Axes run over node numbers and carry the names as tick text. Otherwise names such as 1, 10, 2 would
change the type of the axis.
"""

import math
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.grid import LETTERED_UP_TO, Grid
from sidviz.figures.layout import label


def plain(text: str) -> str:
    """Text that Plotly will not read as markup."""
    return escape(text, quote=False)


def verdict_heatmap(grid: Grid) -> go.Figure:
    codes = range(palette.DIAGONAL + 1)
    styles = [grid.styles.get(code, palette.CellStyle("", palette.PAPER, opacity=0)) for code in codes]
    scale = [
        ((k + end) / len(styles), palette.rgba(s.colour, s.opacity))
        for k, s in enumerate(styles)
        for end in (0, 1)
    ]
    letters: dict[str, Any] = {}
    if len(grid.names) <= LETTERED_UP_TO:
        letters = {
            "text": np.array([style.glyph for style in styles])[grid.codes].tolist(),
            "texttemplate": "%{text}",
            "textfont": {"color": palette.INK, "size": min(20, 250 // max(1, len(grid.names)))},
        }
    return _figure(
        grid.names,
        z=grid.codes,
        zmin=-0.5,
        zmax=len(styles) - 0.5,
        colorscale=scale,
        showscale=False,
        **letters,
    )


def amount_heatmap(
    names: Sequence[str], amounts: NDArray[Any], title: str, most: float | None = None
) -> go.Figure:
    """Non-negative amounts, in one hue. NaN leaves a cell empty."""
    z = amounts.astype(np.float32)
    np.fill_diagonal(z, np.nan)
    scale = [(0, palette.rgba(palette.GREY, 0.16)), (1e-6, palette.rgba(palette.RED, 0.22)), (1, palette.RED)]
    bar = {"title": {"text": title, "side": "right"}, "thickness": 10, "outlinewidth": 0}
    return _figure(
        names, z=z, zmin=0, zmax=most or np.nanmax(z, initial=0) or 1, colorscale=scale, colorbar=bar
    )


def count_heatmap(names: Sequence[str], counts: NDArray[Any], estimates: int) -> go.Figure:
    figure = amount_heatmap(names, counts, "estimates that get it wrong", estimates)
    hover = "wrong in %{z} of " + f"{estimates}<extra></extra>"
    figure.update_traces(
        hoverinfo=None, hovertemplate=hover, hoverongaps=False, colorbar_dtick=1 + estimates // 8
    )
    if len(names) <= 150:
        pairs = [[plain(f"{i} on {j}") for j in names] for i in names]
        figure.update_traces(customdata=pairs, hovertemplate="%{customdata}: " + hover)
    if len(names) <= 25:
        figure.update_traces(
            text=np.where(counts > 0, counts.astype(str), "").tolist(), texttemplate="%{text}"
        )
    return figure.update_layout(height=430, template=None, yaxis_scaleanchor="x")


def _figure(names: Sequence[str], **trace: Any) -> go.Figure:
    size = len(names)
    ticks = list(range(0, size, math.ceil(size / 24) or 1))
    axis = {
        "tickvals": ticks,
        "ticktext": [plain(label(names[k])) for k in ticks],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
        "constrain": "domain",
        "ticks": "",
        "ticklabelstandoff": 2,
    }
    gap = 2 if size <= 15 else 1 if size <= 60 else 0
    return go.Figure(
        go.Heatmap(xgap=gap, ygap=gap, hoverinfo="skip", **trace),
        {
            "template": {},
            "xaxis": axis
            | {
                "side": "top",
                "autotickangles": [0, -90],
                "title": {"text": "target j", "standoff": 9},
                "range": [-0.5, size - 0.5],
            },
            "yaxis": axis | {"title": {"text": "intervention i", "standoff": 9}, "range": [size - 0.5, -0.5]},
            "margin": {"l": 8, "r": 10, "t": 8, "b": 6},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
        },
    )

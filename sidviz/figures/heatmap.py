"""Heatmaps as Plotly figures.

They are plain dictionaries: ``go.Figure`` takes longer to check one than the kernel takes to fill it, and
the board needs a new one on every edit. Axes run over node numbers and carry the names as tick text, or
names such as 1, 10, 2 would change the type of the axis.
"""

import base64
import math
import re
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.grid import LETTERED_UP_TO, Grid
from sidviz.figures.layout.geometry import labels

Figure = dict[str, Any]
NAMED_UP_TO = 50
"""Nodes. Up to here a heatmap of counts names every row."""

_JAVASCRIPT_KEY = re.compile(r"__\w+__|constructor|[a-z]+[A-Z]\w*|#\d+")


def plain(text: str) -> str:
    """Text that Plotly will not read as markup.

    Streamlit looks every string of a figure up in a JavaScript object of theme colours, which would also
    find ``__proto__`` or ``constructor``. Spelling the first letter as an entity hides it from that.
    """
    if _JAVASCRIPT_KEY.fullmatch(text):
        return f"&#{ord(text[0])};{text[1:]}"
    return escape(text, quote=False)


def verdict_cells(grid: Grid) -> Figure:
    """A heatmap of the verdicts by node number. The board arranges it, and adds axes and letters."""
    styles = grid.styles_by_code()
    scale = [
        ((code + end) / len(styles), palette.rgba(style.colour, style.opacity))
        for code, style in enumerate(styles)
        for end in (0, 1)
    ]
    trace = {"zmin": -0.5, "zmax": len(styles) - 0.5, "colorscale": scale, "showscale": False}
    return _figure(grid.codes, trace)


def amount_cells(amounts: NDArray[Any], **extra: Any) -> Figure:
    """A heatmap of non-negative amounts, in one hue. NaN leaves a cell empty."""
    z = amounts.clip(max=1e38).astype("<f4") if amounts.dtype.kind == "f" else amounts.astype("<f4")
    np.fill_diagonal(z, np.nan)
    scale = [(0, palette.rgba(palette.GREY, 0.16)), (1e-6, palette.rgba(palette.RED, 0.22)), (1, palette.RED)]
    most = max(float(np.nanmax(z, initial=0)), 1e-2)  # Rounding error alone should not fill the scale.
    bar = {"thickness": 10, "outlinewidth": 0}
    return _figure(z, {"zmin": 0, "zmax": most, "colorscale": scale, "colorbar": bar} | extra)


def count_heatmap(names: Sequence[str], counts: NDArray[Any], estimates: int) -> Figure:
    """A heatmap of how many of the estimates get each pair wrong."""
    hover = f"wrong in %{{z}} of {estimates}<extra></extra>"
    trace = {
        "zmax": estimates,
        "colorscale": [(0, palette.rgba(palette.GREY, 0.16)), (1e-6, palette.PALE_RED), (1, palette.RED)],
        "colorbar": {"thickness": 10, "outlinewidth": 0, "dtick": 1 if estimates < 8 else None},
        "hoverinfo": "all",
        "hovertemplate": hover,
        "hoverongaps": False,
    }
    if len(names) <= 150:
        trace["customdata"] = [[plain(f"{i} on {j}") for j in names] for i in names]
        trace["hovertemplate"] = "%{customdata}: " + hover
    if len(names) <= LETTERED_UP_TO:
        trace["text"] = np.where(counts > 0, counts.astype(str), " ").tolist()
        trace |= {"texttemplate": "%{text}", "textfont": {"color": palette.INK}}
    gap = 2 if len(names) <= 15 else 1 if len(names) <= 60 else 0
    figure = amount_cells(counts, xgap=gap, ygap=gap, **trace)
    height = max(430, 130 + 11 * min(len(names), NAMED_UP_TO))
    figure["layout"] |= _axes(names) | {"height": height, "margin": {"l": 8, "r": 10, "t": 8, "b": 6}}
    return figure


def _axes(names: Sequence[str]) -> dict[str, Any]:
    size, cut = len(names), labels(names)
    ticks = list(range(0, size, math.ceil(size / NAMED_UP_TO) or 1))

    def axis(title: str, **own: Any) -> dict[str, Any]:
        return own | {
            "title": {"text": title, "standoff": 9},
            "tickvals": ticks,
            "ticktext": [plain(cut[k]) for k in ticks],
            "tickfont": {"size": 12 if size <= 20 else 10 if size <= 40 else 8},
            "ticks": "",
            "ticklabelstandoff": 2,
            "showgrid": False,
            "zeroline": False,
            "automargin": True,
            "constrain": "domain",
        }

    return {
        "xaxis": axis("target j", range=[-0.5, size - 0.5], side="top", autotickangles=[0, -90]),
        "yaxis": axis("intervention i", range=[size - 0.5, -0.5], scaleanchor="x"),
    }


def _figure(z: NDArray[Any], trace: dict[str, Any]) -> Figure:
    packed = base64.b64encode(z.tobytes()).decode()
    cells = {"dtype": z.dtype.str[1:], "shape": f"{len(z)}, {len(z)}", "bdata": packed}
    return {
        "data": [{"type": "heatmap", "z": cells, "hoverinfo": "skip"} | trace],
        "layout": {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"},
    }

"""A heatmap as SVG."""

import base64
import io
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.grid import Grid
from sidviz.figures.layout.geometry import half_width, labels
from sidviz.figures.palette import INK, CellStyle
from sidviz.figures.svg import Legend, Picture, document, enlargement, moved, text
from sidviz.metrics.judging.truth import is_wrong

_LETTERED_UP_TO = 40
_NAMED_UP_TO = 150
_LARGEST = 1100


def grid_svg(
    grid: Grid, title: str = "", captions: Sequence[str] = (), selected: tuple[str, str] | None = None
) -> str:
    size = max(len(grid.rows), len(grid.columns))
    if size > _NAMED_UP_TO and grid.rows:
        captions = [*captions, f"One row and column in {math.ceil(17 * size / _LARGEST)} is named"]
    return document(grid_picture(grid, selected), title, captions)


def grid_picture(grid: Grid, selected: tuple[str, str] | None = None) -> Picture:
    rows, columns = list(grid.rows), list(grid.columns)
    if not rows or not columns:
        return Picture(text(150, 30, "No pair is wrong.", 15), 300, 60, grid_legend(grid))
    size = max(len(rows), len(columns))
    cell = min(48, max(18, 240 / size)) if size <= _NAMED_UP_TO else _LARGEST / size
    width, height = cell * len(columns), cell * len(rows)
    codes = grid.codes[np.ix_(rows, columns)]
    parts = [_cells(grid, codes, cell) if size <= _LETTERED_UP_TO else _bitmap(grid, codes, cell)]
    i, j = map(grid.names.index, selected) if selected else (-1, -1)
    step, cut = math.ceil(17 / cell), labels(grid.names)
    left = top = 0.0
    for place in _ticks(rows, step, i):
        node, middle = rows[place], (place + 0.5) * cell
        parts.append(text(-6, middle, cut[node], 14, "end", weight=700 if node == i else 400))
        if grid.totals[node]:
            parts.append(text(width + 6, middle, f"{grid.totals[node]:,}", 13, "start"))
        left = max(left, 1.5 * half_width(grid.names[node]))
    for place in _ticks(columns, step, j):
        node, middle = columns[place], (place + 0.5) * cell
        name = text(0, 0, cut[node], 14, "start", weight=700 if node == j else 400)
        parts.append(f'<g transform="translate({middle:.1f} -6) rotate(-90)">{name}</g>')
        top = max(top, 1.5 * half_width(grid.names[node]))
    heading = text(0, 0, "wrong", 13, "start", weight=600)
    parts.append(f'<g transform="translate({width + 13:.1f} -6) rotate(-90)">{heading}</g>')
    if i in rows and j in columns:
        side = max(cell, 10)
        x, y = ((place + 0.5) * cell - side / 2 for place in (columns.index(j), rows.index(i)))
        parts.append(
            f'<rect class="edge" x="{x:.1f}" y="{y:.1f}" width="{side:.1f}" height="{side:.1f}" rx="2" '
            f'fill="none" stroke="{INK}" stroke-width="2.5"/>'
        )
    font = 13 * enlargement(width + left, height + top)
    left, top = left + 2 * font, top + 2 * font
    parts.append(text(width / 2, 0.8 * font - top, "target j", font))
    parts.append(f'<g transform="rotate(-90)">{text(-height / 2, font - left, "intervention i", font)}</g>')
    body = moved(left, top, "".join(parts))
    return Picture(body, left + width + 46, top + max(height, 50) + 6, grid_legend(grid))


def outline_picture(grid: Grid, side: int, selected: tuple[str, str] | None) -> Picture:
    """A heatmap too large to name or to letter: the wrong pairs in ink, whatever their reason."""
    wrong, cell = CellStyle("wrong", INK), side / len(grid.rows)
    styles = {code: wrong if is_wrong(np.array(code)) else each for code, each in grid.styles.items()}
    plain = replace(grid, styles=styles)
    parts = [_bitmap(plain, grid.codes[np.ix_(grid.rows, grid.columns)], cell)]
    if selected:
        i, j = map(grid.names.index, selected)
        x, y = (grid.columns.index(j) + 0.5) * cell, (grid.rows.index(i) + 0.5) * cell
        ring = f'r="8" fill="none" stroke="{palette.RED}" stroke-width="2.5"'
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" {ring}/>')
    parts.append(text(side / 2, -12, "target j, in causal order", 14))
    parts.append(f'<g transform="rotate(-90)">{text(-side / 2, -12, "intervention i", 14)}</g>')
    others = [entry for entry, (style, _) in zip(grid_legend(plain), plain.legend()) if style != wrong]
    legend = [(cell_swatch(wrong), f"wrong ({sum(grid.totals):,})"), *others]
    return Picture(f'<g transform="translate(24 24)">{"".join(parts)}</g>', side + 24, side + 24, legend)


def grid_legend(grid: Grid) -> Legend:
    return [(cell_swatch(style), f"{style.label} ({count:,})") for style, count in grid.legend()]


def cell_swatch(style: CellStyle) -> str:
    return _cell(style, 14, 0, 16)


def _ticks(nodes: list[int], step: int, selected: int) -> range:
    """The places to name, among which is that of the selected node."""
    return range(nodes.index(selected) % step if selected in nodes else 0, len(nodes), step)


def _cell(style: CellStyle, x: float, y: float, side: float) -> str:
    square = (
        f'<rect x="{x + 0.5:.1f}" y="{y + 0.5:.1f}" width="{side - 1:.1f}" height="{side - 1:.1f}" rx="2" '
        f'fill="{style.colour}" fill-opacity="{style.opacity}"/>'
    )
    letter = text(x + side / 2, y + side / 2, style.glyph, min(16, 0.7 * side), fill=INK, weight=600)
    return square + (letter if style.glyph else "")


def _cells(grid: Grid, codes: NDArray[np.uint8], side: float) -> str:
    return "".join(
        _cell(grid.styles[int(code)], j * side, i * side, side)
        for (i, j), code in np.ndenumerate(codes)
        if code != palette.DIAGONAL
    )


def _bitmap(grid: Grid, codes: NDArray[np.uint8], side: float) -> str:
    """The cells as an image with one pixel per pair. As shapes they would be millions of elements."""
    from PIL import Image

    image = Image.fromarray(codes)
    styles = grid.styles_by_code()
    image.putpalette(b"".join(bytes.fromhex(style.colour[1:]) for style in styles))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=bytes(round(255 * style.opacity) for style in styles))
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    size = f'width="{side * image.width:.1f}" height="{side * image.height:.1f}"'
    return f'<image {size} style="image-rendering:pixelated" href="{source}"/>'

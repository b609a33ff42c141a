"""Scenes and heatmaps as stand-alone SVG, legend included.

Colours are plain attributes, for a white page. The classes ``ink``, ``edge`` and ``paper`` let a web
page follow its own theme.
"""

import base64
import io
import math
import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.figures import palette
from sidviz.figures.grid import Grid
from sidviz.figures.layout.geometry import RADIUS, curve, half_width, label
from sidviz.figures.palette import INK, PAPER, CellStyle, EdgeStyle, Halo
from sidviz.figures.scene import Node, Scene

Legend = list[tuple[str, str]]
"""Each entry is a swatch, as SVG within 30 by 16 units, and its meaning."""

SMALL_UP_TO = 16
"""Nodes. A small drawing is readable as a whole, and what recedes in it does so gently."""

_MIN_WIDTH = 380
_PAGE_WIDTH, _PAGE_HEIGHT = 860, 900
_LETTERED_UP_TO = 40
_NAMED_UP_TO = 150
_RING = 5
_CIRCLE = 4.5
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class _Route(NamedTuple):
    """A quadratic curve. Points are complex numbers."""

    start: complex
    via: complex
    end: complex

    def at(self, t: float) -> complex:
        return self._blend(t, t)

    def between(self, first: float, last: float) -> "_Route":
        return _Route(self.at(first), self._blend(first, last), self.at(last))

    def _blend(self, s: float, t: float) -> complex:
        return (1 - s) * (1 - t) * self.start + (s + t - 2 * s * t) * self.via + s * t * self.end


def scene_svg(scene: Scene, title: str = "", captions: Sequence[str] = ()) -> str:
    routes = _routes(scene)
    corners = [
        complex(n.x, n.y) + side * complex(half_width(n.name), RADIUS)
        for n in scene.nodes
        for side in (-1, 1)
    ]
    bulges = [r.at(t) for r, edge in zip(routes, scene.edges) if edge.bend for t in (0.25, 0.5, 0.75)]
    points = np.array([*corners, *bulges] or [0j])
    left, top = points.real.min() - 12, points.imag.min() - 12
    width, height = float(np.ptp(points.real)) + 24, float(np.ptp(points.imag)) + 24
    is_small = len(scene.nodes) <= SMALL_UP_TO
    faint_node, faint_edge = (0.69, 0.53) if is_small else (0.33, 0.22)
    behind, halos, ahead = [], [], []
    for edge, route in zip(scene.edges, routes):
        halo = palette.HALOS.get(edge.halo)
        if halo:
            halos.append(_halo(route, halo))
        # On a yellow band only ink keeps an arrowhead readable. Dashes and marks still tell the kind.
        inked = halo is not None and halo.colour == palette.YELLOW
        drawn = _edge(route, palette.EDGES[edge.style], edge.mark, inked)
        # In a small drawing the mistakes are the lesson, so they never recede.
        if edge.faded and not (is_small and edge.style in ("missing", "extra", "reversed", "other")):
            behind.append(drawn)
        else:
            ahead.append(drawn)
    nodes = [_node(n, faint_node if n.faded else 1) for n in sorted(scene.nodes, key=lambda n: not n.faded)]
    body = "".join([f'<g opacity="{faint_edge}">', *behind, "</g>", *halos, *ahead, *nodes])
    body = f'<g transform="translate({-left:.1f} {-top:.1f})">{body}</g>'
    return _document(body, width, height, title, captions, _legend_of(scene))


def _legend_of(scene: Scene) -> Legend:
    used = {key for edge in scene.edges for key in (edge.style, edge.halo)}
    used.update(key for node in scene.nodes for key in (node.role, "adjusted" if node.adjusted else ""))
    used.update("hidden" for node in scene.nodes if node.hidden)
    return [entry for key, entry in SCENE_LEGEND.items() if key in used]


def grid_svg(
    grid: Grid, title: str = "", captions: Sequence[str] = (), selected: tuple[str, str] | None = None
) -> str:
    rows, columns = list(grid.rows), list(grid.columns)
    if not rows or not columns:
        return _document(_text(150, 30, "No pair is wrong.", 15), 300, 60, title, captions, [])
    size = max(len(rows), len(columns))
    cell = min(48, max(18, 240 / size)) if size <= _NAMED_UP_TO else 1100 / size
    width, height = cell * len(columns), cell * len(rows)
    codes = grid.codes[np.ix_(rows, columns)]
    parts = [_cells(grid, codes, cell) if size <= _LETTERED_UP_TO else _bitmap(grid, codes, cell)]
    i, j = map(grid.names.index, selected) if selected else (-1, -1)
    step = math.ceil(17 / cell)
    left = top = 0.0
    for place in _ticks(rows, step, i):
        node, middle = rows[place], (place + 0.5) * cell
        parts.append(_text(-6, middle, label(grid.names[node]), 14, "end", weight=700 if node == i else 400))
        if grid.totals[node]:
            parts.append(_text(width + 6, middle, f"{grid.totals[node]:,}", 13, "start"))
        left = max(left, 1.5 * half_width(grid.names[node]))
    for place in _ticks(columns, step, j):
        node, middle = columns[place], (place + 0.5) * cell
        name = _text(0, 0, label(grid.names[node]), 14, "start", weight=700 if node == j else 400)
        parts.append(f'<g transform="translate({middle:.1f} -6) rotate(-90)">{name}</g>')
        top = max(top, 1.5 * half_width(grid.names[node]))
    heading = _text(0, 0, "wrong", 13, "start", weight=600)
    parts.append(f'<g transform="translate({width + 13:.1f} -6) rotate(-90)">{heading}</g>')
    if i in rows and j in columns:
        side = max(cell, 10)
        x, y = ((place + 0.5) * cell - side / 2 for place in (columns.index(j), rows.index(i)))
        parts.append(
            f'<rect class="edge" x="{x:.1f}" y="{y:.1f}" width="{side:.1f}" height="{side:.1f}" rx="2" '
            f'fill="none" stroke="{INK}" stroke-width="2.5"/>'
        )
    font = 13 * _enlargement(width + left, height + top)
    left, top = left + 2 * font, top + 2 * font
    parts.append(_text(width / 2, 0.8 * font - top, "target j", font))
    parts.append(f'<g transform="rotate(-90)">{_text(-height / 2, font - left, "intervention i", font)}</g>')
    if step > 1:
        captions = [*captions, f"One row and column in {step} is named"]
    body = f'<g transform="translate({left:.1f} {top:.1f})">{"".join(parts)}</g>'
    return _document(body, left + width + 46, top + max(height, 50) + 6, title, captions, grid_legend(grid))


def grid_legend(grid: Grid) -> Legend:
    return [(cell_swatch(style), f"{style.label} ({count:,})") for style, count in grid.legend()]


def cell_swatch(style: CellStyle) -> str:
    return _cell(style, 14, 0, 16)


def _ticks(nodes: list[int], step: int, selected: int) -> range:
    """The places to name, among which is that of the selected node."""
    return range(nodes.index(selected) % step if selected in nodes else 0, len(nodes), step)


def _enlargement(width: float, height: float) -> float:
    """What makes up for a picture being shrunk to fit a page."""
    return max(1, width / _PAGE_WIDTH, height / _PAGE_HEIGHT)


def _document(
    body: str, width: float, height: float, title: str, captions: Sequence[str], legend: Legend
) -> str:
    """The words are laid out on a page, and the body is fitted into that. The whole has the body's scale."""
    scale = _enlargement(width, height)
    width, height = width / scale, height / scale
    total = max(width, _MIN_WIDTH, 9 * len(title), *(7.5 * len(caption) for caption in captions))
    top = 34 if title else 4
    parts = [_text(total / 2, 18, title, 16, weight=600)] if title else []
    for caption in filter(None, captions):
        parts.append(_text(total / 2, top + 5, caption, 13))
        top += 19
    parts.append(
        f'<g transform="translate({(total - width) / 2:.1f} {top}) scale({1 / scale:.5g})">{body}</g>'
    )
    x, y = 8.0, top + height + 8
    for swatch, meaning in legend:
        length = 50 + 6.9 * len(meaning)
        x, y = (8, y + 22) if x + length > total and x > 8 else (x, y)
        parts.append(
            f'<g transform="translate({x:.1f} {y:.1f})">{swatch}{_text(35, 8, meaning, 13, "start")}</g>'
        )
        x += length
    y += 24 if legend else 0
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" '
        f'width="{total * scale:.0f}" height="{y * scale:.0f}" '
        f'viewBox="0 0 {total:.0f} {y:.0f}" font-family="Helvetica, Arial, sans-serif">'
        f'<title>{_escaped(title)}</title><rect class="paper" width="100%" height="100%" fill="{PAPER}"/>'
        f"{''.join(parts)}</svg>"
    )


def _text(
    x: float, y: float, text: str, size: float, anchor: str = "middle", fill: str = "", weight: int = 400
) -> str:
    """Without ``fill`` in the page's ink."""
    paint = f'fill="{fill}"' if fill else f'class="ink" fill="{INK}"'
    if fill == PAPER:
        paint += ' class="paper"'
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:.0f}" font-weight="{weight}" '
        f'text-anchor="{anchor}" {paint}>{_escaped(text)}</text>'
    )


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _routes(scene: Scene) -> list[_Route]:
    """Each from the rim of the edge's first node to the rim of its second."""
    if not scene.edges:
        return []
    points = np.array([(node.x, node.y) for node in scene.nodes], dtype=float)
    a, b = np.array([(edge.a, edge.b) for edge in scene.edges]).T
    thirds = curve(points[a], points[b], np.array([edge.bend for edge in scene.edges]), 2)
    routes = []
    for edge, (start, middle, end) in zip(scene.edges, (thirds[..., 0] + 1j * thirds[..., 1]).T.tolist()):
        via = 2 * middle - (start + end) / 2
        forth, back = _Route(start, via, end), _Route(end, via, start)
        first, last = _rim(forth, scene.nodes[edge.a]), 1 - _rim(back, scene.nodes[edge.b])
        routes.append(forth.between(first, last))
    return routes


def _rim(route: _Route, node: Node) -> float:
    """How far along the route leaves the node at its start."""
    room = 1 + (_RING if node.role == "target" else 0)
    across, down = half_width(node.name) + room, RADIUS + room
    pull, reach = 2 * (route.via - route.start), route.end - route.start
    inside, outside = 0.0, 0.49
    for _ in range(14):
        t = (inside + outside) / 2
        offset = t * ((1 - t) * pull + t * reach)
        x, y = abs(offset.real) / across, abs(offset.imag) / down
        if (max(x, y) if node.adjusted else x * x + y * y) > 1:
            outside = t
        else:
            inside = t
    return outside


def _point(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _line(route: _Route, colour: str, width: float, dashes: tuple[int, ...], extra: str = "") -> str:
    path = f"M{_point(route.start)}Q{_point(route.via)} {_point(route.end)}"
    dashed = f' stroke-dasharray="{" ".join(map(str, dashes))}"' if dashes else ""
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashed}{extra}/>'


def _halo(route: _Route, halo: Halo) -> str:
    return _line(
        route, halo.colour, 11, halo.dashes, f' stroke-linecap="round" opacity="{palette.HALO_OPACITY}"'
    )


def _edge(route: _Route, style: EdgeStyle, mark: str, inked: bool = False) -> str:
    colour, stroked, filled = (INK, ' class="edge"', ' class="ink"') if inked else (style.colour, "", "")
    ends = glyph = ""
    stops = []
    for tip, symbol in ((route.start, mark[0]), (route.end, mark[-1])):
        along = (tip - route.via) / (abs(tip - route.via) or 1)
        if symbol in "<>":
            base, across = tip - (10 + style.width) * along, 1j * along * (3 + style.width)
            corners = " ".join(map(_point, (tip, base + across, base - across)))
            ends += f'<polygon points="{corners}" fill="{colour}"{filled}/>'
            stops.append(tip - 5 * along)
        elif symbol == "o":
            centre = tip - (_CIRCLE + 1) * along
            ends += (
                f'<circle cx="{centre.real:.1f}" cy="{centre.imag:.1f}" r="{_CIRCLE}" fill="none" '
                f'stroke="{colour}" stroke-width="1.7"{stroked}/>'
            )
            stops.append(centre - _CIRCLE * along)
        else:
            stops.append(tip)
    route = _Route(stops[0], route.via, stops[1])
    if style.glyph:
        middle = route.at(0.5)
        glyph = f'<circle class="paper" cx="{middle.real:.1f}" cy="{middle.imag:.1f}" r="7" fill="{PAPER}"/>'
        glyph += _text(middle.real, middle.imag, style.glyph, 14, fill=style.colour, weight=700)
    return _line(route, colour, style.width, style.dashes, stroked) + ends + glyph


def _node(node: Node, opacity: float) -> str:
    def outline(room: float, paint: str) -> str:
        w, h = half_width(node.name) + room, RADIUS + room
        if node.adjusted:
            return (
                f'<rect x="{node.x - w}" y="{node.y - h}" width="{2 * w}" height="{2 * h}" rx="3" {paint}/>'
            )
        return f'<ellipse cx="{node.x}" cy="{node.y}" rx="{w}" ry="{h}" {paint}/>'

    is_filled = node.role == "intervention"
    inside = f'class="edge ink" fill="{INK}"' if is_filled else f'class="edge paper" fill="{PAPER}"'
    stroke = f'stroke="{INK}" stroke-width="{3 if node.adjusted else 1.3}" stroke-opacity="{opacity}"'
    if node.hidden:
        stroke += ' stroke-dasharray="5 4"'
    shape = outline(0, f"{inside} {stroke}")
    if node.role == "target":
        shape += outline(_RING, f'class="edge" fill="none" stroke="{INK}" stroke-width="2"')
    name = _text(node.x, node.y, label(node.name), 17, fill=PAPER if is_filled else "")
    return shape + (name if opacity == 1 else f'<g fill-opacity="{opacity}">{name}</g>')


def _cell(style: CellStyle, x: float, y: float, side: float) -> str:
    square = (
        f'<rect x="{x + 0.5:.1f}" y="{y + 0.5:.1f}" width="{side - 1:.1f}" height="{side - 1:.1f}" rx="2" '
        f'fill="{style.colour}" fill-opacity="{style.opacity}"/>'
    )
    letter = _text(x + side / 2, y + side / 2, style.glyph, min(16, 0.7 * side), fill=INK, weight=600)
    return square + (letter if style.glyph else "")


def _cells(grid: Grid, codes: NDArray[np.uint8], side: float) -> str:
    return "".join(
        _cell(grid.styles[int(code)], j * side, i * side, side)
        for (i, j), code in np.ndenumerate(codes)
        if code != palette.DIAGONAL
    )


def _bitmap(grid: Grid, codes: NDArray[np.uint8], side: float) -> str:
    """One pixel per pair. As shapes, a large heatmap would run to millions of elements."""
    from PIL import Image

    image = Image.fromarray(codes)
    styles = grid.styles_by_code()
    image.putpalette(b"".join(bytes.fromhex(style.colour[1:]) for style in styles))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=bytes(round(255 * style.opacity) for style in styles))
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    size = f'width="{side * image.width:.1f}" height="{side * image.height:.1f}"'
    return f'<image {size} style="image-rendering:pixelated" href="{source}"/>'


def _scene_legend() -> dict[str, tuple[str, str]]:
    line = _Route(2 + 8j, 15 + 8j, 28 + 8j)
    outline = f'class="edge" fill="none" stroke="{INK}"'
    return {
        **{
            key: (_edge(line, style, "--"), style.label)
            for key, style in palette.EDGES.items()
            if style.label
        },
        **{key: (_halo(line.between(0.13, 0.83), halo), halo.label) for key, halo in palette.HALOS.items()},
        "intervention": (f'<circle class="ink" cx="15" cy="8" r="7" fill="{INK}"/>', "intervention"),
        "target": (
            "".join(f'<circle cx="15" cy="8" r="{r}" {outline} stroke-width="1.4"/>' for r in (4, 7)),
            "target",
        ),
        "adjusted": (
            f'<rect x="8" y="2" width="14" height="12" {outline} stroke-width="2"/>',
            "adjusted for",
        ),
        "hidden": (
            f'<circle cx="15" cy="8" r="7" {outline} stroke-width="1.4" stroke-dasharray="3 2.5"/>',
            "hidden",
        ),
    }


SCENE_LEGEND = _scene_legend()
"""By the style or halo of an edge, or the role of a node."""

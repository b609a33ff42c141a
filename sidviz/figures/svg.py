"""Scenes and heatmaps as stand-alone SVG, legend included.

Colours are plain attributes, for a white page. The classes ``ink``, ``edge`` and ``paper`` let a web
page follow its own theme.
"""

import base64
import io
import math
from collections.abc import Iterable
from html import escape

import numpy as np

from sidviz.figures import palette
from sidviz.figures.grid import LETTERED_UP_TO, Grid
from sidviz.figures.layout import RADIUS, Array, curve, half_width, label
from sidviz.figures.palette import INK, PAPER, CellStyle, EdgeStyle, Halo
from sidviz.figures.scene import Edge, Node, Scene

Legend = list[tuple[str, str]]
"""Each entry is a swatch, as SVG within 30 by 16 units, and its meaning."""

_MIN_WIDTH = 380


def scene_svg(scene: Scene, title: str = "") -> str:
    routes = [_route(scene, edge) for edge in scene.edges]
    corners = [(n.x + s * half_width(n.name), n.y + s * RADIUS) for n in scene.nodes for s in (-1, 1)]
    points = np.concatenate([np.array(corners or [(0, 0)]), *routes])
    left, top = points.min(axis=0) - 12
    width, height = np.ptp(points, axis=0) + 24
    halos = [_halo(route, palette.HALOS[edge.halo]) for edge, route in zip(scene.edges, routes) if edge.halo]
    edges = [_edge(route, palette.EDGES[e.style], e.mark != "--") for e, route in zip(scene.edges, routes)]
    body = "".join([*halos, *edges, *map(_node, scene.nodes)])
    return _document(
        f'<g transform="translate({-left:.1f} {-top:.1f})">{body}</g>',
        width,
        height,
        title,
        scene_legend([scene]),
    )


def scene_legend(scenes: Iterable[Scene]) -> Legend:
    scenes = list(scenes)
    edges = [edge for scene in scenes for edge in scene.edges]
    nodes = [node for scene in scenes for node in scene.nodes]
    line = np.array([(2.0, 8.0), (15.0, 8.0), (28.0, 8.0)])
    styles, halos, roles = {e.style for e in edges}, {e.halo for e in edges}, {n.role for n in nodes}
    legend = [
        (_edge(line, s, False), s.label) for key, s in palette.EDGES.items() if key in styles and s.label
    ]
    legend += [
        (_halo(line * (0.7, 1) + (4, 0), h), h.label) for key, h in palette.HALOS.items() if key in halos
    ]
    for role, fill in palette.NODE_FILLS.items():
        if role in roles:
            ring = (
                f'<circle cx="15" cy="8" r="3.5" fill="none" stroke="{PAPER}"/>' if role == "target" else ""
            )
            legend.append((f'<circle cx="15" cy="8" r="7" fill="{fill}"/>{ring}', role))
    if any(node.adjusted for node in nodes):
        box = (
            '<rect class="edge" x="8" y="2" width="14" height="12" fill="none" '
            f'stroke="{INK}" stroke-width="2"/>'
        )
        legend.append((box, "adjusted for"))
    return legend


def grid_svg(grid: Grid, title: str = "") -> str:
    size = len(grid.names)
    side = min(720, max(240, 18 * size))
    cell = side / max(1, size)
    ticks = range(0, size, math.ceil(14 / cell))
    margin = 34 + 7.5 * max((len(label(grid.names[k])) for k in ticks), default=0)
    parts = [_cells(grid, cell) if size <= LETTERED_UP_TO else _bitmap(grid, side)]
    for k in ticks:
        name, middle = label(grid.names[k]), (k + 0.5) * cell
        parts.append(_text(-6, middle, name, 13, "end"))
        parts.append(
            f'<g transform="translate({middle:.1f} -6) rotate(-90)">{_text(0, 0, name, 13, "start")}</g>'
        )
    parts.append(_text(side / 2, 12 - margin, "target j", 13))
    parts.append(f'<g transform="rotate(-90)">{_text(-side / 2, 12 - margin, "intervention i", 13)}</g>')
    body = f'<g transform="translate({margin} {margin})">{"".join(parts)}</g>'
    return _document(body, margin + side + 10, margin + side + 6, title, grid_legend(grid))


def grid_legend(grid: Grid) -> Legend:
    return [(_cell(style, 14, 0, 16), f"{style.label} ({count:,})") for style, count in grid.legend()]


def _document(body: str, width: float, height: float, title: str, legend: Legend) -> str:
    total = max(width, _MIN_WIDTH, 9 * len(title))
    top = 34 if title else 4
    parts = [_text(total / 2, 18, title, 16, weight=600)] if title else []
    parts.append(f'<g transform="translate({(total - width) / 2:.1f} {top})">{body}</g>')
    x, y = 8.0, top + height + 8
    for swatch, meaning in legend:
        length = 44 + 6.9 * len(meaning)
        x, y = (8, y + 22) if x + length > total and x > 8 else (x, y)
        parts.append(
            f'<g transform="translate({x:.1f} {y:.1f})">{swatch}{_text(35, 8, meaning, 13, "start")}</g>'
        )
        x += length
    y += 24 if legend else 0
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{total:.0f}" height="{y:.0f}" '
        f'viewBox="0 0 {total:.0f} {y:.0f}" font-family="Helvetica, Arial, sans-serif">'
        f'<title>{escape(title)}</title><rect class="paper" width="100%" height="100%" fill="{PAPER}"/>'
        f"{''.join(parts)}</svg>"
    )


def _text(
    x: float, y: float, text: str, size: float, anchor: str = "middle", fill: str = "", weight: int = 400
) -> str:
    paint = f'fill="{fill}"' if fill else f'class="ink" fill="{INK}"'
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:.0f}" font-weight="{weight}" '
        f'text-anchor="{anchor}" {paint}>{escape(text)}</text>'
    )


def _route(scene: Scene, edge: Edge) -> Array:
    """From the rim of the tail to the rim of the head."""
    a, b = scene.nodes[edge.a], scene.nodes[edge.b]
    ends = np.array([(a.x, a.y), (b.x, b.y)], dtype=float)
    points = curve(ends[0], ends[1], edge.bend, 400)
    outside = np.ones(len(points), dtype=bool)
    for node in (a, b):
        scaled = np.abs(points - (node.x, node.y)) / (half_width(node.name) + 1, RADIUS + 1)
        outside &= (scaled.max(axis=1) if node.adjusted else np.hypot(*scaled.T)) > 1
    points = points[outside] if outside.sum() > 1 else points
    points = points[np.linspace(0, len(points) - 1, 17 if edge.bend else 3).round().astype(int)]
    return points[::-1] if edge.mark == "<-" else points


def _line(route: Array, colour: str, width: float, dashes: tuple[int, ...], extra: str = "") -> str:
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in route.tolist())
    dashed = f' stroke-dasharray="{" ".join(map(str, dashes))}"' if dashes else ""
    return (
        f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{dashed}{extra}/>'
    )


def _halo(route: Array, halo: Halo) -> str:
    return _line(
        route, halo.colour, 11, halo.dashes, f' stroke-linecap="round" opacity="{palette.HALO_OPACITY}"'
    )


def _edge(route: Array, style: EdgeStyle, directed: bool) -> str:
    head = glyph = ""
    if directed:
        tip = route[-1]
        along = (tip - route[-2]) / (np.hypot(*(tip - route[-2])) or 1)
        base, across = tip - (10 + style.width) * along, np.array([-along[1], along[0]]) * (3 + style.width)
        corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in (tip, base + across, base - across))
        head = f'<polygon points="{corners}" fill="{style.colour}"/>'
        route = np.vstack([route[:-1], tip - 5 * along])
    if style.glyph:
        x, y = route[len(route) // 2]
        glyph = f'<circle class="paper" cx="{x:.1f}" cy="{y:.1f}" r="7" fill="{PAPER}"/>'
        glyph += _text(x, y, style.glyph, 14, fill=style.colour, weight=700)
    return _line(route, style.colour, style.width, style.dashes) + head + glyph


def _node(node: Node) -> str:
    fill, reach = palette.NODE_FILLS.get(node.role), half_width(node.name)

    def outline(inset: float, paint: str) -> str:
        w, h = reach - inset, RADIUS - inset
        if node.adjusted:
            return (
                f'<rect x="{node.x - w}" y="{node.y - h}" width="{2 * w}" height="{2 * h}" rx="3" {paint}/>'
            )
        return f'<ellipse cx="{node.x}" cy="{node.y}" rx="{w}" ry="{h}" {paint}/>'

    inside = f'class="edge" fill="{fill}"' if fill else f'class="edge paper" fill="{PAPER}"'
    shape = outline(0, f'{inside} stroke="{INK}" stroke-width="{3 if node.adjusted else 1.3}"')
    ring = outline(4, f'fill="none" stroke="{PAPER}"') if node.role == "target" else ""
    return shape + ring + _text(node.x, node.y, label(node.name), 17, fill=PAPER if fill else "")


def _cell(style: CellStyle, x: float, y: float, side: float) -> str:
    square = (
        f'<rect x="{x + 0.5:.1f}" y="{y + 0.5:.1f}" width="{side - 1:.1f}" height="{side - 1:.1f}" rx="2" '
        f'fill="{style.colour}" fill-opacity="{style.opacity}"/>'
    )
    letter = _text(x + side / 2, y + side / 2, style.glyph, min(16, 0.7 * side), fill=INK, weight=600)
    return square + (letter if style.glyph else "")


def _cells(grid: Grid, side: float) -> str:
    cells = np.ndenumerate(grid.codes)
    return "".join(
        _cell(grid.styles[int(code)], j * side, i * side, side) for (i, j), code in cells if i != j
    )


def _bitmap(grid: Grid, side: float) -> str:
    """One pixel per pair. As shapes, a large heatmap would run to millions of elements."""
    from PIL import Image

    image = Image.fromarray(grid.codes)
    styles = grid.styles_by_code()
    image.putpalette(b"".join(bytes.fromhex(style.colour[1:]) for style in styles))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=bytes(round(255 * style.opacity) for style in styles))
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return f'<image width="{side}" height="{side}" style="image-rendering:pixelated" href="{source}"/>'

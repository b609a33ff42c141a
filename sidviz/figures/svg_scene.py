"""A scene as SVG."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sidviz.figures import palette
from sidviz.figures.layout.geometry import RADIUS, curve, half_width
from sidviz.figures.palette import INK, PAPER, EdgeStyle, Halo
from sidviz.figures.scene import Node, Scene
from sidviz.figures.svg import SMALL_UP_TO, Legend, Picture, document, moved, text

_RING = 5
_CIRCLE = 4.5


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
    return document(scene_picture(scene), title, captions)


def scene_picture(scene: Scene, font: int = 17, beside: Sequence[Scene] = ()) -> Picture:
    """A scene as a picture.

    It has the size of the largest of the scenes ``beside`` it, so that their nodes line up.
    """
    routes = _routes(scene)
    corners = [
        complex(n.x, n.y) + side * complex(half_width(n.name), RADIUS)
        for each in (scene, *beside)
        for n in each.nodes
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
        # Grey is lost on a yellow band. A mistake keeps the colour that it has in the legend.
        style = palette.EDGES[edge.style]
        inked = halo is not None and halo.colour == palette.YELLOW and not style.stands_out
        drawn = _edge(route, style, edge.mark, inked)
        # In a small drawing the mistakes are the lesson, so they never recede.
        if edge.faded and not (is_small and style.stands_out):
            behind.append(drawn)
        else:
            ahead.append(drawn)
    faded = [_node(node, faint_node, font) for node in scene.nodes if node.faded]
    lit = [_node(node, 1, font) for node in scene.nodes if not node.faded]
    body = "".join([f'<g opacity="{faint_edge}">', *behind, "</g>", *faded, *halos, *ahead, *lit])
    return Picture(moved(-left, -top, body), width, height, _legend_of(scene))


def _legend_of(scene: Scene) -> Legend:
    used = {key for edge in scene.edges for key in (edge.style, edge.halo)}
    used.update(key for node in scene.nodes for key in (node.role, "adjusted" if node.adjusted else ""))
    used.update("hidden" for node in scene.nodes if node.hidden)
    return [entry for key, entry in SCENE_LEGEND.items() if key in used]


def _routes(scene: Scene) -> list[_Route]:
    """The curve of each edge, from the rim of its first node to the rim of its second."""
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
    soft = f' stroke-linecap="round" opacity="{palette.HALO_OPACITY}"'
    return _line(route, halo.colour, 11, halo.dashes, soft)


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
        glyph += text(middle.real, middle.imag, style.glyph, 14, fill=style.colour, weight=700)
    return _line(route, colour, style.width, style.dashes, stroked) + ends + glyph


def _node(node: Node, opacity: float, font: int) -> str:
    def outline(room: float, paint: str) -> str:
        w, h = half_width(node.name) + room, RADIUS + room
        if node.adjusted:
            corner = f'x="{node.x - w}" y="{node.y - h}"'
            return f'<rect {corner} width="{2 * w}" height="{2 * h}" rx="3" {paint}/>'
        return f'<ellipse cx="{node.x}" cy="{node.y}" rx="{w}" ry="{h}" {paint}/>'

    is_filled = node.role == "intervention"
    inside = f'class="edge ink" fill="{INK}"' if is_filled else f'class="edge paper" fill="{PAPER}"'
    stroke = f'stroke="{INK}" stroke-width="{3 if node.adjusted else 1.3}" stroke-opacity="{opacity}"'
    if node.hidden:
        stroke += ' stroke-dasharray="5 4"'
    shape = outline(0, f"{inside} {stroke}")
    if node.role == "target":
        shape += outline(_RING, f'class="edge" fill="none" stroke="{INK}" stroke-width="2"')
    name = text(node.x, node.y, node.label or node.name, font, fill=PAPER if is_filled else "")
    return shape + (name if opacity == 1 else f'<g fill-opacity="{opacity}">{name}</g>')


def _scene_legend() -> dict[str, tuple[str, str]]:
    line = _Route(2 + 8j, 15 + 8j, 28 + 8j)
    outline = f'class="edge" fill="none" stroke="{INK}"'
    edges = {key: (_edge(line, each, "--"), each.label) for key, each in palette.EDGES.items() if each.label}
    halos = {key: (_halo(line.between(0.13, 0.83), halo), halo.label) for key, halo in palette.HALOS.items()}
    rings = "".join(f'<circle cx="15" cy="8" r="{r}" {outline} stroke-width="1.4"/>' for r in (4, 7))
    box = f'<rect x="8" y="2" width="14" height="12" {outline} stroke-width="2"/>'
    dashed = f'<circle cx="15" cy="8" r="7" {outline} stroke-width="1.4" stroke-dasharray="3 2.5"/>'
    nodes = {
        "intervention": (f'<circle class="ink" cx="15" cy="8" r="7" fill="{INK}"/>', "intervention"),
        "target": (rings, "target"),
        "adjusted": (box, "adjusted for"),
        "hidden": (dashed, "hidden"),
    }
    return edges | halos | nodes


SCENE_LEGEND = _scene_legend()
"""The entries of a legend, by the style or halo of an edge, or the role of a node."""

"""One figure for a paper: the truth, the estimate and the heatmap side by side, across a page.

Nothing in it relies on colour. A graph that would be too small to read is cut down, and the figure says so.
"""

from collections.abc import Sequence
from dataclasses import replace

from sidviz.diagnosis.explain import explain
from sidviz.figures import svg
from sidviz.figures.cutouts import Cutout, around_mistakes, around_subject, boxed
from sidviz.figures.grid import verdict_grid
from sidviz.figures.layout import drawable, is_within, layered
from sidviz.figures.layout.geometry import Point, labels
from sidviz.figures.marks import Marks, Spotlight, on_pair
from sidviz.figures.scene import Stage, outlines
from sidviz.figures.scores import BOUNDS, allows_hidden_causes, distance_title
from sidviz.figures.svg_grid import grid_picture, outline_picture
from sidviz.figures.svg_scene import scene_picture
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated
from sidviz.metrics.claims.base import View
from sidviz.metrics.result import Result

_GRAPH_WIDTH, _GRID_WIDTH, _GAP, _TALLEST = 264, 300, 16, 330
_BOX = (470, 600)  # Labels then have 11 of the figure's 860 units, which is over 6 pt on 17 cm.
_ROOMY_BOX = (360, 460)
_SMALLEST_GRID = 0.75


def check_name(path: str) -> None:
    """Refuses a file name that promises another format than SVG."""
    if path.lower().endswith((".pdf", ".png", ".eps", ".jpg", ".jpeg")):
        raise GraphError(
            "The figure is written as SVG. Name it .svg, and convert it with Inkscape or rsvg-convert."
        )


def figure_svg(
    result: Result,
    pair: tuple[str, str] | None = None,
    view: View = "best",
    *,
    titles: bool = True,
    positions: Sequence[Point] | None = None,
    path: int = 0,
) -> str:
    """The figure as SVG, of the graphs as a whole or of one pair."""
    spotlight = on_pair(result, explain(result, *pair, view), path) if pair else Spotlight()
    part = _part(result, spotlight, view, positions)
    scenes = Stage(result, part.positions, part.names).scenes
    both = [scenes[side].marked(_plainer(spotlight.marks.get(side))) for side in ("truth", "estimate")]
    font = 17 if is_within(part.names, part.positions, _ROOMY_BOX) else 20
    pictures = [scene_picture(scene, font, both) for scene in both]
    widest, tallest = max(each.width for each in pictures), max(each.height for each in pictures)
    scale = min(0.8, _GRAPH_WIDTH / widest, _TALLEST / tallest)
    heatmap, remark = _heatmap(result, view, pair)
    panels = [(picture, scale, _GRAPH_WIDTH) for picture in pictures]
    panels.append((heatmap, min(1.0, _GRID_WIDTH / heatmap.width), _GRID_WIDTH))
    remark = ", ".join(filter(None, [remark, BOUNDS[view] if result.is_range else ""]))
    headings = "Truth", f"Estimate: SHD {result.shd}", _score(result)

    top, height = 26 if titles else 0, max(picture.height * scale for picture, scale, _ in panels)
    parts, x = [], 0
    for (picture, scale, width), heading in zip(panels, headings):
        left, above = (width - picture.width * scale) / 2, (height - picture.height * scale) / 2
        parts.append(picture.at(x + left, top + above, scale))
        parts += [svg.text(x + width / 2, 10, heading, 15, weight=600)] if titles else []
        x += width + _GAP
    height += top
    caption = part.caption(result)
    for words, middle in ((caption, _GRAPH_WIDTH + _GAP / 2), (remark, x - _GAP - _GRID_WIDTH / 2)):
        parts += [svg.text(middle, height + 14, words[0].upper() + words[1:], 12)] if words else []
    height += 22 if remark or caption else 0
    legend = list(dict.fromkeys(entry for picture, _, _ in panels for entry in picture.legend))
    label = dict(zip(result.true.nodes, map(isolated, labels(result.true.nodes))))
    title = f"The effect of {label[str(pair[0])]} on {label[str(pair[1])]}" if pair and titles else ""
    return svg.document(svg.Picture("".join(parts), x - _GAP, height, legend), title)


def _score(result: Result) -> str:
    """The heatmap's heading. Undetermined pairs are no inexactness, and the legend counts them."""
    is_exact = result.exact or result.sid_lower is None or allows_hidden_causes(result)
    return f"{distance_title(result)} {result.sid_text}{'' if is_exact else ' (not exact)'}"


def _plainer(marks: Marks | None) -> Marks | None:
    """The marks without bands from parents, which in grey would pass for the offending path."""
    return marks and replace(marks, halos=tuple(halo for halo in marks.halos if halo[2] != "parent"))


def _part(result: Result, spotlight: Spotlight, view: View, positions: Sequence[Point] | None) -> Cutout:
    """The nodes to draw: all if they stay legible, and else those around the pair or the mistakes."""
    nodes, has_subject = result.true.nodes, bool(spotlight.concerned or result.shd)
    if not has_subject or len(nodes) <= svg.SMALL_UP_TO:
        whole = tuple(positions or layered(*outlines(result, nodes)))
        if is_within(nodes, whole, _BOX) or (not has_subject and drawable(result.true)):
            return Cutout(nodes, whole)
        if everything := boxed(result, nodes, _BOX):
            return everything
    if not spotlight.concerned:
        return around_mistakes(result, view, _BOX, as_heatmap=True)
    part = around_subject(result, spotlight)
    return part if is_within(part.names, part.positions, _BOX) else boxed(result, part.names, _BOX) or part


def _heatmap(result: Result, view: View, pair: tuple[str, str] | None) -> tuple[svg.Picture, str]:
    """The fullest heatmap that stays legible, and a remark on what it shows."""
    if result.sid_lower is None:
        return svg.Picture(svg.text(120, 20, "This truth gives no SID.", 15), 240, 40, []), ""
    names = pair and (str(pair[0]), str(pair[1]))
    whole = verdict_grid(result, view, "listed" if len(result.nodes) <= svg.SMALL_UP_TO else "causal")
    thinned = verdict_grid(result, view, "causal", only_wrong=True)
    for grid, remark in ((whole, ""), (thinned, "Wrong rows and columns")):
        if not grid.rows and result.sid_upper and allows_hidden_causes(result):
            break  # Nothing is wrong, but the undetermined pairs are to be seen.
        if max(len(grid.rows), len(grid.columns)) <= svg.SMALL_UP_TO:
            picture = grid_picture(grid, names)
            if max(picture.width / _GRID_WIDTH, picture.height / _TALLEST) <= 1 / _SMALLEST_GRID:
                return picture, remark if grid.rows else ""
    picture = outline_picture(verdict_grid(result, view, "causal"), _GRID_WIDTH - 24, names)
    return picture, f"All {len(result.nodes):,} nodes"

import re
from xml.etree import ElementTree

import numpy as np
import pytest

import sidviz
from sidviz.figures.grid import verdict_grid
from sidviz.figures.layout.geometry import RADIUS, curve, half_width
from sidviz.figures.marks import on_pair
from sidviz.figures.report import report_html
from sidviz.figures.scene import DrawnEdge, Node, Scene, Stage
from sidviz.figures.svg_grid import grid_svg
from sidviz.figures.svg_scene import scene_svg
from sidviz.graph.edit import renamed
from tests.helpers import H2, ODD_NAMES, G, random_matrix


def elements(svg, tag):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def test_edges_are_marked_by_how_they_differ():
    c = sidviz.compare(
        sidviz.parse_graph("a -> b -> c -> d -> e"), sidviz.parse_graph("b -> a -> e; b -- c; d -> e")
    )
    stage = Stage(c)
    assert [edge.style for edge in stage.scenes["truth"].edges] == [
        "reversed",
        "undirected",
        "missing",
        "same",
    ]
    assert sorted(edge.style for edge in stage.scenes["estimate"].edges) == [
        "extra",
        "reversed",
        "same",
        "undirected",
    ]


def test_names_stay_text_in_svg_report_and_notebook():
    names = [*ODD_NAMES[:4], "</svg><script>"]
    c = sidviz.compare(renamed(G, names), renamed(sidviz.cpdag(H2), names))
    scene = Stage(c).scenes["truth"].marked(on_pair(c, c.explain(names[0], names[1])).marks["truth"])
    for svg in (scene_svg(scene, "<b>\x00", ["</text>"]), grid_svg(verdict_grid(c))):
        assert set(names) <= set(ElementTree.fromstring(svg).itertext())
    for html in (report_html("<b>x", [("<b>x", c)]), c._repr_html_()):
        assert "<script" not in html and "<b>x" not in html and "&lt;b&gt;x" in html
        assert c.sid_text in html and "<svg" in html


def test_a_large_heatmap_is_one_image():
    rng = np.random.default_rng(0)
    html = report_html(
        "t", [("e", sidviz.compare(random_matrix(rng, 300, 0.02), random_matrix(rng, 300, 0.02)))]
    )
    assert html.count("<image") == 1 and "are not drawn" in html and "the first 500 of" in html
    assert "One wrong pair" in html and "offending path" in html


def test_the_pair_in_a_report_reads_from_left_to_right_across_a_bidirected_edge():
    others = "; ".join(f"n{number}" for number in range(20))
    true = sidviz.parse_graph(f"a <-> b -> y; a -> m -> y; {others}")
    estimate = sidviz.parse_graph(f"b -> y; a -> m -> y; {others}")
    html = report_html("t", [("e", sidviz.compare(true, estimate))])
    assert "the effect of a on y" in html and "leaves a ↔ b → y open" in html
    x = {e.text: float(e.get("x")) for e in elements(re.search("<svg.*?</svg>", html)[0], "text")}
    assert x["a"] < x["b"] < x["y"]


@pytest.mark.parametrize("bend", [0, 0.3, -0.5])
@pytest.mark.parametrize("mark", ["->", "<-"])
def test_an_arrow_follows_the_curve_of_the_canvas_to_the_rim_of_its_head(mark, bend):
    nodes = Node("a", 0, 0), Node("a long name", 300, 200)
    svg = scene_svg(Scene(nodes, (DrawnEdge(0, 1, mark, "same", bend),)))
    (head,) = elements(svg, "polygon")
    tip = np.array(head.get("points").split()[0].split(","), dtype=float)
    node = nodes[mark == "->"]
    assert np.hypot(*(tip - (node.x, node.y)) / (half_width(node.name), RADIUS)) == pytest.approx(1, abs=0.07)
    start, via, end = np.array(re.findall(r"-?[\d.]+", elements(svg, "path")[0].get("d")), float).reshape(
        3, 2
    )
    route = curve(np.zeros(2), np.array([300.0, 200.0]), bend, 1000)
    for point in (tip, start, (start + 2 * via + end) / 4):
        assert np.hypot(*(route - point).T).min() < 2


def test_roles_follow_the_theme_and_faded_nodes_recede():
    nodes = Node("i", 0, 0, "intervention"), Node("j", 99, 0, "target"), Node("k", 200, 0, faded=True)
    svg = scene_svg(Scene(nodes, ()))
    shapes = [(e.get("cx"), e.get("class"), e.get("stroke-opacity")) for e in elements(svg, "ellipse")]
    assert shapes == [
        ("200", "edge paper", "0.69"),
        ("0", "edge ink", "1"),
        ("99", "edge paper", "1"),
        ("99", "edge", None),
    ]
    assert {e.text: e.get("class") for e in elements(svg, "text")}["i"] == "paper"


def test_the_words_of_a_wide_drawing_stay_readable_at_page_width():
    svg = scene_svg(Scene((Node("a", 0, 0, "target"), Node("b", 9000, 0)), ()), "Truth")
    root = ElementTree.fromstring(svg)
    assert float(root.get("width")) > 9000 and float(root.get("viewBox").split()[2]) <= 900


def test_a_heatmap_has_the_chosen_rows_with_their_names_and_totals():
    rng = np.random.default_rng(1)
    c = sidviz.compare(random_matrix(rng, 70, 0.02), random_matrix(rng, 70, 0.02))
    texts = elements(grid_svg(verdict_grid(c, order="wrong", only_wrong=True)), "text")
    names = [e.text for e in texts if e.get("text-anchor") == "end"]
    totals = [int(e.text) for e in texts if e.get("font-size") == "13" and e.text.isdigit()]
    assert dict(zip(names, totals, strict=True)) == {n: k for n, k in zip(c.nodes, c.wrong.sum(axis=1)) if k}
    assert totals == sorted(totals, reverse=True) and len(names) < 70
    assert "No pair is wrong" in grid_svg(verdict_grid(sidviz.compare(G, G), only_wrong=True))

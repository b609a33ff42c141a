from xml.etree import ElementTree

import numpy as np

import sidviz
from sidviz.figures.grid import verdict_grid
from sidviz.figures.report import report_html
from sidviz.figures.scene import Stage
from sidviz.figures.svg import grid_svg, scene_svg
from sidviz.graph.edit import renamed
from tests.helpers import H2, ODD_NAMES, G, random_matrix


def test_edges_are_marked_by_how_they_differ():
    c = sidviz.compare(
        sidviz.parse_graph("a -> b -> c -> d -> e"), sidviz.parse_graph("b -> a -> e; b -- c; d -> e")
    )
    stage = Stage(c)
    assert [edge.style for edge in stage.truth().edges] == ["reversed", "other", "missing", "same"]
    assert sorted(edge.style for edge in stage.estimate().edges) == ["extra", "other", "reversed", "same"]


def test_names_stay_text_in_svg_report_and_notebook():
    names = [*ODD_NAMES[:4], "</svg><script>"]
    c = sidviz.compare(renamed(G, names), renamed(sidviz.cpdag(H2), names))
    for svg in (scene_svg(Stage(c).truth(c.explain(names[0], names[1]))), grid_svg(verdict_grid(c))):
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

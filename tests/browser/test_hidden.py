"""Hidden variables, FCI's graphs and the other distances, on the board."""

import pytest
from playwright.sync_api import expect

import sidviz
from tests.helpers import H2, REAL, SHARED, G, needs_shared


@needs_shared
@pytest.mark.parametrize(("name", "wrong", "undetermined"), [("asia", 11, 19), ("alarm", 65, 92)])
def test_real_fci_results_open_as_they_are(app, name, wrong, undetermined):
    app.open_files(REAL / f"tetrad/{name}_true_dag.txt", SHARED / f"fci-files/{name}_fci.txt")
    app.scores(f"{wrong} to {wrong + undetermined}")
    expect(app.role("heatmap-legend")).to_contain_text(f"undetermined ({undetermined})")
    expect(app.role("estimate-status")).to_contain_text("PAG")
    assert app.haloed("truth", "path")
    app.do("fixing")
    expect(app.role("corrections-note")).to_contain_text("PAG")


def test_hiding_a_node_and_setting_the_ends_of_an_edge(app, visit):
    app.type_graphs(truth="x <- u -> y", estimate="x -> y")
    app.button("Treat it as hidden")
    app.scores(1)
    expect(app.role("explanation")).to_contain_text("x ← u → y")
    assert app.canvas("estimate", "c.graph.nodes.map((node) => node.name)") == ["x", "y"]

    app.page.mouse.click(*app.edge("estimate", "x", "y"))
    app.do("end", "from circle")
    app.scores("0 to 1")
    expect(app.role("verdict")).to_have_text("undetermined")
    app.do("end", "from head")
    app.scores(0, 0)
    assert app.text("estimate") == "x <-> y\n"
    other = visit(app.page.url)
    assert (other.text("truth"), other.text("estimate")) == (app.text("truth"), app.text("estimate"))

    app.do("project", "estimate pag")
    app.scores("0 to 2", 0)
    app.page.mouse.click(*app.node("truth", "u"))
    app.button("Unhide")
    expect(app.role("truth-status")).to_have_text("DAG · 2 edges")
    app.page.keyboard.press("Escape")
    app.page.mouse.click(*app.edge("truth", "u", "x"))
    app.do("confound")
    app.settle()
    assert sidviz.parse_graph(app.text("truth")) == sidviz.parse_graph("x <- u -> y; u <-> x")


def test_one_selector_has_every_distance(app):
    for key, title, value in [
        ("aid-ancestors", "Ancestor-AID", sidviz.aid(G, H2, adjustment="ancestors")),
        ("aid-optimal", "Oset-AID", sidviz.aid(G, H2, adjustment="optimal")),
        ("symmetric", "Symmetric SID", 8),
        ("minimal", "SID, smallest sets", sidviz.compare(G, H2, adjustment="minimal").sid_lower),
    ]:
        app.do("distance", key)
        expect(app.role("SID-title")).to_have_text(title)
        app.scores(value)
        expect(app.role("heatmap-legend")).to_contain_text(f"correct ({20 - value})")
    expect(app.role("explanation")).to_contain_text("sees no need to adjust")
    app.do("cpdag", "estimate")
    expect(app.role("notes")).to_contain_text("Showing SID in place of")
    expect(app.page.locator('[data-do="distance"][data-with="symmetric"]')).to_be_disabled()

"""The board on graphs of the size that researchers have."""

import itertools
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import sidviz
from sidviz.formats.common.matrices import plain_graph
from tests.board.state.test_dagitty import MODEL, RIVAL
from tests.helpers import HEPAR2, REAL, damaged, needs_shared, random_matrix

# As vis-network has drawn them: each node's box on the canvas, and the size of its label, in pixels.
DRAWN = """c.graph.nodes.filter((node) => c.network.body.nodes[node.id]).map((node) => {
  const { shape, options } = c.network.body.nodes[node.id];
  const [middle, scale] = [c.network.canvasToDOM(node), c.network.getScale()];
  const [across, down] = [shape.width * scale / 2, shape.height * scale / 2];
  const box = [middle.x - across, middle.y - down, middle.x + across, middle.y + down];
  return [node.name, [...box, options.font.size * scale]];
})"""
# Points of the banded edges as vis has drawn them, with the nodes that each edge joins.
BANDS = """Object.values(c.network.body.edges).flatMap((edge) => {
  const own = c.graph.edges.find((each) => JSON.stringify([each.from, each.to, each.mark]) === edge.id);
  const points = Array.from({ length: 41 }, (_, k) => c.network.canvasToDOM(edge.edgeType.getPoint(k / 40)));
  return own.halo === "path" ? points.map(({ x, y }) => [x, y, own.from.slice(2), own.to.slice(2)]) : [];
})"""
TAGS = "c.tags.map(({ node, x, y, width, height }) => [node.name, [x, y, x + width, y + height, 12.5]])"
LETTERED = """c.graph.nodes.filter((node) => c.network.body.nodes[node.id])
  .filter((node) => c.network.body.nodes[node.id].options.font.color !== "rgba(0,0,0,0)")
  .map((node) => node.name)"""
NEXT_FRAME = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def opened(app, folder, name):
    if name == "hepar2":
        files = HEPAR2
    else:
        true = sidviz.read_graph(REAL / "bif/alarm.bif") if name == "alarm" else None
        true = true or plain_graph(random_matrix(np.random.default_rng(0), 500, 0.006))
        files = [folder / "true.txt", folder / "estimate.txt"]
        for file, graph in zip(files, (true, damaged(true, 0))):
            file.write_text(sidviz.format_graph(graph))
    app.open_files(*files)
    return sidviz.compare(*map(sidviz.read_graph, files))


def selected(app):
    return app.role("i").input_value(), app.role("j").input_value()


def assert_readable(app, path):
    app.page.evaluate(NEXT_FRAME)
    canvas = app.page.locator('[data-canvas="truth"]')
    expect(canvas).to_be_in_viewport(ratio=1)
    room, drawn = canvas.bounding_box(), dict(app.canvas("truth", DRAWN))
    tags = dict(app.canvas("truth", TAGS))
    assert app.haloed("truth", "path") == set(map(frozenset, itertools.pairwise(path)))
    for name in path:
        left, top, right, bottom, font = tags.get(name, drawn[name])
        assert left >= 0 and top >= 0 and right <= room["width"] and bottom <= room["height"], name
        assert font >= 12, name
    for a, b in itertools.combinations([*(drawn[name] for name in path), *tags.values()], 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    below = app.canvas("truth", "c.below.map((node) => node.name)")
    assert not set(below) & set(path) or len(app.names()) > 150
    for x, y, *ends in app.canvas("truth", BANDS):
        for name, (left, top, right, bottom, _) in drawn.items():
            inside = (
                np.hypot((2 * x - left - right) / (right - left), (2 * y - top - bottom) / (bottom - top)) < 1
            )
            assert not inside or name in ends or name in below, name
        assert not any(left < x < right and top < y < bottom for left, top, right, bottom, _ in tags.values())


def assert_named_once_and_uncovered(app):
    app.page.evaluate(NEXT_FRAME)
    for side in app.page.locator("[data-canvas]:visible").evaluate_all(
        "all => all.map(c => c.dataset.canvas)"
    ):
        drawn, tags = dict(app.canvas(side, DRAWN)), app.canvas(side, TAGS)
        names = [*app.canvas(side, LETTERED), *(name for name, _ in tags)]
        assert len(names) == len(set(names)) >= len(drawn) - len(app.canvas(side, "c.below"))
        for (name, a), b in itertools.product(tags, [*drawn.values(), *(box for _, box in tags)]):
            assert a is b or a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], name


@pytest.mark.parametrize("size", [4, 12, 30, 70])
def test_no_name_stands_twice_and_no_node_is_covered(app, tmp_path, size):
    true = plain_graph(random_matrix(np.random.default_rng(size), size, min(0.8, 3 / size)))
    files = [tmp_path / "true.txt", tmp_path / "estimate.txt"]
    for file, graph in zip(files, (true, damaged(true, 0))):
        file.write_text(sidviz.format_graph(graph))
    app.open_files(*files)
    for action in (None, ("lens", "whole"), ("fixing",), ("text",), ("lens", "pair")):
        if action:
            app.do(*action)
        app.settle()
        assert_named_once_and_uncovered(app)


def test_a_dagitty_model_fills_its_panel_and_leaves_with_its_marks(app):
    app.type_graphs(truth=MODEL, estimate=RIVAL)
    assert selected(app) == ("drug", "stroke")
    expect(app.role("remark")).to_contain_text("With the graphs swapped")
    assert_named_once_and_uncovered(app)
    app.button("Save and share")
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_text("Graph files", exact=True).click()
    dialog.locator(".stSelectbox", has_text="Format").get_by_role("combobox").click()
    app.page.keyboard.type("DAGitty")
    app.page.get_by_role("option", name="DAGitty").click()
    expect(dialog.locator("code")).to_contain_text('drug [exposure,pos="0.200,0.500"]')


def click_wrong_cells(app, c, count):
    cells = np.random.default_rng(count).permutation(np.argwhere(c.wrong)).tolist()
    while count:
        app.page.mouse.click(*app.cell(*cells.pop()))
        app.settle()
        # At 500 nodes a cell is narrower than a pixel, so the click may land on a neighbour.
        if (e := c.explain(*selected(app))).paths:
            assert_readable(app, e.paths[0])
            count -= 1


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("alarm", marks=needs_shared),
        pytest.param("hepar2", marks=needs_shared),
        "500 nodes",
    ],
)
def test_every_path_is_readable_and_the_worst_node_is_repaired_in_five_gestures(app, tmp_path, name):
    c = opened(app, tmp_path, name)
    assert_readable(app, c.explain(*selected(app)).paths[0])

    app.do("fixing")
    worst = app.role("worst-nodes").get_by_role("button").first
    node = worst.locator("bdi").inner_text()
    assert c.wrong[c.nodes.index(node)].sum() == c.wrong.sum(axis=1).max()
    worst.click()
    app.button("Show a wrong effect")
    expect(app.role("verdict")).to_contain_text("wrong:")
    assert selected(app)[0] == node
    assert_readable(app, c.explain(*selected(app)).paths[0])
    best = app.role("corrections").get_by_role("button").first
    promised = best.locator("b").inner_text()
    best.click()
    expect(app.role("heatmap-legend")).to_contain_text("fixed")
    assert len(app.haloed("truth", "repair") | app.haloed("estimate", "repair")) == 1
    app.button("Apply this correction")
    app.scores(promised, c.shd - 1)
    assert app.page.locator(".sv-top").bounding_box()["y"] > 50  # The page has not scrolled.

    app.do("undo")
    app.scores(c.sid_text)
    click_wrong_cells(app, c, 20)  # With the side panel open, the canvases are at their smallest.
    for lens in ("whole", "mistakes"):
        app.do("lens", lens)
        app.settle()
        assert (len(app.names()) == len(c.nodes)) or lens == "mistakes"
        click_wrong_cells(app, c, 20 if name != "500 nodes" else 2)
        assert app.canvas("truth", "c.graph.nodes.filter((node) => node.faded).length") > 0


@needs_shared
def test_finding_a_node_ordering_the_heatmap_and_filling_the_board(app, visit, tmp_path):
    c, keys = opened(app, tmp_path, "alarm"), app.page.keyboard
    assert sorted(app.row_names()) == sorted(c.nodes)
    keys.press("/")
    keys.type("lung")
    expect(app.role("finder").get_by_role("option")).to_have_text(["VENTLUNG"])
    keys.press("Enter")
    expect(app.role("subject")).to_have_text("VENTLUNG")
    for side, graph in (("truth", c.true), ("estimate", c.estimate)):
        assert app.haloed(side, "parent") == {frozenset(e) for e in graph.directed if e[1] == "VENTLUNG"}
    pinned = app.page.locator(".sv-pinned > :is(.sv-row, .sv-column)")
    expect(pinned).to_have_text(["VENTLUNG"] * 2)
    app.page.mouse.move(*app.cell(3, 9))
    expect(pinned).to_have_text(["VENTLUNG", "VENTLUNG", c.nodes[3], c.nodes[9]])

    place = {name: k for k, name in enumerate(app.row_names())}
    assert all(place[a] < place[b] for a, b in c.true.directed)
    app.do("order", "name")
    app.settle()
    assert app.row_names() == sorted(c.nodes)
    app.do("order", "wrong")
    app.do("only_wrong")
    app.settle()
    totals = sorted(filter(None, c.wrong.sum(axis=1).tolist()), reverse=True)
    shown = app.page.locator(".sv-axes > :first-child > .sv-total:not(.sv-sum)")
    expect(shown).to_have_text(list(map(str, totals)))
    assert visit(app.page.url).row_names() == app.row_names()

    app.do("lens", "whole")
    app.do("overlay")
    app.do("fill", "overlay")
    app.settle()
    expect(app.role("heatmap")).to_be_hidden()
    assert app.page.locator('[data-canvas="overlay"]').bounding_box()["width"] > 950
    assert app.canvas("overlay", "c.graph.edges.length") == len({*c.true.directed, *c.estimate.directed})
    keys.press("Escape")
    expect(app.role("chooser")).to_be_visible()
    keys.press("Escape")
    expect(app.role("heatmap")).to_be_visible()


def test_a_wrong_cell_leads_to_its_edge_and_a_wrong_edge_to_its_cells(app):
    app.example("confounder")
    expect(app.role("offers")).to_contain_text(re.compile(r"To blame:Add .* cures it"))
    app.role("offers").get_by_role("button").first.click()
    app.button("Apply this correction")
    expect(app.role("verdict")).to_have_text("correct")
    assert app.haloed("truth", "blocked")

    app.example("h2")
    app.page.mouse.click(*app.edge("estimate", "X1", "X2"))
    expect(app.role("explanation")).to_contain_text("That costs 8 pairs")
    expect(app.role("heatmap-legend")).to_contain_text("fixed (8)")

    app.example("asia")
    app.do("fixing")
    expect(app.role("corrections").get_by_role("button").first).to_contain_text("Direct")


def test_quick_clicks_choose_pairs_and_a_double_click_zooms_out(app):
    app.example("sachs")
    whole = app.cell(9, 8)
    for cell in ((1, 2), (3, 7), (9, 8)):
        app.page.mouse.click(*app.cell(*cell))
    app.settle()
    assert app.cell(9, 8) == whole and selected(app) == tuple(app.row_names()[k] for k in (9, 8))
    app.drag(app.cell(0, 1), app.cell(4, 5))
    expect(app.page.locator(".sv-axes > :first-child > .sv-row")).not_to_have_count(11)
    app.page.mouse.dblclick(*app.cell(2, 3))
    expect(app.page.locator(".sv-axes > :first-child > .sv-row")).to_have_count(11)


def test_a_click_marks_its_cell_before_python_answers(app):
    app.page.evaluate("() => { WebSocket.prototype.send = () => {}; }")
    x, y = app.cell(3, 4)
    app.page.mouse.click(x, y)
    box = app.page.locator(".sv-marker").bounding_box()
    assert (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) == pytest.approx((x, y), abs=1)


def test_terms_explain_themselves_and_notes_are_whole(visit, tmp_path):
    app = visit(has_touch=True)
    app.role("conventions").locator("summary").click()
    app.page.locator('[data-term="gCastle"]').hover()
    expect(app.role("definition")).to_contain_text("an undirected edge matches")
    app.page.locator('.sv-legend [data-term="forbidden"]').tap()
    expect(app.role("definition")).to_contain_text("on a causal path")
    app.page.keyboard.press("Tab")
    expect(app.role("definition")).to_contain_text("left unblocked")

    app.type_graphs(
        truth="a -> b -> c -> d; e", estimate="0,1,0,0,0\n0,0,1,0,0\n1,0,0,1,0\n0,0,1,0,0\n0,0,0,0,0"
    )
    aside = app.role("aside").bounding_box()
    for note in app.role("notes").locator("li:visible").all():
        box = note.bounding_box()
        assert aside["y"] <= box["y"] and box["y"] + box["height"] <= aside["y"] + aside["height"]
    app.role("more").click()
    expect(app.role("notes").get_by_text("row a, column b is a → b")).to_be_visible()

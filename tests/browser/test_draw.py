from itertools import combinations

import pytest
from playwright.sync_api import expect

import sidviz
from tests.helpers import H2, ODD_NAMES, G

SPOTS = [(0.3, 0.15), (0.7, 0.15), (0.15, 0.85), (0.5, 0.85), (0.85, 0.85)]
LETTERS = dict(zip(G.nodes, "ABCDE"))


def blank(app):
    app.do("blank")
    expect(app.page.locator(".sv-blank")).to_be_visible()
    app.settle()


def test_draw_the_papers_example_from_blank(app):
    blank(app)
    for spot in SPOTS:
        app.page.mouse.click(*app.spot("truth", *spot))
    for a, b in G.directed:
        app.drag(app.node("truth", LETTERS[a]), app.node("truth", LETTERS[b]))
    for a, b in H2.directed:
        app.page.mouse.click(*app.node("estimate", LETTERS[a]))
        app.page.mouse.click(*app.node("estimate", LETTERS[b]))
    app.scores(8, 1, 0)

    app.page.mouse.click(*app.edge("estimate", "A", "B"))
    app.do("undirect")
    app.scores("0 to 8")
    expect(app.role("change")).to_have_text("was 8")
    expect(app.role("best-score")).to_have_text("SID 0")
    expect(app.role("worst-score")).to_have_text("SID 8")

    for _ in range(5 + 7 + 7 + 1):
        app.do("undo")
    expect(app.page.locator(".sv-blank")).to_be_visible()
    app.scores(0, 0, 0)
    app.page.keyboard.press("Control+z")
    app.scores(8, 1, 0)
    app.page.keyboard.press("Control+Shift+z")
    app.scores(0, 0, 0)


def test_draw_twenty_quick_edits_and_reload(app):
    blank(app)
    ring = [(0.5, 0.1), (0.9, 0.4), (0.75, 0.9), (0.25, 0.9), (0.1, 0.4)]
    points = {side: [app.spot(side, *spot) for spot in ring] for side in ("truth", "estimate")}
    for point in points["truth"]:
        app.page.mouse.click(*point)
    for a, b in combinations(points["truth"], 2):
        app.drag(a, b)
    for point in points["estimate"][:4]:
        app.drag(points["estimate"][4], point)
    app.drag(*points["estimate"][:2])
    truth = sidviz.Graph("ABCDE", combinations("ABCDE", 2))
    estimate = sidviz.parse_graph("E -> A -> B; E -> B; C <- E -> D")
    app.scores(sidviz.sid(truth, estimate), 9, 5)
    app.page.mouse.click(*app.cell(3, 1))
    expect(app.role("explanation")).to_contain_text("gives D")
    app.settle()
    positions = app.positions()

    app.page.reload()
    app.settle()
    assert [sidviz.parse_graph(app.text(side)) for side in ("truth", "estimate")] == [truth, estimate]
    assert app.positions() == positions
    assert (app.role("i").input_value(), app.role("j").input_value()) == ("D", "B")


def test_draw_move_reverse_rename_and_delete(app):
    x, y = app.node("truth", "Y2")
    before = app.positions()
    app.drag((x, y), (x + 20, y - 40))
    app.settle()
    assert before != app.positions() == app.positions("estimate")
    app.page.mouse.click(*app.edge("estimate", "X1", "X2"))
    app.do("reverse")
    app.scores(0, 0)
    expect(app.role("change")).to_have_text("▼ −8")
    app.page.keyboard.press("Delete")
    app.scores(4, 1, 1)
    app.page.mouse.dblclick(*app.node("truth", "Y1"))
    app.page.keyboard.type("Y3\n")
    expect(app.role("message")).to_contain_text("already a node called")
    app.page.mouse.click(*app.node("estimate", "X1"))
    app.page.keyboard.press("Delete")
    app.scores(0, 0, 0)
    assert app.names() == ["X2", "Y1", "Y2", "Y3"]
    app.do("clear", "estimate")
    app.scores(9, 3, 3)
    app.do("copy")
    app.scores(0, 0, 0)


def test_draw_by_touch(visit):
    app = visit(viewport={"width": 820, "height": 1180}, has_touch=True)
    blank(app)
    tap = app.page.touchscreen.tap
    for spot in SPOTS[:2]:
        tap(*app.spot("truth", *spot))
    for name in "AB":
        tap(*app.node("truth", name))
    app.scores(1, 1, 1)
    touch = app.context.new_cdp_session(app.page)
    for kind, name in (("touchStart", "B"), ("touchMove", "A"), ("touchEnd", None)):
        points = [dict(zip("xy", app.node("estimate", name)))] if name else []
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    app.scores(2, 1, 0)
    tap(*app.cell(1, 0))
    expect(app.role("verdict")).to_have_text("wrong: open path")
    tap(*app.edge("estimate", "A", "B"))
    app.page.locator('[data-do="reverse"]').tap()
    app.scores(0, 0, 0)


def test_draw_a_cycle_and_undo_it(app):
    app.example("extra")
    app.do("tool", "draw")
    app.drag(app.node("truth", "D"), app.node("truth", "A"))
    app.scores("undefined")
    expect(app.role("notes")).to_contain_text("A → B → C → D → A")
    assert len(app.haloed("truth", "flaw")) == 4
    app.do("undo")
    app.scores(0, 3, 3)


def test_draw_keeps_zoom_across_edits_and_pages(app):
    app.do("zoom", "1.25")
    x, y = app.spot("truth", 0.05, 0.5)
    app.drag((x, y), (x + 30, y + 10))
    view = app.canvas("truth", "[c.view.scale, c.view.position.x, c.view.position.y]")
    app.do("attempt")
    app.scores(0)
    app.page.get_by_role("link", name="How SID works").click()
    expect(app.page.locator(".sv-picture > svg")).to_have_count(12)
    assert "?w=" in app.page.url
    app.page.get_by_role("link", name="Explorer").click()
    app.scores(0)
    for side in ("truth", "estimate"):
        assert app.canvas(side, "[c.view.scale, c.view.position.x, c.view.position.y]") == pytest.approx(view)
    app.do("undo")
    app.scores(8)


def test_draw_and_text_mirror_each_other(app):
    app.type_graphs(estimate="X1 -> X2\nX2 ->")
    expect(app.page.locator(".sv-problem")).to_contain_text("Estimate: Line 2")
    app.scores(8)
    app.type_graphs(estimate=app.text("truth") + "Y3 -> Z")
    app.scores(0, 1, 1)
    assert app.text("truth").endswith("\nZ\n")
    app.type_graphs(truth="a -> b")
    expect(app.page.locator(".sv-problem")).to_contain_text("no node name in common")
    app.button("Empty the other graph")
    app.scores(1, 1, 1)
    assert app.names() == ["a", "b"]


def test_draw_odd_names_through_text_link_and_file(app, visit):
    app.page.mouse.dblclick(*app.spot("truth", 0.08, 0.5))
    app.settle()
    for old, new in zip(app.names(), ODD_NAMES):
        app.page.mouse.click(*app.node("truth", old))
        app.do("rename")
        app.page.keyboard.type(new)
        app.page.keyboard.press("Enter")
    app.scores(8)
    app.page.mouse.click(*app.cell(1, 2))
    expect(app.role("explanation")).to_contain_text("![](x) ← <b>x</b> → $a$")
    assert app.names() == app.role("i").locator("option").all_text_contents() == ODD_NAMES
    assert app.row_names() == ODD_NAMES
    body = app.page.locator(".st-key-section-body")
    app.do("fixing")
    expect(app.role("corrections")).to_contain_text("Reverse ![](x) → <b>x</b>")
    expect(app.role("worst-nodes")).to_contain_text("<b>x</b>")
    app.section("How large is the bias?")
    expect(body).to_contain_text("![](x) on $a$")
    app.section("How large is the bias?")

    app.type_graphs(estimate=app.text("truth"))
    app.scores(0)
    assert visit(app.page.url).names() == ODD_NAMES
    app.button("Save and share")
    saved = app.download("Save workspace")
    other = visit()
    assert other.names() == list(G.nodes)  # Visitors do not see each other's graphs.
    other.button("Save and share")
    other.page.locator("input[type=file]").set_input_files(saved)
    other.scores(0)
    assert other.positions() == app.positions()


def test_draw_after_a_damaged_link(visit, url):
    app = visit(f"{url}/?w=1.eJxLTEoGAA")
    expect(app.role("message")).to_contain_text("The link is damaged")
    app.do("attempt")
    app.scores(0)


def test_draw_in_presentation_mode(app):
    app.page.get_by_text("Present", exact=True).click()
    expect(app.page.locator(".sv-drawing")).to_be_hidden()
    expect(app.page.locator(".st-key-section")).to_have_count(0)
    expect(app.page.locator(".sv-why")).to_be_in_viewport(ratio=1)
    app.do("attempt")
    app.scores(0)
    app.page.mouse.click(*app.spot("truth", 0.05, 0.5))
    app.page.keyboard.press("ArrowRight")  # A click on a graph does not take the clicker's keys.
    expect(app.role("place")).to_have_text("6/17")

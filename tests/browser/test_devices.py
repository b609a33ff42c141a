"""Phones, fingers, the keyboard alone, and what a screen reader hears."""

import pytest
from playwright.sync_api import expect

import sidviz
from tests.browser.driver import PHONE

VIEW = "[c.view.scale, c.view.position.x, c.view.position.y]"
STICKING_OUT = """(board) => [...board.querySelectorAll("button, summary, select, h2, p, li, small, b")]
  .filter((each) => each.checkVisibility() && !each.matches(".sv-spoken"))
  .filter((each) => {
    const { left, right } = each.getBoundingClientRect();
    return left < 0 || right > innerWidth || (each.clientWidth && each.scrollWidth > each.clientWidth + 1);
  }).map((each) => each.textContent)"""


def swipe(app, *fingers):
    """Each finger is a point and how far it moves."""
    line = app.context.new_cdp_session(app.page)
    for step in range(7):
        points = [{"x": x + dx * step / 6, "y": y + dy * step / 6} for (x, y), (dx, dy) in fingers]
        kind = "touchMove" if step else "touchStart"
        line.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    app.page.wait_for_timeout(150)  # A finger that has come to rest does not fling the page.
    line.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def spread(app, x, y):
    swipe(app, ((x - 30, y), (-30, 0)), ((x + 30, y), (30, 0)))


def top(app):
    return app.page.locator(".sv-board").bounding_box()["y"]


def press(app, keys):
    for key in keys.split():
        app.page.keyboard.press(key)


def tab_to(app, side):
    for _ in range(60):
        press(app, "Tab")
        if app.page.locator(f'[data-canvas="{side}"]:focus').count():
            return
    pytest.fail(f"Tab never reaches the {side}")


def test_one_finger_scrolls_and_two_zoom(visit):
    app = visit(**PHONE)
    for side in ("truth", "estimate"):
        expect(app.page.locator(f'[data-canvas="{side}"]')).to_be_in_viewport(ratio=1)
    expect(app.role("verdict")).to_be_in_viewport()
    view, positions, start = app.canvas("truth", VIEW), app.positions(), top(app)
    swipe(app, (app.node("estimate", "Y2"), (0, -100)))
    assert top(app) < start - 50
    assert (app.canvas("truth", VIEW), app.positions()) == (view, positions)
    start = top(app)
    spread(app, *app.spot("estimate", 0.5, 0.5))
    assert app.canvas("truth", "c.view.scale") == pytest.approx(2 * view[0], rel=0.2)
    assert top(app) == start

    app.role("heatmap").scroll_into_view_if_needed()
    start = top(app)
    swipe(app, (app.cell(1, 2), (0, 70)))
    assert top(app) > start + 30
    app.page.touchscreen.tap(*app.cell(1, 0))
    expect(app.role("spoken-result")).to_contain_text("Effect of X2 on X1: wrong")
    spread(app, *app.cell(2, 2))
    expect(app.page.locator(".sv-axes > :first-child > .sv-row")).to_have_count(3)

    app.role("toolbox").tap()
    app.do("fit")
    app.role("toolbox").scroll_into_view_if_needed()
    start = top(app)
    swipe(app, (app.node("truth", "Y2"), (0, -40)))
    app.settle()
    assert top(app) == start and app.positions() != positions
    app.do("tool", "draw")
    app.page.touchscreen.tap(*app.spot("truth", 0.05, 0.1))
    app.settle()
    assert len(app.names()) == 6
    expect(app.page.locator(".sv-rename")).to_have_count(0)


def test_nothing_sticks_out_of_a_small_phone(visit):
    app = visit(**PHONE | {"viewport": {"width": 360, "height": 640}})
    board = app.page.locator(".sv-board")
    app.example("chain")
    app.role("toolbox").tap()
    for menu in app.page.locator(".sv-menu > summary:visible").all():
        menu.tap()
        assert board.evaluate(STICKING_OUT) == []
        menu.tap()
    for kind in ("verdict", "set", "repair"):
        if app.page.locator(".sv-drawing").is_hidden():
            app.role("toolbox").tap()
        app.do("ask", kind)
        app.scores("?")
        assert board.evaluate(STICKING_OUT) == []
        app.button("Reveal", app.role("offers"))
        expect(app.role("SID-value")).not_to_have_text("?")


def test_three_nodes_with_keys_alone(app):
    app.do("blank")
    app.scores(0, 0, 0)
    tab_to(app, "truth")
    expect(app.role("keys")).to_contain_text("N new node")
    for name in ("age", "sport", "health"):
        app.page.keyboard.type(f"n{name}\n")
    press(app, "ArrowRight a ArrowRight Enter a ArrowRight Enter ArrowRight a ArrowLeft Enter")
    expect(app.role("spoken-cursor")).to_have_text("Arrow from age to health")
    tab_to(app, "estimate")
    press(app, "a ArrowLeft Enter r")
    expect(app.role("spoken-cursor")).to_have_text("Arrow from sport to health")
    truth = sidviz.parse_graph("age -> sport -> health; age -> health")
    estimate = sidviz.parse_graph("age; sport -> health")
    app.scores(sidviz.sid(truth, estimate), 2, 2)
    assert [sidviz.parse_graph(app.text(side)) for side in ("truth", "estimate")] == [truth, estimate]
    expect(app.role("spoken-result")).to_contain_text(f"SID {sidviz.sid(truth, estimate)}")
    for key, said in (("u", "Undirected"), ("1", "Arrow from health to sport"), ("Delete", "0 edges")):
        press(app, key)
        expect(app.role("spoken-cursor")).to_contain_text(said)
    (_, x, y), view = app.positions()[1], app.canvas("truth", VIEW)
    press(app, "Shift+ArrowUp + Alt+ArrowRight")
    assert app.positions()[1] == ["sport", x, y - 20]
    assert app.canvas("truth", VIEW)[0] > view[0] and app.canvas("truth", VIEW)[1] > view[1]
    press(app, "F2 r u n Enter")
    expect(app.role("spoken-cursor")).to_contain_text("Node run")
    press(app, "h")
    expect(app.role("truth-status")).to_contain_text("1 hidden")
    press(app, "ControlOrMeta+z")
    expect(app.role("truth-status")).not_to_contain_text("hidden")

    app.do("ask", "set")
    app.scores("?")
    expect(app.role("spoken-result")).to_have_text(app.role("subject").inner_text())
    tab_to(app, "truth")
    press(app, "Enter ArrowRight Enter ArrowRight Enter")
    expect(app.page.locator('.sv-pick[aria-pressed="true"]')).to_have_count(1)


def test_a_node_is_named_as_it_is_made(app):
    app.do("blank")
    app.scores(0, 0, 0)
    for across, typed in ((0.2, "rain"), (0.5, ""), (0.8, "wet")):
        app.page.mouse.click(*app.spot("truth", across, 0.5))
        app.page.keyboard.type(typed)
    app.drag(app.spot("truth", 0.2, 0.5), app.spot("truth", 0.8, 0.5))
    app.page.mouse.click(*app.spot("truth", 0.5, 0.2))
    press(app, "ControlOrMeta+z")
    app.scores(1, 1, 1)
    assert app.names() == ["rain", "A", "wet"]
    assert "rain -> wet" in app.text("truth")


def test_what_to_fix_comes_into_view_on_a_phone(visit):
    app = visit(**PHONE)
    app.do("toolbox")
    app.do("fixing")
    expect(app.role("corrections").get_by_role("button").first).to_be_in_viewport()

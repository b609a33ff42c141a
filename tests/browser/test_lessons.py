"""A lecturer writes a lesson and presents it, and a student works through it."""

from playwright.sync_api import expect

import sidviz
from sidviz.board import storage
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import from_graphs
from sidviz.board.teaching.steps import set_steps, step_from
from tests.browser.driver import PHONE

WORDS = ["<b>Which way?</b>", "Look at the **top** edge.\n![](x)"]


def add_step(app, title, text, kind):
    app.button("Examples")
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_text("Your lesson", exact=True).click()
    app.type_into(dialog.get_by_label("Title"), title)
    app.type_into(dialog.get_by_label("A few lines"), text)
    dialog.get_by_text(kind, exact=True).click()
    app.button("Add as step")
    app.closed()
    expect(app.role("lesson-title")).to_have_text(title)


def assert_concealed(app):
    app.scores("?", "?", "?")
    expect(app.role("heatmap")).to_be_hidden()
    expect(app.role("verdict")).to_be_hidden()
    expect(app.page.locator(".st-key-section")).to_have_count(0)
    for side in ("truth", "estimate"):
        assert app.canvas(side, "c.graph.edges.every((edge) => edge.style === 'same' && !edge.halo)")


def test_a_lesson_written_in_the_app_opens_on_a_phone_and_offline(app, visit, tmp_path):
    add_step(app, *WORDS, "Right or wrong?")
    app.example("confounder")
    add_step(app, "Block it", "", "Pick a valid set")
    app.example("mediator")
    add_step(app, "Mend it", "", "Reach SID 0")
    app.button("Save and share")
    app.button("Copy")
    link = app.page.evaluate("navigator.clipboard.readText()")
    app.download("Offline page").rename(tmp_path / "lesson.html")

    student = visit(link, **PHONE)
    assert_concealed(student)
    expect(student.role("lesson-title")).to_have_text(WORDS[0])
    assert student.role("notes").inner_text() == WORDS[1]
    student.role("offers").get_by_role("button", name="Right").tap()
    expect(student.role("feedback")).to_have_text("No, it comes out wrong.")
    student.scores(8)

    student.page.get_by_role("button", name="Next step").tap()
    expect(student.role("place")).to_have_text("2/3")
    assert_concealed(student)
    student.role("offers").get_by_role("button", name="Check this set").tap()
    expect(student.role("explanation")).to_contain_text("exercise ← age → health open")
    assert len(student.haloed("truth", "path")) == 2
    student.page.locator('[data-canvas="truth"]').scroll_into_view_if_needed()
    student.page.touchscreen.tap(*student.node("truth", "age"))
    student.role("offers").get_by_role("button", name="Check this set").tap()
    expect(student.role("feedback")).to_have_text("That set is valid.")
    assert len(student.haloed("truth", "blocked")) == 2

    app.page.keyboard.press("Escape")
    app.closed()
    assert_concealed(app)
    app.button("Check", app.role("offers"))
    expect(app.role("feedback")).to_have_text("Not yet.")
    app.page.mouse.click(*app.edge("estimate", "smoking", "tar"))
    app.do("reverse")
    expect(app.role("offers")).to_contain_text("1 edit so far")
    app.button("Check", app.role("offers"))
    expect(app.role("feedback")).to_have_text("SID 0 in 1 edit. None does it in fewer.")

    page = visit((tmp_path / "lesson.html").as_uri(), offline=True)
    assert_concealed(page)
    page.button("Wrong", page.role("offers"))
    expect(page.role("feedback")).to_have_text("Yes, it comes out wrong.")
    page.scores(8)
    page.button("Next step")
    assert_concealed(page)
    page.button("Reveal", page.role("offers"))
    expect(page.role("feedback")).to_have_text("A smallest valid set: age.")


def test_presenting_with_a_clicker_on_a_small_projector(visit):
    app = visit(viewport={"width": 1024, "height": 768})
    keys = app.page.keyboard
    app.page.get_by_text("Present", exact=True).click()
    expect(app.page.locator(".sv-presenter")).to_be_visible()
    keys.press("PageDown")
    app.scores(0, 1, 1)
    keys.press("PageUp")
    app.scores(8)
    keys.press("b")
    assert_concealed(app)
    app.page.reload()
    expect(app.page.locator(".sv-presenter")).to_be_visible()
    assert_concealed(app)
    keys.press("ArrowRight")
    app.scores(8)
    for undo in (lambda: keys.press("Backspace"), lambda: keys.press("Home"), lambda: app.do("reset")):
        app.do("attempt")
        app.scores(0)
        undo()
        app.scores(8)
    for number in (*range(4, 0, -1), *range(2, 18)):
        is_ahead = number > int(app.role("place").inner_text().partition("/")[0])
        app.button("Next ›" if is_ahead else "‹ Previous")
        expect(app.role("place")).to_have_text(f"{number}/17")
        app.settle()
        for selector in (".sv-why", ".sv-heatmap", ".sv-top"):
            expect(app.page.locator(selector)).to_be_in_viewport(ratio=1)
        assert app.role("why").evaluate("(box) => box.scrollHeight <= box.clientHeight + 1"), number


def test_steps_that_are_wordy_or_large_or_have_a_hidden_cause(visit, url):
    session = Session()
    steps = [step_from(session, "How common causes work. " * 3, "A line.\n" * 8, None)]
    chain = sidviz.parse_graph(" -> ".join(f"x{k}" for k in range(160)))
    session.load(from_graphs(chain, chain), Focus(("x3", "x9")))
    steps.append(step_from(session, "Large", "", "verdict"))
    session.load_example("unmeasured")
    steps.append(step_from(session, "Hidden", "", "repair"))
    set_steps(session, tuple(steps))
    address = f"{url}?present=1&w={storage.to_link(*session.shared())}"
    app = visit(address, viewport={"width": 1024, "height": 768})
    expect(app.role("why")).to_be_in_viewport(ratio=1)
    assert app.role("lesson-title").evaluate("(title) => title.scrollWidth <= title.clientWidth")

    app.page.keyboard.press("PageDown")
    app.scores("?")
    assert app.canvas("truth", "c.network.body.data.nodes.map((node) => node.label)") == ["x3", "x9"]

    app.button("Next ›")
    expect(app.role("place")).to_have_text("3/3")
    app.settle()
    app.page.mouse.click(*app.edge("estimate", "smoking", "cancer"))
    app.role("ends").locator("summary").click()
    expect(app.role("ends").locator("div")).to_be_in_viewport(ratio=1)
    app.do("end", "from head")
    app.button("Check", app.role("offers"))
    expect(app.role("feedback")).to_have_text("SID 0 in 1 edit.")

"""A lecturer writes a lesson and presents it, and a student works through it."""

import pytest
from playwright.sync_api import expect

import sidviz
from sidviz.board import storage
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import from_graphs
from sidviz.board.teaching.steps import step_from
from sidviz.board.teaching.writing import set_steps
from tests.browser.driver import PHONE

WORDS = ["<b>Which way?</b>", "Look at the **top** edge.\n![](x)"]


class Author:
    """Counts every click, and every key that types nothing."""

    def __init__(self, app):
        self.app, self.gestures = app, 0

    def press(self, name):
        self.gestures += 1
        self.app.page.get_by_role("button", name=name).last.click()

    def start(self):
        self.press("Examples")
        self.gestures += 1
        self.app.page.get_by_role("dialog").get_by_text("Your lesson", exact=True).click()
        self.press("Start with the graphs on the board")
        self.app.closed()

    def add_example(self, key):
        self.press("Examples")
        self.gestures += 1
        self.app.page.locator(f".st-key-example-{key} button:visible").click()
        self.app.closed()
        self.press("Add them as a step")

    def write(self, title, text, kind):
        keys = self.app.page.keyboard
        expect(self.app.role("step-title")).to_be_focused()
        expect(self.app.role("step-title")).to_have_value("")
        keys.type(title)
        if text:
            self.gestures += 1
            keys.press("Tab")
            keys.type(text)
        self.press(kind)
        expect(self.app.role("lesson-title")).to_have_text(title)
        self.app.settle()


def assert_concealed(app):
    app.scores("?", "?", "?")
    expect(app.role("heatmap")).to_be_hidden()
    expect(app.role("verdict")).to_be_hidden()
    expect(app.page.locator(".st-key-section")).to_have_count(0)
    for side in ("truth", "estimate"):
        assert app.canvas(side, "c.graph.edges.every((edge) => edge.style === 'same' && !edge.halo)")


def test_a_lesson_written_in_the_app_opens_on_a_phone_and_offline(app, visit, tmp_path):
    author = Author(app)
    author.start()
    author.write(*WORDS, "Ask: right or wrong?")
    author.add_example("confounder")
    author.write("Block it", "Find the fork.", "Ask: a valid set")
    author.add_example("mediator")
    author.write("Mend it", "One edit will do.", "Ask: reach SID 0")
    assert author.gestures == 15
    app.scores(4)
    app.button("Preview")
    app.button("Save and share")
    app.button("Copy")
    link = app.page.evaluate("navigator.clipboard.readText()")
    app.download("Offline page").rename(tmp_path / "lesson.html")

    student = visit(link, **PHONE)
    assert_concealed(student)
    expect(student.role("lesson-title")).to_have_text(WORDS[0])
    assert student.role("notes").inner_text() == WORDS[1]
    student.role("offers").get_by_role("button", name="Right").tap()
    expect(student.role("feedback")).to_have_text(
        "Your answer is not correct: the estimate gets this effect wrong."
    )
    student.scores(8)

    onward = student.role("course-next")
    expect(onward).to_be_in_viewport(ratio=1)
    onward.tap()
    expect(student.role("place")).to_have_text("2/3")
    assert_concealed(student)
    student.role("offers").get_by_role("button", name="Check this set").tap()
    expect(student.role("explanation")).to_contain_text("exercise ← age → health open")
    assert len(student.haloed("truth", "path")) == 2
    student.page.locator('[data-canvas="truth"]').scroll_into_view_if_needed()
    student.page.touchscreen.tap(*student.node("truth", "age"))
    student.role("offers").get_by_role("button", name="Check this set").tap()
    expect(student.role("feedback")).to_have_text("Your answer is correct: that set is valid.")
    assert len(student.haloed("truth", "blocked")) == 2
    student.page.get_by_role("button", name="Step 1:").tap()
    expect(student.role("feedback")).to_contain_text("not correct")
    student.page.reload()
    expect(student.role("course-steps").get_by_role("button")).to_have_text(["1", "✓", "3"])

    hurried = visit(link, **PHONE)
    for place in ("1/3", "2/3", "3/3"):
        expect(hurried.role("place")).to_have_text(place)
        expect(hurried.role("course-next")).to_be_in_viewport(ratio=1)
        hurried.role("course-next").tap()
    expect(hurried.role("course-end")).to_contain_text("You answered 0 of 3 questions correctly")
    hurried.button("Start again")
    expect(hurried.role("place")).to_have_text("1/3")

    app.page.keyboard.press("Escape")
    app.closed()
    assert_concealed(app)
    app.button("Check", app.role("offers"))
    expect(app.role("feedback")).to_have_text("Not yet.")
    app.page.mouse.click(*app.edge("estimate", "smoking", "tar"))
    app.do("reverse")
    expect(app.role("offers")).to_contain_text("1 edit so far")
    app.button("Check", app.role("offers"))
    expect(app.role("feedback")).to_have_text("Solved: SID 0 in 1 edit. None does it in fewer.")
    expect(app.role("chooser")).to_be_hidden()

    page = visit((tmp_path / "lesson.html").as_uri(), offline=True)
    assert_concealed(page)
    page.button("Wrong", page.role("offers"))
    expect(page.role("feedback")).to_have_text("Your answer is correct: the estimate gets this effect wrong.")
    page.scores(8)
    page.button("Next ›")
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
    expect(app.page.get_by_role("button", name="Reveal")).to_have_count(1)
    app.button("QR code")
    expect(app.page.get_by_role("button", name="Enlarge the QR")).to_be_visible()
    keys.press("Escape")
    app.closed()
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
    expect(app.role("feedback")).to_have_text("Solved: SID 0 in 1 edit.")


@pytest.mark.parametrize("wait", [0, 390])
def test_leaving_for_another_page_while_typing_shows_it_and_keeps_the_title(app, wait):
    Author(app).start()
    expect(app.role("step-title")).to_be_focused()
    link = app.page.get_by_role("link", name="How SID works").bounding_box()
    app.page.keyboard.type("Hurried")
    app.page.wait_for_timeout(wait)
    app.page.mouse.click(link["x"] + 20, link["y"] + 10)
    expect(app.page.get_by_text("Three ways to be wrong")).to_be_visible()
    app.page.get_by_role("link", name="Explorer").click()
    expect(app.role("lesson-title")).to_have_text("Hurried")

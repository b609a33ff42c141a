"""No way through history, reloads, restarts and dialogs loses a step or a draft."""

import random
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.browser.driver import App, free_port, running_app
from tests.browser.test_lessons import Author

MOVES = ["add", "type", "back", "back", "forward", "reload", "dialog", "example", "restart"]


class Walk:
    def __init__(self, app, restart):
        self.app, self.page, self.restart, self.titles = app, app.page, restart, []
        self.steps = app.role("course-steps").get_by_role("button")

    def add(self):
        self.app.role("add-step").click()
        expect(self.steps).to_have_count(len(self.titles) + 1)
        self.titles.insert(self.place(), "")
        self.type()

    def place(self):
        return [step.get_attribute("aria-pressed") for step in self.steps.all()].index("true")

    def type(self):
        """The next move comes at once, before what was typed has been sent."""
        if self.app.role("step-title").is_visible():
            self.app.role("step-title").click()
            self.page.keyboard.press("End")
            self.titles[self.place()] += (word := f"w{sum(map(len, self.titles))}")
            self.page.keyboard.type(word)

    def back(self):
        if self.page.evaluate("navigation.canGoBack"):
            self.page.go_back()

    def forward(self):
        if self.page.evaluate("navigation.canGoForward"):
            self.page.go_forward()

    def reload(self):
        self.page.reload()

    def dialog(self):
        self.app.button("Open files")
        expect(self.page.get_by_role("dialog")).to_be_visible()
        self.page.keyboard.press("Escape")
        self.app.closed()

    def example(self):
        self.app.example("confounder")

    def check(self):
        self.page.wait_for_timeout(700)
        self.app.settle()
        expect(self.app.role("out-of-touch")).to_be_hidden()
        if not self.steps.first.is_visible():  # Back has led to before the lesson was begun.
            self.app.button("Examples")
            self.page.get_by_role("dialog").get_by_text("Your lesson", exact=True).click()
            self.app.button("Go on with your")
            self.app.closed()
        expect(self.steps).to_have_text([f"{k}. {title}" for k, title in enumerate(self.titles, 1)])


def seeded(seed):
    moves = MOVES + random.Random(seed).choices(MOVES[:-1], k=6)
    return random.Random(seed).sample(moves, len(moves))


REPORTED = ["add", "add", "reload", "back", "add", "forward", "back", "back", "back", "reload", "add"]


@pytest.mark.parametrize("moves", [REPORTED, seeded(1), seeded(2)], ids=["reported", "1", "2"])
def test_a_walk_through_history(browser, moves):
    port = free_port()
    with ExitStack() as server:

        def restart():
            server.close()
            return server.enter_context(running_app(port=port))

        app = App(browser, restart())
        Author(app).start()
        walk = Walk(app, restart)
        walk.titles.append("")
        walk.type()
        for move in moves:
            getattr(walk, move)()
            if move not in ("add", "type"):
                walk.check()
        walk.check()
        app.context.close()

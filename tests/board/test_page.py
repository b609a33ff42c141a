"""The board's script, on offline pages, which need no server."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

import sidviz
from tests.browser.driver import App, launch_browser


@pytest.fixture
def page_of(tmp_path):
    with sync_playwright() as playwright:
        if (browser := launch_browser(playwright)) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium was not found")

        def open_page(c):
            c.save_page(tmp_path / "page.html")
            return App(browser, (tmp_path / "page.html").as_uri(), offline=True)

        yield open_page
        browser.close()


def test_a_page_that_opens_with_nothing_wrong_steps_through_the_paths_of_the_worst_extension(page_of):
    true = sidviz.parse_graph("a -> b -> d; a -> c -> d; b -> c")
    page = page_of(sidviz.compare(true, sidviz.cpdag(true)))
    expect(page.role("explanation")).to_contain_text("No pair is wrong")
    page.do("view", "worst")
    expect(page.role("path")).to_contain_text("Path 1 of")
    page.do("path", "1")
    expect(page.role("path")).to_contain_text("Path 2 of")
    assert not page.problems


def test_a_node_called_null_can_be_chosen_among_the_worst_nodes(page_of):
    page = page_of(sidviz.compare(*map(sidviz.parse_graph, ("null -> b -> c", "null <- b -> c"))))
    page.do("fixing")
    row = page.role("worst-nodes").get_by_role("button", name="null")
    expect(row).to_have_attribute("aria-pressed", "false")
    row.click()
    expect(page.role("subject")).to_have_text("null")
    expect(row).to_have_attribute("aria-pressed", "true")
    correction = page.role("corrections").get_by_role("button").first
    correction.click()
    expect(correction).to_have_attribute("aria-pressed", "true")
    assert not page.problems


def test_a_node_left_out_of_a_large_page_may_be_named_like_a_member_of_every_object(page_of, monkeypatch):
    monkeypatch.setattr("sidviz.board.recording.WHOLE_UP_TO", 2)
    monkeypatch.setattr("sidviz.board.recording._WORK", 0)
    page = page_of(sidviz.compare(*map(sidviz.parse_graph, ("a -> b; constructor", "a <- b; constructor"))))
    page.type_into(page.role("finder").locator("input"), "constructor\n")
    expect(page.role("explanation")).to_contain_text("does not hold")
    assert not page.problems

"""The board as one file, and files dropped on the app."""

import re
import sys
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import sidviz
from sidviz.board import storage
from sidviz.cli import main
from sidviz.graph.edit import renamed
from tests.browser.driver import running_app
from tests.helpers import H1, H2, REAL, ROOT, G, needs_shared, random_matrix

SAMPLES = ROOT / "assets/samples"


@pytest.fixture
def page_of(visit, tmp_path):
    def open_page(c):
        c.save_page(tmp_path / "page.html")
        return visit((tmp_path / "page.html").as_uri(), offline=True)

    return open_page


@needs_shared
def test_the_page_gives_the_apps_explanation_for_every_pair(visit, tmp_path):
    files = [REAL / "tetrad/asia_true_dag.txt", REAL / "causallearn/asia_pc.txt"]
    app = visit()
    app.open_files(*files)
    app.button("Save and share")
    app.download("Offline page").rename(tmp_path / "page.html")
    app.page.keyboard.press("Escape")
    app.closed()
    page = visit((tmp_path / "page.html").as_uri(), offline=True)
    page.scores("13 to 31")

    def assert_alike(gesture):
        for each in (app, page):
            gesture(each)
        app.page.wait_for_selector('.sv-board[aria-busy="false"]')
        words = [
            [each.role(role).text_content() for role in ("verdict", "explanation", "remark")]
            for each in (app, page)
        ]
        assert words[0] == words[1] and app.haloed("truth", "path") == page.haloed("truth", "path")

    for cell in permutations(range(8), 2):
        assert_alike(lambda each, cell=cell: each.page.mouse.click(*each.cell(*cell)))
    assert_alike(lambda each: each.do("view", "worst"))
    app.do("all_tools")
    assert_alike(lambda each: each.type_into(each.role("finder").locator("input"), "6\n"))
    for lens in ("pair", "mistakes", "whole"):
        assert_alike(lambda each, lens=lens: each.do("lens", lens))
        assert app.positions() == page.positions()
    assert_alike(lambda each: each.do("fixing"))
    assert_alike(lambda each: each.role("corrections").get_by_role("button").first.click())
    assert_alike(lambda each: each.page.keyboard.press("Escape"))
    expect(page.role("subject")).to_have_text("The whole picture")
    assert_alike(lambda each: each.do("extensions"))
    assert_alike(lambda each: each.button("instead of"))
    expect(page.role("worst-score")).to_have_text("SID 31")
    assert page.positions("worst") == app.positions("worst") != []
    assert page.haloed("worst", "choice") == app.haloed("worst", "choice") != set()
    assert_alike(lambda each: each.do("leave"))

    expect(page.page.get_by_role("button", name=re.compile("Draw|Undo|Apply|Take|Text"))).to_have_count(0)
    before = page.positions()
    page.drag(page.node("truth", "X1"), page.spot("truth", 0.1, 0.9))
    page.page.mouse.dblclick(*page.node("truth", "X2"))
    page.page.keyboard.press("Delete")
    assert page.positions() == before and not page.page.locator(".sv-rename").count()


def test_several_estimates_odd_names_a_sandboxed_frame_and_taking_the_work_up_again(visit, tmp_path):
    names = ["</script>", "<img src=x>", "<!--", "{{vis}}", "Y3"]
    files = [tmp_path / name for name in ("true.txt", "<b>h2.txt", "h1.txt")]
    for file, graph in zip(files, (G, H2, H1)):
        order = sidviz.compare(G, graph).estimate
        file.write_text(sidviz.format_graph(renamed(order, names)))
    for _ in range(2):  # Its own earlier page may be written over.
        assert main(["compare", *map(str, files), "--page", str(tmp_path / "page.html")]) == 0
    page = visit((tmp_path / "page.html").as_uri(), offline=True, color_scheme="dark")
    page.scores(8)
    assert page.row_names() == names
    expect(page.role("explanation")).to_contain_text("<img src=x> ← </script> → <!--")
    expect(page.page.locator(".sv-estimates tbody td:first-child")).to_have_text(["<b>h2.txt", "h1.txt"])
    page.button("h1.txt")
    page.scores(0, 1, 1)
    page.page.set_viewport_size({"width": 320, "height": 640})
    table = page.page.locator(".sv-estimates").bounding_box()
    assert table["x"] + table["width"] <= 320

    (tmp_path / "course.html").write_text(
        '<iframe sandbox="allow-scripts" src="page.html" width=1300 height=740>'
    )
    course = visit((tmp_path / "course.html").as_uri(), ready=False, offline=True)
    expect(course.page.frame_locator("iframe").locator(".sv-axes .sv-row").first).to_have_text("</script>")

    with running_app(
        Path(sys.executable).with_name("sidviz"),
        "open",
        tmp_path / "page.html",
        "--no-browser",
        "--port={port}",
    ) as url:
        app = visit(url)
        app.scores(8)
        assert app.names() == names
        expect(app.page.locator(".st-key-section-body tbody tr")).to_have_count(2)


def test_a_large_page_keeps_every_verdict_and_says_what_it_leaves_out(visit, tmp_path, monkeypatch):
    monkeypatch.setattr("sidviz.board.page.recording._MOST_PAIRS", 100)
    rng = np.random.default_rng(0)
    c = sidviz.compare(*(random_matrix(rng, 90, 0.02) for _ in range(2)))
    c.save_page(tmp_path / "page.html")
    assert storage.from_json((tmp_path / "page.html").read_bytes())[0].estimate == c.estimate
    page = visit((tmp_path / "page.html").as_uri(), offline=True)
    expect(page.role("notes")).to_contain_text("explains at most 100 wrong pairs")
    totals = c.wrong.sum(axis=1)
    worst, mildest = int(totals.argmax()), int(np.where(totals, totals, 999).argmin())
    for i, is_explained in ((worst, True), (mildest, False)):
        j = int(c.wrong[i].argmax())
        page.page.mouse.click(*page.cell(i, j))
        e = c.explain(str(i), str(j))
        expect(page.role("verdict")).to_contain_text(e.reason.replace("_", " "))
        expect(page.role("explanation")).to_contain_text(e.text if is_explained else "does not hold")


def test_a_page_that_opens_with_nothing_wrong_steps_through_the_paths_of_the_worst_extension(page_of):
    true = sidviz.parse_graph("a -> b -> d; a -> c -> d; b -> c")
    page = page_of(sidviz.compare(true, sidviz.cpdag(true)))
    expect(page.role("explanation")).to_contain_text("No pair is wrong")
    page.do("view", "worst")
    expect(page.role("path")).to_contain_text("Path 1 of")
    page.do("path", "1")
    expect(page.role("path")).to_contain_text("Path 2 of")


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


def test_a_node_left_out_of_a_large_page_may_be_named_like_a_member_of_every_object(page_of, monkeypatch):
    monkeypatch.setattr("sidviz.board.page.recording.WHOLE_UP_TO", 2)
    monkeypatch.setattr("sidviz.board.page.recording._WORK", 0)
    page = page_of(sidviz.compare(*map(sidviz.parse_graph, ("a -> b; constructor", "a <- b; constructor"))))
    page.type_into(page.role("finder").locator("input"), "constructor\n")
    expect(page.role("explanation")).to_contain_text("does not hold")


def test_dropping_files_on_the_graphs(app, tmp_path):
    app.drop("truth", SAMPLES / "truth.dot")
    expect(app.role("notes")).to_contain_text("truth.dot was read as DOT")
    app.settle()
    app.drop("estimate", SAMPLES / "estimate_edges.csv", SAMPLES / "estimate_cpdag_tetrad.txt")
    app.scores(14, 2, 1)
    expect(app.role("notes")).to_contain_text("All 2 estimates went to")
    (tmp_path / "broken.txt").write_text("a ->")
    app.drop("estimate", tmp_path / "broken.txt")
    expect(app.page.get_by_role("dialog")).to_contain_text("a name is missing")
    app.idle()
    app.page.keyboard.press("Escape")
    app.closed()
    app.scores(14)
    app.section("Would another method do better?")
    expect(app.page.locator(".st-key-section-body tbody tr")).to_have_count(2)
    sidviz.compare(G, H1).save_page(tmp_path / "page.html")
    app.page.mouse.wheel(0, -2000)
    expect(app.page.locator(".sv-top")).to_be_in_viewport(ratio=1)
    app.drop("truth", tmp_path / "page.html")
    app.scores(0, 1, 1)

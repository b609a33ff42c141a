"""What a person must be able to learn from the first screen, the overview, and the best and worst DAG."""

import itertools
import re

import numpy as np
import pytest
from PIL import Image, ImageChops
from playwright.sync_api import expect

import sidviz
from tests.browser.driver import PHONE, SIDVIZ, running_app
from tests.browser.test_seeing import DRAWN, NEXT_FRAME
from tests.helpers import ALARM, HEPAR2, REAL, needs_shared, random_matrix

CONTROLS = "button, summary, select, input, textarea, a[href]"


def controls(app):
    boxes = (each.bounding_box() for each in app.page.locator(f":is({CONTROLS}):visible").all())
    return [box for box in boxes if box["width"] > 2 and box["y"] < 768]


def test_the_first_screen_says_what_it_is_for_with_few_controls(visit):
    with running_app(*SIDVIZ) as url:
        for app in (visit(url, **PHONE), visit(url)):
            expect(app.role("purpose")).to_contain_text("Structural Intervention Distance")
            expect(app.role("purpose")).to_be_in_viewport(ratio=1)
            assert "heart disease" in app.names()
            assert not re.search("H2|cdt|gCastle", app.page.locator(".sv-board").inner_text())
        assert len(controls(app)) <= 25
        expect(app.page.locator(".st-key-section")).to_be_in_viewport()
        app.role("conventions").locator("summary").click()
        expect(app.role("SHD-more")).to_contain_text("cdt 2 · gCastle 1 · bnlearn 0")
        app.do("all_tools")
        for selector in (
            '[data-role="finder"]',
            '[data-do="overlay"]',
            '[data-do="fit"]',
            '[data-with="mistakes"]',
        ):
            expect(app.page.locator(selector)).to_be_visible()


def test_the_actions_of_an_edge_stand_beside_it(app):
    x, y = app.edge("estimate", "X1", "Y2")
    app.page.mouse.click(x, y)
    app.settle()
    app.page.evaluate(NEXT_FRAME)
    box = app.role("actions").bounding_box()
    across, down = (
        max(box[a] - at, at - box[a] - box[s], 0) for a, s, at in (("x", "width", x), ("y", "height", y))
    )
    assert 0 < max(across, down) < 100
    app.do("delete", "edge")
    app.scores(None, 2)
    expect(app.role("actions")).to_be_hidden()


def class_of_200(folder):
    true = sidviz.as_graph(random_matrix(np.random.default_rng(3), 200, 0.008))
    names = [f"gene{node}" for node in true.nodes]
    true = sidviz.Graph(names, [(f"gene{a}", f"gene{b}") for a, b in true.directed])
    files = folder / "true.txt", folder / "class.txt"
    for file, graph in zip(files, (true, sidviz.cpdag(true))):
        file.write_text(sidviz.format_graph(graph))
    return files


@pytest.mark.parametrize(
    "name", [pytest.param("alarm", marks=needs_shared), pytest.param("asia", marks=needs_shared), "200"]
)
def test_the_best_and_the_worst_dag_differ_visibly_and_each_cost_is_true(app, tmp_path, name):
    files = {"alarm": ALARM, "asia": (REAL / "bif/asia.bif", REAL / "causallearn/asia_pc.txt")}.get(name)
    files = files or class_of_200(tmp_path)
    c = sidviz.compare(*files)
    app.open_files(*files)
    app.do("extensions")
    app.settle()
    app.page.evaluate(NEXT_FRAME)
    pictures = []
    for side in ("best", "worst"):
        canvas = app.page.locator(f'[data-canvas="{side}"]')
        expect(canvas).to_be_in_viewport(ratio=1)
        canvas.screenshot(path=tmp_path / "canvas.png")
        pictures.append(Image.open(tmp_path / "canvas.png").convert("RGB").crop((0, 0, 430, 250)))
    assert np.count_nonzero(np.array(ImageChops.difference(*pictures)).max(axis=2) > 60) > 250
    rows = app.role("offers").get_by_role("button")
    assert 1 < rows.count() <= 12
    for row in rows.all():
        text = row.inner_text()
        row.click()
        app.settle()
        app.page.evaluate(NEXT_FRAME)
        turned = app.haloed("worst", "choice")
        assert {frozenset(edge) for edge in re.findall(r"(\w+) → (\w+)", text)} <= turned
        edges = [edge[::-1] if frozenset(edge) in turned else edge for edge in c.best.directed]
        after = sidviz.compare(c.true, sidviz.Graph(c.nodes, edges))
        assert after.sid_lower - c.sid_lower == int(
            re.search(r"([\d,]+) more effect", text)[1].replace(",", "")
        )
        expect(app.role("heatmap-legend")).to_contain_text(f"worst only ({(after.wrong & ~c.wrong).sum()})")
        room = canvas.bounding_box()
        for _, (left, top, right, bottom, font) in app.canvas("worst", DRAWN):
            assert (
                font >= 12 and left >= 0 and top >= 0 and right <= room["width"] and bottom <= room["height"]
            )
    if name != "asia":
        app.do("whole_dags")
        app.settle()
        assert app.canvas("worst", "c.graph.edges.length") == len(c.worst.directed)


@needs_shared
@pytest.mark.parametrize("files", [ALARM, HEPAR2], ids=["alarm", "hepar2"])
def test_escape_or_empty_space_gives_an_overview_in_which_nothing_recedes(app, visit, files):
    c = sidviz.compare(*files)
    app.open_files(*files)
    cells = iter(np.argwhere(c.wrong)[[0, -1]].tolist())  # The same one twice would be a double-click.
    for leave in (
        lambda: app.page.keyboard.press("Escape"),
        lambda: app.page.mouse.click(*app.spot("truth", 0.01, 0.02)),
    ):
        app.page.mouse.click(*app.cell(*next(cells)))
        expect(app.role("verdict")).to_contain_text("wrong")
        leave()
        expect(app.role("subject")).to_have_text("The whole picture")
        app.page.evaluate(NEXT_FRAME)
        worst = c.wrong.sum(axis=1).argmax()
        expect(app.role("explanation")).to_contain_text(f"{c.nodes[worst]} ({c.wrong[worst].sum()})")
        for side in ("truth", "estimate"):
            assert not app.canvas(side, "[...c.graph.nodes, ...c.graph.edges].some((each) => each.faded)")
            widths = app.canvas(
                side, "Object.values(c.network.body.edges).map((e) => e.options.width * c.view.scale)"
            )
            assert min(widths) >= 1 and max(widths) >= 1.8
        boxes = [box for _, box in app.canvas("truth", DRAWN)]
        for a, b in itertools.combinations(boxes, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    if files is HEPAR2:
        expect(app.role("part")).to_contain_text("of 81 mistakes: those at the worst nodes")
        assert min(box[4] for box in boxes) >= 12
    expect(visit(app.page.url).role("subject")).to_have_text("The whole picture")


def test_a_warning_carries_its_remedy(app):
    app.type_graphs(truth="rain_mm -> soil -> crop", estimate="rainmm -> soil -> crop")
    app.button("Pair these names")
    app.scores(0, 0, 0)
    assert app.names() == ["rain_mm", "soil", "crop"]

"""The Studies page on folders as their owners keep them."""

import re

import pytest
from playwright.sync_api import expect

import sidviz
from tests.browser.test_studies import PATIENCE, hand_over, open_studies, runs_of, scored
from tests.helpers import needs_shared
from tests.studies.folders import FOUR_METHODS, cluttered_four_methods, four_methods_scores


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def press(app, name, then):
    expect(app.page.get_by_role("button", name=name)).to_be_visible(timeout=PATIENCE)
    app.idle()
    app.button(name)
    expect(app.page.locator(".st-key-study-readings")).to_contain_text(then, timeout=PATIENCE)


@needs_shared
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_four_methods_from_one_upload_to_the_path_behind_a_habit(visit, tmp_path, scheme):
    app = visit(color_scheme=scheme)
    open_studies(app)
    hand_over(app, cluttered_four_methods(tmp_path / "four"))
    press(app, "Read column to row", "lingam: column to row")
    press(app, "Cut just enough to leave no cycle", "lasso: cut until no cycle is left")
    scored(app, 120)
    expect(app.page.locator(".sv-warning")).to_have_count(0)
    answer, panels = app.page.locator(".st-key-study-answer"), app.page.locator(".sv-chart-panels svg")
    expect(answer).to_contain_text(re.compile("lingam does best.*sortnregress leads at n = 200", re.DOTALL))
    expect(panels).to_contain_text(["alarm", "child", "sachs"])
    for part in (answer, *panels.all()):
        expect(part).to_be_in_viewport(ratio=1)
    assert {
        row["estimate"]: (int(row["sid_lower"]), int(row["shd"])) for row in runs_of(app)
    } == four_methods_scores()
    expect(app.page.locator(".st-key-study-heatmap .ytick")).to_have_count(37)

    app.page.mouse.move(600, 500)
    app.page.mouse.wheel(0, 900)
    expect(habit := app.page.locator(".st-key-study-habits tbody tr").first).to_be_in_viewport(ratio=1)
    ends = habit.locator("td").nth(1).text_content().split(" → ")
    habit.get_by_role("button").click()
    expect(app.role("why")).to_contain_text(
        re.compile(f"Reverse {ends[1]} → {ends[0]}.*That costs", re.DOTALL)
    )
    app.settle()
    nodes = sidviz.read_graph(FOUR_METHODS / "truth/alarm.bif").nodes
    app.page.mouse.click(*app.cell(nodes.index(ends[1]), nodes.index("SAO2")))
    expect(app.role("why")).to_contain_text("wrong")
    assert app.haloed("truth", "path")


def test_conflicts_are_dropped_for_one_method_and_the_form_takes_that_back(app, tmp_path):
    files = {"true.txt": "a -> b -> c", "pc.txt": "a -- b <-> c", "fci.txt": "a o-> b <-> c"}
    open_studies(app)
    hand_over(app, write(tmp_path / "s", files))
    press(app, "Drop these edges", "pc: odd edges dropped")
    assert [row["kind"] for row in runs_of(app)] == ["PAG", "CPDAG"]
    app.button("Change", app.page.locator(".st-key-study-reading-2"))
    app.page.get_by_text("Treat them as undirected").click()
    expect(app.page.locator(".st-key-study-readings")).to_contain_text("pc: odd edges undirected")


def test_an_unclear_folder_is_asked_about_and_a_bad_zip_leaves_the_study(app, tmp_path):
    graphs = {"asia": "a -> b -> c", "alarm": "a -> b <- c"}
    files = {f"left/{net}.txt": text for net, text in graphs.items()}
    files |= {f"right/{net}_{seed}.txt": text for net, text in graphs.items() for seed in (1, 2)}
    open_studies(app)
    hand_over(app, write(tmp_path / "s", files))
    expect(app.page.get_by_text("Nothing has been scored")).to_be_visible()
    expect(app.page.get_by_role("row", name="right/*_*.txt")).to_contain_text("4 files")
    app.page.get_by_role("button", name="Use these").first.click()
    expect(all_runs := app.page.get_by_text("All 4 runs")).to_be_visible()
    (broken := tmp_path / "broken.zip").write_bytes((tmp_path / "s.zip").read_bytes()[:-30])
    app.button("Open a study")
    app.page.locator("input[type=file]").first.set_input_files(broken)
    expect(app.page.get_by_role("alert")).to_contain_text("broken.zip is damaged")
    expect(all_runs).to_be_visible()

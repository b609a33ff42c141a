import csv
import shutil

import pytest
from playwright.sync_api import expect

import sidviz
from tests.browser.driver import SIDVIZ, App, free_port, running_app
from tests.studies.real import ESTIMATE, TRUE, write_study

PATIENCE = 60_000


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("real") / "study")


def open_studies(app):
    app.page.get_by_role("link", name="Studies").click()
    expect(app.page.get_by_role("heading", name="Which method is better")).to_be_visible()


def hand_over(app, folder):
    with app.page.expect_file_chooser() as chooser:
        app.page.get_by_test_id("stFileUploaderDropzone").first.click()
    chooser.value.set_files(shutil.make_archive(folder, "zip", folder.parent, folder.name))


def scored(app, runs):
    expect(app.page.get_by_text(f"All {runs} runs")).to_be_attached(timeout=PATIENCE)
    expect(app.page.get_by_role("button", name="Stop")).to_have_count(0, timeout=PATIENCE)
    app.idle()


def export(app, name):
    app.button("Save and export")
    expect(app.page.get_by_role("button", name="All runs as CSV")).to_be_visible(timeout=PATIENCE)
    expect(app.page.get_by_role("button", name="A report, as one")).to_be_visible(timeout=PATIENCE)
    app.idle()
    path = app.download(name)
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_role("button", name=name)).to_be_hidden()
    app.idle()
    return path


def runs_of(app):
    return list(csv.DictReader(export(app, "All runs as CSV").read_text("utf-8-sig").splitlines()))


def click_highest_run(app):
    """Gives what its tooltip says."""
    dots = app.page.locator(".st-key-study-chart [data-pick]:has(circle)")
    expect(dots.first).to_be_visible()
    dot = min(dots.all(), key=lambda dot: dot.bounding_box()["y"])
    said = dot.text_content()
    dot.click()
    app.settle()
    return said


def test_from_a_zip_to_an_offending_path_and_back(app, study):
    open_studies(app)
    hand_over(app, study)
    scored(app, 18)
    name = click_highest_run(app).partition(":")[0]
    c = sidviz.compare(study / f"truth/{name[4:9]}.txt", study / name)
    app.scores(c.sid_text, c.shd)
    i, j = (int(places[0]) for places in c.wrong.nonzero())
    app.page.mouse.click(*app.cell(i, j))
    expect(app.role("why")).to_contain_text(f"{i} →" if c.explain(str(i), str(j)).paths else "wrong")
    app.settle()
    app.page.go_back()
    scored(app, 18)
    assert [row["shd"] for row in runs_of(app) if row["estimate"] == name] == [str(c.shd)]

    app.button("Patterns")
    app.type_into(app.page.get_by_label("Estimates", exact=True), "outs/{network}-{seed}-{method}.csv")
    app.page.keyboard.press("Enter")
    expect(app.page.get_by_role("alert")).to_contain_text("The nearest file is out/")
    scored(app, 18)
    app.page.go_back()
    app.scores(8)


def test_a_folder_and_the_study_that_comes_first(app, study):
    open_studies(app)
    scored(app, 36)
    expect(app.page.locator(".st-key-study-heatmap .ytick")).to_have_count(8)
    app.page.get_by_text("All 36 runs").click()
    grid = app.page.get_by_test_id("stDataFrame")  # Each row starts with a button, drawn on a canvas.
    grid.hover(position={"x": 35, "y": 50})
    app.page.wait_for_timeout(500)
    grid.click(position={"x": 35, "y": 50}, delay=50)
    expect(app.role("notes")).to_contain_text("From the study: method")
    app.settle()
    app.page.go_back()
    scored(app, 36)
    expect(app.page.get_by_text("Above 200 files, zip it")).to_be_attached()
    app.page.locator("input[webkitdirectory]").set_input_files(study)
    scored(app, 18)


def test_the_table_sorts_as_numbers(app, study):
    open_studies(app)
    hand_over(app, study)
    scored(app, 18)
    table = app.page.locator(".st-key-study-table")
    for is_down in (False, True):
        table.get_by_role("button", name="pc").click()
        means = [float(text.split()[0]) for text in table.locator("td:last-child").all_text_contents()]
        assert means == sorted(means, reverse=is_down) and min(means) < 10 < max(means)


def test_a_study_outlasts_a_reload_for_its_tab_alone_and_says_when_it_is_gone(browser, study, tmp_path):
    with running_app(port=(port := free_port())) as url:
        app = App(browser, url)
        open_studies(app)
        hand_over(app, study)
        scored(app, 18)
        saved, rows = export(app, "The study, as a zip").rename(tmp_path / "saved.zip"), runs_of(app)
        app.page.reload()
        scored(app, 18)
        other = App(browser, app.page.url, ready=False)
        expect(other.page.get_by_text("Until you add yours")).to_be_visible()
        other.context.close()
    with running_app(port=port):
        app.page.reload()
        expect(app.page.get_by_role("alert")).to_contain_text(
            "Your study study.zip is gone", timeout=PATIENCE
        )
        app.idle()
        expect(app.page.get_by_text("an example")).to_have_count(0)
        app.page.locator("input[type=file]").first.set_input_files(saved)
        scored(app, 18)
        assert runs_of(app) == rows and not app.problems
        app.context.close()


def test_the_command_opens_its_study(browser, study):
    with running_app(SIDVIZ[0], "study", study / TRUE, study / ESTIMATE, "--open", *SIDVIZ[1:]) as url:
        app = App(browser, url, ready=False)
        scored(app, 18)
        expect(app.page.locator(".st-key-study-readings")).to_contain_text("lingam: as detected")
        expect(app.page.get_by_role("button", name="Patterns")).to_have_count(0)
        said = click_highest_run(app)
        assert f"SID {app.role('SID-value').text_content()}" in said and not app.problems
        app.context.close()


def test_an_experiment_goes_on_behind_another(app):
    app.page.get_by_role("link", name="Experiments").click()
    app.page.get_by_text("Comparing methods", exact=True).click()
    expect(app.page.get_by_text("Level for PC and CPC", exact=True)).to_be_visible()
    app.button("Run")
    expect(app.page.get_by_role("button", name="Stop")).to_be_visible()
    app.page.get_by_text("Scaling", exact=True).click()
    expect(going := app.page.get_by_text("“Comparing methods” goes on")).to_be_visible()
    expect(going).to_be_hidden(timeout=2 * PATIENCE)
    app.page.get_by_text("Comparing methods", exact=True).click()
    expect(app.page.get_by_text("Single runs")).to_be_visible()
    expect(app.page.get_by_text("Stopped after")).to_be_hidden()

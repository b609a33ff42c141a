import csv
import shutil

import pytest
from playwright.sync_api import expect

import sidviz
from tests.browser.driver import SIDVIZ, App, running_app
from tests.studies.real import ESTIMATE, TRUE, write_study

PATIENCE = 60_000


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("real") / "study")


def open_studies(app):
    app.page.get_by_role("link", name="Studies").click()
    expect(app.page.get_by_role("heading", name="Studies")).to_be_visible()


def hand_over(app, folder):
    with app.page.expect_file_chooser() as chooser:
        app.page.get_by_test_id("stFileUploaderDropzone").first.click()
    chooser.value.set_files(shutil.make_archive(folder, "zip", folder.parent, folder.name))


def click_highest_run(app):
    points = app.page.locator(".st-key-study-distributions .scatterlayer .point")
    expect(app.page.locator(".st-key-study-heatmap")).to_be_attached(timeout=PATIENCE)
    app.idle()
    points.first.scroll_into_view_if_needed()
    box = min((point.bounding_box() for point in points.all()), key=lambda box: box["y"])
    app.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=4)
    expect(hover := app.page.locator(".st-key-study-distributions .hovertext")).to_be_visible()
    said = hover.text_content()
    app.page.mouse.down()
    app.page.mouse.up()
    app.settle()
    return said


def test_from_a_zip_to_an_offending_path_and_back(app, study):
    open_studies(app)
    hand_over(app, study)
    expect(preview := app.page.locator(".st-key-study-readings")).to_contain_text(
        "lingam: as detected", timeout=PATIENCE
    )
    name = click_highest_run(app).partition(":")[0]
    c = sidviz.compare(study / f"truth/{name[4:9]}.txt", study / name)
    app.scores(c.sid_text, c.shd)
    i, j = (int(places[0]) for places in c.wrong.nonzero())
    app.page.mouse.click(*app.cell(i, j))
    expect(app.role("why")).to_contain_text(f"{i} →" if c.explain(str(i), str(j)).paths else "wrong")
    app.page.go_back()
    expect(preview).to_be_visible()
    rows = list(csv.DictReader(app.download("All runs as CSV").read_text("utf-8-sig").splitlines()))
    assert [row["shd"] for row in rows if row["estimate"] == name] == [str(c.shd)]

    app.page.go_back()
    app.scores(8)
    open_studies(app)
    app.type_into(app.page.get_by_label("Estimates", exact=True), "outs/{network}-{seed}-{method}.csv")
    app.page.keyboard.press("Enter")
    expect(app.page.get_by_role("alert")).to_contain_text("The nearest file is out/")


def test_a_folder_and_the_study_that_comes_first(app, study):
    open_studies(app)
    expect(app.page.locator(".st-key-study-heatmap .ytick").first).to_be_attached(timeout=PATIENCE)
    assert "smoke" in app.page.locator(".st-key-study-heatmap .ytick").all_text_contents()
    for table in (1, 2):  # The mistakes, and all runs. Each row starts with a button, drawn on a canvas.
        if table == 2:
            app.page.get_by_text("All 36 runs").click()
        grid = app.page.get_by_test_id("stDataFrame").nth(table)
        grid.hover(position={"x": 35, "y": 50})
        app.page.wait_for_timeout(500)
        grid.click(position={"x": 35, "y": 50}, delay=50)
        expect(app.role("notes")).to_contain_text("From the study: method")
        app.settle()
        app.page.go_back()
        expect(app.page.locator(".st-key-study-heatmap .ytick").first).to_be_attached()
        app.idle()
    app.page.locator("input[webkitdirectory]").set_input_files(study)
    expect(app.page.get_by_text("All 18 runs")).to_be_visible(timeout=PATIENCE)


def test_the_command_opens_its_study(browser, study):
    with running_app(SIDVIZ[0], "study", study / TRUE, study / ESTIMATE, "--open", *SIDVIZ[1:]) as url:
        app = App(browser, url, ready=False)
        expect(app.page.get_by_text("The 18 runs that")).to_be_visible(timeout=PATIENCE)
        said = click_highest_run(app)
        assert f"SID {app.role('SID-value').text_content()}" in said and not app.problems
        app.context.close()


def test_an_experiment_goes_on_behind_another(app):
    app.page.get_by_role("link", name="Experiments").click()
    app.page.get_by_text("Comparing methods", exact=True).click()
    expect(app.page.get_by_text("Level for PC and CPC")).to_be_visible()
    app.button("Run")
    expect(app.page.get_by_role("button", name="Stop")).to_be_visible()
    app.page.get_by_text("Scaling", exact=True).click()
    expect(going := app.page.get_by_text("“Comparing methods” goes on")).to_be_visible()
    expect(going).to_be_hidden(timeout=2 * PATIENCE)
    app.page.get_by_text("Comparing methods", exact=True).click()
    expect(app.page.get_by_text("Single runs")).to_be_visible()
    expect(app.page.get_by_text("Stopped after")).to_be_hidden()

import csv
import re
from xml.etree import ElementTree

from PIL import Image
from playwright.sync_api import expect

from tests.helpers import REAL, needs_shared, table_rows


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def export(app, part):
    if not app.page.get_by_role("dialog").count():
        app.button("Save and share")
    app.page.get_by_role("dialog").get_by_text(part, exact=True).first.click()


@needs_shared
def test_several_estimates_a_repair_and_the_report(app, browser, tmp_path):
    page = app.page
    expected = [
        row
        for row in table_rows(REAL / "PAIRS.tsv")
        if re.search("sachs_(pc|boss|ges|lingam)", row["estimate"])
    ]
    app.open_files(REAL / "tetrad/sachs_ground_truth.txt")
    app.section("Would another method do better?")
    body = page.locator(".st-key-section-body")
    body.locator("input[type=file]").set_input_files(
        [*(REAL / r["estimate"] for r in expected), REAL / "tetrad/fci_PAG1.txt"]
    )
    expect(body).to_contain_text("fci_PAG1.txt: The graphs have no node name in common")
    expect(body).to_contain_text("much better transposed")
    app.button("How files are read")
    page.get_by_role("combobox", name="Matrices run").click()
    page.get_by_role("option", name="column-to-row").click()
    expect(body).not_to_contain_text("much better transposed")
    app.button("How files are read")
    body.get_by_test_id("stDataFrame").hover()
    expect(body.locator("tbody tr", has_text="sachs_pc.txt").locator("td").nth(3)).to_have_text("63")
    app.idle()
    shown = [row.locator("td").all_text_contents() for row in body.locator("tbody tr").all()]
    assert {row[1]: [row[k] for k in (3, 4, 6, 7)] for row in shown[1:]} == {
        row["estimate"].split("/")[1]: [row[key] for key in ("sid_lower", "sid_upper", "shd", "dne")]
        for row in expected
    }
    assert shown[0][1] == "on screen" and len(rows_of(app.download("Download the table"))) == 5

    place = [row[1] for row in shown].index("sachs_pc.txt")
    button = {"x": 35, "y": 50 + 33 * place}  # The table is a canvas, which notes the hover a moment later.
    body.get_by_test_id("stDataFrame").hover(position=button)
    page.wait_for_timeout(1000)
    body.get_by_test_id("stDataFrame").click(position=button, delay=200)
    app.scores(63, 23, 4)

    app.do("fixing")
    best = app.role("corrections").get_by_role("button").first
    promised = best.locator("b").inner_text()
    best.click()
    assert int(promised) < 63
    app.button("Apply this correction")
    app.scores(promised, 22)
    app.do("undo")
    app.scores(63)

    export(app, "Report and tables")
    report = tmp_path / "report.html"
    report.write_bytes(app.download("HTML report").read_bytes())
    offline = browser.new_context(offline=True)
    requests = []
    offline.on("request", lambda request: requests.append(request.url))
    reader = offline.new_page()
    reader.goto(report.as_uri())
    expect(reader.locator("h2")).to_have_text("sachs_pc.txt")
    expect(reader.locator("body")).to_contain_text("Truth: sachs_ground_truth.txt")
    expect(reader.locator("svg")).to_have_count(3)
    expect(reader.locator("table").last.locator("tr")).to_have_count(1 + 63)
    assert requests == [report.as_uri()]
    offline.close()


def test_exports(app):
    export(app, "Report and tables")
    rows = rows_of(app.download("Wrong pairs as CSV"))
    assert len(rows) == 8 and "X2 ← X1 → Y1" in [row["path"] for row in rows]
    export(app, "Pictures")
    for name, meaning in (
        ("figure", "Estimate: SHD 1"),
        ("truth", "offending path"),
        ("heatmap", "open path (4)"),
    ):
        export(app, name.capitalize())
        assert meaning in "".join(
            ElementTree.parse(app.download(f"Download {name} as SVG")).getroot().itertext()
        )
        with Image.open(app.download(f"Download {name} as PNG")) as image:
            assert image.width > 1000 and len(image.getcolors(1 << 20)) > 50
    export(app, "Graph files")
    assert "X1 -> X2" in app.download("Download the graph").read_text()


def test_guessing_bias_and_simulation(app):
    body = app.page.locator(".st-key-section-body")
    app.section("How bad is it?")
    expect(body).to_contain_text(re.compile(r"SID 8: \d+ of 500 random DAGs"))
    expect(body).to_contain_text("SID reaches 0 after 1 correction.")
    app.section("How large is the bias?")
    expect(body).to_contain_text("8 effects are off by more than 1e-8, and SID counts 8")
    body.get_by_text("Show the size of the error").click()
    expect(app.role("heatmap-title")).to_have_text("Size of the error")
    app.section("Would another method do better?")
    app.button("Estimate from simulated data")
    expect(app.role("notes")).to_contain_text("PC, 200 samples, seed 0", timeout=90_000)


def test_experiments_run_stop_download_and_open(app):
    page = app.page
    page.get_by_role("link", name="Experiments").click()
    expect(
        page.locator(".xtick", has_text="GDS").first
    ).to_be_in_viewport()  # The paper's own, before any run.
    page.get_by_text("SID against SHD", exact=True).click()
    expect(page.get_by_text("in all 20,000")).to_be_visible()
    app.type_into(page.get_by_label("Runs of each"), "10000")
    app.button("Run")
    expect(page.get_by_text(re.compile(r"[1-9][\d,]* of 20,000 runs"))).to_be_visible(timeout=90_000)
    app.button("Stop")
    expect(page.get_by_text("Stopped after")).to_be_visible()
    app.idle()
    rows = rows_of(app.download("Download CSV"))
    assert 0 < len(rows) < 20_000
    app.button("Open in the explorer")
    app.scores(rows[0]["sid"], rows[0]["shd"])

    page.get_by_role("link", name="Experiments").click()
    for title, header in (("Comparing methods", "paper lower"), ("Scaling", "median ms")):
        page.get_by_text(title, exact=True).click()
        expect(page.get_by_text("Single runs")).to_have_count(0)
        app.type_into(page.get_by_label("Runs of each"), "2")
        app.button("Run")
        expect(page.locator("th", has_text=header)).to_be_attached(timeout=90_000)
        expect(page.get_by_text("Single runs")).to_be_visible()

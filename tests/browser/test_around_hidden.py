"""The dialogs and sections around the board, with hidden nodes and PAGs."""

from playwright.sync_api import expect

from tests.browser.test_debug import export, rows_of
from tests.helpers import REAL, SHARED, needs_shared


def test_hiding_what_the_estimate_lacks_and_running_fci(app, tmp_path):
    for name, text in {"true": "u -> x -> y; v -> x; v -> z; u -> z", "found": "z -> x -> y"}.items():
        (tmp_path / f"{name}.txt").write_text(text)
    app.button("Open files")
    app.upload("truth", tmp_path / "true.txt")
    app.upload("estimate", tmp_path / "found.txt")
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_text("Treat the 2 nodes that the estimate lacks as hidden").click()
    expect(dialog).not_to_contain_text("taken as isolated")
    app.idle()
    app.button("Compare")
    app.closed()
    app.scores(2)  # z has no effect on x or on y.

    app.button("Open files")
    app.page.locator(".st-key-remove-truth button").click()
    expect(dialog.get_by_text("Keep the truth that is on screen")).to_be_visible()
    app.idle()
    expect(dialog).not_to_contain_text("the estimate lacks")
    app.button("Compare")
    app.closed()
    app.scores(2)

    body = app.page.locator(".st-key-section-body")
    app.section("How large is the bias?")
    expect(body).to_contain_text("2 effects are off by more than 1e-8, and SID counts 2")
    app.section("How bad is it?")
    expect(body).to_contain_text("SID 2: ")
    app.section("Would another method do better?")
    body.get_by_role("combobox", name="Method").click()
    app.page.get_by_role("option", name="FCI").click()
    expect(body).to_contain_text("No method sees the hidden variables. FCI tests")
    app.button("Estimate from simulated data")
    expect(app.role("notes")).to_contain_text("FCI, 200 samples, seed 0", timeout=90_000)
    app.settle()
    assert [row["Kind"] for row in rows_of(app.download("Download the table"))] == ["DAG", "PAG"]


@needs_shared
def test_the_sections_and_exports_of_a_real_pag(app):
    app.open_files(REAL / "tetrad/asia_true_dag.txt", SHARED / "fci-files/asia_fci.txt")
    app.scores("11 to 30")
    body = app.page.locator(".st-key-section-body")
    app.section("How bad is it?")
    expect(body).to_contain_text("SID 30 (upper bound): ")
    app.section("How large is the bias?")
    expect(body).to_contain_text("11 effects are off by more than 1e-8, and SID counts 11")
    expect(body).to_contain_text("no number for the 19 undetermined pairs")
    export(app, "Report and tables")
    assert len(rows_of(app.download("Wrong pairs as CSV"))) == 11
    assert app.download("Every verdict").read_text(encoding="utf-8").count("undetermined") == 19
    assert "11 wrong, 19 undetermined of 56 pairs" in app.download("HTML report").read_text(encoding="utf-8")

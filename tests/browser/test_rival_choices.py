from playwright.sync_api import expect

from tests.helpers import REAL, needs_shared


@needs_shared
def test_a_direction_chosen_in_open_files_applies_to_all_estimates(app):
    page = app.page
    app.open_files(REAL / "tetrad/sachs_ground_truth.txt")
    app.section("Would another method do better?")
    body = page.locator(".st-key-section-body")
    body.locator("input[type=file]").set_input_files([REAL / "pcalg_amat/sachs_ges.txt"])
    expect(body).to_contain_text("much better transposed")
    app.button("Open files")
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").last.set_input_files(REAL / "pcalg_amat/sachs_pc.txt")
    dialog.get_by_role("button", name="Switch direction").click()
    expect(dialog).not_to_contain_text("transposed")
    app.idle()
    dialog.get_by_role("button", name="Compare").click()
    expect(dialog).to_be_hidden()
    body.get_by_test_id("stDataFrame").hover()
    expect(body.locator("tbody tr", has_text="sachs_ges.txt").locator("td").nth(3)).to_have_text("79")

from playwright.sync_api import expect


def test_a_table_is_previewed_and_its_roles_can_be_changed(app, tmp_path):
    def file(text):
        return {"name": "edges.csv", "mimeType": "text/csv", "buffer": text.encode()}

    page = app.page
    truth, estimate = (page.locator(f".st-key-file-{side}") for side in ("truth", "estimate"))
    app.button("Open files")
    app.upload("truth", file("from,to\nrain,<b>soil</b>\n<b>soil</b>,crop"))
    expect(truth).to_contain_text("3 nodes, 2 edges")
    expect(truth.get_by_role("table")).to_be_hidden()
    app.upload("estimate", file("later,earlier\n<b>soil</b>,rain\ncrop,<b>soil</b>"))
    expect(estimate).to_contain_text("header, because neither graph has such nodes")
    expect(estimate.get_by_role("cell", name="<b>soil</b>").first).to_be_visible()
    app.idle()

    estimate.get_by_role("combobox", name="First row").click()
    page.get_by_role("option", name="is no header").click()
    expect(estimate).to_contain_text("5 nodes, 3 edges")
    app.idle()
    estimate.get_by_role("combobox", name="First row").click()
    page.get_by_role("option", name="is a header").click()
    expect(estimate).to_contain_text("3 nodes, 2 edges")
    app.idle()
    app.type_into(estimate.get_by_role("combobox", name="From"), "earl")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(estimate.locator("th")).to_have_text(["To", "From"])
    app.idle()
    page.screenshot(path=tmp_path / "preview.png")
    app.button("Compare")
    app.closed()
    app.scores(0, 0, 0)


def test_lags_are_chosen_in_the_dialog(app, tmp_path):
    app.button("Open files")
    for side, text in (("truth", "from,to,lag\n0,1,1"), ("estimate", "{0: [], 1: [(0, -3)]}")):
        (path := tmp_path / f"{side}.txt").write_text(text)
        app.upload(side, path)
        column = app.page.locator(f".st-key-file-{side}")
        expect(column).to_contain_text("Choose lags")
        column.get_by_text("A node for each lag").click()
        expect(column).to_contain_text("Each variable is a node at each lag")
    app.button("Compare")
    app.scores(None, shd=2)

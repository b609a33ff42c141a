import os

from playwright.sync_api import expect

from tests.browser.driver import running_app
from tests.helpers import ROOT


def test_the_wheel_opens_files_from_any_folder(visit, installed, monkeypatch):
    target = installed
    assert (target / "sidviz/ui/.streamlit/config.toml").exists()
    monkeypatch.setenv("PYTHONPATH", os.fspath(target))
    files = [
        ROOT / "assets/samples" / name
        for name in ("truth.txt", "estimate_cpdag_tetrad.txt", "estimate_edges.csv")
    ]
    with running_app(target / "bin/sidviz", "open", *files, "--no-browser", "--port={port}") as address:
        app = visit(address)
        expect(app.role("notes")).to_contain_text("The truth is a member")
        expect(app.page.locator(".st-key-section-body tbody tr")).to_have_count(2)
        app.button("Save and share")
        app.page.get_by_text("Report and tables").click()
        report = app.download("HTML report").read_text()
        assert "<style>body" in report and "<h2>estimate_cpdag_tetrad.txt</h2>" in report

"""The board in JupyterLab, from the installed wheel."""

import json
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driver import running_app
from tests.helpers import ROOT

pytest.importorskip("jupyterlab")

SECOND = """
other = sidviz.compare(sidviz.parse_graph("z -> x -> y; z -> y"), sidviz.parse_graph("x -> y <- z")).explore()
other
"""
ASK = (
    'print("scores", other.comparison.sid_lower, board.comparison.shd == now.shd, "site" in sidviz.__file__)'
)


def test_two_boards_in_the_example_notebook(visit, installed, tmp_path):
    notebook = json.loads((ROOT / "assets/example.ipynb").read_text())
    for name, source in (("second", SECOND.strip()), ("ask", ASK)):
        notebook["cells"].append(notebook["cells"][-1] | {"id": name, "source": source})
    (tmp_path / "example.ipynb").write_text(json.dumps(notebook))
    settings = tmp_path / "settings/@jupyterlab"
    for plugin, values in (
        ("notebook-extension/tracker", {"windowingMode": "none"}),
        ("apputils-extension/notification", {"fetchNews": "false", "checkForUpdates": False}),
    ):
        (settings / plugin).parent.mkdir(parents=True)
        (settings / f"{plugin}.jupyterlab-settings").write_text(json.dumps(values))
    folders = ("JUPYTERLAB_WORKSPACES_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR")
    env = {name: str(tmp_path / name) for name in folders}
    env |= {"PYTHONPATH": str(installed), "JUPYTERLAB_SETTINGS_DIR": str(settings.parent)}
    flags = [
        "--ip=127.0.0.1",
        "--port={port}",
        "--no-browser",
        "--allow-root",
        "--IdentityProvider.token=test",
    ]
    flags += [f"--ServerApp.root_dir={tmp_path}", "--LabApp.extension_manager=readonly", "--LabApp.news_url="]
    with running_app(sys.executable, "-m", "jupyterlab", *flags, env=env) as url:
        lab = visit(
            f"{url}/doc/tree/example.ipynb?token=test", ready=False, viewport={"width": 1500, "height": 950}
        )
        page, keys = lab.page, lab.page.keyboard
        expect(page.get_by_text("| Idle")).to_be_visible(timeout=90_000)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        expect(page.get_by_text("scores 2 True True")).to_be_attached(timeout=90_000)
        expect(page.locator(".jp-OutputArea-output", has_text="The worst node is")).to_have_count(1)
        first, second = page.locator(".sv-board").nth(0), page.locator(".sv-board").nth(1)
        expect(second.locator(".sv-axes .sv-row").first).to_be_attached()
        untouched, cells = (
            first.locator(".sv-top, .sv-why").all_inner_texts(),
            page.locator(".jp-Cell").count(),
        )

        second.scroll_into_view_if_needed()
        second.locator(".sv-heatmap").hover()
        place = second.locator(".sv-heatmap").evaluate("(box) => box.heatmap.place([1, 0])")
        page.mouse.click(place["x"], place["y"])
        expect(second.locator('[data-role="explanation"]')).to_contain_text("x ← z open")
        keys.type("abdd")  # In the notebook these would add and delete cells.
        second.get_by_role("button", name="Add z → x").click()
        second.get_by_role("button", name="Apply this correction").click()
        expect(second.locator('[data-role="SID-value"]')).to_have_text("0")
        keys.press("ControlOrMeta+z")
        expect(second.locator('[data-role="SID-value"]')).to_have_text("2")
        keys.press("ControlOrMeta+y")
        expect(second.locator('[data-role="SID-value"]')).to_have_text("0")
        assert (first.locator(".sv-top, .sv-why").all_inner_texts(), page.locator(".jp-Cell").count()) == (
            untouched,
            cells,
        )

        page.locator(".jp-Cell .cm-content").last.click()
        keys.press("ControlOrMeta+Enter")
        expect(page.get_by_text("scores 0 True True")).to_be_attached()

        ink = second.evaluate("(board) => getComputedStyle(board).color")
        page.get_by_role("menuitem", name="Settings", exact=True).click()
        page.get_by_text("Theme", exact=True).click()
        page.get_by_text("JupyterLab Dark", exact=True).click()
        expect(second).not_to_have_css("color", ink)

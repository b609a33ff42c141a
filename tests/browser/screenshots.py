"""Takes the README's pictures. Run with `python -m tests.browser.screenshots`."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import sidviz
from sidviz.simulate.estimators import estimate
from sidviz.simulate.linear import LinearModel
from tests.browser.driver import SIDVIZ, App, launch_browser, running_app
from tests.helpers import REAL, ROOT, SHARED

if __name__ == "__main__":
    with running_app(*SIDVIZ) as url, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        app = App(browser, url)
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=ROOT / "assets/explorer.png")

        alarm, rng = sidviz.read_graph(REAL / "bif/alarm.bif"), np.random.default_rng(0)
        found = estimate("GES", LinearModel(alarm, rng).sample(300, rng), alarm.nodes, rng)
        app = App(browser, url, color_scheme="dark")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "alarm_ges.txt").write_text(sidviz.format_graph(found, "tetrad"))
            app.open_files(REAL / "bif/alarm.bif", Path(folder, "alarm_ges.txt"))
        app.do("fixing")
        app.role("worst-nodes").get_by_role("button").first.click()
        app.button("Show a wrong effect")
        app.page.mouse.move(0, 0)
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=ROOT / "assets/debugging.png")

        app = App(browser, f"{url}/studies", ready=False)
        with tempfile.TemporaryDirectory() as folder:
            archive = shutil.make_archive(f"{folder}/results", "zip", SHARED / "study-cases/four_methods")
            app.page.locator("input[type=file]").first.set_input_files(archive)
            for remedy in ("Read column to row", "Cut just enough"):
                app.button(remedy)
                app.idle()
        app.page.mouse.move(0, 0)
        app.page.wait_for_timeout(2000)
        app.page.screenshot(path=ROOT / "assets/study.png")

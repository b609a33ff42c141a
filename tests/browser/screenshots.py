"""Takes the README's pictures. Run with `python -m tests.browser.screenshots`."""

from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch_browser, running_app
from tests.helpers import ROOT

if __name__ == "__main__":
    with running_app() as url, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        app = App(browser, url)
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=ROOT / "assets/explorer.png")

        app = App(browser, url, color_scheme="dark", viewport={"width": 1366, "height": 1080})
        app.page.add_style_tag(content=".sv-board { --panel: 360px !important; }")
        app.example("asia")
        app.page.mouse.move(0, 0)
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=ROOT / "assets/cpdag.png")

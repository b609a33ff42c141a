"""Retakes the key screens as one picture to look over: `python -m tests.browser.contact_sheet FOLDER`.

The folder gets each screen, and sheet.png. Alarm and Hepar2 come from ../shared.
"""

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

from tests.browser.driver import PHONE, SIDVIZ, App, launch_browser, running_app
from tests.browser.test_lessons import Author
from tests.helpers import ALARM, HEPAR2

_CELL, _CAPTION, _COLUMNS = (683, 384), 22, 3


def screens(visit):
    """Each screen's name, with the app that shows it."""
    app = visit()
    yield "first screen", app
    app.page.mouse.click(*app.edge("estimate", "smoking", "coffee"))
    yield "a wrong edge", app
    app.open_files(*ALARM)
    yield "Alarm, a pair", app
    app.do("lens", "whole")
    yield "Alarm, everything", app
    app.page.keyboard.press("Escape")
    yield "Alarm, overview", app
    app.do("extensions")
    app.role("offers").get_by_role("button", name="instead of").first.click()
    yield "Alarm, best and worst", app
    app.page.keyboard.press("Escape")
    app.button("Save and share")
    app.page.get_by_role("dialog").get_by_text("Pictures").click()
    app.page.wait_for_selector(".sv-picture")
    yield "Alarm, the figure", app
    app = visit(color_scheme="dark")
    app.open_files(*HEPAR2)
    app.page.keyboard.press("Escape")
    yield "Hepar2, overview", app
    app.do("fixing")
    app.do("lens", "pair")
    yield "Hepar2, what to fix", app
    app.example("asia")
    app.do("fixing")
    app.do("extensions")
    yield "Asia, best and worst", app
    app = visit()
    author = Author(app)
    author.start()
    author.write("Coffee", "Who drinks it?", "Ask: right or wrong?")
    author.add_example("confounder")
    author.write("Block it", "Find the fork.", "Ask: a valid set")
    yield "writing a lesson", app
    app.button("Save and share")
    app.button("Copy")
    app = visit(app.page.get_by_label("Link", exact=True).input_value(), **PHONE)
    app.button("Wrong", app.role("offers"))
    yield "taking it on a phone", app
    app = visit(color_scheme="dark")
    app.page.get_by_role("link", name="Studies").click()
    app.page.wait_for_selector(".st-key-study-heatmap .ytick", timeout=60_000)
    yield "a study", app
    app = visit(**PHONE)
    yield "first screen on a phone", app
    app = visit(**PHONE, color_scheme="dark")
    app.open_files(*ALARM)
    app.do("extensions")
    app.page.locator('[data-panel="best"]').scroll_into_view_if_needed()
    yield "best and worst on a phone", app


def sheet(files):
    width, height = _CELL[0] + 6, _CELL[1] + _CAPTION
    page = Image.new("RGB", (_COLUMNS * width, -(-len(files) // _COLUMNS) * height), "#555")
    for place, file in enumerate(files):
        picture, (row, column) = Image.open(file), divmod(place, _COLUMNS)
        picture.thumbnail(_CELL)
        page.paste(picture, (column * width, row * height + _CAPTION))
        ImageDraw.Draw(page).text(
            (column * width + 4, row * height + 3), file.stem, font=ImageFont.load_default(14)
        )
    return page


if __name__ == "__main__":
    folder, files = Path(sys.argv[1]), []
    folder.mkdir(parents=True, exist_ok=True)
    with running_app(*SIDVIZ) as url, sync_playwright() as playwright:
        browser = launch_browser(playwright)
        for name, app in screens(lambda address=url, **options: App(browser, address, **options)):
            (app.settle if app.page.locator(".sv-board").count() else app.idle)()
            app.page.mouse.move(0, 0)
            app.page.wait_for_timeout(600)
            files.append(folder / f"{name}.png")
            app.page.screenshot(path=files[-1])
            assert not app.problems, app.problems
    sheet(files).save(folder / "sheet.png")

"""What a first load and a reload take, counted on the line: `python -m tests.browser.transfers`."""

import time
from typing import NamedTuple

from playwright.sync_api import sync_playwright

from tests.browser.driver import SIDVIZ, App, launch_browser, running_app
from tests.browser.proxy import proxy_to


class Load(NamedTuple):
    size: int
    seconds: float


def transfers(browser, url):
    with proxy_to(url) as proxy:
        app, loads = App(browser, "about:blank", ready=False), []
        for load in (lambda: app.page.goto(proxy.url), app.page.reload):
            proxy.answers.clear()
            start = time.perf_counter()
            load()
            app.settle()
            loads.append(Load(sum(proxy.answers), time.perf_counter() - start))
        app.context.close()
    return loads


if __name__ == "__main__":
    with running_app(*SIDVIZ) as address, sync_playwright() as playwright:
        chromium = launch_browser(playwright)
        for visitor in ("The server's first visitor", "A later one"):
            print(
                visitor,
                *(
                    f"{size / 1000:,.0f} kB in {seconds:.1f} s;"
                    for size, seconds in transfers(chromium, address)
                ),
            )

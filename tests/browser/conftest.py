import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import App, launch_browser, running_app
from tests.helpers import ROOT


def pytest_itemcollected(item):
    if item.path.name != "test_walk.py":
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if (found := launch_browser(playwright)) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(
                "Chromium was not found and could not be installed"
            )
        yield found
        found.close()


@pytest.fixture(scope="session")
def url():
    """One server for all tests of a process. Visitors share no state."""
    with running_app() as address:
        yield address


@pytest.fixture
def visit(browser, url):
    """Opens the app as a new visitor. Every visit must end without an error or an outside request."""
    apps = []

    def open_app(address=url, **options):
        apps.append(App(browser, address, **options))
        return apps[-1]

    yield open_app
    problems = [problem for app in apps for problem in app.problems]
    for app in apps:
        if not app.page.is_closed():
            problems += app.page.get_by_test_id("stException").all_inner_texts()
        app.context.close()
    assert not problems


@pytest.fixture
def app(visit):
    return visit()


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder with sidviz installed from its wheel."""
    source, target = (tmp_path_factory.mktemp("wheel") / name for name in ("source", "site"))
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".venv", ".git", "build", "*.egg-info", "*_cache")
    )
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, source], check=True
    )
    return target

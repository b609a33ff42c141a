"""Work survives a restart, a sleep, a reload and the Back button."""

import numpy as np
import pytest
from playwright.sync_api import expect

import sidviz
from tests.browser.driver import free_port, running_app
from tests.browser.proxy import proxy_to
from tests.helpers import G, gadjid_sid, random_matrix


@pytest.fixture
def large(tmp_path):
    """Two files that are too big for a link, and their SID each way."""
    rng = np.random.default_rng(0)
    pair = [random_matrix(rng, 400, 0.015) for _ in range(2)]
    files = [tmp_path / "true.npy", tmp_path / "estimate.npy"]
    for file, matrix in zip(files, pair):
        np.save(file, matrix)
    return files, sidviz.sid(*pair), sidviz.sid(*pair[::-1])


def dismiss_connection_error(app):
    expect(app.role("out-of-touch")).to_be_visible()
    expect(app.page.get_by_role("dialog")).to_be_visible()
    app.page.keyboard.press("Escape")


def test_small_and_large_work_outlive_a_restart(visit, large):
    files, sid, swapped = large
    port = free_port()
    with running_app(port=port) as address:
        untouched, reloading, big = visit(address), visit(address), visit(address)
        big.open_files(*files)
        big.scores(sid)
        reloading.section("How large is the bias?")
        reloading.settle()
    for app in (reloading, big):
        dismiss_connection_error(app)
        expect(app.page.locator(".sv-stale")).to_be_visible()
    reloading.do("attempt")
    big.do("swap")
    link = reloading.page.url
    reloading.page.goto("about:blank")
    with running_app(port=port):
        reloading.page.goto(link)
        reloading.scores(0)
        expect(big.role("SID-value")).to_have_text(str(swapped), timeout=90_000)
        expect(untouched.role("out-of-touch")).to_be_hidden(timeout=90_000)
        untouched.do("attempt")
        untouched.scores(0)
        for app in (untouched, reloading, big):
            expect(app.page.locator(".sv-stale")).to_have_count(0)


def test_a_silent_line_and_a_sleep_past_the_expiry(visit):
    expiring = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with running_app(env=expiring) as address, proxy_to(address) as proxy:
        app = visit(proxy.url)
        proxy.line = "silent"
        app.do("attempt")
        expect(app.role("out-of-touch")).to_be_visible()
        proxy.line = "up"
        app.scores(0)
        expect(app.role("out-of-touch")).to_be_hidden()

        app.page.get_by_role("link", name="How SID works").click()
        expect(app.page.locator(".sv-picture > svg")).to_have_count(12)
        app.page.get_by_role("link", name="Explorer").click()
        app.scores(0)
        proxy.line = "cut"
        dismiss_connection_error(app)
        app.page.wait_for_timeout(1500)
        proxy.line = "up"
        expect(app.role("out-of-touch")).to_be_hidden(timeout=90_000)
        expect(app.page.get_by_role("button", name="Undo")).to_be_hidden()  # So the session had expired.
        app.do("clear", "estimate")
        app.scores(gadjid_sid(G.to_numpy(), np.zeros((5, 5))), 7, 7)


def test_large_work_is_kept_for_its_own_tab(app, visit, large):
    files, sid, _ = large
    app.open_files(*files)
    app.role("heatmap").press("ArrowDown")
    app.settle()
    explanation = app.role("explanation").inner_text()
    app.page.reload()
    app.scores(sid)
    expect(app.role("explanation")).to_have_text(explanation)
    expect(app.role("notes")).to_contain_text("true.npy was read as")
    expect(app.page.get_by_role("button", name="Undo")).to_be_hidden()

    other = visit(app.page.url)
    expect(other.role("message")).to_contain_text("this tab has no copy")
    other.scores(8)  # Those that the server was started with.


def test_leaving_asks_first_when_the_browser_keeps_nothing(visit, url, large):
    app = visit("about:blank", ready=False)
    app.context.add_init_script("Storage.prototype.setItem = () => { throw new DOMException('full'); };")
    app.page.goto(url)
    app.open_files(*large[0])
    with app.page.expect_event("dialog") as asked:
        app.page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    app.scores(large[1])


def test_back_returns_to_the_previous_graphs_but_not_to_each_edit(app, large):
    files, sid, _ = large
    page = app.page
    app.do("attempt")
    app.scores(0)
    app.open_files(*files)
    app.example("extra")
    app.do("clear", "truth")
    app.scores(0, 6, 6)
    page.go_back()
    app.scores(sid)
    page.go_back()
    app.scores(0, 0, 0)
    page.reload()  # From here the server knows none of the other entries.
    app.scores(0, 0, 0)
    page.go_forward()
    app.scores(sid)
    page.go_forward()
    app.scores(0, 6, 6)

    left, visited = page.url, []
    page.on("framenavigated", lambda frame: visited.append(frame.url))
    for _ in range(3):  # Faster than the server answers.
        page.go_back()
    page.wait_for_url("about:blank")
    assert left not in visited
    page.go_forward()
    app.scores(0, 0, 0)

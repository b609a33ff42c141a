"""Slow work shows its progress and really ends, as seen from the server's processes."""

import csv
import re
import signal
import time
from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.driver import App, running_app


def server_at(url):
    flag = f"--port={url.rpartition(':')[2]}"
    return next(child for child in psutil.Process().children() if is_alive(child) and flag in child.cmdline())


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def workers_of(server):
    return list(filter(is_alive, server.children(recursive=True)))


def is_working(server):
    before = sum(server.cpu_times()[:2])
    time.sleep(0.5)
    return sum(server.cpu_times()[:2]) - before > 0.04 or bool(workers_of(server))


def eventually(condition, seconds=15):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def enter(app, label, number):
    app.type_into(app.page.get_by_role("spinbutton", name=label, exact=True).last, str(number))
    app.page.keyboard.press("Enter")


def random_pair(app, nodes):
    app.button("Examples")
    enter(app, "Nodes", nodes)
    app.idle()
    app.button("Random pair")
    app.closed()


def stop_button(app):
    return app.page.locator('[class*="st-key-stop-"] button:visible')


def start_guessing(app):
    random_pair(app, 400)
    app.section("How bad is it?")
    enter(app, "Random DAGs", 10_000)
    expect(app.page.get_by_text(re.compile(r"Scoring random DAGs · [2-9] s"))).to_be_visible()


def open_reports(app):
    app.button("Save and share")
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_text("Report and tables").click()
    return dialog


def start_ges(app, server):
    """Its first run takes far longer than these tests wait."""
    page = app.page
    page.get_by_role("link", name="Experiments").click()
    page.get_by_text("Comparing methods", exact=True).click()
    for label, choice in (("Methods", "GES"), ("Nodes", "40")):
        box = page.locator(".stMultiSelect", has_text=label)
        box.get_by_role("button", name="Clear all").click()
        app.idle()
        box.get_by_role("combobox").click()
        page.get_by_role("option", name=choice, exact=True).click()
        page.keyboard.press("Escape")
        app.idle()
    app.button("Run")
    expect(page.get_by_text(re.compile("0 of 20 runs · [2-9] s"))).to_be_visible()
    assert 1 <= len(workers_of(server)) <= max(1, psutil.cpu_count() - 1)


def test_stop_ends_work_and_the_board_answers_meanwhile(app, url):
    server, body = server_at(url), app.page.locator(".st-key-section-body")
    start_guessing(app)
    assert is_working(server)
    app.role("heatmap").scroll_into_view_if_needed()
    app.page.mouse.click(*app.cell(200, 300))
    expect(app.role("explanation")).to_contain_text(re.compile(r"X(19|20)\d"))
    stop_button(app).click()
    expect(body).to_contain_text("Stopped.")
    app.section("Would another method do better?")
    expect(body).to_contain_text("Add your own estimates")
    eventually(lambda: not is_working(server))


def test_stopped_work_waits_for_start_again(app, url):
    server, body = server_at(url), app.page.locator(".st-key-section-body")
    start_guessing(app)
    stop_button(app).click()
    expect(body).to_contain_text("Stopped.")
    app.button("Examples")
    expect(app.page.get_by_role("dialog")).to_be_visible()
    app.page.keyboard.press("Escape")
    app.closed()
    eventually(lambda: not is_working(server))
    expect(stop_button(app)).to_have_count(0)
    app.button("Start again")
    expect(stop_button(app)).to_be_visible()


def test_stop_counts_when_the_same_click_changes_an_input(app, url):
    start_guessing(app)
    app.type_into(app.page.get_by_role("spinbutton", name="Seed", exact=True), "7")
    stop_button(app).click()  # Leaving the box is what sends the seed.
    expect(app.page.locator(".st-key-section-body")).to_contain_text("Stopped.")
    eventually(lambda: not is_working(server_at(url)))


@pytest.mark.parametrize("way", ["tab", "section", "page"])
def test_leaving_ends_work(way, app, url):
    start_guessing(app)
    if way == "tab":
        app.page.close()
    elif way == "section":
        app.section("Would another method do better?")
    else:
        app.page.get_by_role("link", name="How SID works").click()
    eventually(lambda: not is_working(server_at(url)))


def test_a_result_arrives_by_itself_and_leaves_a_dialog_open(app):
    random_pair(app, 400)
    app.section("How bad is it?")
    enter(app, "Random DAGs", 200)
    expect(stop_button(app)).to_be_visible()
    app.button("Examples")
    expect(app.page.locator(".st-key-section-body")).to_contain_text("of 200 random DAGs", timeout=60_000)
    app.idle()
    expect(app.page.get_by_role("dialog")).to_be_visible()


def test_limits_show_before_the_click_and_large_files_are_prepared(app):
    body = app.page.locator(".st-key-section-body")
    random_pair(app, 400)
    app.section("Would another method do better?")
    expect(body).to_contain_text("at most 50 nodes")
    expect(body.get_by_role("button", name="Estimate from simulated data")).to_be_disabled()
    dialog = open_reports(app)
    expect(dialog).to_contain_text("lists the first 100,000 of")
    app.button("Wrong pairs as CSV")
    expect(dialog.get_by_role("button", name="Ready to save")).to_be_visible(timeout=60_000)
    with app.download("Ready to save").open(encoding="utf-8-sig") as file:
        assert sum(1 for _ in csv.DictReader(file)) == 100_000


def test_a_file_is_prepared_beside_other_work_and_ends_with_its_dialog(app, url):
    start_guessing(app)
    dialog = open_reports(app)
    app.button("Wrong pairs as CSV")
    expect(dialog.get_by_role("button", name="Ready to save")).to_be_visible(timeout=90_000)
    app.button("Close", dialog)
    app.closed()
    expect(app.page.get_by_role("spinbutton", name="Random DAGs")).to_have_value("10000")
    stop_button(app).click()
    expect(app.page.get_by_text("Stopped.")).to_be_visible()

    open_reports(app)
    app.button("Wrong pairs as CSV")
    expect(dialog).to_contain_text("Preparing the file")
    app.button("Close", dialog)
    app.closed()
    eventually(lambda: not is_working(server_at(url)), 3)


def test_a_slow_run_ends_with_stop_and_with_the_tab(browser, url):
    app, server = App(browser, url), server_at(url)
    start_ges(app, server)
    stop_button(app).click()
    expect(app.page.get_by_text("Stopped after 0 of 20 runs")).to_be_visible()
    eventually(lambda: not workers_of(server), 5)
    app.button("Run")
    eventually(lambda: workers_of(server))
    app.context.close()
    eventually(lambda: not workers_of(server), 5)


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM], ids=lambda sign: sign.name)
def test_a_signal_ends_the_server_and_all_its_work(sign, browser):
    with running_app() as url:
        server, guesser, experimenter = server_at(url), App(browser, url), App(browser, url)
        start_guessing(guesser)
        start_ges(experimenter, server)
        everything = [server, *workers_of(server)]
        server.send_signal(sign)
        eventually(lambda: not any(map(is_alive, everything)), 8)
    guesser.context.close()
    experimenter.context.close()

"""Handing out a link: by the clipboard, by a QR code, and to other machines."""

import random
import socket
from io import BytesIO
from types import SimpleNamespace

import psutil
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from sidviz.board import storage
from sidviz.board.state.examples import example_workspace
from sidviz.board.state.focus import Focus, Lesson, Step
from sidviz.ui.dialogs import addresses
from tests.browser import driver
from tests.browser.proxy import proxy_to

LOCAL = "works only on this machine"


def lesson_query(letters):
    """A lesson at its last step, with text that does not compress."""
    rng = random.Random(0)
    steps = tuple(
        Step(
            example_workspace(key),
            Focus(),
            key,
            "".join(rng.choices("abcdefghijklmnopqrstuvwxyz", k=letters)),
        )
        for key in ("h2", "h1", "confounder", "mediator", "h2", "h1", "confounder", "mediator")[
            : 8 if letters else 3
        ]
    )
    return f"?w={storage.to_link(*Lesson(steps, 0).opened_at(len(steps) - 1))}"


def share(app):
    app.button("Save and share")
    dialog = app.page.get_by_role("dialog")
    expect(dialog.get_by_label("Link", exact=True)).not_to_have_value("")
    return dialog


def copied(app):
    """Presses Copy, and pastes into another tab."""
    app.button("Copy")
    expect(app.page.get_by_role("button", name="Copied")).to_be_visible()
    other = app.context.new_page()
    other.set_content("<textarea></textarea>")
    other.locator("textarea").click()
    other.keyboard.press("ControlOrMeta+v")
    text = other.locator("textarea").input_value()
    other.close()
    return text


def scanned(app):
    picture = Image.open(BytesIO(app.page.screenshot(animations="disabled")))
    return [code.text for code in zxingcpp.read_barcodes(picture, zxingcpp.QRCode, try_invert=False)]


def test_the_clipboard_the_code_and_the_file_hold_the_lesson_from_its_start(visit, url):
    app = visit(url + lesson_query(0), color_scheme="dark")
    expect(app.role("place")).to_have_text("3/3")
    dialog = share(app)
    link = copied(app)
    assert link == dialog.get_by_label("Link", exact=True).input_value()
    expect(dialog).to_contain_text(LOCAL)
    expect(dialog).to_contain_text(f"sidviz --host 0.0.0.0 --port {url.rpartition(':')[2]}")
    expect(dialog).not_to_contain_text("too long")
    expect(dialog.get_by_role("button", name="Enlarge the")).to_be_visible()
    assert scanned(app) == [link]

    app.button("Enlarge")
    large = app.page.get_by_role("button", name="Close the enlarged")
    expect(large).to_be_focused()
    assert large.locator("svg").bounding_box()["height"] > 640
    assert scanned(app) == [link]
    app.page.keyboard.press("Escape")
    expect(large).to_be_hidden()

    assert storage.from_json(app.download("Save workspace").read_bytes())[1].lesson.at == 0
    expect(visit(link).role("place")).to_have_text("1/3")


@pytest.mark.parametrize(
    ("letters", "words", "codes"),
    [(120, "too long to scan reliably", 1), (450, "does not fit in a QR code", 0)],
)
def test_a_long_link_says_so_and_can_still_be_copied(visit, url, letters, words, codes):
    app = visit(url + lesson_query(letters))
    dialog = share(app)
    expect(dialog).to_contain_text(words)
    expect(dialog.get_by_role("button", name="Enlarge the")).to_have_count(codes)
    assert len(storage.from_link(copied(app).partition("?w=")[2])[1].lesson.steps) == 8


def test_copy_works_over_plain_http(browser, url, monkeypatch):
    """The browser takes the test's own server for another machine, by a name that only it knows."""
    rules = ["--host-resolver-rules=MAP classroom.test 127.0.0.1", "--no-proxy-server"]
    monkeypatch.setattr(driver, "_QUIET", driver._QUIET + rules)
    address = url.replace("127.0.0.1", "classroom.test")
    with driver.launch_browser(SimpleNamespace(chromium=browser.browser_type)) as elsewhere:
        app = driver.App(elsewhere, address, permissions=[])
        assert app.page.evaluate("navigator.clipboard === undefined")
        dialog = share(app)
        link = copied(app)
        assert link.startswith(address)
        assert scanned(app) == [link]
        expect(dialog).not_to_contain_text(LOCAL)


def test_the_link_and_its_code_open_through_a_strict_proxy(visit, url):
    with proxy_to(url) as proxy:
        app = visit(proxy.url + lesson_query(0))
        for page in ("How SID works", "Explorer"):
            app.page.get_by_role("link", name=page).click()
            app.idle()
        app.settle()
        expect(share(app).get_by_role("button", name="Enlarge the")).to_be_visible()
        link = copied(app)
        assert link.startswith(f"{proxy.url}?w=") and scanned(app) == [link]
        expect(visit(link).role("place")).to_have_text("1/3")


def test_which_addresses_are_local():
    for host in (
        "localhost",
        "LOCALHOST.",
        "a.localhost",
        "127.1.2.3",
        "[::1]",
        "[::ffff:7f00:1]",
        "0.0.0.0",
    ):
        assert addresses.is_local(f"http://{host}:8501/"), host
    for host in ("192.0.2.7", "localhost.test", "notlocalhost", "[2001:db8::7]"):
        assert not addresses.is_local(f"http://{host}:8501/"), host


def test_the_address_to_open_instead_comes_from_the_interfaces_that_are_up(monkeypatch):
    table = {"lo": ["127.0.0.1"], "wifi": ["192.0.2.7", "2001:db8::7", "fe80::1%wifi"], "off": ["192.0.2.8"]}
    entries = {
        name: [
            SimpleNamespace(address=a, family=socket.AF_INET6 if ":" in a else socket.AF_INET) for a in own
        ]
        for name, own in table.items()
    }
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "off") for n in table})
    assert addresses.network_urls("127.0.0.1", 8501, "", False) is None
    assert addresses.network_urls("0.0.0.0", 8501, "", False) == ["http://192.0.2.7:8501"]
    assert addresses.network_urls("::", 8501, "/sid/", True) == ["https://[2001:db8::7]:8501/sid"]
    assert addresses.network_urls("lab.test", 80, "", False) == ["http://lab.test:80"]
    del entries["wifi"]
    assert addresses.network_urls(None, 8501, "", False) == []

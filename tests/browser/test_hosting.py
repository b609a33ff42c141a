"""The app wherever it is served from."""

import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.browser.driver import SIDVIZ, running_app
from tests.browser.proxy import proxy_to
from tests.browser.transfers import transfers
from tests.helpers import ROOT

# Loaded into the server, this stops every look-up of another host before it is made, and writes it down.
WATCH = """
import os, sys

def watch(event, args):
    if event == "socket.getaddrinfo" and args[0] not in (None, "127.0.0.1", "localhost"):
        with open(os.environ["LOOKUPS"], "a") as log:
            print(args[0], file=log)
        raise OSError("blocked")
    if event == "socket.connect" and isinstance(args[1], tuple) and args[1][0] != "127.0.0.1":
        raise OSError("blocked")

sys.addaudithook(watch)
"""


def walk(app):
    app.do("attempt")
    app.scores(0)
    app.page.get_by_role("link", name="How SID works").click()
    expect(app.page.locator(".sv-picture > svg")).to_have_count(12)
    app.page.reload()
    expect(app.page.locator(".sv-picture > svg")).to_have_count(12)
    app.page.get_by_role("link", name="Explorer").click()
    app.scores(0)


def test_behind_a_proxy_that_strips_its_prefix(visit, url):
    with proxy_to(url) as proxy:
        walk(visit(proxy.url))


@pytest.mark.parametrize("file", ["canvas.js", "board.html", "vis-network.min.js", "plotly.min.js"])
def test_a_file_that_fails_to_load_is_reported(visit, url, file):
    with proxy_to(url) as proxy:
        proxy.withheld = file
        notice = visit(proxy.url, ready=False).page.locator(".sv-failed")
        expect(notice).to_be_visible()
        expect(notice).to_contain_text("a file that it needs" if file == "canvas.js" else file)


def test_streamlit_run_under_a_base_path_asks_no_other_host(visit, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WATCH)
    lookups = tmp_path / "lookups"
    flags = ["--server.port={port}", "--server.headless=1", "--server.baseUrlPath=teaching/sid"]
    command = (sys.executable, "-m", "streamlit", "run", ROOT / "app.py", *flags)
    with running_app(*command, env={"PYTHONPATH": str(tmp_path), "LOOKUPS": str(lookups)}) as address:
        handshake = {
            "Connection": "Upgrade",
            "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13",
            "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
            "Origin": "http://elsewhere.invalid",
        }
        connection = HTTPConnection("127.0.0.1", urlsplit(address).port)
        connection.request("GET", "/teaching/sid/_stcore/stream", headers=handshake)
        assert connection.getresponse().status >= 400
        walk(visit(f"{address}/teaching/sid"))
    assert not lookups.exists()


def test_a_reload_fetches_no_library_again(browser, url):
    first, again = transfers(browser, url)
    assert again.size < 200_000 < first.size


def test_300_visits_under_the_limit_of_macos():
    command = ("sh", "-c", 'ulimit -S -n 256 && exec "$@"', "sh", *SIDVIZ)
    with running_app(*command) as address:
        for _ in range(300):
            with connect(
                f"ws{address[4:]}/_stcore/stream", subprotocols=["streamlit"], max_size=None
            ) as line:
                line.send(BackMsg(rerun_script={}).SerializeToString())
                kinds = set()
                while "script_finished" not in kinds:
                    message = ForwardMsg.FromString(line.recv(20))
                    kinds |= {message.WhichOneof("type"), message.delta.new_element.WhichOneof("type")}
                assert "bidi_component" in kinds and "exception" not in kinds

"""Starting the app and a browser, and working the board as a person would. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from sidviz.board import storage
from sidviz.board.state.examples import example_focus, example_workspace

expect.set_options(timeout=20_000)
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
SIDVIZ = Path(sys.executable).with_name("sidviz"), "--no-browser", "--port={port}"
_SHELL = "chromium-headless-shell"  # The quickest, as it builds no window around each new visitor.
_BROWSERS = (_SHELL, "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch_browser(playwright):
    """Chromium from PATH, else installed now. None if there is none to be had."""

    def on_path():
        return next(filter(None, map(shutil.which, _BROWSERS)), None)

    if not on_path() and shutil.which("apt-get") and os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        subprocess.run(["apt-get", "install", "-y", "-qq", _SHELL], check=False)
    if not on_path() and not Path(playwright.chromium.executable_path).exists():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
    path = on_path() or playwright.chromium.executable_path
    args = [*_QUIET, "--font-render-hinting=none"]  # Or the shell rounds the width of each letter.
    return playwright.chromium.launch(executable_path=path, args=args) if Path(path).exists() else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running_app(*command, port=None, env=None):
    """The address of a server on loopback, started outside the checkout. `{port}` is filled in.

    Without a command it opens on the paper's H2, whose scores the tests know.
    """
    port = port or free_port()
    command = command or (*SIDVIZ, "open", "h2.json")
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "w+") as log:
        Path(folder, "h2.json").write_text(storage.to_json(example_workspace("h2"), example_focus("h2")))
        words = [str(word).replace("{port}", str(port)) for word in command]
        process = subprocess.Popen(words, cwd=folder, stdout=log, stderr=log, env=os.environ | (env or {}))
        try:
            deadline = time.monotonic() + 90
            while True:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                    break
                assert process.poll() is None and time.monotonic() < deadline, Path(log.name).read_text()
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()
        assert "Traceback" not in (output := Path(log.name).read_text()), output


class App:
    def __init__(self, browser, url, *, ready=True, **options):
        usual = {
            "viewport": {"width": 1366, "height": 768},
            "permissions": ["clipboard-read", "clipboard-write"],
        }
        self.context = browser.new_context(**usual | options)
        self.page = self.context.new_page()
        self.problems = []
        self.context.on("request", self._check_request)
        self.page.on("pageerror", lambda error: self.problems.append(error.stack))
        self.page.goto(url)
        if ready:
            self.settle()

    def _check_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "file") and (
            address.hostname != "127.0.0.1" or address.path == "/x"
        ):
            self.problems.append(f"request to {request.url}")

    def settle(self):
        self.page.wait_for_selector('.sv-board[aria-busy="false"]', timeout=60_000)
        drawn = '.sv-heatmap.sv-empty, .sv-heatmap[aria-busy="false"] .nsewdrag'
        self.page.wait_for_selector(drawn, state="attached", timeout=60_000)
        self.idle()

    def idle(self):
        if self.page.locator(".stApp").count():
            self.page.wait_for_selector('[data-test-script-state="notRunning"]', timeout=120_000)

    def role(self, name):
        return self.page.locator(f'[data-role="{name}"]')

    def scores(self, sid, shd=None, dne=None):
        for name, value in (("SID", sid), ("SHD", shd), ("DNE", dne)):
            if value is not None:
                expect(self.role(f"{name}-value")).to_have_text(str(value))
        self.settle()

    def do(self, action, value=None):
        """Presses one of the board's buttons, first opening whatever it is behind."""
        selector = f'[data-do="{action}"]' + (f'[data-with="{value}"]' if value else "")
        if (
            action != "all_tools"
            and self.page.locator(f".sv-plain .sv-for-large:is({selector}, :has({selector}))").count()
        ):
            self.do("all_tools")
        if (menu := self.page.locator(f".sv-menu:not([open]):has({selector}) > summary")).count():
            menu.click()
        self.page.locator(f"{selector}:visible").click()

    def button(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).last.click()

    def section(self, name):
        self.page.locator(".st-key-section").get_by_text(name, exact=True).click()
        self.idle()
        self.page.wait_for_timeout(500)  # The page then scrolls to it, which would close a list that is open.
        self.page.locator(".st-key-section").hover(trial=True)

    def canvas(self, side, script):
        return self.page.locator(f'[data-canvas="{side}"]').evaluate(
            f"(box) => {{ const c = box.canvas; return {script}; }}"
        )

    def names(self):
        return self.canvas("truth", "c.graph.nodes.map((node) => node.name)")

    def row_names(self):
        return self.page.locator(".sv-axes > :first-child > .sv-row").all_text_contents()

    def positions(self, side="truth"):
        return self.canvas(side, "c.graph.nodes.map((node) => [node.name, node.x, node.y])")

    def haloed(self, side, halo):
        ends = self.canvas(
            side, f"c.graph.edges.filter((e) => e.halo === '{halo}').map((e) => [e.from, e.to])"
        )
        return {frozenset(end[2:] for end in pair) for pair in ends}

    def spot(self, side, across, down):
        box = self.page.locator(f'[data-canvas="{side}"]').bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def node(self, side, name):
        point = self.canvas(side, f"c.network.canvasToDOM(c.graph.nodes[{self.names().index(name)}])")
        left, top = self.spot(side, 0, 0)
        return left + point["x"], top + point["y"]

    def edge(self, side, a, b):
        (x1, y1), (x2, y2) = self.node(side, a), self.node(side, b)
        return (x1 + x2) / 2, (y1 + y2) / 2

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def cell(self, i, j):
        place = self.role("heatmap").evaluate("(box, cell) => box.heatmap.place(cell)", [i, j])
        return place["x"], place["y"]

    def example(self, key):
        self.button("Examples")
        self.page.get_by_role("dialog").get_by_text("Examples", exact=True).click()
        self.page.locator(f".st-key-example-{key} button:visible").click()
        self.closed()

    def closed(self):
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        self.settle()

    def upload(self, side, file):
        column = self.page.locator(f".st-key-file-{side}")
        column.locator("input[type=file]").set_input_files(file)
        expect(column.get_by_role("button", name="Remove").first).to_be_visible()
        expect(column.locator("input[type=file]")).to_have_count(0)
        self.idle()

    def open_files(self, true, estimate=None):
        self.button("Open files")
        self.upload("truth", true)
        if estimate:
            self.upload("estimate", estimate)
        self.button("Compare")
        self.closed()

    def drop(self, side, *files):
        """Drags files from the desktop to a graph."""
        x, y = self.spot(side, 0.5, 0.5)
        data = {"items": [], "files": list(map(str, files)), "dragOperationsMask": 1}
        line = self.context.new_cdp_session(self.page)
        for kind in ("dragEnter", "dragOver", "drop"):
            line.send("Input.dispatchDragEvent", {"type": kind, "x": x, "y": y, "data": data})

    def type_into(self, box, text):
        """Replaces what the box holds, key by key."""
        box.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.press("Backspace")
        self.page.keyboard.type(text)

    def copy(self, text):
        """Puts text on the clipboard, as another program would."""
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)

    def text(self, side):
        return self.page.locator(f'textarea[name="{side}"]').input_value()

    def type_graphs(self, **texts):
        if self.role("texts").is_hidden():
            self.do("text")
        for side, text in texts.items():
            self.type_into(self.page.locator(f'textarea[name="{side}"]'), text)
        self.button("Apply", self.role("texts"))
        self.settle()

    def download(self, name):
        # A run that is still under way replaces the button's file, and Streamlit then forgets the click.
        self.page.get_by_role("button", name=name).last.wait_for()
        self.page.wait_for_timeout(300)
        self.idle()
        with self.page.expect_download() as saving:
            self.button(name)
        return saving.value.path()

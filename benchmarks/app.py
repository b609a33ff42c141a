"""Latency of the running app, on loopback. Run with `python -m benchmarks.app`."""

import asyncio
import itertools
import json
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import websockets
from playwright.sync_api import Browser, Locator, Page, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import sidviz
from benchmarks.engine import with_edges
from sidviz.board import storage
from sidviz.board.state import workspace
from sidviz.board.state.focus import Focus
from sidviz.formats.common.matrices import plain_graph
from tests.browser.driver import App, launch_browser, running_app

REPEATS = 20
VISITORS = 30
EMPTY_APP = (
    *(sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("empty_app.py")),
    *("--server.port={port}", "--server.address=127.0.0.1", "--server.headless=1"),
    *("--browser.gatherUsageStats=0", "--runner.postScriptGC=0", "--server.fileWatcherType=none"),
)

# From the release of the mouse button to the first frame after the board has shown Python's answer.
STOPWATCH = """() => {
  const board = document.querySelector(".sv-board");
  window.elapsed = new Promise((resolve) => window.addEventListener("pointerup", ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      if (board.ariaBusy === "true") return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    observer.observe(board, { attributeFilter: ["aria-busy"] });
  }, { once: true }));
}"""


# From the release of the mouse button: whether the heatmap's marker has moved by the next frame.
MARKED = """() => {
  const marker = document.querySelector(".sv-marker"), before = marker.style.cssText;
  window.marked = new Promise((resolve) => window.addEventListener("pointerup", () => {
    requestAnimationFrame(() => resolve(marker.style.cssText !== before));
  }, { once: true }));
}"""


def report(name: str, times: list[float], floors: Sequence[float] = ()) -> None:
    median, tail = statistics.median(times), np.percentile(times, 95)
    line = f"{name}: median {median:.0f} ms, 95th percentile {tail:.0f} ms, of {len(times)}"
    if floors:
        floor = statistics.median(floors)
        line += f"; empty component {floor:.0f} ms, so {median / floor:.2f}x"
    print(line, flush=True)


def timed(page: Page, gesture: Callable[[], None]) -> float:
    page.wait_for_timeout(300)
    page.evaluate(STOPWATCH)
    gesture()
    return page.evaluate("Promise.race([window.elapsed, new Promise((_, no) => setTimeout(no, 9000))])")


def round_trip(empty: Page) -> float:
    return timed(empty, partial(empty.mouse.click, *middle_of(empty.locator(".sv-board"))))


def middle_of(element: Locator) -> tuple[float, float]:
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def opened(browser: Browser, url: str, pair: list[np.ndarray]) -> App:
    app = App(browser, url)
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.npy") for number in range(2)]
        for path, matrix in zip(paths, pair):
            np.save(path, matrix)
        app.open_files(*paths)
    app.scores(sidviz.sid(*pair))
    return app


def clicks(browser: Browser, url: str, empty: Page, size: int, edges: int) -> None:
    rng = np.random.default_rng(size)
    pair = [with_edges(rng, size, edges) for _ in range(2)]
    app, c = opened(browser, url, pair), sidviz.compare(*pair)
    app.do("order", "listed")
    app.settle()
    corner = min(size, 60) - 5
    app.drag(app.cell(1, 1), app.cell(corner, corner))  # Zoom in, so that a cell is wider than a pixel.
    app.page.wait_for_timeout(1500)
    zoom, times, floors = app.cell(5, 5), [], []
    cells = 5 + rng.permutation(np.argwhere(c.wrong[5 : corner - 4, 5 : corner - 4]))[:REPEATS]
    for i, j in cells.tolist():
        app.page.evaluate(MARKED)
        times.append(timed(app.page, partial(app.page.mouse.click, *app.cell(i, j))))
        path = c.explain(str(i), str(j)).paths[0]
        assert app.page.evaluate("window.marked")
        assert app.haloed("truth", "path") == set(map(frozenset, itertools.pairwise(path)))
        floors.append(round_trip(empty))
    assert app.cell(5, 5) == zoom
    report(f"Click to explanation, {size:,} nodes and {edges:,} edges", times, floors)
    app.context.close()


def edits(browser: Browser, url: str, empty: Page) -> None:
    rng = np.random.default_rng(1)
    pair = [with_edges(rng, 40, 60) for _ in range(2)]
    app = opened(browser, url, pair)
    app.do("lens", "whole")
    app.do("tool", "draw")
    app.settle()
    times, floors = [], []
    for _ in range(REPEATS):
        a, b = rng.choice(40, 2, replace=False)
        pair[1][a, b], pair[1][b, a] = 1, 0
        app.do("fit")
        ends = [app.node("estimate", str(node)) for node in (a, b)]
        times.append(timed(app.page, partial(app.drag, *ends)))
        assert app.role("SID-value").inner_text() == sidviz.compare(*pair).sid_text
        floors.append(round_trip(empty))
    report("Edit to new score, 40 nodes and 60 edges, all drawn", times, floors)
    app.context.close()


async def visit(url: str, seed: int, pause: float) -> list[float]:
    """One visitor with graphs of their own, speaking Streamlit's protocol as the page does."""
    rng = np.random.default_rng(seed)
    w = workspace.from_graphs(*(plain_graph(with_edges(rng, 20, 30)) for _ in range(2)))
    request = BackMsg()
    request.rerun_script.query_string = f"w={storage.to_link(w, Focus())}"
    async with websockets.connect(f"ws{url[4:]}/_stcore/stream", max_size=None) as socket:

        async def board() -> tuple[str, dict[str, Any]]:
            await socket.send(request.SerializeToString())
            while True:
                element = ForwardMsg.FromString(await asyncio.wait_for(socket.recv(), 60)).delta.new_element
                assert not element.HasField("exception"), element.exception.message
                if element.bidi_component.id.endswith("board"):
                    return element.bidi_component.id, json.loads(element.bidi_component.json)["board"]

        state = request.rerun_script.widget_states.widgets
        widget, data = await board()
        times = []
        for number in range(1, REPEATS + 1):
            await asyncio.sleep(rng.uniform(0, 2 * pause))
            a, b = rng.choice(w.nodes, 2, replace=False).tolist()
            edit = {"side": "estimate", "a": a, "b": b, "mark": "->"}
            log = {
                "session": data["session"],
                "client": "page",
                "events": [{"number": number, "type": "edge", "details": edit}],
                "held": {},
            }
            del state[:]
            state.add(id=widget, json_value=json.dumps({"log": log}))
            start = time.perf_counter()
            _, data = await board()
            times.append(1000 * (time.perf_counter() - start))
            w = workspace.set_edge(w, "estimate", a, b, "->")
            assert data["acknowledged"] == {"page": number}
            assert data["scores"][0]["value"] == sidviz.compare(w.truth, w.estimate).sid_text
    return times


async def classroom(url: str, pause: float) -> None:
    results = await asyncio.gather(
        *(visit(url, seed, pause) for seed in range(VISITORS)), return_exceptions=True
    )
    errors = [result for result in results if isinstance(result, BaseException)]
    times = [each for result in results if isinstance(result, list) for each in result]
    report(
        f"{VISITORS} visitors, an edit every {pause:g} s each, {len(errors)} "
        f"errors {errors[:1] or ''}".strip(),
        times,
    )


def main() -> None:
    with running_app() as url:
        with running_app(*EMPTY_APP) as empty_url, sync_playwright() as playwright:
            browser = launch_browser(playwright)
            empty = browser.new_page(viewport={"width": 1366, "height": 768})
            empty.goto(empty_url)
            empty.wait_for_selector('.sv-board[aria-busy="false"]')
            clicks(browser, url, empty, 40, 60)
            edits(browser, url, empty)
            clicks(browser, url, empty, 1000, 10_000)
        for pause in (3, 0):
            asyncio.run(classroom(url, pause))


if __name__ == "__main__":
    main()

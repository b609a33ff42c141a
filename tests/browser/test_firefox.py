"""One short walk in Firefox, through Marionette, which sends real keys and pointer moves."""

import shutil
from itertools import permutations

import pytest

import sidviz
from tests.browser.driver import free_port
from tests.helpers import REAL, needs_shared
from tests.tools import require_tool

marionette = pytest.importorskip("marionette_driver", exc_type=ImportError)
By, Wait, keys = marionette.By, marionette.Wait, marionette.keys

NODE = """
const box = document.querySelector(`[data-canvas="${arguments[0]}"]`), { canvas } = box;
const { x, y } = canvas.network.canvasToDOM(canvas.graph.nodes.find((node) => node.name === arguments[1]));
return [box.getBoundingClientRect().left + x, box.getBoundingClientRect().top + y];
"""
CELL = """
const { x, y } = document.querySelector(".sv-heatmap").heatmap.place([...arguments]);
return [x, y];
"""


@pytest.fixture
def firefox(tmp_path):
    # Nothing but loopback can be reached: the rest goes to a proxy that is not there.
    closed = {"network.proxy.type": 1}
    for scheme in ("http", "ssl"):
        closed |= {f"network.proxy.{scheme}": "127.0.0.1", f"network.proxy.{scheme}_port": free_port()}
    driver = marionette.marionette.Marionette(
        port=free_port(),
        bin=shutil.which("firefox-esr") or require_tool("firefox"),
        headless=True,
        prefs=closed,
        gecko_log=str(tmp_path / "log"),
        workspace=str(tmp_path),
    )
    driver.start_session()
    driver.set_window_rect(width=1366, height=860)
    driver.timeout.implicit = 30
    yield driver
    driver.cleanup()


def test_load_type_draw_and_click_a_cell(firefox, url):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def wait_for(role, text):
        Wait(firefox, 60).until(lambda _: text in find(f'[data-role="{role}"]').text, message=text)

    def press(script, *stops):
        points = [map(round, firefox.execute_script(script, stop, sandbox=None)) for stop in stops]
        mouse = firefox.actions.sequence("pointer", "mouse").pointer_move(*points[0]).pointer_down()
        for point in points[1:]:
            mouse.pointer_move(*point, duration=100)
        mouse.pointer_up().perform()

    firefox.navigate(url)
    wait_for("SID-value", "8")
    find(".sv-axes .sv-row")
    find('[data-do="text"]').click()
    for side, text in (("truth", "z -> x -> y; z -> y"), ("estimate", "x -> y; z")):
        box = find(f'textarea[name="{side}"]')
        box.click()
        box.send_keys(keys.Keys.CONTROL, "a")
        box.send_keys(text + "!", keys.Keys.BACK_SPACE)
    box.send_keys(keys.Keys.CONTROL, keys.Keys.RETURN)
    wait_for("SHD-value", "2")
    find('[data-do="tool"][data-with="draw"]').click()
    press(NODE, ["estimate", "z"], ["estimate", "y"])
    wait_for("SHD-value", "1")
    wait_for("SID-value", "2")
    find('.sv-heatmap[aria-busy="false"]')
    press(CELL, [1, 2])
    wait_for("explanation", "x ← z → y open")


@needs_shared
def test_the_offline_page_explains_every_pair(firefox, tmp_path):
    files = ("tetrad/asia_true_dag.txt", "causallearn/asia_pc.txt")
    c = sidviz.compare(*(sidviz.read_graph(REAL / name) for name in files))
    c.save_page(tmp_path / "page.html")
    firefox.navigate((tmp_path / "page.html").as_uri())
    firefox.find_element(By.CSS_SELECTOR, ".sv-axes .sv-row")
    assert firefox.find_element(By.CSS_SELECTOR, '[data-role="SID-value"]').text == "13 to 31"
    shown = firefox.find_element(By.CSS_SELECTOR, '[data-role="explanation"]')
    for i, j in permutations(range(len(c.nodes)), 2):
        point = map(round, firefox.execute_script(CELL, [i, j], sandbox=None))
        firefox.actions.sequence("pointer", "mouse").pointer_move(*point).click().perform()
        assert shown.text == c.explain(c.nodes[i], c.nodes[j]).text

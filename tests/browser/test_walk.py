"""The main job, from two files to a mended estimate. It is the one browser test in `make test`."""

from playwright.sync_api import expect

import sidviz
from tests.helpers import ROOT


def test_open_two_files_see_why_a_pair_is_wrong_and_correct_it(app):
    files = ROOT / "assets/samples/truth.txt", ROOT / "assets/samples/estimate_edges.csv"
    comparison = sidviz.compare(*files)
    app.open_files(*files)
    app.scores(comparison.sid_lower, comparison.shd, comparison.dne)
    app.page.mouse.click(*app.cell(*map(comparison.nodes.index, ("watering", "growth"))))
    expect(app.role("why")).to_contain_text(comparison.explain("watering", "growth").text)
    assert app.haloed("truth", "path") == {frozenset(("watering", "sun")), frozenset(("sun", "growth"))}
    best = comparison.repairs()[0]
    app.button(str(best))
    app.button("Apply this correction")
    app.scores(best.sid_after, comparison.shd - 1)

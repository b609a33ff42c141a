import csv
import re
from dataclasses import replace
from html import unescape
from itertools import pairwise

import numpy as np
import pytest

import sidviz
from sidviz import Graph
from sidviz.board.state.focus import Focus
from sidviz.board.state.session import Session
from sidviz.board.state.workspace import Workspace, from_graphs
from sidviz.figures.charts import sid_against_shd
from sidviz.figures.report import report_html
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run, sid_row
from sidviz.ui.below_board import repairs
from sidviz.ui.dialogs import downloads, pictures
from tests.helpers import RTL_NAMES, bare_rtl, gadjid_sid, random_matrix


def table(make, c):
    return list(csv.reader(make(c, "best", lambda _: None).decode("utf-8-sig").splitlines()))


def reversed_chain(names):
    links = list(pairwise(names))
    return sidviz.compare(Graph(names, links), Graph(names, [link[::-1] for link in links]))


def test_a_large_table_is_cut_and_says_so_first(monkeypatch):
    monkeypatch.setattr(downloads, "MAX_ROWS", 150)
    c = reversed_chain([f"n{k}" for k in range(80)])
    assert "the first 150 of 6,320" in downloads.wrong_pairs_omissions(c, "best")
    _, *rows = table(downloads.wrong_pairs_csv, c)
    assert len(rows) == 150
    for i, j, _, _, path in rows:
        i, j = int(i[1:]), int(j[1:])
        whole = [f"n{k}" for k in (range(i, j + 1) if i < j else range(i, j - 1, -1))]
        link = " → " if i < j else " ← "
        ends = f"{link.join(whole[:15])} …{link}{link.join(whole[-14:])}"
        assert path == (link.join(whole) if len(whole) <= 30 else ends)


def test_a_small_table_is_whole():
    c = reversed_chain([f"n{k}" for k in range(30)])
    rows = table(downloads.wrong_pairs_csv, c)[1:]
    assert len(rows) == 870 and "…" not in str(rows) and not downloads.wrong_pairs_omissions(c, "best")


def test_a_large_adjustment_set_says_how_much_is_left_out():
    causes = [f"n{k}" for k in range(40)]
    c = sidviz.compare(Graph([*causes, "x"], [("x", "n0")]), Graph(directed=[(n, "x") for n in causes]))
    sets = {row[3] for row in table(downloads.wrong_pairs_csv, c) if row[0] == "x"}
    assert sets == {"; ".join([*causes[:30], "… 10 more"])}


@pytest.mark.parametrize("seed", range(12))
def test_listed_paths_and_the_matrix_agree_with_the_explanations(seed):
    rng = np.random.default_rng(seed)
    true, estimate = (random_matrix(rng, 10, 0.15 + 0.03 * seed) for _ in range(2))
    c = sidviz.compare(true, estimate)
    header, *rows = table(downloads.verdicts_csv, c)
    verdicts = {(row[0], j): cell for row in rows for j, cell in zip(header[1:], row[1:]) if cell}
    assert len(verdicts) == 90
    wrong = {pair: reason for pair, reason in verdicts.items() if reason != "correct"}
    assert len(wrong) == gadjid_sid(true, estimate)
    for i, j, reason, _, path in table(downloads.wrong_pairs_csv, c)[1:]:
        e = c.explain(i, j)
        assert (reason, tuple(re.split(" [→←] ", path))) == (e.reason, e.paths[0])
        assert wrong.pop((i, j)) == reason
    assert not wrong


def test_right_to_left_names_are_isolated_in_paths_but_not_in_name_columns():
    c = reversed_chain(RTL_NAMES)
    for i, j, _, adjusted, path in table(downloads.wrong_pairs_csv, c)[1:]:
        assert {i, j, adjusted} <= {*RTL_NAMES, ""} and not bare_rtl(path)
    report = report_html(RTL_NAMES[0], [(RTL_NAMES[1], c), (RTL_NAMES[2], c)])
    assert not bare_rtl(re.sub("<svg.*?</svg>", "", report, flags=re.DOTALL))
    study = ScoredRuns.of([Run(labels={"estimate": RTL_NAMES[0]})], [sid_row(c)], Options())
    assert not bare_rtl(sid_against_shd(study).data[0].hovertext)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("", "x.csv"),
        ("alarm_pc.txt (edited)", "alarm_pc-edited-x.csv"),
        ("alpha 0.05", "alpha-0.05-x.csv"),
        ("../<b>\n.csv", "b-x.csv"),
    ],
)
def test_downloads_are_named_after_the_estimate(title, name):
    assert pictures.file_name(Workspace(titles=("truth.txt", title)), "x.csv") == name


def test_the_report_opens_on_the_chosen_view_under_the_names_of_the_files():
    c = reversed_chain([f"n{k}" for k in range(20)])
    workspace = replace(from_graphs(c.true, c.estimate), titles=("<i>.bif", RTL_NAMES[0]))
    now = Session(workspace, Focus(("n3", "n5"), lens="pair", overlay=True)).snapshot()
    report = pictures.report(now, lambda _: None)
    chosen, whole = report.split("The whole graphs")
    assert (
        chosen.count("<svg") == 1
        and "of 20 nodes" in chosen
        and c.explain("n3", "n5").text in unescape(chosen)
    )
    assert ">n19<" in whole and ">n19<" not in chosen
    assert "<i>" not in report and "&lt;i&gt;.bif" in chosen and not bare_rtl(report)


@pytest.mark.parametrize("seed", range(8))
def test_the_curve_takes_both_bounds_to_zero(seed):
    rng = np.random.default_rng(seed)
    true = random_matrix(rng, 7, 0.35)
    # The class of the truth has nothing to correct in its best extension.
    c = sidviz.compare(true, sidviz.cpdag(random_matrix(rng, 7, 0.35) if seed % 2 else true))
    steps = repairs.curve(c, lambda _: None)
    assert steps[0][1:3] == (c.sid_lower, c.sid_upper) and steps[-1][1:3] == (0, 0)
    assert len(steps) == 1 + c.shd

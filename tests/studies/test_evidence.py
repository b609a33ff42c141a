"""Direction and coding are judged over a method's runs, and what is merged is true of each of them."""

import warnings

import numpy as np
import pytest

from sidviz import GraphWarning, as_graph, compare, compare_many, compare_runs
from sidviz.studies.conclusions.remarks import remarks
from tests.helpers import random_matrix


def said(runs):
    return remarks(compare_runs(runs)._results)


def test_tiny_graphs_that_fit_better_transposed_by_chance_are_no_doubt():
    rng = np.random.default_rng(0)
    runs = [
        {
            "true": random_matrix(rng, 4, 0.5),
            "estimate": random_matrix(rng, 4, 0.4),
            "method": f"m{k % 3}",
            "seed": k,
        }
        for k in range(600)
    ]
    with warnings.catch_warnings(action="error"):
        assert compare_runs(runs).table.notes.str.contains("transposed").sum() > 20


def test_among_thousands_of_runs_chance_is_no_doubt_but_a_transposed_truth_is():
    rng = np.random.default_rng(1)
    true, *guesses = (random_matrix(rng, 20, 0.21) for _ in range(20_001))
    with warnings.catch_warnings(action="error"):
        study = compare_many(true, np.array(guesses))
    assert study.table.notes.str.contains(r"1\d of 1\d shared arrows").any()
    with pytest.warns(GraphWarning, match="1 of 20,001 runs fit better transposed"):
        compare_many(true, np.array([*guesses, true.T]))


def runs_of(turned_methods, turned_truth=False):
    rng, runs = np.random.default_rng(1), []
    for seed in range(6):
        true = random_matrix(rng, 10, 0.4)
        for method in ("pc", "ges", "lingam"):
            estimate = true * (rng.random(true.shape) < 0.8)
            estimate = estimate.T if method in turned_methods else estimate
            runs.append(
                {
                    "true": true.T if turned_truth else true,
                    "estimate": estimate,
                    "method": method,
                    "seed": seed,
                }
            )
    return runs


def test_a_method_that_runs_the_other_way_is_one_doubt_with_its_remedy():
    (remark,) = said(runs_of(["lingam"]))
    assert remark.text.startswith("6 of 6 runs of lingam fit better transposed")
    assert (remark.scope, remark.side) == (("method", "lingam"), "estimate")
    assert remark.remedies == [{"direction": "column-to-row"}]


def test_if_every_method_seems_turned_the_truth_is_doubted():
    (remark,) = said(runs_of([], turned_truth=True))
    assert (remark.scope, remark.side) == (None, "true")


def saved(tmp_path, matrices):
    for name, matrix in matrices.items():
        np.savetxt(tmp_path / name, matrix, "%d")
    true = np.eye(3, k=1)
    return [{"true": true, "estimate": tmp_path / name, "method": name[:-1]} for name in matrices]


MARKS = np.array([[0, -1, 0], [1, 0, -1], [0, 1, 0]])
CIRCLES = np.array([[0, 2, 0], [2, 0, 2], [0, 2, 0]])
LINES = CIRCLES // 2


def test_a_coding_that_a_file_leaves_open_is_that_of_the_methods_other_files(tmp_path):
    runs = saved(
        tmp_path, {"fci1": MARKS, "fci2": CIRCLES, "fci3": LINES, "pc1": LINES, "pc2": np.eye(3, k=1)}
    )
    study = compare_runs(runs)
    assert study.table.kind.tolist() == ["DAG", "PAG", "ADMG", "CPDAG", "DAG"]
    assert (
        study.comparison(1).scores()
        == compare(runs[0]["true"], as_graph(CIRCLES, coding="causal-learn")).scores()
    )
    assert not [remark for remark in said(runs) if remark.is_doubt]


def test_a_run_of_miic_without_an_arrow_has_the_coding_of_its_others(tmp_path):
    runs = saved(tmp_path, {"miic1": 2 * (np.eye(3, k=1) - np.eye(3, k=-1)), "miic2": 6 * LINES})
    arrays = [run | {"estimate": np.loadtxt(run["estimate"])} for run in runs]
    for given in (runs, arrays):
        assert compare_runs(given).table.kind.tolist() == ["DAG", "ADMG"]


def test_one_plain_matrix_shows_that_the_files_are_not_all_from_one_tool(tmp_path):
    runs = saved(tmp_path, {"any1": MARKS, "any2": LINES, "any3": np.eye(3, k=1)})
    assert compare_runs(runs).table.kind.tolist() == ["DAG", "CPDAG", "DAG"]


def test_notes_that_name_different_codings_are_not_merged(tmp_path):
    pag = np.array([[0, 2, 0], [3, 0, 2], [0, 3, 0]])
    texts = [
        each.text
        for each in said(saved(tmp_path, {"a1": MARKS, "a2": MARKS, "b1": pag}))
        if each.kind == "coding"
    ]
    assert [("2 runs of a" in text, "causal-learn" in text) for text in texts] == [
        (True, True),
        (False, False),
    ]

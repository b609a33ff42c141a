"""The containers that people really pass, and what they go on to do with them."""

import os
import signal
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from sidviz import GraphError, GraphWarning, compare, compare_many, compare_runs, parse_graph
from sidviz.studies.conclusions.grouping import usual_grouping
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring

CHAIN = np.eye(3, k=1)
ESTIMATES = [CHAIN, np.diag([1, 0], 1), 0 * CHAIN]
SHDS = [0, 1, 2]


def refill(container, matrix):
    if isinstance(container, nx.DiGraph):
        container.clear_edges()
        container.add_edges_from(np.argwhere(matrix).tolist())
    elif isinstance(container, pd.DataFrame):
        container.iloc[:] = matrix
    else:
        container[:] = matrix.tolist() if isinstance(container, list) else matrix
    return container


REUSED = [np.array, np.matrix, np.ndarray.tolist, pd.DataFrame, nx.DiGraph, scipy.sparse.lil_array]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("make", REUSED)
def test_a_generator_may_reuse_its_container(make):
    box, run = make(CHAIN), {}

    def runs(side):
        for matrix in ESTIMATES:
            run.update({"true": CHAIN, "estimate": CHAIN, side: refill(box, matrix)})
            yield run

    studies = (
        compare_many(CHAIN, (refill(box, each) for each in ESTIMATES)),
        *map(compare_runs, map(runs, ("true", "estimate"))),
    )
    for study in studies:
        assert study.table.shd.tolist() == [study.comparison(row).shd for row in range(3)] == SHDS


def test_a_series_with_a_repeated_index_keeps_every_run():
    table = compare_many(CHAIN, pd.Series(ESTIMATES, ["pc", "pc", "ges"])).table
    assert (table.estimate.tolist(), table.shd.tolist()) == (["pc", "pc", "ges"], SHDS)


def mean_shd(estimates, weights):
    return compare_many(CHAIN, estimates, weights=weights).summary()["shd", "mean"].item()


def test_weights_go_by_their_labels():
    labelled, weights = dict(zip("abc", ESTIMATES)), pd.Series({"c": 3, "a": 1, "b": 0})
    for estimates in (labelled, pd.Series(labelled)):
        assert mean_shd(estimates, weights) == mean_shd(estimates, weights.to_dict()) == 1.5
    assert (
        mean_shd(labelled, pd.Series([1, 0, 3]))
        == mean_shd(ESTIMATES, pd.Series([1, 0, 3], [7, 8, 9]))
        == 1.5
    )
    with pytest.warns(GraphWarning, match="by their index"):
        assert mean_shd(np.array(ESTIMATES), pd.Series([3, 1, 0], [2, 0, 1])) == 1.5
    with pytest.raises(GraphError, match="one weight for each label"):
        mean_shd(labelled, pd.Series({"x": 3, "a": 1, "b": 0}))


@pytest.mark.parametrize(("shift", "kind"), [(40, float), (700, float), (-700, float), (20, np.float32)])
def test_huge_and_tiny_weights_are_proportions(shift, kind):
    logs = np.array([0.0, 1.0, 0.5])
    found = compare_many(CHAIN, ESTIMATES, weights=np.exp(logs + shift).astype(kind)).summary()["shd", "sd"]
    assert found.item() == pytest.approx(np.cov(SHDS, aweights=np.exp(logs)) ** 0.5)


def test_the_named_index_of_a_frame_gives_labels_and_its_gaps_choose_nothing():
    frame = pd.DataFrame(
        {
            "method": ["rows", "columns"],
            "true": [CHAIN] * 2,
            "estimate": [CHAIN, CHAIN.T],
            "estimate_direction": [None, "column-to-row"],
        }
    )
    study = compare_runs(frame.set_index("method"))
    assert study.table.shd.tolist() == [0, 0] and study.table.estimate_direction[1] == "column-to-row"
    assert usual_grouping(study._results) == ["method"]
    with pytest.raises(GraphError, match="Run 0: estimate_direction is one of"):
        compare_runs(frame.assign(estimate_direction="up"))


@pytest.fixture
def two_folders(tmp_path, monkeypatch):
    for folder, text in (("one", "a -> b"), ("two", "b -> a")):
        (tmp_path / folder).mkdir()
        for name, content in (("true", "a -> b"), ("e1", text), ("e2", text)):
            (tmp_path / folder / name).write_text(content)
    monkeypatch.chdir(tmp_path / "one")
    return [{"true": "true", "estimate": name} for name in ("e1", Path("e2"))]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_is_fixed_when_it_is_scored(two_folders, jobs):
    first = compare_runs(two_folders, jobs=jobs)
    os.chdir("../two")
    second = compare_runs(two_folders, jobs=jobs)
    assert (first.table.shd.tolist(), second.table.shd.tolist()) == ([0, 0], [1, 1])
    assert first.comparison(0).shd == 0 and second.mistakes().runs.tolist() == [2]
    Path("e2").write_text("a -> b")
    for use in (second.mistakes, second.wrong_share, lambda: second.comparison(1)):
        with pytest.raises(GraphError, match="e2 has changed since it was scored"):
            use()


def test_a_table_of_a_study_can_be_edited_and_scored_again(two_folders):
    Path("e2").write_text("0 0\n1 0")
    table = compare_runs(two_folders, match="position").table.assign(
        estimate_direction=[None, "column-to-row"]
    )
    assert compare_runs(table).table.shd.tolist() == [0, 0]


class Fatal(Run):
    def row(self, options, truth=None):
        if self.labels["seed"] == 5:
            os.kill(os.getpid(), signal.SIGKILL)
        return super().row(options)


@pytest.mark.slow
def test_a_dead_worker_costs_only_the_runs_that_were_not_finished():
    results = Scoring([Fatal(labels={"seed": seed}) for seed in range(8)], Options()).run(jobs=2)
    assert not results.failed[:2].any() and results.failed[5]
    assert {error.partition(",")[0] for error in results.errors[results.failed]} == {"A worker process died"}


def test_a_stack_in_a_file_or_in_an_archive_is_a_run_for_each_matrix(tmp_path):
    stack = np.array([*ESTIMATES, CHAIN])
    np.save(tmp_path / "first.npy", stack)
    np.save(tmp_path / "last.npy", np.moveaxis(stack, 0, 2))
    np.savez(tmp_path / "run.npz", gs=stack, log_weights=np.zeros(4))
    for estimate in (*tmp_path.iterdir(), stack):
        study = compare_runs([{"true": CHAIN, "estimate": estimate}])
        assert (study.table["sample"].tolist(), study.table.shd.tolist()) == ([0, 1, 2, 3], [*SHDS, 0])
        assert study.comparison(2).shd == 2


def test_hide_missing_hides_the_latents_of_each_run():
    true = parse_graph("u -> a -> c; u -> b; v -> b; v -> c")
    estimates = [parse_graph("a o-o b; a o-o c; v o-> b; v o-> c"), parse_graph("u -> a -> c <-> b <- u")]
    study = compare_many(true, estimates, hide_missing=True)
    for row, (estimate, latent) in enumerate(zip(estimates, "uv")):
        expected = compare(true, estimate, hidden=[latent]).scores()
        assert (
            compare(true, estimate, hide_missing=True).scores() == study.comparison(row).scores() == expected
        )
    assert study.wrong_share().shape == (5, 5) and len(study.mistakes())
    with pytest.warns(GraphWarning, match="hide_missing=True"):
        compare_many(true, estimates)

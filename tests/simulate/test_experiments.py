import math

import numpy as np
import pytest

import sidviz
from sidviz.studies.paper import experiments
from sidviz.studies.paper.published import published
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring


def rows_of(runs, **options):
    results = Scoring(runs, Options()).run(**{"jobs": -1} | options)
    return list(results.records())


def test_sid_counts_the_wrong_linear_effects():
    rows = rows_of(experiments.sid_vs_shd(300, seed=0), jobs=1)
    assert len(rows) == 600
    assert all(row["sid"] == row["wrong_effects"] for row in rows)


@pytest.mark.parametrize("nodes", [5, 20, 40])
def test_rand_agrees_with_the_paper(nodes):
    rows = rows_of(experiments.methods(400, 0, ["RAND"], [nodes], [100]), jobs=1)
    mean, deviation = published(100, nodes, "RAND")["sid_lower"]
    error = deviation * math.sqrt(1 / 100 + 1 / 400)
    assert abs(np.mean([row["sid_lower"] for row in rows]) - mean) < 2.5 * error


def test_a_run_can_be_rebuilt_and_does_not_depend_on_the_others():
    runs = experiments.methods(2, 7, ["GDS", "PC"], [5], [100])
    rows = rows_of(runs, jobs=1)
    assert rows[1::2] == rows_of(experiments.methods(2, 7, ["PC"], [5], [100]), jobs=1)
    assert runs[0].graphs()[0] == runs[1].graphs()[0]
    c = sidviz.compare(*runs[3].graphs())
    assert (c.sid_lower, c.sid_upper, c.shd) == (rows[3]["sid_lower"], rows[3]["sid_upper"], rows[3]["shd"])


@pytest.mark.slow
def test_results_are_the_same_on_one_core_all_cores_and_a_dask_cluster():
    from distributed import LocalCluster

    runs = experiments.methods(4, 1, ["GDS", "CPC", "RAND"], [5], [100]) + experiments.sid_vs_shd(10, 1)
    alone = rows_of(runs, jobs=1)
    assert rows_of(runs) == alone
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert rows_of(runs, scheduler=cluster.scheduler_address) == alone
        assert (
            sum(cluster.get_client().run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
        )

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from sidviz.studies import scoring
from sidviz.ui import launch
from sidviz.ui.common import visitor
from tests.helpers import random_matrix
from tests.studies.real import ESTIMATE, TRUE, write_study


@pytest.fixture
def files():
    estimates = {"e-pc-1": "a -- b -- c", "e-pc-2": "a -> b; c", "e-=x-1": "a <- b -> c", "e-=x-2": "a ->"}
    return {"true": "a -> b -> c", **estimates}


def table(name):
    with open(name, encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def assert_rows_are_those_of_compare(run, rows, flags=""):
    for row in rows:
        _, out, _ = run(f"compare {row['true']} {row['estimate']} --json {flags}")
        alone = json.loads(out)
        assert [row[key] for key in ("sid_lower", "sid_upper", "shd", "dne")] == [
            str(alone[key]) for key in ("sid_lower", "sid_upper", "shd", "dne")
        ]
        assert row["notes"] == " ".join(alone["notes"])


@pytest.mark.slow
def test_a_real_study(run):
    write_study(Path())
    status, out, _ = run(f"study {TRUE} {ESTIMATE} --by method --csv runs.csv --latex t.tex")
    assert status == 0 and [line.split()[:2] for line in out.splitlines()[1:4]] == [
        [m, "6"] for m in ("ges", "lingam", "pc")
    ]
    assert out.count("causal-learn's edge marks") == 1 and "Note in 12 runs" in out
    assert_rows_are_those_of_compare(run, table("runs.csv"))
    assert run("study runs.csv --by method")[1] == out


@pytest.mark.parametrize("flags", ["", "--estimate-direction column-to-row", "--match position"])
@pytest.mark.parametrize(
    "true", ["0 1 0 0\n0 0 1 1\n0 0 0 1\n0 0 0 0", "d -> a -> c -> b <- a", "X2 -> X1 -> X4 -> X3 <- X1"]
)
def test_plain_matrices_give_what_compare_gives(run, true, flags):
    Path("t").write_text(true)
    rng = np.random.default_rng(0)
    for k, (cell, gap) in enumerate([("%d", " "), ("%d", ","), ("%.18e", " "), ("%.1f", "\t")] * 3):
        np.savetxt(f"m{k}", random_matrix(rng, 4, k / 11) if k != 5 else 1 - np.eye(4), cell, gap)
    assert run(f"study t m{{k}} --csv runs.csv {flags}")[0] == 0
    assert_rows_are_those_of_compare(run, table("runs.csv"), flags)


def test_a_run_that_fails_is_a_row_and_is_counted(run):
    status, out, _ = run("study true e-{method}-{seed} --csv runs.csv")
    assert status == 2 and "1 run failed (e-=x-2)" in out
    assert [(row["method"], row["sid_upper"], bool(row["error"])) for row in table("runs.csv")] == [
        ("'=x", "3", False),
        ("'=x", "", True),
        ("pc", "6", False),
        ("pc", "2", False),
    ]


def test_no_input_is_overwritten(run):
    status, _, err = run("study true e-{method}-{seed} --csv e-pc-1")
    assert status == 2 and "e-pc-1" in err and Path("e-pc-1").read_text() == "a -- b -- c"


def test_ctrl_c_keeps_what_is_finished(run, monkeypatch):
    waves = [scoring.rows_of]

    def once(runs, options):
        if not waves:
            raise KeyboardInterrupt
        return waves.pop()(runs, options)

    monkeypatch.setattr(scoring, "rows_of", once)
    status, _, err = run("study true e-{method}-{seed} --csv runs.csv")
    assert status == 130 and "stopped after 1 of 4 runs" in err
    assert [row["error"] for row in table("runs.csv")] == ["", *[scoring.STOPPED] * 3]


def test_open_hands_the_study_to_the_app(run, monkeypatch):
    monkeypatch.setattr(launch, "serve", lambda *_: None)
    monkeypatch.setattr(visitor, "STUDY", None)
    run("study true e-pc-{seed} --by seed --open")
    assert (len(visitor.STUDY[0]), visitor.STUDY[1]) == (2, ["seed"])


@pytest.mark.slow
def test_cores_and_a_cluster_give_the_same_study(run):
    from distributed import LocalCluster

    command = f"study {Path.cwd()}/true {Path.cwd()}/e-{{method}}-{{seed}} --csv"
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for flags in ("--jobs 2", f"--scheduler {cluster.scheduler_address}"):
            assert run(f"{command} {flags}")[1] == run(command)[1]

import csv
import json
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from sidviz.simulate import runner
from sidviz.studies import scoring
from sidviz.ui import launch
from sidviz.ui.common import visitor
from tests.helpers import SHARED, needs_shared, random_matrix, table_rows
from tests.studies.folders import cluttered_four_methods, four_methods_scores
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
    assert status == 0 and [line.split()[:2] for line in out.splitlines()[3:6]] == [
        [m, "6"] for m in ("ges", "lingam", "pc")
    ]
    assert out.count("causal-learn's edge marks") == 1 and "Note: In 12 runs of ges and pc" in out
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
    assert status == 2 and "1 run of =x failed (e-=x-2)" in out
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

    command = f"study {Path.cwd()}/true e-{{method}}-{{seed}} --csv"
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for flags in ("--jobs 2", f"--scheduler {cluster.scheduler_address}"):
            assert run(f"{command} {flags}")[1] == run(command)[1]


CASES = SHARED / "study-cases"


@needs_shared
@pytest.mark.parametrize("row", table_rows(CASES / "EXPECTED.tsv"), ids=lambda row: row["folder"])
def test_the_shared_cases(run, row, tmp_path, monkeypatch):
    monkeypatch.chdir(CASES / row["folder"])
    _, out, err = run(f"study {row['arguments of sidviz study']} --csv {tmp_path}/runs.csv")
    assert row["and the output says"] in out + err
    monkeypatch.chdir(tmp_path)
    run("study runs.csv --csv again.csv" + " --hide-missing" * ("--hide" in row["arguments of sidviz study"]))
    for name in ("runs.csv", "again.csv"):
        for score in filter(row.get, ("sid_lower", "shd")):
            assert [each[score] for each in table(name)] == row[score].split()


@needs_shared
def test_four_methods_need_the_folder_and_the_flags_that_the_doubts_name(run):
    cluttered_four_methods(Path("four"))
    _, out, _ = run("study four")
    flags = re.findall(r" Try (.*)", out)
    assert sorted(flags) == [
        "--estimate-direction lingam:column-to-row",
        "--estimate-threshold lasso:acyclic",
    ]
    status, out, err = run(f"study four {' '.join(flags)} --csv")
    assert status == 0 and err.count("sidviz: ") == 1  # The patterns, and no doubt.
    rows = list(csv.DictReader(out.splitlines()))
    assert {
        row["estimate"][5:]: (int(row["sid_lower"]), int(row["shd"])) for row in rows
    } == four_methods_scores()
    patterns = shlex.split(err.splitlines()[1])[2:]
    assert run(f"study {' '.join(patterns + flags)} --csv")[1] == out


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def test_a_value_before_a_colon_must_be_that_of_one_label(run):
    write({f"m-{n}-{seed}": "0 0 0\n1 0 0\n0 1 0" for n in (1, 5) for seed in (1, 2)})
    command = "study true m-{n}-{seed} --csv runs.csv --estimate-direction"
    assert "n=1: and seed=1:" in run(f"{command} 1:column-to-row")[2]
    assert "No run has a label with the value “pc”" in run(f"{command} pc:column-to-row")[2]
    run(f"{command} seed=1:row-to-column --estimate-direction column-to-row")
    assert [row["shd"] for row in table("runs.csv")] == ["2", "0", "2", "0"]


def test_conflicts_are_dropped_for_one_method_as_its_error_says(run):
    write({"o/pc.txt": "a -- b <-> c", "o/fci.txt": "a o-> b <-> c"})
    assert "Try --other-edges pc:drop or --other-edges pc:undirected" in run("study true o/{method}.txt")[1]
    run("study true o/{method}.txt --other-edges pc:drop --csv runs.csv")
    assert [row["kind"] for row in table("runs.csv")] == ["PAG", "CPDAG"]


def test_a_table_in_a_subfolder_finds_its_own_files_and_no_others(run):
    write({"sub/true": "a -> b -> c", "sub/e-pc-1": "a <- b <- c", "sub/e-pc-2": "a <- b <- c"})
    run("study true e-pc-{seed} --csv sub/runs.csv")
    run("study sub/runs.csv --csv again.csv")
    assert [row["estimate"] for row in table("sub/runs.csv")] == ["e-pc-1", "e-pc-2"]
    assert (
        [row["shd"] for row in table("again.csv")]
        == [row["shd"] for row in table("sub/runs.csv")]
        == ["2", "1"]
    )
    write({"sub/old.csv": "true,estimate,sid_lower\ntrue,e-pc-1,0"})
    assert "files of the same names are also below" in run("study sub/old.csv")[1]


@pytest.mark.parametrize("start", ["", "sep=;\n", "My runs\n\n", "\ufeff"])
def test_a_table_as_people_write_it(run, start):
    write(
        {
            "t/out/x.txt": "a -> b -> c",
            "t/runs.csv": f"{start}Method;TRUE;Estimate\nPC;../true;.\\out\\x.txt\npc;..\\true;./out/x.txt",
        }
    )
    status, out, _ = run("study t/runs.csv")
    assert status == 0 and "differ only in case or in spaces: “PC” and “pc”" in out


def test_a_flag_that_replaces_cells_of_the_table_says_so(run):
    write({"w": "0 .9 .2\n0 0 .9\n0 0 0", "runs.csv": "true,estimate,estimate_threshold\ntrue,w,0.1"})
    assert "replaces 1 cell of the table" in run("study runs.csv --estimate-threshold 0.3 --csv out.csv")[1]
    assert table("out.csv")[0]["shd"] == "0"


def test_when_unsure_nothing_is_scored_and_the_commands_are_offered(run):
    graphs = {"asia": "a -> b -> c", "alarm": "a -> b <- c"}
    write({f"s/{side}/{net}.txt": text for side in ("left", "right") for net, text in graphs.items()})
    status, out, err = run("study s")
    assert (status, out) == (2, "") and "s/left/*.txt: 2 files, read as graphs of 3 nodes" in err
    assert "sidviz study 's/right/{network}.txt' 's/left/{network}.txt'" in err


@pytest.mark.slow
def test_a_cluster_without_workers_gets_one_message(run, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr(runner, "_PATIENCE_SECONDS", 2)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        status, out, _ = run(f"study true e-pc-{{seed}} --scheduler {cluster.scheduler_address}")
    assert status == 2 and out.count("had no worker") == 1


def test_doubts_go_to_standard_error_beside_the_files(run):
    write({"o/lingam_1.txt": "0 0 0\n1 0 0\n0 1 0", "o/pc_1.txt": "a -- b -- c"})
    for flags in ("--latex", "--csv", "--latex t.tex", "--csv t.csv"):
        assert "lingam:column-to-row" in run(f"study true o/{{method}}_{{seed}}.txt {flags}")[2]


@needs_shared
def test_one_run_per_cell_is_not_pooled_and_classes_get_their_fair_shd(run):
    _, out, _ = run(f"study {CASES}/one_run_per_cell")
    assert "network  method" in out and "±" not in out and "pool" not in out
    _, out, _ = run(f"study {CASES}/classes --csv runs.csv")
    assert [(row["method"], row["shd"], row["shd_cpdag"]) for row in table("runs.csv")] == [
        ("fci", "0", ""),
        ("greedy", "1", "1"),
        ("pc", "3", "0"),
    ]
    assert "SHD of CPDAGs compares" in out


def test_every_output_can_be_written_twice_and_the_zip_opens_as_it_was(run):
    flags = "--across method --latex t.tex --figure f.svg --report r.html --save s.zip --shd double"
    for _ in range(2):
        status, out, _ = run(f"study true e-{{method}}-1 --bounds local {flags}")
        assert status == 0
    assert run("study s.zip --across method")[1].partition("\n\n")[2] == out
    assert ElementTree.parse("f.svg").getroot().tag.endswith("svg")
    assert "<script" not in (report := Path("r.html").read_text()) and "<svg" in report and "e-pc-1" in report

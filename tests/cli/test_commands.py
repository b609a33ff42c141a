import csv
import json
import socket

import pytest

from tests.helpers import bare_rtl


@pytest.fixture
def files():
    return {
        "true": "a -> b -> c",
        "class": "a -- b -- c",
        "=odd": "a <- b -> c",
        "broken": "a -> b\n->",
        "conflict": "a <-> b -- c",
        "other": "x -> y -> z",
        "weights": "0,0.9,0\n0,0,0.8\n0.2,0,0",
    }


def test_a_table(run):
    status, out, _ = run("compare true class =odd")
    assert status == 0
    assert [line.split() for line in out.splitlines()[1:]] == [
        ["class", "CPDAG", "0", "to", "6", "2", "0"],
        ["=odd", "DAG", "3", "1", "0"],
    ]


def test_one_bad_file_does_not_stop_the_rest(run):
    status, out, err = run("compare true broken class --json")
    assert (status, err) == (2, "sidviz: broken: Line 2: a name is missing before ->.\n")
    assert json.loads(out)["sid_upper"] == 6
    rows = list(csv.DictReader(run("compare true broken =odd --csv")[1].splitlines()))
    assert [(row["estimate"], row["sid_lower"], bool(row["error"])) for row in rows] == [
        ("broken", "", True),
        ("'=odd", "3", False),
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare missing true", "Cannot open missing"),
        ("compare true conflict", "--other-edges drop"),
        ("compare true other", "--match position"),
        ("compare true other --pair x", "ESTIMATE_NAME=TRUE_NAME"),
        ("compare true class other --pair x", "sidviz: --pair takes"),
        ("compare true class =odd --hidden u", "sidviz: true: Cannot hide “u”"),
        ("compare true class --adjustment minimal", "need a DAG"),
        ("compare true weights --threshold -1", "zero or more"),
        ("open true broken", "Line 2"),
        ("experiment methods --methods LiNGAM", "no method"),
        ("experiment methods --nodes 20 --samples 10", "at least 23 samples"),
        ("experiment scaling --runs 0", "between 1 and"),
        ("experiment scaling --csv no/such/folder", "Cannot write"),
    ],
)
def test_bad_input_is_one_message(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize(
    ("flags", "shd"),
    [
        ("conflict --other-edges drop", 2),
        ("other --match position", 0),
        ("other --pair x=c --pair y=b --pair z=a", 2),
        ("weights --threshold 0.2", 0),
        ("weights --threshold 0.2 --estimate-direction column-to-row", 2),
    ],
)
def test_choices(run, flags, shd):
    assert json.loads(run(f"compare true {flags} --json")[1])["shd"] == shd


def test_the_threshold_that_removes_cycles_is_offered(run):
    assert "Try --estimate-threshold 0.2" in run("compare true weights")[1]


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "in use" in run(f"--port {taken.getsockname()[1]}")[2]


def test_experiments_write_one_row_per_run_and_method(run):
    line = "experiment methods --methods gds,RAND --nodes 5 --samples 50 --runs 3 --seed 4 --jobs 1 --csv"
    rows = list(csv.DictReader(run(line)[1].splitlines()))
    assert [row["method"] for row in rows] == ["GDS", "RAND"] * 3
    assert {"sid_lower", "sid_upper", "shd"} <= rows[0].keys()
    assert run(line) == run(line) != run(line.replace("seed 4", "seed 5"))


def test_the_table_isolates_names_and_stays_aligned(run, tmp_path):
    (tmp_path / "גיל").write_text("a -> b -> c\nسرطان")
    (tmp_path / "日本").write_text("a -> b -> c")
    (tmp_path / "وزن").write_text("גיל -> גיל")
    _, out, err = run("compare true גיל 日本 وزن חסר")
    assert not bare_rtl(out + err) and "سرطان" in out and err.count("\n") == 2
    assert [line.split("DAG")[0] for line in out.splitlines()[1:3]] == [
        "\u2068גיל\u2069" + " " * 7,
        "日本" + " " * 6,
    ]
    assert json.loads(run("compare true גיל --json")[1])["nodes"][-1] == "سرطان"


def test_running_out_of_memory_is_one_message(run, monkeypatch):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr("sidviz.studies.runs.score", exhaust)
    monkeypatch.setattr("sidviz.simulate.runner.execute", exhaust)
    for line in ("compare true class", "experiment scaling"):
        status, out, err = run(line)
        assert (status, out, err.count("\n")) == (2, "", 1) and "Out of memory" in err


@pytest.mark.parametrize("flag", ["--true-c", "--true-co", "--estimate-c", "--estimate-co"])
def test_released_abbreviations_of_the_coding_still_work(run, flag):
    spelled_out = f"{flag.rpartition('-')[0]}-coding"
    assert run(f"compare weights weights {flag} gadjid") == run(
        f"compare weights weights {spelled_out} gadjid"
    )


def test_a_page_past_its_limit_is_refused_before_the_work(run, tmp_path):
    (tmp_path / "large").write_text("a -> b\n" + "".join(f"n{k}\n" for k in range(1999)))
    refusal = "sidviz: --page takes up to 2,000 nodes, and there are {}. Use --report instead.\n"
    assert run("compare large large --page out.html") == (2, "", refusal.format("2,001"))
    assert run("compare true large --page out.html")[::2] == (2, refusal.format("2,002"))


@pytest.mark.parametrize(
    ("line", "remark"),
    [
        ("compare true class other --pair x=a --pair typo=b", "--pair had no effect for “typo”:"),
        ("compare true class other --pair x=a", ""),
        ("experiment sid-vs-shd --runs 1 --jobs 1 --density dense", "--density has no effect"),
        ("experiment sid-vs-shd --runs 1 --jobs 1 --nodes 4", ""),
    ],
)
def test_a_flag_without_effect_is_pointed_out(run, line, remark):
    status, out, err = run(line)
    assert status == 0 and out and remark in err and err.count("\n") == bool(remark)

"""The flags for hidden nodes, kinds of estimate and AIDs."""

import csv
import json
from pathlib import Path

import gadjid
import numpy as np
import pytest

import sidviz
from sidviz.studies.runs import Options
from sidviz.ui import launch
from sidviz.ui.below_board import rivals

AID_KEYS = ["parent_aid", "ancestor_aid", "oset_aid"]


@pytest.fixture
def files():
    return {
        "true": "a -> b -> c -> d; a -> c",
        "dag": "a <- b -> c -> d",
        "class": "a -- b -- c -- d",
        "pag": "a o-o b; b o-o c; c o-o d",
        "fork": "x <- u -> y; x <- v -> y",
        "arrow": "x -> y",
        "matrix": ",x,y\nx,0,1\ny,0,0",
    }


def objects(result):
    assert result[0] == 0, result
    return [json.loads(line) for line in result[1].splitlines()]


def test_aids_equal_gadjid(run):
    true = sidviz.read_graph("true")
    for row in objects(run("compare true dag class --json --aid")):
        cells = sidviz.compare(true, sidviz.read_graph(row["estimate"])).estimate.to_numpy().astype(np.int8)
        cells += cells * cells.T
        for key in AID_KEYS:
            _, count = getattr(gadjid, key)(true.to_numpy().astype(np.int8), cells, "from row to column")
            assert row[key] == count


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("true dag class", []),
        ("--aid true dag class", AID_KEYS),
        ("true --aid dag class", AID_KEYS),
        ("true dag --aid class", AID_KEYS),
        ("true dag --aid optimal class", ["oset_aid"]),
        ("--aid=optimal --aid parents true dag class", ["parent_aid", "oset_aid"]),
    ],
)
def test_aid_takes_no_file(run, line, keys):
    rows = objects(run(f"compare {line} --json"))
    assert [row["estimate"] for row in rows] == ["dag", "class"]
    assert [key for key in rows[0] if key.endswith("_aid")] == keys


def test_a_file_named_like_a_choice_stays_a_file(run):
    Path("dag").rename("optimal")
    (row,) = objects(run("compare true --aid optimal --json"))
    assert row["estimate"] == "optimal" and "parent_aid" in row


def test_aids_end_the_csv_and_say_where_they_do_not_apply(run):
    for _ in range(2):
        status, out, _ = run("compare true dag pag --csv out.csv --aid --report out.html")
        assert status == 0
    assert out.splitlines()[0].split()[-3:] == ["Parent-AID", "Ancestor-AID", "Oset-AID"]
    dag, pag = csv.DictReader(Path("out.csv").read_text(encoding="utf-8").splitlines())
    assert list(dag)[-4:] == ["error", *AID_KEYS] and dag["oset_aid"].isdigit()
    assert (pag["kind"], pag["oset_aid"], pag["notes"].count("There is no AID")) == ("PAG", "", 1)
    assert "Undetermined pairs" in Path("out.html").read_text(encoding="utf-8")


def test_hidden_nodes(run):
    for row in objects(run("compare fork arrow matrix --hidden u --hidden v --json")):
        assert (row["nodes"], row["sid_lower"]) == (["x", "y"], 1)
    status, _, err = run("compare fork arrow --hidden nobody")
    assert status == 2 and "nobody" in err


def test_the_kind_changes_what_an_arrow_claims(run):
    (row,) = objects(run("compare arrow arrow --estimate-kind mag --json"))
    assert (row["kind"], row["sid_lower"], row["sid_upper"]) == ("MAG", 0, 1)


def test_open_hands_both_flags_to_the_app(run, monkeypatch):
    started = []
    monkeypatch.setattr(launch, "serve", lambda *arguments: started.append(arguments[-1]))
    assert run("open fork arrow matrix --hidden u --hidden v --estimate-kind mag")[0] == 0
    c = started[0].snapshot().result
    assert (c.true.hidden, c.estimate_structure.kind) == (("u", "v"), "MAG")
    rows = [rivals.run_of(c.true, each).row(Options()) for each in started[0].rivals.values()]
    assert [(row["kind"], row["sid_lower"], row["sid_upper"]) for row in rows] == [("MAG", 0, 1)] * 2


@pytest.mark.parametrize("word", ["ancestor", "Oset-AID", "parent_aid", "parents,optimal"])
def test_a_near_miss_after_aid_lists_the_choices(run, capsys, word):
    with pytest.raises(SystemExit, match="2"):
        run(f"compare true dag --aid {word}")
    assert f"invalid choice: '{word}'" in capsys.readouterr().err


def test_a_saved_page_refuses_the_flags_that_it_would_ignore(run, monkeypatch):
    monkeypatch.setattr(launch, "serve", lambda *_: None)
    run("compare fork arrow --page out.html")
    assert run("open out.html --no-browser")[0] == 0
    status, _, err = run("open out.html --hidden u --estimate-kind pag")
    assert status == 2 and err.endswith("Leave out --hidden and --estimate-kind.\n")

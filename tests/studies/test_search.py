"""A folder is enough: its runs are found or asked about, and never misread."""

from pathlib import Path

import numpy as np
import pytest

from sidviz import read_graph
from sidviz.studies.finding.folders import Disk, Uploads
from sidviz.studies.finding.listing import at_path, in_folder, of_patterns
from sidviz.studies.finding.search import Unsure
from tests.helpers import random_matrix
from tests.studies.folders import LAYOUTS, NAMES, UNCLEAR, write_folder


def edges(path):
    graph = read_graph(path)
    return {tuple(NAMES.index(end) if graph.named else int(end) for end in edge) for edge in graph.directed}


def assert_right(located, expected):
    assert {Path(run.estimate) for run in located} == expected.keys()
    for run in located:
        matrix, method = expected[Path(run.estimate)]
        assert edges(run.true) == set(map(tuple, np.argwhere(matrix).tolist()))
        assert run.labels["method"] == method


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout[1])
def test_generated_folders(tmp_path, layout, seed):
    expected = write_folder(tmp_path, layout, 100 * LAYOUTS.index(layout) + seed)
    try:
        found = at_path(str(tmp_path))
    except Unsure as unsure:
        assert layout in UNCLEAR, unsure
        assert any({Path(run.estimate) for run in plan.runs} == expected.keys() for plan in unsure.offers)
        return
    assert_right(found.located, expected)
    assert {note.kind for note in found.notes if note.level == "doubtful"} <= {"unnamed-truths"}
    assert of_patterns(Disk(), *found.patterns).located == found.located


def text(seed, size=6):
    matrix = random_matrix(np.random.default_rng(seed), size, 0.4)
    return "\n".join(" ".join(map(str, row)) for row in matrix) + "\n"


def find(files):
    return in_folder(Uploads.of((name, content.encode()) for name, content in files.items()))


def said(found, kind):
    return " ".join(note for note in found.notes if note.kind == kind)


RUNS = {"true.txt": text(0)} | {f"out/{m}/run_{k}.txt": text(k) for m in ("pc", "ges") for k in (1, 2, 3)}


@pytest.mark.parametrize(
    "stray",
    [
        "out/pc/rerun/run_2.txt",
        "out/pc/run_2_old.txt",
        "out/pc/run_2 (1).txt",
        "out/ges/best.txt",
        "prior.txt",
    ],
)
def test_a_stray_graph_is_named_and_not_pooled(stray):
    found = find(RUNS | {stray: text(9)})
    assert len(found.located) == 6 and said(found, "left-out") == f"No run uses 1 graph: {stray}."


def test_patterns_name_the_graphs_that_they_leave_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in (
        RUNS | {"out/pc/run_4.TXT": text(4), "out/pc/log.txt": "all done\nrun ended"}
    ).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content)
    found = of_patterns(Disk(), "true.txt", "out/{method}/run_{seed}.txt")
    assert found.notes == ("No run uses 1 graph: out/pc/run_4.TXT.",)
    assert len(at_path(".").located) == 7


def test_a_run_that_crashed_or_found_no_edge_is_still_a_run():
    files = {
        "true.txt": "a -> b -> c",
        "pc.txt": "a -> b; c",
        "ges.txt": "a\nb\nc",
        "fci.txt": "",
        "names.txt": "a\nb\nc",
    }
    assert [run.labels["method"] for run in find(files).located] == ["fci", "ges", "pc"]


def test_methods_with_layouts_of_their_own():
    files = {f"truth/{net}.txt": text(len(net)) for net in ("asia", "sachs")}
    for net in ("asia", "sachs"):
        for k in (1, 2):
            files |= {f"pc/{net}_{k}.txt": text(k), f"dag-gnn/{net}/seed{k}/W_est.txt": text(k)}
    found = find(files)
    assert {(run.true, *map(run.labels.get, ("method", "network", "seed"))) for run in found.located} == {
        (f"truth/{net}.txt", method, net, k)
        for net in ("asia", "sachs")
        for method in ("pc", "dag-gnn")
        for k in (1, 2)
    }
    assert of_patterns(found.folder, *found.patterns).located == found.located


def test_of_a_dag_and_its_class_the_dag_is_the_truth():
    found = find({"true_cpdag.txt": "a -- b -- c", "true_dag.txt": "a -> b -> c", "pc.txt": "a -- b; c"})
    assert [run[:2] for run in found.located] == [("true_dag.txt", "pc.txt")]
    assert "true_cpdag.txt" in said(found, "left-out")


def test_a_run_saved_in_two_formats_counts_once():
    found = find({"true.txt": "a -> b -> c", "pc.txt": "a -> b -> c", "pc.dot": "digraph { a -> b -> c }"})
    assert len(found.located) == 1 and said(found, "copies")


def test_two_numbers_with_the_same_values_are_told_apart_by_the_graphs():
    truths = {f"truth/{k}.txt": text(k) for k in (1, 2, 3)}
    found = find(truths | {f"out/{a}_{b}.txt": text(b) for a in (1, 2, 3) for b in (1, 2, 3)})
    assert all(run.true == f"truth/{run.estimate[6]}.txt" for run in found.located)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {f"truth/{k}.txt": text(k) for k in range(5)} | {f"out/{k + 1}.txt": text(k) for k in range(5)},
            "agrees far better",
        ),
        (
            {"truth/1.txt": text(1), "truth/2.txt": text(2)}
            | {f"o/{a}_{b}.txt": text(7) for a in "12" for b in "12"},
            "could be",
        ),
        ({"true_v1.txt": text(1), "true_new.txt": text(2), "pc.txt": text(3)}, "could be|No graph fits"),
        ({"true.txt": text(1), "pc.txt": text(1, 9), "ges.txt": text(2, 9)}, "No graph fits"),
        ({"pc.txt": text(1), "ges.txt": text(2), "zebra.txt": text(3)}, "not clear which"),
        ({"true.txt": text(1), "names.txt": "a\nb\nc", "log.txt": "run started\nall done"}, "No graph fits"),
        ({"s/a.zip": "PK", "s/b.zip": "PK"}, "archive inside"),
    ],
)
def test_what_is_unclear_is_asked(files, words):
    with pytest.raises(Unsure, match=words):
        find(files)


def test_the_estimates_of_a_network_without_a_truth_are_named():
    found = find({"truth/asia.txt": text(1)} | {f"out/{net}_pc.txt": text(2) for net in ("asia", "survey")})
    assert [run.estimate for run in found.located] == ["out/asia_pc.txt"]
    assert "survey_pc" in said(found, "left-out")


@pytest.mark.parametrize("header", ["method,true edges,estimate edges", "method,true,estimate"])
def test_metrics_are_no_table_of_runs(header):
    found = find(RUNS | {"metrics.csv": f"{header}\npc,8,7.5\nges,8,9"})
    assert found.table is None and len(found.located) == 6


def test_numbers_that_pass_for_graphs_are_not_scored():
    full = "\n".join(" ".join(map(str, row)) for row in np.random.default_rng(0).random((6, 6)))
    junk = {"res.csv": "seed,shd\n1,3\n2,4\n3,1\n4,0", "confusion.csv": "3,1\n2,5", "pvals.txt": full}
    found = find({"true.txt": text(0), "pc.txt": text(1), "zebra.txt": text(2), **junk})
    assert [run.estimate for run in found.located] == ["pc.txt", "zebra.txt"]


def test_a_methods_own_name_for_its_files_is_no_setting():
    files = {f"{name}_{k}.txt": text(k) for name in ("pc/cpdag", "notears/W_est") for k in (1, 2)}
    found = find(files | {"true.txt": text(0)})
    assert [list(run.labels) for run in found.located] == [["method", "seed"]] * 4
    assert of_patterns(found.folder, *found.patterns).located == found.located


@pytest.mark.parametrize(
    ("true", "estimates"),
    [
        ("{old}/true.txt", ["{old}/pc_%d.txt", "{old}/ges_%d.txt"]),
        ("true{}.txt", ["pc_{%d}.txt", "ges_{%d}.txt"]),
        ("true.txt", ["pc/{a,b}_%d.txt", "ges/{a,b}_%d.txt"]),
        ("true.txt", ["pc/w{x}y_%d.txt", "ges/z_%d.txt"]),
        ("true.txt", ["pc/x,y_%d.txt", "ges/z_%d.txt"]),
    ],
)
def test_the_patterns_that_are_shown_find_names_with_braces(tmp_path, true, estimates):
    for name in (true, *(each % seed for each in estimates for seed in (1, 2))):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text(0))
    found = at_path(str(tmp_path))
    assert len(found.located) == 4
    assert of_patterns(Disk(), *found.patterns).located == found.located


def test_a_number_right_after_a_methods_name_gets_a_label():
    files = {f"{name}{k}.txt": text(k) for name in ("zebra", "out/pc/seed") for k in (1, 2)}
    found = find(files | {"true.txt": text(0)})
    assert [sorted(run.labels) for run in found.located] == [["method", "seed"]] * 4
    assert of_patterns(found.folder, *found.patterns).located == found.located

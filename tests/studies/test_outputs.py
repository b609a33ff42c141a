"""What a study writes: LaTeX that pdflatex fits on a page, a chart, and a zip that opens again."""

import io
import re
import shutil
import subprocess
import zipfile
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from sidviz import GraphError, compare_many, compare_runs, cpdag, parse_graph
from tests.helpers import ODD_NAMES, random_matrix
from tests.tools import require_tool

FROZEN = Path(__file__).with_name("frozen")


def study_of(methods, networks, sizes=(100, 1000), seeds=2):
    rng = np.random.default_rng(0)
    truths = {name: random_matrix(rng, 16, 0.2) for name in networks}
    runs = [
        {
            "true": truths[net],
            "estimate": random_matrix(rng, 16, 0.2),
            "network": net,
            "n": n,
            "method": method,
            "seed": seed,
        }
        for net, n, method, seed in product(networks, sizes, methods, range(seeds))
    ]
    runs[0]["estimate"] = cpdag(runs[0]["true"])
    return compare_runs(runs, shd=("cpdag", "double"), aid="parents")


LONG = [
    "results/2025/er_gauss_linear_standardised/" + "W" * 30,
    "a rather long name of a network, with spaces",
]


@pytest.mark.parametrize("across", [None, "method"])
@pytest.mark.parametrize(
    ("methods", "networks"),
    [
        (["pc", "ges"], ["asia"]),
        (["pc", "lingam", "lasso", "sortnregress"], ["alarm", "child", "hailfinder"]),
        ([f"NOTEARS-MLP-{k}" for k in range(11)], ["asia", "sachs", "alarm"]),
        ([*ODD_NAMES, "日本語", *LONG], LONG),
    ],
    ids=["small", "usual", "many", "long"],
)
def test_a_table_fits_an_articles_page(tmp_path, methods, networks, across):
    table = study_of(methods, networks).to_latex(["network", "n", "method"], across=across)
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}", "utf-8"
    )
    command = [require_tool("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and not re.findall("Overfull.*", done.stdout)
    if across and len(methods) <= 4:
        assert table.count("begin{tabular}") == (2 if len(networks) > 2 else 1)  # Split by length alone.


def test_a_table_that_fits_is_a_bare_tabular_and_across_has_the_best_in_bold():
    study = study_of(["pc", "ges"], ["asia"])
    assert re.fullmatch(r"\\begin\{tabular\}.*\\end\{tabular\}\n", study.to_latex("method", "shd"), re.DOTALL)
    for score, best in (("shd", "min"), ("adjacency_f1", "max")):
        means = study.table.pivot_table(score, "n", "method").astype(float)
        bold = re.findall(r"textbf\{([\d.]+)", study.to_latex("n", score, across="method"))
        assert list(map(float, bold)) == pytest.approx(means.agg(best, axis=1).tolist(), abs=0.006)


@pytest.mark.parametrize("sizes", [(100, 1000), (100,)])
def test_the_chart_has_a_panel_for_each_network_and_keeps_names_as_text(tmp_path, sizes):
    study = study_of(ODD_NAMES[:3], ["asia", "<i>"], sizes)
    study.save_figure(path := tmp_path / "chart.svg")
    root = ElementTree.parse(path).getroot()
    assert {"asia", "<i>", *ODD_NAMES[:3]} <= {each.text for each in root.findall(".//{*}text")}
    lines = {each.get("stroke-dasharray") for each in root.findall(".//{*}polyline")}
    assert len(lines) == 3 * (len(sizes) > 1) and len(root.findall(".//{*}polygon")) == 1
    assert path.read_text() in study._repr_html_()


def assert_opens_as_it_was(study, tmp_path):
    study.save(tmp_path / "s.zip")
    with zipfile.ZipFile(tmp_path / "s.zip") as archive:
        archive.extractall(tmp_path / "unpacked")
    kept = [name for name in study.table if not re.match("true|estimate_|notes|error", name)]
    kept = [name for name in kept if name != "estimate" or name in study._results.labels]
    for again in map(compare_runs, (tmp_path / "s.zip", tmp_path / "unpacked")):
        pd.testing.assert_frame_equal(again.table[kept], study.table[kept])
        pd.testing.assert_frame_equal(again.summary(), study.summary())


def test_objects_with_their_labels_weights_and_options_open_as_they_were(tmp_path):
    true = parse_graph("u -> a -> c -> d; u -> b -> d")
    estimates = {
        "graph": parse_graph("A -> c -> d; b; u"),
        "007": parse_graph("a o-o b; a o-o c; c o-> d"),
        "=x": nx.DiGraph([("a", "c"), ("new", "d")]),
        "mag": parse_graph("mag { a <-> b; a -> c -> d }"),
        "array": np.eye(5, k=1) * 2,
        "frame": pd.DataFrame(np.eye(5, k=1), *[list("dcbau")] * 2),
        "broken": 7,
    }
    options = {"hide_missing": True, "bounds": "local", "shd": "double", "baseline": 3}
    assert_opens_as_it_was(compare_many(true, estimates, weights=np.linspace(1, 2, 7), **options), tmp_path)


@pytest.mark.parametrize("count", [1, 4, 30])
def test_a_stack_opens_as_it_was(tmp_path, count):
    rng = np.random.default_rng(0)
    true, *stack = (random_matrix(rng, 4, 0.6) for _ in range(count + 1))
    assert_opens_as_it_was(compare_many(true, np.array(stack), weights=np.arange(count) + 1), tmp_path)


def test_files_keep_their_bytes_and_their_readings(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    texts = {
        "../true.txt": "a -> b -> c",
        ".hidden": "0 0 0\n.9 0 0\n.1 .9 0",
        "runs.csv": "from,to\na,b",
        "bad": "a ->",
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    runs = [
        {"true": "../true.txt", "estimate": name, "alpha": 10.0**-k, "scaled": k > 3}
        for k, name in enumerate([*texts, "absent"], 2)
    ]
    runs[1] |= {"estimate_direction": "column-to-row", "estimate_threshold": 0.3}
    runs[2] |= {"estimate_columns": {"from": "to", "to": "from"}, "estimate_header": True}
    assert_opens_as_it_was(study := compare_runs(runs), tmp_path)
    assert study.table.shd[:3].tolist() == [0, 0, 2]
    assert all(name.count("..") == 0 for name in zipfile.ZipFile(tmp_path / "s.zip").namelist())


def test_the_frozen_study_of_version_1_opens_whole():
    table = compare_runs(FROZEN / "study-v1.zip").table
    expected = pd.read_csv(io.BytesIO(zipfile.ZipFile(FROZEN / "study-v1.zip").read("runs.csv")))
    for column in ("method", "seed", "sid_lower", "sid_upper", "shd", "kind"):
        assert table[column].tolist() == expected[column].tolist()
    assert table.shd_cpdag.notna().any() and set(table.estimate_direction.dropna()) == {"column-to-row"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [('"version": 1', '"version": 2', "later sidviz"), ('"labels"', '"x"', "damaged")],
)
def test_a_saved_study_that_cannot_be_read_says_why(tmp_path, old, new, words):
    zipfile.ZipFile(FROZEN / "study-v1.zip").extractall(tmp_path)
    (path := tmp_path / "study.json").write_text(path.read_text().replace(old, new))
    with pytest.raises(GraphError, match=words):
        compare_runs(tmp_path)


def test_the_frozen_table_of_runs_opens_whole(tmp_path):
    zipfile.ZipFile(FROZEN / "study-v1.zip").extract("truth.txt", tmp_path)
    for name in ("out/pc_1.txt", "out/pc_2.txt", "out/lingam_1.csv", "out/lingam_2.npy"):
        zipfile.ZipFile(FROZEN / "study-v1.zip").extract(name, tmp_path)
    expected = pd.read_csv(shutil.copy(FROZEN / "runs-0.3.0.csv", tmp_path))
    table = compare_runs(tmp_path / "runs-0.3.0.csv").table
    for column in ("method", "seed", "kind", "sid_lower", "sid_upper", "shd"):
        assert table[column].tolist() == expected[column].tolist()

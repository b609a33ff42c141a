import json

import pytest

import sidviz
from sidviz import Graph, GraphError
from sidviz.cli import main
from tests.helpers import REAL, SHARED, needs_shared, table_rows

pytestmark = needs_shared


@pytest.mark.parametrize("row", table_rows(REAL / "MANIFEST.tsv"), ids=lambda row: row["file"])
def test_listed_counts(row):
    path, other = REAL / row["file"], int(row["other edges"])
    counts = [int(row[column]) for column in ("nodes", "directed edges", "undirected edges")]
    if other:
        try:
            assert len(sidviz.read_graph(path).marked) == other
        except GraphError as error:
            assert "how PC marks a conflict" in str(error) or "two-node cycle" in str(error)
        assert len(sidviz.read_graph(path, other_edges="undirected").undirected) == counts[2] + other
    graph = sidviz.read_graph(path, other_edges="drop" if other else None)
    assert [len(graph.nodes), len(graph.directed), len(graph.undirected)] == counts


@pytest.mark.parametrize("row", table_rows(REAL / "PAIRS.tsv"), ids=lambda row: row["estimate"])
def test_listed_scores(row, capsys):
    direction = ["--estimate-direction", d] if (d := row["estimate_matrix_direction"]) else []
    assert main(["compare", str(REAL / row["true"]), str(REAL / row["estimate"]), "--json", *direction]) == 0
    result = json.loads(capsys.readouterr().out)
    keys = ("shd", "dne", "sid_lower", "sid_upper", "exact", "extensions")
    assert [json.dumps(result[key]) for key in keys] == [row[key] for key in keys]


@pytest.mark.parametrize("path", sorted(SHARED.glob("typed-files/*")), ids=lambda path: path.name)
def test_typed_files_are_one_graph(path):
    assert sidviz.read_graph(path) == Graph("abcde", map(tuple, ["bd", "cd", "de"]), [("a", "b")])


def test_the_same_network_in_different_formats():
    asia = [
        sidviz.read_graph(REAL / f)
        for f in ("bif/asia.bif", "graphml/asia.graphml", "edgelist/bayesys_asia.csv")
    ]
    sachs = [sidviz.read_graph(REAL / folder / "sachs_ground_truth.txt") for folder in ("tetrad", "dagitty")]
    assert len(set(asia)) == len(set(sachs)) == 1


def test_a_transposed_matrix_is_pointed_out_but_not_switched(capsys):
    main(
        [
            "compare",
            str(REAL / "tetrad/sachs_ground_truth.txt"),
            str(REAL / "pcalg_amat/sachs_truth.txt"),
            "--json",
        ]
    )
    result = json.loads(capsys.readouterr().out)
    assert result["shd"] == 20 and "SHD would be 0, not 20" in result["notes"][-1]

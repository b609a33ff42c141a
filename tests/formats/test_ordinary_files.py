import pytest

import sidviz
from tests.helpers import SHARED, needs_shared, table_rows

pytestmark = needs_shared
FOLDER = SHARED / "ordinary-files"


def pairs(cell, link):
    return [edge.split(link) for edge in cell.split(";") if edge]


@pytest.mark.parametrize("row", table_rows(FOLDER / "EXPECTED.tsv"), ids=lambda row: row["file"])
def test_each_file_gives_the_listed_graph_or_the_listed_refusal(row):
    options = dict(pairs(row["options"], "="))
    if "threshold" in options:
        options["threshold"] = float(options["threshold"])
    try:
        graph = sidviz.read_graph(FOLDER / row["file"], **options)
    except sidviz.GraphError as error:
        cause = row["or a refusal that says"]
        if not cause or cause.lower() not in str(error).lower():
            raise
        return
    assert str(graph.size) == row["nodes"]
    assert set(graph.directed) == set(map(tuple, pairs(row["directed"], "->")))
    assert set(map(frozenset, graph.undirected)) == set(map(frozenset, pairs(row["undirected"], "--")))

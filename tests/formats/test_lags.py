import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sidviz
from sidviz import GraphError, GraphWarning, as_graph, parse_graph

LINKS = [(0, 0, 1), (0, 1, 2), (1, 2, 0), (1, 2, 1)]
NODES = parse_graph("0_lag1 -> 0_lag0; 0_lag2 -> 1_lag0 -> 2_lag0 <- 1_lag1; 2_lag1; 1_lag2; 2_lag2")
MERGED = parse_graph("0 -> 1 -> 2")
STACK, MARKS = np.zeros((3, 3, 3)), np.full((3, 3, 3), "", "U3")
for i, j, lag in LINKS:
    STACK[lag, i, j], MARKS[i, j, lag] = 0.5, "-->"
MARKS[2, 1, 0] = "<--"
PARENTS = {j: [(i, -lag) for i, target, lag in LINKS if target == j] for j in range(3)}
FRAME = pd.DataFrame(LINKS, columns=["from", "to", "lag"])


def saved(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def read(value, **options):
    return (parse_graph if isinstance(value, str | bytes) else as_graph)(value, **options)


READ_BEFORE = [
    FRAME,
    FRAME.to_csv(),
    json.dumps({"edges": FRAME.to_dict("records")}),
    nx.MultiDiGraph([(a, b, {"lag": lag}) for a, b, lag in LINKS]),
    "".join(f"{a} --{lag}--> {b}\n" for a, b, lag in LINKS),
    LINKS,
    [(f"{a}_lag{lag}", f"{b}_lag0") for a, b, lag in LINKS],
    nx.DiGraph([(f"{a}_lag{lag}", f"{b}_lag0") for a, b, lag in LINKS]),
]
REFUSED_BEFORE = [
    STACK,
    list(STACK),
    STACK.tolist(),
    saved(STACK),
    repr(STACK),
    "\n".join(pd.DataFrame(each).to_csv(header=False, index=False) for each in STACK),
    MARKS,
    saved(MARKS),
    {"graph": MARKS},
    PARENTS,
    str(PARENTS),
    {j: [(parent, 0.4, abs) for parent in each] for j, each in PARENTS.items()},
    {j: dict.fromkeys(each, "-->") for j, each in PARENTS.items()},
    [((a, -lag), (b, 0)) for a, b, lag in LINKS],
]


@pytest.mark.parametrize(
    "value",
    [*READ_BEFORE, *REFUSED_BEFORE, FRAME.to_csv(header=False, index=False)],
    ids=lambda value: type(value).__name__,
)
def test_every_form_gives_the_same_graphs(value):
    assert read(value, lags="nodes") == NODES
    merged = read(value, lags="merge")
    assert merged == MERGED and "Dropped: 1 self-loop (0)." in merged.notes


@pytest.mark.parametrize("value", READ_BEFORE, ids=lambda value: type(value).__name__)
def test_lags_are_never_ignored_without_a_warning(value):
    with pytest.warns(GraphWarning, match="Choose lags"):
        sidviz.count_dags(read(value, other_edges="drop"))


@pytest.mark.parametrize("value", REFUSED_BEFORE, ids=lambda value: type(value).__name__)
def test_the_rest_is_refused_with_the_choice(value):
    with pytest.raises(GraphError, match="Choose lags"):
        read(value)


@pytest.fixture
def files():
    return {"one": "from,to,lag\nx,y,1", "three": "from,to,lag\nx,y,3", "dict": str(PARENTS)}


def test_the_command(run):
    assert "Try --lags nodes" in run("compare one three")[1]
    assert "Use --lags nodes or --lags merge" in run("compare dict one")[2]
    assert [
        json.loads(run(f"compare one three --json --lags {lags}")[1])["shd"] for lags in ("nodes", "merge")
    ] == [2, 0]


def series(seed):
    """The process of LINKS, with uniform noise."""
    data = np.random.default_rng(seed).uniform(-1, 1, (3000, 3))
    for t in range(2, len(data)):
        for i, j, lag in LINKS:
            data[t, j] += 0.5 * data[t - lag, i]
    return data


@pytest.mark.parametrize("seed", [0, 1])
def test_varlingam_finds_the_process(seed):
    import lingam

    model = lingam.VARLiNGAM(lags=2, criterion=None).fit(series(seed))
    assert as_graph(model, lags="nodes", threshold=0.2) == NODES
    assert (
        parse_graph(saved(model.adjacency_matrices_), lags="merge", threshold=0.2, direction="column-to-row")
        == MERGED
    )


@pytest.mark.parametrize("seed", [0, 1])
def test_tigramite_finds_the_process(seed):
    from tigramite.data_processing import DataFrame
    from tigramite.independence_tests.parcorr import ParCorr
    from tigramite.pcmci import PCMCI

    pcmci = PCMCI(DataFrame(series(seed)), ParCorr())
    results = pcmci.run_pcmciplus(tau_max=2, pc_alpha=1e-4)
    parents = pcmci.return_parents_dict(results["graph"], results["val_matrix"], include_lagzero_parents=True)
    for value in (results, saved(results["graph"]), parents, str(parents)):
        assert read(value, lags="nodes") == NODES


def test_lag_1_against_lag_3_is_not_silent():
    with pytest.warns(GraphWarning, match="may be lags"):
        sidviz.shd([("x", "y", 1)], [("x", "y", 3)])
    weighted = as_graph([("x", "y", 3)], coding="weights")
    assert weighted.notes == ("Every non-zero weight was read as an edge.",)

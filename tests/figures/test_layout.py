from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import sidviz
from benchmarks.layout import by_dot, random_graph
from sidviz.figures import layout
from sidviz.figures.layout import geometry, large
from sidviz.formats.common.matrices import plain_graph
from sidviz.graph import Graph
from sidviz.graph.edit import with_nodes
from tests.helpers import SHARED, needs_shared, random_matrix
from tests.tools import require_tool


def extents(graph, positions):
    points = np.array(positions, dtype=float)
    reach = np.array([(geometry.half_width(name), geometry.RADIUS) for name in graph.nodes])
    return points - reach, points + reach


def assert_apart(graph, positions):
    low, high = extents(graph, positions)
    assert ((low[:, None] < high) & (low < high[:, None])).all(axis=2).sum() == graph.size


def assert_downward(graph, positions):
    assert all(positions[a][1] < positions[b][1] for a, b in graph.arrows)


def box(graph, positions, nodes=slice(None)):
    low, high = extents(graph, positions)
    return high[nodes].max(axis=0) - low[nodes].min(axis=0)


def numbered(size, arrows=(), lines=()):
    return Graph.build([str(node) for node in range(size)], list(arrows), list(lines))


def with_long_names(rng, graph):
    names = [f"{node}{'N' * rng.integers(10)}" for node in range(graph.size)]
    return Graph.build(names, graph.arrows, graph.lines)


@pytest.mark.parametrize(("size", "probability"), [(5, 0.6), (10, 0.3), (20, 0.1)])
def test_the_layout_is_layered_and_edges_miss_the_nodes(size, probability):
    rng = np.random.default_rng(size)
    edges = through = 0
    for _ in range(15):
        true, estimate = (plain_graph(random_matrix(rng, size, probability)) for _ in range(2))
        points = np.array(layout.layered(true, estimate), dtype=float)
        assert_downward(true, points)
        assert_apart(true, points)
        for (a, b), bend in geometry.bends(true.nodes, points, geometry.skeleton(true, estimate)).items():
            route = geometry.curve(points[a], points[b], bend, 200)
            others = np.delete(points, [a, b], axis=0)
            edges += 1
            through += (np.linalg.norm(route[:, None] - others, axis=-1) < geometry.RADIUS).any()
    assert through <= (0 if size <= 10 else edges / 100)


@pytest.mark.parametrize(("size", "edges"), [(16, 100), (40, 20), (60, 90), (150, 1200), (600, 1500)])
def test_causes_are_above_effects_at_every_size(size, edges):
    true = with_long_names(np.random.default_rng(size), random_graph(size, edges))
    estimate = Graph.build(true.nodes, random_graph(size, edges, seed=1).arrows)
    positions = layout.layered(true, estimate)
    assert_downward(true, positions)
    assert_apart(true, positions)
    assert positions == layout.layered(true, estimate)


@pytest.mark.parametrize("size", [30, 400])
@pytest.mark.parametrize("shape", ["empty", "pairs", "star", "chain", "cycle", "ring of lines"])
def test_awkward_graphs_get_a_compact_layout(shape, size):
    ring = [*pairwise(range(size)), (size - 1, 0)]
    arrows = {"pairs": ring[::2], "star": [(0, k) for k in range(1, size)], "chain": ring[:-1], "cycle": ring}
    graph = numbered(size, arrows.get(shape, ()), ring if shape == "ring of lines" else ())
    positions = layout.layered(graph, graph)
    assert_apart(graph, positions)
    assert box(graph, positions).max() < 3000


def test_crossings_are_counted_as_on_a_circle():
    angles = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, 9))
    points = 1e5 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    # Any four points of a circle make one crossing.
    assert large.crossings(points, np.array(list(combinations(range(9), 2)))) == 126


@needs_shared
@pytest.mark.parametrize("file", ["bif/alarm.bif", "bif/insurance.bif", "tetrad/hepar2_true_dag.txt"])
def test_standard_networks_cross_about_as_little_as_in_dot(file):
    require_tool("dot")
    graph = sidviz.read_graph(SHARED / "real-files" / file)
    ours = large.crossings(np.array(layout.layered(graph, graph)), graph.arrows)
    assert ours <= 1.5 * large.crossings(by_dot(graph), graph.arrows)


@pytest.mark.parametrize(("name", "ems"), [("VENTLUNG", 5.445), ("HYPOVOLEMIA", 7.224), ("smoke", 2.945)])
def test_shapes_hold_their_labels_in_helvetica_at_21_px(name, ems):
    assert 21 * ems <= 2 * geometry.half_width(name) <= 21 * ems + 16


def test_a_path_fits_the_box_among_other_nodes():
    rng = np.random.default_rng(0)
    true = with_long_names(rng, random_graph(80, 130))
    around = true.to_networkx().to_undirected()
    for _ in range(80):
        path = [true.nodes[rng.integers(80)]]
        for _ in range(rng.integers(16)):
            if onward := [name for name in around[path[-1]] if name not in path]:
                path.append(onward[rng.integers(len(onward))])
        core = list(dict.fromkeys([*path, *list(around[path[len(path) // 2]])[:2]]))
        part = with_nodes(true, list(dict.fromkeys([*core, *around[path[0]], *true.nodes[:2]])))
        positions = layout.around(part, part, range(len(core)))
        assert_apart(part, positions)
        assert box(part, positions, slice(len(core))).max() <= 520


@pytest.mark.parametrize("size", [1, 2, 7, 8, 30, 100, 150])
def test_a_long_path_is_folded_with_its_steps_side_by_side(size):
    chain = numbered(size, pairwise(range(size)))
    positions = layout.around(chain, chain, range(size))
    assert_apart(chain, positions)
    assert size > 100 or box(chain, positions).max() <= 520
    assert all(np.hypot(*np.subtract(a, b)) < 160 for a, b in pairwise(positions))


def test_a_short_path_reads_from_left_to_right_with_causes_above():
    graph = sidviz.parse_graph("x <- a -> m <- b -> y; m -> d; p -> x")
    path = [graph.index[name] for name in "xambyd"]
    positions = layout.around(graph, graph, path)
    assert_downward(graph, positions)
    assert all(positions[a][0] < positions[b][0] for a, b in pairwise(path[:5]))


def test_one_node_has_its_parents_above_and_its_children_below():
    graph = plain_graph(
        nx.DiGraph([*((f"p{k}", "x") for k in range(6)), *(("x", f"c{k}") for k in range(6))])
    )
    positions = layout.around(graph, graph, [graph.index["x"]])
    assert_downward(graph, positions)
    assert_apart(graph, positions)
    assert box(graph, positions).max() <= 520

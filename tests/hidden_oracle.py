"""Hidden variables and the claims of ADMGs, MAGs and PAGs, path by path. Shares no code with the package."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from tests import oracle


def full_dag(true):
    """The truth with a node of its own, named by the pair, for each <->."""
    dag = nx.DiGraph(true.directed)
    dag.add_nodes_from(true.nodes)
    dag.add_edges_from((frozenset((a, b)), end) for a, _, b in true.marked for end in (a, b))
    return dag


def y0_identifiable(dag, observed, i, j):
    from y0.algorithm.identify import identify_outcomes
    from y0.dsl import Variable
    from y0.graph import NxMixedGraph

    def reached(node):
        return {w for v in dag[node] for w in ({v} if v in observed else reached(v))}

    graph = NxMixedGraph.from_str_edges(
        nodes=list(observed),
        directed=[(a, b) for a in observed for b in reached(a)],
        undirected=[pair for u in dag if u not in observed for pair in combinations(reached(u), 2)],
    )
    return identify_outcomes(graph, Variable(i), Variable(j)) is not None


def observed_sets(dag, observed, i, j):
    """All valid sets of observed nodes of the smallest size."""
    others = [node for node in observed if node not in (i, j)]
    for size in range(len(others) + 1):
        sets = map(set, combinations(others, size))
        if found := [z for z in sets if oracle.verdict(dag, i, j, z)[0] == "correct"]:
            return found
    return []


class Linear:
    """A linear Gaussian model with random weights, and its exact covariances."""

    def __init__(self, dag, rng):
        self.place = {node: number for number, node in enumerate(dag)}
        edges = nx.to_numpy_array(dag)
        weights = edges * rng.uniform(0.5, 1.5, edges.shape) * rng.choice([-1, 1], edges.shape)
        self.total = np.linalg.inv(np.eye(len(dag)) - weights)
        self.covariance = self.total.T @ self.total

    def is_right(self, i, j, adjusted):
        columns, target = [self.place[node] for node in (i, *adjusted)], self.place[j]
        block = self.covariance[np.ix_(columns, columns)]
        predicted = 0 if j in adjusted else np.linalg.solve(block, self.covariance[columns, target])[0]
        return abs(predicted - self.total[columns[0], target]) < 1e-9


def _steps(graph):
    """Each edge from both sides, as (node, arrowhead there, arrowhead at the other, other, is a -> b)."""
    edges = [(a, "-->", b) for a, b in graph.directed] + [(a, "---", b) for a, b in graph.undirected]
    for a, symbol, b in edges + list(graph.marked):
        yield a, symbol[0] == "<", symbol[-1] == ">", b, symbol == "-->"
        yield b, symbol[-1] == ">", symbol[0] == "<", a, False


def _paths(steps, node, allowed, before=()):
    """All paths from a node that are ``allowed``, as tuples of steps."""
    for step in steps:
        path = (*before, step)
        if step[0] == node and step[3] not in [each[0] for each in path] and allowed(path):
            yield path
            yield from _paths(steps, step[3], allowed, path)


def _possibly_directed(path):
    return not any(step[1] for step in path)


def _colliders_into(path):
    return path[0][1] and all(one[2] and other[1] for one, other in pairwise(path))


def claim(graph, kind, i, j):
    """None for "cannot tell", otherwise the set, which holds j for "no effect"."""
    steps = list(_steps(graph))

    def visible(step):
        a, b = step[0], step[3]
        near = {b} | {each[3] for each in steps if each[0] == b}
        return step[4] and (
            kind == "admg"
            or any(
                path[-1][3] not in near and all((each[0], b) in graph.directed for each in path)
                for path in _paths(steps, a, _colliders_into)
            )
        )

    onwards = list(_paths(steps, i, _possibly_directed))
    reached = {path[-1][3] for path in onwards}
    kept = [s for s in steps if not (s[0] == i and not s[1]) and not (s[3] == i and not s[2])]
    inside = {i, j} | {
        node
        for node in graph.nodes
        if any(p[-1][3] in (i, j) for p in _paths(kept, node, _possibly_directed))
    }
    within = [step for step in kept if step[0] in inside and step[3] in inside]
    adjusted = {path[-1][3] for path in _paths(within, i, _colliders_into)}
    amenable = all(visible(path[0]) for path in onwards if path[-1][3] == j)
    if j in reached and (not amenable or adjusted & reached):
        return None
    return adjusted

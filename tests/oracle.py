"""The paper's definitions, path by path, on plain sets of edges. Shares no code with the package."""

from itertools import combinations, pairwise, product

import networkx as nx


def descendants(dag, node):
    return nx.descendants(dag, node) | {node}


def is_directed(dag, path):
    return all(dag.has_edge(a, b) for a, b in pairwise(path))


def is_open(dag, path, adjusted):
    for before, node, after in zip(path, path[1:], path[2:]):
        if dag.has_edge(before, node) and dag.has_edge(after, node):
            if not descendants(dag, node) & adjusted:
                return False
        elif node in adjusted:
            return False
    return True


def verdict(dag, i, j, adjusted):
    """The reason, and all the paths that offend for that reason."""
    adjusted = set(adjusted)
    paths = {tuple(path) for path in nx.all_simple_paths(dag.to_undirected(as_view=True), i, j)}
    directed = {path for path in paths if is_directed(dag, path)}
    if j in adjusted:
        return ("reversed" if directed else "correct"), directed
    forbidden = {path for path in directed if any(descendants(dag, w) & adjusted for w in path[1:])}
    if forbidden:
        return "forbidden", forbidden
    opened = {path for path in paths - directed if is_open(dag, path, adjusted)}
    return ("open_path" if opened else "correct"), opened


def unidentifiable(cpdag, i, j):
    """On a DiGraph that has undirected edges in both directions."""
    return any(cpdag.has_edge(path[1], i) for path in nx.all_simple_paths(cpdag, i, j))


def v_structures(arrows, adjacent):
    return {
        (frozenset((a, b)), c)
        for (a, c), (b, d) in combinations(arrows, 2)
        if c == d and frozenset((a, b)) not in adjacent
    }


def extensions(graph):
    """The arrow sets of all DAGs with the same skeleton, arrows and v-structures."""
    adjacent = set(map(frozenset, graph.directed + graph.undirected))
    wanted = v_structures(graph.directed, adjacent)
    for chosen in product(*[(edge, edge[::-1]) for edge in graph.undirected]):
        arrows = graph.directed + chosen
        if v_structures(arrows, adjacent) == wanted and nx.is_directed_acyclic_graph(nx.DiGraph(arrows)):
            yield arrows


def valid_sets(dag, i, j):
    """All valid adjustment sets of the smallest size."""
    others = [node for node in dag if node not in (i, j)]
    for size in range(len(others) + 1):
        if found := [set(z) for z in combinations(others, size) if verdict(dag, i, j, z)[0] == "correct"]:
            return found
    return []

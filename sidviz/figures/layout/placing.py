"""What the layouts share: layers by causal order, and the price of putting a node somewhere."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sidviz.figures.layout.geometry import Array, crosses, nearness
from sidviz.graph.core import Pairs

Numbers = NDArray[np.intp]


def downward(size: int, arrows: Pairs, lines: Pairs) -> Pairs:
    """All edges without a cycle, in causal order of their tails. Only arrows on a cycle are turned."""
    children: list[list[int]] = [[] for _ in range(size)]
    for tail, head in zip(*arrows.T.tolist()):
        children[tail].append(head)
    seen, finished = [False] * size, []
    stack = [(size, iter(range(size)))]
    while stack:
        for node in stack[-1][1]:
            if not seen[node]:
                seen[node] = True
                stack.append((node, iter(children[node])))
                break
        else:
            finished.append(stack.pop()[0])
    order = np.array(finished[:-1][::-1], dtype=np.intp)
    places = np.sort(np.argsort(order)[np.concatenate([arrows, lines])])
    return order[places[np.argsort(places[:, 0], kind="stable")]]


def levels(size: int, edges: Pairs) -> list[int]:
    """A layer for each node, from the edges of ``downward``. Nodes sit just above their first child."""
    tails, heads = edges.T.tolist()
    level, lowest = [0] * size, [size] * size
    for tail, head in zip(tails, heads):
        if level[head] <= level[tail]:
            level[head] = level[tail] + 1
    for tail, head in zip(reversed(tails), reversed(heads)):
        if (above := (level[head] if lowest[head] == size else lowest[head]) - 1) < lowest[tail]:
            lowest[tail] = above
    return [high if low == size else low for high, low in zip(level, lowest)]


def clutter(
    spots: Array,
    width: float,
    neighbours: Sequence[int] | Numbers,
    others: Numbers,
    edges: Pairs,
    points: Array,
    widths: Array,
) -> tuple[NDArray[np.bool_], Numbers]:
    """What a node would cause at each spot, among the other nodes and the edges between them.

    Returns the crossings by spot, neighbour and edge, and for each spot how often an edge runs into a node.
    """
    here, ends = spots[:, None, None], points[neighbours][:, None]
    starts, stops = points[edges[:, 0]], points[edges[:, 1]]
    # An edge always touches the neighbour that it ends at.
    hits = (nearness(here, ends, points[others], widths[others]) < 1).sum(axis=(1, 2)) - len(ends)
    hits += (nearness(starts, stops, here[:, 0], width) < 1).sum(axis=1)
    return crosses(ends, here, starts, stops), hits

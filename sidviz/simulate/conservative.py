"""The orientation step of conservative PC (Ramsey, Spirtes and Zhang, 2006).

An unshielded triple is a collider if its middle is in no set that separates its ends, a non-collider if
it is in all of them, and otherwise ambiguous. Meek's rules may rely only on the non-colliders.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

Independent = Callable[[int, int, tuple[int, ...]], bool]


def orient_conservatively(skeleton: NDArray[np.bool_], independent: Independent) -> NDArray[np.bool_]:
    """Directs a skeleton by conservative PC's rules.

    Both cells are set for an undirected edge. Of two conflicting colliders, the first stays.
    """
    graph = skeleton.copy()
    around = [np.flatnonzero(row).tolist() for row in skeleton]

    @cache
    def separators(a: int, c: int) -> list[tuple[int, ...]]:
        subsets = {
            s for end in (a, c) for k in range(len(around[end]) + 1) for s in combinations(around[end], k)
        }
        return [subset for subset in subsets if independent(a, c, subset)]

    non_colliders = set()
    for b, neighbours in enumerate(around):
        for a, c in combinations(neighbours, 2):
            votes = set() if skeleton[a, c] else {b in subset for subset in separators(a, c)}
            if votes == {True}:
                non_colliders |= {(a, b, c), (c, b, a)}
            elif votes == {False} and graph[a, b] and graph[c, b]:
                graph[b, a] = graph[b, c] = False

    def forced(a: int, b: int) -> bool:
        """Whether one of Meek's first three rules directs a -- b as a -> b."""
        into_b = [c for c in around[b] if not graph[b, c]]
        return (
            any(not graph[a, c] and (c, a, b) in non_colliders for c in around[a])
            or any(graph[a, c] and not graph[c, a] for c in into_b)
            or any(
                (c, a, d) in non_colliders and graph[a, c] and graph[a, d] for c, d in combinations(into_b, 2)
            )
        )

    progressed = True
    while progressed:
        progressed = False
        for a, b in permutations(range(len(graph)), 2):
            if graph[a, b] and graph[b, a] and forced(a, b):
                graph[b, a], progressed = False, True
    return graph

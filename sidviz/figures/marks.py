"""What stands out in the drawings when a pair, a node or an edge is being looked at."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from sidviz.graph import Graph
from sidviz.graph.bits import members
from sidviz.metrics.comparison import Comparison
from sidviz.metrics.explain import Explanation

Halos = tuple[tuple[str, str, str], ...]
"""Two nodes, and the kind of band under the edge between them."""

_MOST_NEIGHBOURS = 24
_MOST_VALID = 8
_MOST_FLAWS = 10


@dataclass(frozen=True)
class Marks:
    """Those of one drawing."""

    roles: tuple[tuple[str, Literal["intervention", "target"]], ...] = ()
    adjusted: tuple[str, ...] = ()
    halos: Halos = ()
    lit: tuple[str, ...] = ()
    """If there are any, the other nodes recede, and so do the edges without a band."""
    spares_mistakes: bool = False
    """Whether wrong edges stay as they are all the same."""


@dataclass(frozen=True)
class Spotlight:
    essential: tuple[str, ...] = ()
    """The nodes that must be in view and readable: a path in order, then its branches."""
    concerned: tuple[str, ...] = ()
    """Those, and the others worth drawing."""
    marks: Mapping[str, Marks] = field(default_factory=dict)
    """By drawing: ``truth``, ``estimate``, ``best`` or ``worst``."""


def on_pair(c: Comparison, e: Explanation, path: int = 0, view: str = "best") -> Spotlight:
    shown = e.offences[path] if e.offences else e.blocked
    route, branches = (shown.path, shown.branches) if shown else ((), ())
    essential = _distinct(route, (e.intervention, e.target), *branches)
    adjusted = e.adjustment_set[:_MOST_NEIGHBOURS]
    roles = ((e.intervention, "intervention"), (e.target, "target"))
    plain = Marks(roles, e.adjustment_set, (), _distinct(essential, adjusted))  # type: ignore[arg-type]
    bands = _along("branch", branches) + _along("path" if e.offences else "blocked", [route])
    marks = {"truth": replace(plain, halos=bands), "estimate": plain, view: replace(plain, lit=())}
    if c.adjustment == "parents":
        marks["estimate"] = replace(plain, halos=_along("parent", ((p, e.intervention) for p in adjusted)))
    valid = (e.valid_set or ())[:_MOST_VALID] if e.offences else ()
    return Spotlight(essential, _distinct(essential, adjusted, valid), marks)


def on_node(c: Comparison, name: str) -> Spotlight:
    graphs = {"truth": c.true, "estimate": c.estimate}
    parents = {side: parents_of(graph, name)[:_MOST_NEIGHBOURS] for side, graph in graphs.items()}
    undirected = c.estimate.names(c.estimate.siblings[c.true.index[name]][:_MOST_NEIGHBOURS])
    family = _distinct([name], *parents.values(), undirected)
    marks = {
        side: Marks(((name, "intervention"),), (), _along("parent", ((p, name) for p in own)), family)
        for side, own in parents.items()
    }
    return Spotlight(family, family, marks)


def on_edge(c: Comparison, a: str, b: str) -> Spotlight:
    parents = (parents_of(graph, name)[:4] for graph in (c.true, c.estimate) for name in (a, b))
    marks = Marks(halos=((a, b, "repair"),), lit=(a, b))
    return Spotlight((a, b), _distinct((a, b), *parents), {"truth": marks, "estimate": marks})


def on_flaws(c: Comparison) -> Spotlight:
    """The cycles and other edges at fault. The drawings mark those whatever is being looked at."""
    edges = (
        edge for each in (c.true_structure, c.estimate_structure) for edge in each.flawed_edges[:_MOST_FLAWS]
    )
    names = _distinct(*map(c.true.names, edges))
    return Spotlight(names, names)


def parents_of(graph: Graph, name: str) -> tuple[str, ...]:
    return graph.names(members(graph.parent_masks[graph.index[name]]))


def _along(halo: str, paths: Iterable[Sequence[str]]) -> Halos:
    return tuple((a, b, halo) for path in paths for a, b in itertools.pairwise(path))


def _distinct(*groups: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(itertools.chain(*groups)))

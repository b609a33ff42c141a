"""What stands out in the drawings when a pair, a node or an edge is being looked at."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from sidviz.diagnosis.choices import Choice
from sidviz.diagnosis.explain import Explanation
from sidviz.graph import Graph
from sidviz.graph.bits import members
from sidviz.metrics.result import Result

Halos = tuple[tuple[str, str, str, bool], ...]
"""Two nodes, the kind of band under the edge between them and, if there are two, whether it is the ↔."""

_MOST_NEIGHBOURS = 24
_MOST_VALID = 8
_MOST_FLAWS = 10


@dataclass(frozen=True)
class Marks:
    """What stands out in one drawing."""

    roles: tuple[tuple[str, Literal["intervention", "target"]], ...] = ()
    adjusted: tuple[str, ...] = ()
    halos: Halos = ()
    lit: tuple[str, ...] = ()
    """If there are any, the other nodes recede, and so do the edges without a band."""


@dataclass(frozen=True)
class Spotlight:
    """What is being looked at: its nodes, and how each drawing marks it."""

    essential: tuple[str, ...] = ()
    """The nodes that must be in view and readable: a path in order, then its branches."""
    concerned: tuple[str, ...] = ()
    """Those, and the others worth drawing."""
    marks: Mapping[str, Marks] = field(default_factory=dict)
    """By drawing: ``truth``, ``estimate``, ``best`` or ``worst``."""


def on_pair(result: Result, e: Explanation, path: int = 0) -> Spotlight:
    shown = e.offences[path] if e.offences else e.blocked
    route, branches = (shown.path, shown.branches) if shown else ((), ())
    essential = _distinct(route, e.doubt, (e.intervention, e.target), *branches)
    boxed = e.adjustment_set
    if result.denies_by_descent and e.target in boxed:
        boxed = ()  # That only stands for the claim of no effect.
    adjusted = boxed[:_MOST_NEIGHBOURS]
    roles = ((e.intervention, "intervention"), (e.target, "target"))
    plain = Marks(roles, boxed, (), _distinct(essential, adjusted))  # type: ignore[arg-type]
    kind = "path" if e.offences else "blocked"
    bands = _along("branch", branches) + _along(kind, [route], shown.bidirected if shown else ())
    in_estimate = _along("doubt", [e.doubt])
    if result.adjustment in ("parents", "aid-parents") and not result.estimate.marked:
        in_estimate += _along("parent", ((parent, e.intervention) for parent in adjusted))
    marks = {"truth": replace(plain, halos=bands), "estimate": replace(plain, halos=in_estimate)}
    valid = (e.valid_set or ())[:_MOST_VALID] if e.offences else ()
    return Spotlight(essential, _distinct(essential, adjusted, valid), marks)


def on_node(result: Result, name: str) -> Spotlight:
    graphs = {"truth": result.true, "estimate": result.estimate}
    parents = {side: parents_of(graph, name)[:_MOST_NEIGHBOURS] for side, graph in graphs.items()}
    others = (unsettled_neighbours(graph, name)[:_MOST_NEIGHBOURS] for graph in graphs.values())
    family = _distinct([name], *parents.values(), *others)
    marks = {
        side: Marks(((name, "intervention"),), (), _along("parent", ((p, name) for p in own)), family)
        for side, own in parents.items()
    }
    return Spotlight(family, family, marks)


def on_edge(result: Result, a: str, b: str) -> Spotlight:
    parents = (parents_of(graph, name)[:4] for graph in (result.true, result.estimate) for name in (a, b))
    marks = Marks(halos=((a, b, "repair", False),), lit=(a, b))
    return Spotlight((a, b), _distinct((a, b), *parents), {"truth": marks, "estimate": marks})


def on_choices(choices: Sequence[Choice], selected: Choice | None) -> Spotlight:
    edges = [edge for choice in ([selected] if selected else choices) for edge in choice.edges]
    names = _distinct(*edges[:_MOST_FLAWS])
    marks = Marks(halos=_along("choice", edges) if selected else ())
    return Spotlight(names, names, {"best": marks, "worst": marks})


def on_flaws(result: Result) -> Spotlight:
    """The cycles and other edges at fault. The drawings mark those whatever is being looked at."""
    structures = result.true_structure, result.estimate_structure
    edges = (edge for each in structures for edge in each.flawed_edges[:_MOST_FLAWS])
    names = _distinct(*map(result.true.names, edges))
    return Spotlight(names, names)


def parents_of(graph: Graph, name: str) -> tuple[str, ...]:
    return graph.names(members(graph.parent_masks[graph.index[name]])) if name in graph.index else ()


def unsettled_neighbours(graph: Graph, name: str) -> tuple[str, ...]:
    """The nodes joined to this one by anything but an arrow."""
    marked = (a if b == name else b for a, _, b in graph.marked if name in (a, b))
    return _distinct(graph.names(graph.siblings[graph.index[name]]) if name in graph.index else (), marked)


def _along(halo: str, paths: Iterable[Sequence[str]], bidirected: Sequence[tuple[str, str]] = ()) -> Halos:
    """A band of this kind under every step of the paths."""
    steps = (step for path in paths for step in itertools.pairwise(path))
    return tuple((a, b, halo, (a, b) in bidirected or (b, a) in bidirected) for a, b in steps)


def _distinct(*groups: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(itertools.chain(*groups)))

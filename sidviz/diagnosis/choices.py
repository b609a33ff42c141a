"""Where the best and the worst extension differ, as choices that each have a cost of their own.

The edges that the two direct differently fall into connected groups. Turning one group alone gives every node
its parents from either DAG, so it makes no new v-structure. Nor does it close a cycle: in a chain component
that would take a directed triangle, and the differing edges of a triangle are in one group. A row of SID
depends only on the parents of its node, so the costs of the groups add up to the width of the range.
"""

from dataclasses import dataclass

import numpy as np

from sidviz.graph.bits import components, mask_of, members, transposed
from sidviz.graph.core import Pairs
from sidviz.graph.phrases import joined, listing
from sidviz.metrics.judging.truth import is_wrong
from sidviz.metrics.result import Result


@dataclass(frozen=True)
class Choice:
    nodes: tuple[int, ...]
    """The nodes of the group: the costliest first, and each other after one of its neighbours."""
    edges: tuple[tuple[str, str], ...]
    """The edges that differ, as the worst extension directs them."""
    cost: int
    """By how much SID rises if the best extension takes these directions."""

    def __str__(self) -> str:
        effects = (
            f"{self.cost:,} more effect{'s' * (self.cost != 1)} wrong"
            if self.cost
            else "no difference to SID"
        )
        if len(self.edges) == 1:
            reverse = joined("→", self.edges[0][::-1])
            return f"{joined('→', self.edges[0])} instead of {reverse} makes {effects}"
        edges = listing((joined("→", edge) for edge in self.edges), 3)
        return f"{edges} instead of their reverse make {effects}"


def has_extensions(result: Result) -> bool:
    """Whether SID is a range that two DAGs attain."""
    return result.is_range and result.best is not None


def choices(result: Result) -> list[Choice]:
    """The independent choices in which the best and the worst DAG differ, the costliest first."""
    best, worst = result.dag("best").parent_masks, result.dag("worst").parent_masks
    turned = [theirs & ~ours for ours, theirs in zip(best, worst)]
    links = [into | out for into, out in zip(turned, transposed(turned, len(turned)))]
    lower, upper = (is_wrong(result.reasons(view)).sum(axis=1) for view in ("best", "worst"))
    costs, found = upper - lower, []
    for group, _ in components(mask_of([node for node, mask in enumerate(links) if mask]), links):
        nodes = _walk(max(members(group), key=lambda node: (costs[node], -node)), links)
        edges = tuple((result.nodes[a], result.nodes[b]) for b in nodes for a in members(turned[b]))
        found.append(Choice(nodes, edges, int(costs[list(nodes)].sum())))
    return sorted(found, key=lambda choice: -choice.cost)


def changed_cells(result: Result, choice: Choice) -> list[Pairs]:
    """The pairs that a choice makes wrong, and those that it makes right, one to a row."""
    nodes = np.array(choice.nodes)
    best, worst = (is_wrong(result.reasons(view)[nodes]) for view in ("best", "worst"))
    cells = (np.nonzero(changed) for changed in (worst & ~best, best & ~worst))
    return [np.stack([nodes[rows], columns], axis=1) for rows, columns in cells]


def _walk(start: int, links: list[int]) -> tuple[int, ...]:
    """The nodes that ``start`` reaches, breadth first."""
    nodes, seen = [start], 1 << start
    for node in nodes:
        nodes += members(links[node] & ~seen)
        seen |= links[node]
    return tuple(nodes)

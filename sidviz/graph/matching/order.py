"""Whether an order of nodes is an accident, by which a matrix without names should not be matched."""

import math

from sidviz.graph.bits import total_size
from sidviz.graph.core import Graph
from sidviz.graph.edit import renamed, with_nodes
from sidviz.graph.notes import Note, doubt
from sidviz.graph.packed import differing_cells
from sidviz.graph.phrases import listing, natural

_CLEARLY_FEWER = 6
_MANY_EDGES = 50  # So many do not agree by chance.


def has_accidental_order(graph: Graph) -> bool:
    """Whether the order of the nodes may be only that of some list of edges.

    A list of edges brings in each node beside an earlier one, or with the next. Sorted names are meant.
    """
    if graph.declares_order or not graph.named or list(graph.nodes) == sorted(graph.nodes):
        return False
    masks = graph.adjacent_masks
    return any(masks) and all(mask & (4 << node) - 1 for node, mask in enumerate(masks) if mask)


def order_doubts(named: Graph, matrix: Graph, side: str) -> list[Note]:
    """A doubt if a match by position is little better than chance.

    ``side`` is that of the named graph. Both have as many nodes.
    """
    if not matrix.edge_count or _agree(named, matrix):
        return []
    text = (
        f"Check that match: the {side} declares no order of its nodes, so that in which its edges mention "
        f"them was used ({listing(named.nodes)}), and the graphs then agree little better than by chance."
    )
    names = sorted(named.nodes)
    if _agree(with_nodes(named, names), renamed(matrix, names)):
        pairs = dict(zip(matrix.nodes, names) if side == "truth" else zip(names, matrix.nodes))
        text += " In alphabetical order they agree far better."
        return [doubt("accidental-order", text, match=pairs)]
    advice = "Name the rows of the matrix or, if that order is right, choose to match by position."
    return [doubt("accidental-order", f"{text} {advice}", match="position")]


def better_order(named: Graph, matrix: Graph, side: str, differing: int) -> list[Note]:
    """A doubt if the matrix fits clearly better with sorted names. So far, ``differing`` cells differ."""
    fits_well = not differing or 2 * differing + _MANY_EDGES <= named.edge_count
    if named.size != matrix.size or fits_well or all(map(str.isdecimal, named.nodes)):
        return []
    for names in sorted_orders(named):
        left = differing_cells(with_nodes(named, names), matrix)
        if not left or (3 * left <= differing and differing - left >= _CLEARLY_FEWER):
            pairs = dict(zip(matrix.nodes, names) if side == "truth" else zip(names, matrix.nodes))
            text = (
                f"Check that match: the graphs agree far better with the rows in the order {listing(names)}."
            )
            return [doubt("accidental-order", f"{text} Name the rows of the matrix.", match=pairs)]
    return []


def sorted_orders(graph: Graph) -> list[tuple[str, ...]]:
    """The different orders in which a program may have sorted the names."""
    return list(dict.fromkeys(tuple(sorted(graph.nodes, key=key)) for key in (str, str.casefold, natural)))


def _agree(a: Graph, b: Graph) -> bool:
    """Whether they share far more adjacencies than under a random order."""
    pairs, ours, theirs = math.comb(a.size, 2), *(total_size(each.adjacent_masks) // 2 for each in (a, b))
    shared = total_size(x & y for x, y in zip(a.adjacent_masks, b.adjacent_masks)) // 2
    if shared == ours == theirs:
        return shared < pairs or not differing_cells(a, b)
    expected = ours * theirs / pairs
    variance = expected * (1 - ours / pairs) * (pairs - theirs) / max(1, pairs - 1)
    return shared - expected > max(3.5 * math.sqrt(variance), (min(ours, theirs) - expected) / 4)

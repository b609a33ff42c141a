"""The public functions. They accept any kind of graph and match nodes before scoring."""

import warnings
from collections.abc import Iterable
from typing import Any

from sidviz.comparison import Comparison
from sidviz.formats.arguments import as_graph, direction_was_assumed
from sidviz.graph import Graph, GraphError, GraphWarning
from sidviz.graph.classes.counting import count_extensions
from sidviz.graph.classes.equivalence import classify, to_cpdag
from sidviz.graph.core import changed
from sidviz.graph.matching.nodes import Match, Matched, match_nodes
from sidviz.graph.notes import Note, doubts_among
from sidviz.graph.pacing import Progress, reporting
from sidviz.metrics import structural
from sidviz.metrics.judging.hidden import has_hidden_causes, truth_flaw
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.result import check_option, checked_progress
from sidviz.metrics.scoring import aid_of, is_plain_dag, reference_of, truth_of
from sidviz.metrics.transposition import direction_hint


def compare(
    true: Any,
    estimate: Any,
    *,
    bounds: str = "auto",
    adjustment: str = "parents",
    match: Match = "name",
    hidden: Iterable[str] = (),
    hide_missing: bool = False,
    estimate_kind: str | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Score an estimate against the truth, pair by pair.

    Parameters
    ----------
    true, estimate
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.
    bounds
        ``"auto"`` for exact bounds where they exist, or ``"local"`` for the paper's local bounds.
    adjustment
        ``"parents"``, or ``"minimal"`` for a smallest adjustment set of an estimated DAG.
    match
        ``"name"``, ``"position"``, or a mapping from names in the estimate to names in the truth.
    hidden
        Names of nodes of the truth that are not observed, beside those that it marks as latent.
    hide_missing
        Whether the nodes of the truth that the estimate lacks are hidden too, and not taken as isolated.
    estimate_kind
        ``"admg"``, ``"mag"`` or ``"pag"``, to read the estimate as that, whatever its edges suggest.
    progress
        Called several times a second with the share of the work that is done. Raise from it to stop.

    Returns
    -------
    Comparison
        The scores, with a reason for each pair. Its ``notes`` say what had to be assumed.

    Raises
    ------
    GraphError
        If a graph cannot be read, or the nodes cannot be matched.

    References
    ----------
    J. Peters and P. Bühlmann (2015). Structural Intervention Distance for evaluating causal graphs.
    Neural Computation 27, 771-799.

    Examples
    --------
    >>> from sidviz import parse_graph
    >>> compare(parse_graph("a -> b -> c"), parse_graph("a -- b -- c"))
    <Comparison of 3 nodes: SID 0 to 6, SHD 2, DNE 0>
    """
    progress = checked_progress(progress)
    with reporting(progress):
        both, hints = _read(true, estimate, match, hidden, hide_missing)
    return Comparison(
        both.true,
        both.estimate,
        bounds=bounds,
        adjustment=adjustment,
        estimate_kind=estimate_kind,
        notes=(*both.all_notes, *hints),
        progress=progress,
    )


def sid(true: Any, estimate: Any) -> int:
    """Count the effects that an estimated DAG gets wrong: the Structural Intervention Distance.

    The effect of i on j is wrong if adjusting for the estimate's parents of i is not valid in the truth.

    Parameters
    ----------
    true, estimate
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    int
        The number of wrong ordered pairs, from 0 to p(p - 1) for p nodes.

    Raises
    ------
    GraphError
        If the estimate is no DAG. :func:`compare` gives the bounds for a CPDAG.

    References
    ----------
    J. Peters and P. Bühlmann (2015). Structural Intervention Distance for evaluating causal graphs.
    Neural Computation 27, 771-799.

    Examples
    --------
    >>> sid([[0, 1], [0, 0]], [[0, 0], [1, 0]])  # 0 -> 1 against 1 -> 0
    2
    """
    true, estimate = _matched(true, estimate)
    truth = _truth_for_sid(true, estimate)
    if has_hidden_causes(true) and truth.unidentifiable is not None and truth.unidentifiable.any():
        _warn(truth.caveats(), depth=1)  # A bare 0 would hide a confounded effect.
    return truth.total(Queries.parents_in(estimate))


def _truth_for_sid(true: Graph, estimate: Graph) -> Truth:
    if not is_plain_dag(estimate):
        structure = classify(estimate)
        problem = structure.flaw or f"is {structure.kind.with_article}, whose SID is a range"
        raise GraphError(f"sid() needs a DAG, but the estimate {problem}. Use compare() for its bounds.")
    structure = classify(true)
    truth = truth_of(true, structure)
    if truth is None:
        raise GraphError(f"SID needs a true DAG or CPDAG, but the truth {truth_flaw(true, structure)}.")
    return truth


def symmetric_sid(a: Any, b: Any) -> float:
    """Average the SID of two DAGs over both choices of the truth.

    Parameters
    ----------
    a, b
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    float
        The mean of ``sid(a, b)`` and ``sid(b, a)``.

    References
    ----------
    J. Peters and P. Bühlmann (2015). Structural Intervention Distance for evaluating causal graphs.
    Neural Computation 27, 771-799.

    Examples
    --------
    >>> symmetric_sid([[0, 1], [0, 0]], [[0, 0], [0, 0]])
    0.5
    """
    a, b = _matched(a, b)
    if has_hidden_causes(a) or has_hidden_causes(b):
        raise GraphError(
            "symmetric_sid() needs two DAGs without hidden nodes or marked edges, since each must serve as "
            "the estimate. Use compare() in each direction."
        )
    return sum(_truth_for_sid(x, y).total(Queries.parents_in(y)) for x, y in ((a, b), (b, a))) / 2


def aid(true: Any, estimate: Any, *, adjustment: str = "parents") -> int:
    """Count the wrong effects between two DAGs or CPDAGs: an Adjustment Identification Distance.

    Parameters
    ----------
    true, estimate
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.
    adjustment
        ``"parents"``, ``"ancestors"`` or ``"optimal"``, for Parent-, Ancestor- or Oset-AID.

    Returns
    -------
    int
        The number of wrong ordered pairs.

    References
    ----------
    L. Henckel, T. Würtzen and S. Weichwald (2024). Adjustment Identification Distance: a gadjid for causal
    structure learning. UAI 2024.

    Examples
    --------
    >>> from sidviz import parse_graph
    >>> true, estimate = parse_graph("a -> b -> c; a -> c"), parse_graph("a -> b -> c")
    >>> aid(true, estimate), aid(true, estimate, adjustment="ancestors")
    (1, 0)
    """
    check_option("adjustment", adjustment, ("parents", "ancestors", "optimal"))
    return aid_of(*_matched(true, estimate), f"aid-{adjustment}")


def shd(a: Any, b: Any) -> int:
    """Count the pairs of nodes whose edge differs: the Structural Hamming Distance.

    Parameters
    ----------
    a, b
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    int
        A reversed edge counts once, and so does an arrow against an undirected edge.

    Examples
    --------
    >>> shd([[0, 1], [0, 0]], [[0, 0], [1, 0]])
    1
    """
    a, b = _matched(a, b)
    return structural.shd(reference_of(a, b), b)


def dne(a: Any, b: Any) -> int:
    """Give the difference in the number of edges.

    Parameters
    ----------
    a, b
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    int
        The absolute difference. An undirected edge counts once.

    Examples
    --------
    >>> dne([[0, 1], [0, 0]], [[0, 0], [0, 0]])
    1
    """
    a, b = _matched(a, b)
    return structural.dne(reference_of(a, b), b)


def cpdag(graph: Any) -> Graph:
    """Make the CPDAG of a DAG, or of the extensions of a partially directed graph.

    Parameters
    ----------
    graph
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    Graph
        With the edges undirected on which the DAGs of the class disagree.

    Examples
    --------
    >>> cpdag([("a", "b"), ("b", "c")]).undirected
    (('a', 'b'), ('b', 'c'))
    """
    graph = as_graph(graph)
    _warn(doubts_among(graph.notes), depth=1)  # The result has no notes.
    return changed(to_cpdag(graph), declares_order=graph.declares_order)


def count_dags(graph: Any) -> int | None:
    """Count the DAG extensions of a graph. For a CPDAG that is the size of its class.

    Parameters
    ----------
    graph
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.

    Returns
    -------
    int or None
        None if counting would take more than the work budget.

    Examples
    --------
    >>> from sidviz import parse_graph
    >>> count_dags(parse_graph("a -- b -- c"))
    3
    """
    graph = as_graph(graph)
    _warn(doubts_among(graph.notes), depth=1)
    return count_extensions(graph, classify(graph))


def _read(
    a: Any, b: Any, match: Match = "name", hidden: Iterable[str] = (), hide_missing: bool = False
) -> tuple[Matched, list[Note]]:
    """Both graphs on the same nodes, and a hint if one may be a matrix that runs the other way."""
    graphs = as_graph(a), as_graph(b)
    both = match_nodes(*graphs, match, hidden, hide_missing)
    stated = graphs[0].direction_stated, graphs[1].direction_stated
    hint = direction_hint(both.true, both.estimate, any(map(direction_was_assumed, graphs)), stated)
    return both, [hint] if hint else []


def _matched(a: Any, b: Any) -> tuple[Graph, Graph]:
    """Both graphs on the same nodes. Doubts become warnings, since a bare number has no notes."""
    both, hints = _read(a, b)
    _warn(doubts_among([*both.all_notes, *hints]), depth=2)
    return both.true, both.estimate


def _warn(doubts: Iterable[str], depth: int) -> None:
    """Warns of each doubt at the user's line. ``depth`` counts our own functions between here and there."""
    for doubt in doubts:
        warnings.warn(str(doubt), GraphWarning, stacklevel=depth + 2)

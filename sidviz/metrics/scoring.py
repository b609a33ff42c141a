"""From two matched graphs to a :class:`Result`: prepare the truth, choose the claims, judge them."""

from collections.abc import Iterable

from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import Kind, Structure, classify, default_kind
from sidviz.graph.edit import with_kind
from sidviz.graph.notes import Note, as_notes, assumed
from sidviz.graph.pacing import Progress, no_progress, reporting
from sidviz.graph.packed import has_lines, packed
from sidviz.metrics import structural
from sidviz.metrics.claims.aid import AIDS
from sidviz.metrics.claims.aid_count import count_aid
from sidviz.metrics.claims.base import Claims
from sidviz.metrics.claims.marked import MarkedClaims
from sidviz.metrics.claims.minimal import SmallestSetClaims
from sidviz.metrics.claims.parents import ParentClaims
from sidviz.metrics.judging.hidden import HiddenTruth, has_hidden_causes, reference_for, truth_flaw
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.result import Result, check_option

ADJUSTMENTS = ("parents", "minimal", *AIDS)
_SLOW_TRUTH = 2_000_000  # Edges, at which one pass of the kernel takes seconds.


def score(
    true: Graph,
    estimate: Graph,
    *,
    adjustment: str = "parents",
    bounds: str = "auto",
    estimate_kind: str | None = None,
    notes: Iterable[str] = (),
    progress: Progress | None = None,
) -> Result:
    """Scores an estimate that is on the observed nodes of the truth, which come first there."""
    check_option("bounds", bounds, ("auto", "local"))
    check_option("adjustment", adjustment, ADJUSTMENTS)
    given_notes, local = as_notes(notes), bounds == "local"
    with reporting(progress) as report:
        estimate, circles = _with_circles(estimate, estimate_kind)
        true_structure, structure = _classified(true, estimate, adjustment, estimate_kind)
        reference, reference_name = reference_for(true, true_structure, structure.kind)
        counts = structural.edge_counts(reference, estimate)
        claims, dags = None, None
        if truth := truth_of(true, true_structure):
            claims = claims_of(truth, estimate, structure, reference, adjustment, local, report)
            caveats, dags = [*circles, *claims.caveats()], claims.attaining()
        else:
            flaw = truth_flaw(true, true_structure)
            caveats = [assumed("no-sid", f"SID needs a true DAG or CPDAG, but the truth {flaw}.")]
        if reference_name:
            text = f"SHD, DNE, precision and recall are taken against {reference_name}."
            caveats.insert(0, assumed("reference", text))
        result = Result(
            true=true,
            estimate=estimate,
            adjustment=adjustment,
            estimate_kind=estimate_kind,
            local_on_request=local,
            true_structure=true_structure,
            estimate_structure=structure,
            reference=reference,
            reference_name=reference_name,
            edge_counts=counts,
            shd=counts.shd,
            dne=structural.dne(reference, estimate),
            sid_lower=claims.lower if claims else None,
            sid_upper=claims.upper if claims else None,
            exact=claims.exact if claims else False,
            best=dags[0] if dags else None,
            worst=dags[1] if dags else None,
            notes=(*given_notes, *caveats),
            caveats=tuple(caveats),
            _claims=claims,
        )
        if claims and claims.bounds and claims.bounds.choices and true.edge_count > _SLOW_TRUTH:
            _ = result.overview  # Now, while there is a callback to report to.
        report(1.0)
    return result


def _with_circles(estimate: Graph, kind: str | None) -> tuple[Graph, list[Note]]:
    """The estimate with ``o-o`` for its edges, and a note, if it is a PAG that came as undirected edges.

    pcalg's matrix of a PAG with only circles is that of a CPDAG with only undirected edges.
    """
    is_undirected = (
        kind == "pag" and has_lines(estimate) and not (estimate.marks or any(estimate.parent_masks))
    )
    if not is_undirected or classify(with_kind(estimate, "")).kind is not Kind.CPDAG:
        return estimate, []
    marks = [(a, "o-o", b) for a, b in estimate.lines.tolist()]
    note = assumed("circles", "The estimate has only undirected edges, which in a PAG were read as o-o.")
    return Graph.build(estimate.nodes, marks=marks, named=estimate.named, notes=estimate.notes), [note]


def truth_of(true: Graph, structure: Structure) -> Truth | None:
    """The judge for a true graph, or None if it can judge nothing. ``truth_flaw`` then says why."""
    if truth_flaw(true, structure):
        return None
    if has_hidden_causes(true):
        return HiddenTruth(true)
    assert structure.member is not None
    return Truth.of(true, structure.member)


def claims_of(
    truth: Truth,
    estimate: Graph,
    structure: Structure,
    reference: Graph,
    adjustment: str,
    local: bool,
    progress: Progress = no_progress,
) -> Claims:
    """The estimate's claims under an adjustment that applies to these graphs."""
    if structure.kind.is_marked:
        return MarkedClaims(truth, estimate, structure, reference, progress)
    if adjustment in AIDS:
        return AIDS[adjustment](truth, estimate, structure, progress)
    if adjustment == "minimal":
        return SmallestSetClaims(truth, estimate, progress)
    return ParentClaims(truth, estimate, structure, local, progress)


def scoring_obstacle(
    true: Graph, estimate: Graph, adjustment: str, estimate_kind: str | None = None
) -> str | None:
    """Why :func:`score` would refuse this adjustment, as a clause. Size is never a reason."""
    check_option("adjustment", adjustment, ADJUSTMENTS)
    if adjustment == "parents":
        return None
    if adjustment == "minimal":
        return None if is_plain_dag(estimate, estimate_kind) else "the estimate is not a DAG"
    return _hidden_causes(true, estimate, estimate_kind) or _flaws(classify(true), classify(estimate))


def is_plain_dag(graph: Graph, kind: str | None = None) -> bool:
    """Whether this is a DAG that is not declared a MAG or PAG, where arrows mean something else."""
    return not (kind or default_kind(graph)) and packed(graph).is_dag


def aid_of(true: Graph, estimate: Graph, adjustment: str) -> int:
    """An AID alone, without the edge counts and notes of a comparison."""
    true_structure, structure = _classified(true, estimate, adjustment, None)
    truth = truth_of(true, true_structure)
    assert truth is not None and structure.member is not None
    return count_aid(truth, packed(estimate), structure.member, adjustment)


def reference_of(true: Graph, estimate: Graph) -> Graph:
    """What :func:`score` would count the estimate's edges against."""
    if not (true.hidden or default_kind(true) or default_kind(estimate)):
        return true
    return reference_for(true, classify(true), classify(estimate).kind)[0]


def _classified(
    true: Graph, estimate: Graph, adjustment: str, kind: str | None
) -> tuple[Structure, Structure]:
    """What kind each graph is. Raises if the adjustment is not defined for those."""
    true_structure, structure = classify(true), classify(estimate, kind)
    if adjustment == "minimal" and structure.kind is not Kind.DAG:
        raise GraphError(
            f"Smallest adjustment sets need a DAG, but the estimate is {structure.kind.with_article}."
        )
    if adjustment in AIDS:
        clause = _hidden_causes(true, estimate, kind) or _flaws(true_structure, structure)
        if clause:
            raise GraphError(f"An AID needs two DAGs or CPDAGs without hidden causes, but {clause}.")
    return true_structure, structure


def _hidden_causes(true: Graph, estimate: Graph, estimate_kind: str | None) -> str | None:
    """Where either graph has hidden causes, as a clause, or None."""
    if true.hidden:
        return "the truth has hidden nodes"
    for side, graph, kind in (("truth", true, None), ("estimate", estimate, estimate_kind)):
        if graph.marks:
            return f"the {side} has edges with {'circles' if graph.has_circles else '↔'}"
        if kind := kind or graph.declared_kind:
            return f"the {side} is read as {'an' if kind == 'admg' else 'a'} {kind.upper()}"
    return None


def _flaws(true_structure: Structure, structure: Structure) -> str | None:
    if true_structure.flaw:
        return f"the truth {true_structure.flaw}"
    return f"the estimate {structure.flaw}" if structure.flaw else None

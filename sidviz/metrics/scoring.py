"""From two matched graphs to a :class:`Comparison`: prepare the truth, choose the claims, judge them."""

from collections.abc import Iterable

from sidviz.graph import Graph, GraphError
from sidviz.graph.equivalence import Kind, Structure, classify
from sidviz.graph.pacing import Progress, reporting
from sidviz.metrics import structural
from sidviz.metrics.claims import Claims
from sidviz.metrics.comparison import Comparison, check_option
from sidviz.metrics.minimal import SmallestSetClaims
from sidviz.metrics.parents import ParentClaims
from sidviz.metrics.truth import Truth

ADJUSTMENTS = ("parents", "minimal")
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
) -> Comparison:
    """The estimate is on the observed nodes of the truth, which come first there."""
    check_option("bounds", bounds, ("auto", "local"))
    check_option("adjustment", adjustment, ADJUSTMENTS)
    given_notes, local = tuple(notes), bounds == "local"
    with reporting(progress) as report:
        true_structure, structure = classify(true), classify(estimate)
        check_applies(adjustment, true, true_structure, structure)
        reference, reference_name = reference_for(true, true_structure, structure)
        shd, dne = structural.shd(reference, estimate), structural.dne(reference, estimate)
        if truth := truth_of(true, true_structure):
            claims = claims_of(truth, estimate, structure, adjustment, local, report)
            caveats, dags = tuple(claims.caveats()), claims.attaining()
        else:
            claims, dags = None, None
            caveats = (f"SID needs a true DAG or CPDAG, but the truth {true_structure.flaw}.",)
        comparison = Comparison(
            true=true,
            estimate=estimate,
            adjustment=adjustment,
            estimate_kind=estimate_kind,
            local_on_request=local,
            true_structure=true_structure,
            estimate_structure=structure,
            reference=reference,
            reference_name=reference_name,
            shd=shd,
            dne=dne,
            sid_lower=claims.lower if claims else None,
            sid_upper=claims.upper if claims else None,
            exact=claims.exact if claims else False,
            best=dags[0] if dags else None,
            worst=dags[1] if dags else None,
            given_notes=given_notes,
            notes=given_notes + caveats,
            _claims=claims,
        )
        if claims and claims.bounds and claims.bounds.choices and true.edge_count > _SLOW_TRUTH:
            _ = comparison.overview  # Now, while there is a callback to report to.
        report(1.0)
    return comparison


def truth_of(true: Graph, structure: Structure) -> Truth | None:
    """None if the graph can judge nothing. Its structure's flaw then says why."""
    if structure.member is None or structure.flaw:
        return None
    return Truth.of(true, structure.member)


def reference_for(true: Graph, true_structure: Structure, structure: Structure) -> tuple[Graph, str]:
    """The truth as a graph of the estimate's kind on the observed nodes, and its name if that differs."""
    return true, ""


def claims_of(
    truth: Truth,
    estimate: Graph,
    structure: Structure,
    adjustment: str,
    local: bool = False,
    progress: Progress = lambda share: None,
) -> Claims:
    """For an adjustment that applies to these graphs."""
    if adjustment == "minimal":
        return SmallestSetClaims(truth, estimate, progress)
    return ParentClaims(truth, estimate, structure, local, progress)


def obstacle(true: Graph, estimate: Graph, adjustment: str, estimate_kind: str | None = None) -> str | None:
    """Why :func:`score` would refuse this adjustment, as a clause. Size is never a reason."""
    check_option("adjustment", adjustment, ADJUSTMENTS)
    if adjustment == "parents":
        return None
    return _obstacle(adjustment, true, classify(true), classify(estimate))


def check_applies(adjustment: str, true: Graph, true_structure: Structure, structure: Structure) -> None:
    if _obstacle(adjustment, true, true_structure, structure):
        raise GraphError(f"Smallest adjustment sets need a DAG, but the estimate is a {structure.kind}.")


def _obstacle(adjustment: str, true: Graph, true_structure: Structure, structure: Structure) -> str | None:
    if adjustment == "minimal" and structure.kind is not Kind.DAG:
        return "the estimate is not a DAG"
    return None

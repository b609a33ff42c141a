"""What correcting one edge of the estimate itself would do to both bounds of SID.

Where each row is scored on its own (no undirected edges, or local bounds), a correction changes two rows,
and thousands fit into one pass of the kernel. Otherwise the corrected graph is scored afresh, as often as
a budget allows. The budget counts steps of about a microsecond, so every machine gives the same list.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.mistakes import (
    Correction,
    closes_cycle,
    correction_obstacle,
    goal_of,
    mistaken,
    spouses,
    towards,
)
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import members
from sidviz.graph.classes.equivalence import MARKED_KINDS, Kind, Structure, classify
from sidviz.graph.classes.extensions import STEPS_PER_CHOICE, WORK_BUDGET
from sidviz.graph.packed import sibling_masks
from sidviz.graph.paths import strict_closure
from sidviz.graph.phrases import counted
from sidviz.metrics.claims.aid import AIDS
from sidviz.metrics.claims.base import Claims, View
from sidviz.metrics.claims.bounds import scoring_work
from sidviz.metrics.claims.marked import MarkedClaims
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.kernel import MaskQueries
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import claims_of

_MOST_MISTAKES = 20_000
_MOST_QUERIES = 6_000
_LEAST_STEPS, _STEPS_PER_NODE, _MOST_STEPS = 300_000, 2_000, 4_000_000


@dataclass(frozen=True)
class Scored:
    correction: Correction
    lower: int
    upper: int
    exact: bool


@dataclass(frozen=True)
class Ranking:
    best: list[Scored]
    note: str
    """What was left out, if anything."""


@dataclass(frozen=True)
class Effect:
    lower: int
    upper: int
    exact: bool
    fixed: list[tuple[int, int]]
    broken: list[tuple[int, int]]
    undetermined: list[tuple[int, int]]
    """The cells that become right, wrong and undetermined."""
    warning: str


def rank(result: Result, *, node: str | None = None, limit: int = 40) -> Ranking:
    """Corrections by the sum of both bounds, then the upper. ``node`` keeps those of its own edges."""
    if result.sid_lower is None:
        return Ranking([], "")
    if why_not := correction_obstacle(result):
        return Ranking([], why_not)
    estimate, goal = result.estimate, goal_of(result)
    lower_rows, upper_rows = (
        is_wrong(cells).sum(axis=1) for cells in (result.claims.best, result.claims.worst)
    )
    if node is None:
        order = np.argsort(-(lower_rows + upper_rows), kind="stable").tolist()
        total = sum(mistaken(estimate, goal, each).bit_count() for each in order) // 2
    else:
        order = [estimate.number(node)]
        total = mistaken(estimate, goal, order[0]).bit_count()
    mistakes = list(islice(_mistakes(estimate, goal, order), _MOST_MISTAKES))
    possible = _without_new_cycles(result, mistakes)
    by_rows, afresh = _within_budget(result, possible)

    scored = _scored_by_rows(result, by_rows, lower_rows, upper_rows)
    for correction in afresh:
        after, _ = rescored(result, correction)
        scored.append(Scored(correction, after.lower, after.upper, after.exact))
    scored.sort(key=lambda each: (each.lower + each.upper, each.upper, each.correction.edge))
    cyclic = len(mistakes) - len(possible)
    note = _left_out(scored, limit, cyclic, total)
    if has_hidden_causes(result.true) and result.sid_upper:
        note += (
            " Corrections lead to the truth's ADMG. With ↔, the upper figure counts undetermined pairs too."
        )
    return Ranking(scored[:limit], note.strip())


def effect(result: Result, correction: Correction, view: View) -> Effect:
    after, structure = rescored(result, correction)
    was, now = result.wrong_in(view), after.wrong_in(view)
    was_open, now_open = (claims.best == int(Reason.UNDETERMINED) for claims in (result.claims, after))
    changes = (was | was_open) & ~(now | now_open), now & ~was, now_open & ~was_open
    warning = ""
    if closes_cycle(result.estimate, correction):
        warning = "This would close a directed cycle."
        if result.adjustment == "minimal":
            warning += " Smallest sets need a DAG, so these figures adjust for parents."
        elif result.adjustment in AIDS:
            warning += " An AID allows no cycle, so these figures are those of SID."
    elif structure.kind is Kind.NO_EXTENSION and result.estimate_structure.kind is not Kind.NO_EXTENSION:
        warning = "This would leave the estimate with no extension, so its bounds would not be exact."
    elif after.correction_obstacle and structure.kind is not result.estimate_structure.kind:
        warning = (
            f"With ↔ the estimate is read as {'an' if structure.kind is Kind.ADMG else 'a'} {structure.kind}"
        )
        warning += ", and the upper figure adds undetermined pairs." if after.upper > after.lower else "."
    fixed, broken, undetermined = map(_cells, changes)
    return Effect(after.lower, after.upper, after.exact, fixed, broken, undetermined, warning)


def rescored(result: Result, correction: Correction) -> tuple[Claims, Structure]:
    if why_not := correction_obstacle(result):
        raise GraphError(why_not)
    graph = correction.applied(result.estimate)
    structure = classify(graph, result.estimate_kind)
    if structure.kind in MARKED_KINDS.values():
        return MarkedClaims(result.truth, graph, structure, result.reference, lambda _: None), structure
    adjustment = result.adjustment if structure.kind is Kind.DAG else "parents"
    return claims_of(result.truth, graph, structure, adjustment, result.local_on_request), structure


def rescoring_steps(result: Result) -> int:
    """About how many steps :func:`rescored` takes."""
    size, edges = len(result.nodes), result.true.edge_count + result.estimate.edge_count
    steps = 1_000 + 50 * size + edges + size * size // 40
    if result.estimate.marks or result.reference.marks:
        steps += 2 * size * size
    if result.adjustment == "minimal":
        return steps + size * size * (4 + min(2 * edges // max(size, 1), 40))
    if result.adjustment == "aid-optimal":
        return 3 * steps + size * size * (6 * size + edges) // 2_000
    if result.adjustment in AIDS:
        return 2 * steps
    if result.claims.bounds:
        steps += len(result.claims.bounds.choices) * (STEPS_PER_CHOICE + (6 * size + edges) // 500)
    return steps


def _cells(marked: NDArray[np.bool_]) -> list[tuple[int, int]]:
    rows, columns = marked.nonzero()
    return list(zip(rows.tolist(), columns.tolist()))


def _mistakes(estimate: Graph, goal: Graph, order: list[int]) -> Iterator[Correction]:
    """The corrections to rank.

    Each once, under the first node whose row it changes: an arrow leaves the row of its tail alone.
    """
    seen = set()
    for node in order:
        others = mistaken(estimate, goal, node)
        if len(order) > 1:
            others &= (
                (estimate.parent_masks[node] ^ goal.parent_masks[node])
                | (sibling_masks(estimate)[node] ^ sibling_masks(goal)[node])
                | (spouses(estimate, node) ^ spouses(goal, node))
            )
        for other in members(others):
            if (other, node) not in seen:
                seen.add((node, other))
                yield towards(estimate, goal, node, other)


def _without_new_cycles(result: Result, corrections: list[Correction]) -> list[Correction]:
    """The corrections that close no cycle.

    A cyclic estimate keeps them all, since its way to the truth may lead through other cycles.
    """
    if not result.estimate.is_acyclic:
        return corrections
    _, far = strict_closure(result.estimate.order, result.estimate.parent_masks)

    def closes(correction: Correction) -> bool:
        if correction.new_arrow is None:
            return False
        tail, head = map(result.estimate.number, correction.new_arrow)
        return bool(far[tail] >> head & 1)

    return [correction for correction in corrections if not closes(correction)]


def _within_budget(
    result: Result, corrections: list[Correction]
) -> tuple[list[Correction], list[Correction]]:
    """Splits the corrections into those to score by their two rows, and those to score afresh."""
    estimate, steps = result.estimate, rescoring_steps(result)
    tries = min(max(_LEAST_STEPS, _STEPS_PER_NODE * estimate.size), _MOST_STEPS // 2) // steps
    if not tries and steps <= _MOST_STEPS:
        tries = 1
    is_dag = result.estimate_structure.kind is Kind.DAG and result.adjustment == "parents"
    cycle = set(result.estimate_structure.flawed_edges) if _has_separate_rows(result) else set()
    by_rows: list[Correction] = []
    afresh: list[Correction] = []
    queries = 0
    for correction in corrections:
        a, b = map(estimate.number, correction.edge)
        # A correction off the known cycle leaves the graph cyclic, and so scored row by row.
        if correction.action != "draw" and (is_dag or (cycle and (a, b) not in cycle)):
            needed = sum(1 << correction.neighbours(estimate, end)[1].bit_count() for end in (a, b))
            if queries + needed <= _MOST_QUERIES:
                queries += needed
                by_rows.append(correction)
        elif len(afresh) < tries:
            afresh.append(correction)
    return by_rows, afresh


def _has_separate_rows(result: Result) -> bool:
    """Whether the estimate is cyclic, and so far inside the work budget that no correction exceeds it."""
    if result.estimate_structure.kind is not Kind.CYCLIC:
        return False
    per_choice = STEPS_PER_CHOICE + scoring_work(result.truth) + len(result.nodes)
    choices = sum(1 << mask.bit_count() for mask in sibling_masks(result.estimate) if mask)
    return (2 * choices + 4) * per_choice <= WORK_BUDGET


def _scored_by_rows(
    result: Result, corrections: list[Correction], lower_rows: NDArray[np.intp], upper_rows: NDArray[np.intp]
) -> list[Scored]:
    if not corrections:
        return []
    ends = np.array([[result.estimate.number(name) for name in each.edge] for each in corrections])
    sources: list[int] = []
    masks: list[int] = []
    starts = []
    for correction, pair in zip(corrections, ends.tolist()):
        for node in pair:
            parents, siblings = correction.neighbours(result.estimate, node)
            choices = [parents]
            for sibling in members(siblings):
                choices += [choice | 1 << sibling for choice in choices]
            starts.append(len(masks))
            masks += choices
            sources += [node] * len(choices)
    costs = result.truth.counts(MaskQueries(np.array(sources), masks))
    lower = result.claims.lower + (np.minimum.reduceat(costs, starts).reshape(-1, 2) - lower_rows[ends]).sum(
        axis=1
    )
    upper = result.claims.upper + (np.maximum.reduceat(costs, starts).reshape(-1, 2) - upper_rows[ends]).sum(
        axis=1
    )
    exact = result.estimate_structure.kind is Kind.DAG
    return [Scored(*each, exact) for each in zip(corrections, lower.tolist(), upper.tolist())]


def _left_out(scored: list[Scored], limit: int, cyclic: int, total: int) -> str:
    parts = []
    if len(scored) + cyclic < total:
        if scored:
            parts.append(f"Tried only {len(scored):,} of {counted(total, 'mistake')}, at the worst nodes.")
        else:
            parts.append("Trying corrections on this graph would take too long.")
    if cyclic:
        parts.append(f"Left out {counted(cyclic, 'correction')} that would close a cycle.")
    if len(scored) > limit:
        parts.append(f"{len(scored) - limit:,} more not listed.")
    exact = {each.exact for each in scored[:limit]}
    if False in exact:
        parts.append(f"{'Some of these' if True in exact else 'These'} scores are not exact.")
    return " ".join(parts)

"""The corrections of the estimate itself, ranked by both bounds of SID, and the effect of one of them.

Those that cannot be scored by their rows are scored afresh, as often as a budget allows. The budget counts
steps of about a microsecond, so every machine gives the same list.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.mistakes import Correction, correction_obstacle, corrections_at, goal_of, mistaken
from sidviz.diagnosis.rescoring import RowScorer, rescored, rescoring_steps
from sidviz.graph.classes.equivalence import Kind
from sidviz.graph.classes.extensions import STEPS_PER_CHOICE, WORK_BUDGET
from sidviz.graph.packed import sibling_masks
from sidviz.graph.paths import strict_closure
from sidviz.graph.phrases import counted
from sidviz.metrics.claims.aid import AIDS
from sidviz.metrics.claims.base import View
from sidviz.metrics.claims.bounds import scoring_work
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result

_MOST_MISTAKES = 20_000
_MOST_QUERIES = 6_000
_LEAST_STEPS, _STEPS_PER_NODE, _MOST_STEPS = 300_000, 2_000, 4_000_000


@dataclass(frozen=True)
class Scored:
    """A correction, with the bounds of SID after it."""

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
    """The bounds of SID after one correction, and the cells that it makes right, wrong and undetermined."""

    lower: int
    upper: int
    exact: bool
    fixed: list[tuple[int, int]]
    broken: list[tuple[int, int]]
    undetermined: list[tuple[int, int]]
    warning: str


def rank(result: Result, *, node: str | None = None, limit: int = 40) -> Ranking:
    """Corrections by the sum of both bounds, then the upper. ``node`` keeps those of its own edges."""
    if result.sid_lower is None:
        return Ranking([], "")
    if why_not := correction_obstacle(result):
        return Ranking([], why_not)
    estimate, goal = result.estimate, goal_of(result)
    rows = np.stack([is_wrong(result.reasons(view)).sum(axis=1) for view in ("best", "worst")], axis=1)
    if node is None:
        order = np.argsort(-rows.sum(axis=1), kind="stable").tolist()
        total = sum(mistaken(estimate, goal, each).bit_count() for each in order) // 2
    else:
        order = [estimate.number(node)]
        total = mistaken(estimate, goal, order[0]).bit_count()
    mistakes = list(islice(corrections_at(estimate, goal, order), _MOST_MISTAKES))
    possible = _without_new_cycles(result, mistakes)
    by_rows, afresh = _within_budget(result, possible)

    scored = []
    if by_rows:
        pairs = np.array([[estimate.number(name) for name in each.edge] for each in by_rows])
        bounds = RowScorer(result.truth, goal).after(estimate, pairs.T, rows).tolist()
        exact = result.estimate_structure.kind is Kind.DAG
        scored = [Scored(each, lower, upper, exact) for each, (lower, upper) in zip(by_rows, bounds)]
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
    """What one correction would do in this view, with a warning if it changes how the estimate is scored."""
    after, structure = rescored(result, correction)
    was, now = result.wrong_in(view), after.wrong_in(view)
    was_open, now_open = (claims.best == int(Reason.UNDETERMINED) for claims in (result.claims, after))
    changes = (was | was_open) & ~(now | now_open), now & ~was, now_open & ~was_open
    warning = ""
    if correction.closes_cycle(result.estimate):
        warning = "This would close a directed cycle."
        if result.adjustment == "minimal":
            warning += " Smallest sets need a DAG, so these figures adjust for parents."
        elif result.adjustment in AIDS:
            warning += " An AID allows no cycle, so these figures are those of SID."
    elif structure.kind is Kind.NO_EXTENSION and result.estimate_structure.kind is not Kind.NO_EXTENSION:
        warning = "This would leave the estimate with no extension, so its bounds would not be exact."
    elif after.correction_obstacle and structure.kind is not result.estimate_structure.kind:
        warning = f"With ↔ the estimate is read as {structure.kind.with_article}"
        warning += ", and the upper figure adds undetermined pairs." if after.upper > after.lower else "."
    fixed, broken, undetermined = map(_cells, changes)
    return Effect(after.lower, after.upper, after.exact, fixed, broken, undetermined, warning)


def _cells(marked: NDArray[np.bool_]) -> list[tuple[int, int]]:
    rows, columns = marked.nonzero()
    return list(zip(rows.tolist(), columns.tolist()))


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


def _left_out(scored: list[Scored], limit: int, cyclic: int, total: int) -> str:
    """The note under a ranking: what was not tried, is not listed or is not exact."""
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

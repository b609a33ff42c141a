"""Which mistakes make one pair wrong, and which wrong pair to show first.

A mistake at the intervention is *to blame* if it tips the verdict: with some of the other mistakes
corrected, the pair is wrong with it and right without it. docs/definitions.md says which are tried.
"""

from dataclasses import dataclass
from itertools import accumulate, islice
from operator import xor

import numpy as np

from sidviz.diagnosis.mistakes import Correction, correction_obstacle, goal_of, mistaken, towards
from sidviz.diagnosis.rescoring import rescored, rescoring_steps
from sidviz.graph import Graph
from sidviz.graph.bits import mask_of, masks_of, members
from sidviz.graph.lineage import descendant_masks
from sidviz.graph.packed import child_masks, sibling_masks, spouse_masks
from sidviz.graph.phrases import isolated
from sidviz.metrics.claims.base import View, wrong_somewhere
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.kernel import MaskQueries
from sidviz.metrics.judging.truth import Reason, is_wrong
from sidviz.metrics.result import Result

MAX_CULPRITS = 4
_STEPS = 400_000  # Of about a microsecond, as `rescoring_steps` counts them.
_MOST_RESCORED = 12
_MOST_TRIED_ALONE = 200
_NEIGHBOURS_TRIED = 16


@dataclass(frozen=True)
class Culprit:
    correction: Correction
    cures: bool
    """Whether this correction alone makes the cell right."""


@dataclass(frozen=True)
class Blame:
    culprits: list[Culprit]
    text: str


@dataclass
class _Findings:
    """The mistakes found behind one pair, each named by its node other than the intervention."""

    cures: list[int]
    tipping: list[int]
    waiting: list[int]
    """The mistakes whose correction can be judged only by scoring the whole graph."""
    complete: bool = True
    """Whether every mistake was tried as a cure."""


def blame(result: Result, i: str, j: str, view: View) -> Blame:
    """The wrong edges behind one wrong pair. For a pair that is not wrong in this view, there are none."""
    source, target = result.true.number(i), result.true.number(j)
    wrong = (
        wrong_somewhere(result.overview[source])
        if view == "overview"
        else is_wrong(result.reasons(view)[source])
    )
    if not wrong[target]:
        return Blame([], "")
    if why_not := correction_obstacle(result):
        return Blame([], why_not)
    if result.truth.unidentifiable is not None and result.truth.unidentifiable[source, target]:
        return Blame([], "No DAG gets this pair right, as the truth leaves it open.")
    goal = goal_of(result)
    is_admg = bool(result.claims.correction_obstacle)
    arrows = result.truth.observed_dag if goal.marks else goal
    if is_admg:
        found = _Findings([], [], list(members(mistaken(result.estimate, goal, source))))
    elif result.adjustment != "parents":
        found = _by_whole_graphs(result, arrows, source, target)
    else:
        found = _by_parents(result, arrows, source, target, view)
    _try_afresh(result, goal, source, target, view, found)
    beyond_arrows = (
        has_hidden_causes(result.true)
        and _wrong_under(result, source, target, [result.claims.set_in(goal, source, target)])[0]
    )
    # If the pair is wrong without any mistake, adding one tips nothing.
    tipping = [] if beyond_arrows and result.adjustment != "parents" else found.tipping
    others = list(dict.fromkeys(found.cures + tipping))
    culprits = [
        Culprit(towards(result.estimate, goal, source, other), other in found.cures)
        for other in others[:MAX_CULPRITS]
    ]
    sentences = []
    if not found.cures:
        if not found.complete:
            sentences.append("Not every correction could be tried as a cure.")
        elif is_admg or result.adjustment != "parents" or sibling_masks(result.estimate)[source]:
            # Here the adjustment set also depends on edges elsewhere.
            sentences.append(f"No single correction at {isolated(i)} cures it.")
        else:
            sentences.append("No single correction cures it.")
    if beyond_arrows and not is_admg:
        sentences.append("Even the truth's own arrows get this pair wrong, because of its hidden variables.")
    if len(others) > MAX_CULPRITS:
        sentences.append("More mistakes share the blame.")
    return Blame(culprits, " ".join(sentences))


def _wrong_under(result: Result, i: int, j: int, sets: list[int]) -> list[bool]:
    """For each adjustment set, whether it gets the pair wrong."""
    queries = MaskQueries(np.full(len(sets), i), sets)
    return [verdict for _, wrong in result.truth.wrong(queries) for verdict in wrong[:, j].tolist()]


def _by_parents(result: Result, goal: Graph, i: int, j: int, view: View) -> _Findings:
    """The mistakes behind a pair that adjusts for parents, found by trying other parent sets for ``i``."""
    estimate = result.estimate
    adjusted = mask_of(result.claims.claim(i, j, view).adjusted or ())
    right = goal.parent_masks[i] | (adjusted & sibling_masks(goal)[i])
    suspects = list(members(adjusted ^ right))

    # Once i has no undirected edge, its parents settle its row. Otherwise the whole graph has a say.
    settled, unsettled = {}, []
    for other in members(mistaken(estimate, goal, i)):
        parents, siblings = towards(estimate, goal, i, other).neighbours(estimate, i)
        if siblings:
            unsettled.append(other)
        elif parents != adjusted:
            settled[other] = parents
    alone = {other: right ^ 1 << other for other in suspects[:_MOST_TRIED_ALONE]}
    without = {other: adjusted ^ 1 << other for other in suspects}
    sets = list(dict.fromkeys([right, *settled.values(), *alone.values(), *without.values()]))
    wrong = dict(zip(sets, _wrong_under(result, i, j, sets)))

    cures = [other for other, parents in settled.items() if not wrong[parents]]
    tipping = [other for other, parents in without.items() if not wrong[parents]]
    if not wrong[right]:
        tipping += [other for other, parents in alone.items() if wrong[parents]]
    if not cures and not tipping:
        # Only several mistakes together do harm. Correcting one after another finds one that tips.
        steps = _wrong_under(
            result, i, j, list(accumulate((1 << k for k in suspects), xor, initial=adjusted))
        )
        tipping = [other for other, was, now in zip(suspects, steps, steps[1:]) if was and not now]

    return _Findings(cures, tipping, unsettled)


def _try_afresh(result: Result, goal: Graph, i: int, j: int, view: View, found: _Findings) -> None:
    """Adds the cures that only scoring the whole graph can find, as far as the budget goes.

    Where the truth has ↔, that is the correction, whatever the arrows alone would have done.
    """
    confounded = list(members(spouse_masks(goal)[i] & mistaken(result.estimate, goal, i)))
    found.cures = [other for other in found.cures if other not in confounded]
    waiting = sorted(dict.fromkeys(found.waiting + confounded), key=lambda other: other not in found.tipping)
    tries = min(_MOST_RESCORED, _STEPS // rescoring_steps(result))
    found.complete &= len(waiting) <= tries
    for other in waiting[:tries]:
        after, _ = rescored(result, towards(result.estimate, goal, i, other))
        if after.best[i, j] not in (Reason.UNDECIDED, Reason.UNDETERMINED) and not after.wrong_in(view)[i, j]:
            found.cures.append(other)


def _by_whole_graphs(result: Result, goal: Graph, i: int, j: int) -> _Findings:
    """The mistakes behind a pair whose set depends on the whole graph, by changing each edge at ``i``."""
    estimate = result.estimate
    others = list(members(mistaken(estimate, goal, i)))
    tries = _STEPS // (500 + 40 * estimate.size + goal.edge_count + estimate.edge_count)
    without: dict[int, int] = {}
    alone: dict[int, int] = {}
    for other in others[:tries]:
        for sets, start, end in ((without, estimate, goal), (alone, goal, estimate)):
            change = towards(start, end, i, other)
            if not change.closes_cycle(start):
                sets[other] = result.claims.set_in(change.applied(start), i, j)
    masks = list({*without.values(), *alone.values()})
    wrong = dict(zip(masks, _wrong_under(result, i, j, masks)))
    return _Findings(
        [other for other, mask in without.items() if not wrong[mask]],
        [other for other, mask in alone.items() if wrong[mask]],
        [],
        len(others) <= tries,
    )


def telling_pair(result: Result, view: View, row: str | None = None) -> tuple[str, str] | None:
    """The wrong pair with the plainest cause. Among equals, one in the row with most wrong pairs."""
    if result.sid_lower is None:
        return None
    wrong = result.wrong_in(view)
    counts = wrong.sum(axis=1)
    rows = np.argsort(-counts, kind="stable").tolist() if row is None else [result.true.number(row)]
    best = None
    for i in rows:
        if not counts[i]:
            break
        kinds = [*_telling_targets(result, i, view), masks_of(wrong[i : i + 1])[0]]
        place, targets = next((place, targets) for place, targets in enumerate(kinds) if targets)
        if best is None or place < best[0]:
            best = place, i, next(members(targets))
        if place == 0:
            break
    if best is None:
        return None
    return result.nodes[best[1]], result.nodes[best[2]]


def _telling_targets(result: Result, i: int, view: View) -> list[int]:
    """Bit sets of the wrong targets that ``i`` really affects, plainest cause first."""
    if view != "overview":
        return _by_cause(result, i, view)
    # The overview explains a pair for the best extension if it is wrong there, and else for the worst.
    in_best = masks_of(is_wrong(result.reasons("best")[i : i + 1]))[0]
    return [
        best | (worst & ~in_best)
        for best, worst in zip(_by_cause(result, i, "best"), _by_cause(result, i, "worst"))
    ]


def _by_cause(result: Result, i: int, view: View) -> list[int]:
    """Like :func:`_telling_targets`, for the best or the worst view."""
    dag, bounds = result.truth.dag, result.claims.bounds
    children, affected = child_masks(dag), descendant_masks(dag)[i]
    adjusted = result.estimate.parent_masks[i]
    if bounds:
        adjusted = bounds.worst[i] if view == "worst" else bounds.best[i]
    codes = np.array([[Reason.OPEN_PATH], [Reason.FORBIDDEN], [Reason.REVERSED]], dtype=np.uint8)
    opened, forbidden, turned = (mask & affected for mask in masks_of(result.reasons(view)[i] == codes))

    def below(nodes: int, links: list[int]) -> int:
        found = 0
        for node in islice(members(nodes), _NEIGHBOURS_TRIED):
            found |= links[node]
        return found

    missed = dag.parent_masks[i] & ~adjusted
    near = below(missed, children)
    further = below(near & ~adjusted & ~(1 << i), children)
    return [
        opened & near & children[i],
        opened & near,
        opened & further,
        forbidden & below(adjusted & children[i], children),
        forbidden & below(adjusted & affected, descendant_masks(dag)),
        turned & children[i],
        opened,
        turned,
        forbidden,
    ]

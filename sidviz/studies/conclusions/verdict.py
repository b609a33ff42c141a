"""Which method is better, in a few sentences. They rest on wins in shared cases, at both bounds of SID."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.choices import MATRIX, Scope
from sidviz.studies.conclusions.grouping import describes_the_method, is_repeat
from sidviz.studies.conclusions.wins import Duel, Duels, duels
from sidviz.studies.results import TRUTH, ScoredRuns

_BOUNDS = ("sid_lower", "sid_upper")
_MOST_METHODS = 40
_MOST_NAMED = 3
_MOST_VALUES = 12
_DENSE = 1.5
"""Times as many edges as the truth. SID forgives extra edges, so from here on a low one is no proof."""
_RANGES = "A range of SID counts as lower if its upper bound is, and its lower bound is no higher."


class Verdict(NamedTuple):
    headline: str
    details: list[str]
    leader: Any = None
    """The method that beats every other, if one does."""

    def __str__(self) -> str:
        return " ".join([self.headline, *self.details])


def verdict(results: ScoredRuns) -> Verdict | None:
    """Which method does best, in words. None unless the study has several methods."""
    label = results.method_label
    if label is None or not 1 < len(results.by_method) <= _MOST_METHODS:
        return None
    cases = _case_labels(results, label)
    found = duels(results, label, _BOUNDS, cases)
    if not _met(found):
        same = listing(name for name in cases if name != TRUTH)
        headline = f"No two methods have a SID for the same truth{' and the same ' * bool(same)}{same}."
        return Verdict(headline, [])
    leader = _leader(found)
    first = max(found, key=lambda method: _margin(found[method])) if leader is None else leader
    rivals = dict(sorted(found[first].items(), key=lambda rival: _lead(rival[1])))
    named = [first] if leader is not None else [first, next(iter(rivals))]
    details = [*_by_setting(results, label, cases, leader), *_cautions(results, label, cases, named)]
    if unmet := [str(other) for other, duel in rivals.items() if not duel.cases]:
        details.append(f"{_name(first)} shares no scored case with {listing(unmet, _MOST_NAMED)}.")
    if results.has_ranges:
        details.append(_RANGES)
    met = {other: duel for other, duel in rivals.items() if duel.cases}
    return Verdict(_no_leader(first, met) if leader is None else _leads(first, met), details, leader)


def _case_labels(results: ScoredRuns, label: str) -> list[str]:
    """The truth, and the labels that methods can share: no draws from a posterior, and no measured times."""
    drawn = ("sample", "matrix") if MATRIX in results.chosen else ()
    shared = [
        name
        for name, column in results.labels.items()
        if name not in (label, *drawn)
        and not describes_the_method(results, name)
        and not (len(set(column.tolist())) == len(results) and is_repeat(results, name))
    ]
    return [*shared, TRUTH]


def _met(found: Duels) -> list[Any]:
    """The methods that share a case with some other."""
    return [method for method, own in found.items() if any(duel.cases for duel in own.values())]


def _leader(found: Duels) -> Any:
    """The method that, against each other that has met any, wins more cases than it loses or leaves open."""
    methods = _met(found)
    for one in methods:
        if all(_lead(duel) > 0 for other, duel in found[one].items() if other in methods):
            return one
    return None


def _lead(duel: Duel) -> float:
    return (duel.better - duel.worse - duel.mixed) / duel.cases if duel.cases else 0.0


def _margin(own: dict[Any, Duel]) -> float:
    """A method's mean share of wins less losses. One that has met no other comes last."""
    margins = [(duel.better - duel.worse) / duel.cases for duel in own.values() if duel.cases]
    return sum(margins) / len(margins) if margins else -2.0


def _leads(leader: Any, rivals: dict[Any, Duel]) -> str:
    (closest, duel), *others = rivals.items()
    parts = [f"than {_name(closest)} in {duel.better:,} of {counted(duel.cases, 'shared case')}"]
    named, rest = others[: _MOST_NAMED - 1], others[_MOST_NAMED - 1 :]
    parts += [f"than {_name(other)} in {each.better:,} of {each.cases:,}" for other, each in named]
    if rest:
        parts.append(f"more often than not than {counted(len(rest), 'other')}")
    start = f"{_name(leader)} does best: it has" if others else f"{_name(leader)} has"
    return f"{start} a lower SID {listing(parts)}."


def _no_leader(first: Any, rivals: dict[Any, Duel]) -> str:
    closest, duel = next(iter(rivals.items()))
    parts = [f"a lower SID than {_name(closest)} in {duel.better:,} of {counted(duel.cases, 'shared case')}"]
    parts += [f"a higher one in {duel.worse:,}", *[f"the same in {duel.equal:,}"] * bool(duel.equal)]
    undecided = f" In {duel.mixed:,} the bounds do not decide." * bool(duel.mixed)
    if len(rivals) > 1:
        start = f"No method is shown to beat all others. {_name(first)} comes closest: it"
    else:
        start = f"Neither method is shown to be better: {_name(first)}"
    return f"{start} has {listing(parts)}.{undecided}"


def _by_setting(results: ScoredRuns, label: str, cases: list[str], leader: Any) -> Iterator[str]:
    """Where another method leads, or none does, among the runs with one value of a label."""
    holds, differs = list[str](), dict[Any, list[str]]()
    for name in cases[:-1]:
        groups = results.rows_by(name)
        if None in groups or not 1 < len(groups) <= _MOST_VALUES or is_repeat(results, name):
            continue
        parts = {value: results.part(rows) for value, rows in groups.items()}
        leaders = {value: _leader(duels(part, label, _BOUNDS, cases)) for value, part in parts.items()}
        holds += [name] * (set(leaders.values()) == {leader})
        for value, own in leaders.items():
            if own != leader:
                differs.setdefault(own, []).append(_setting(name, value))
    clauses = [
        f"{'no method' if own is None else _name(own)} leads {listing(where, 4)}"
        for own, where in sorted(differs.items(), key=lambda item: item[0] is None)
    ]
    exceptions = "; ".join(clauses[:_MOST_NAMED])
    if holds and leader is not None:
        yield f"It leads for every {listing(holds)}{', but ' * bool(exceptions)}{exceptions}."
    elif exceptions:
        yield f"But {exceptions}."


def _setting(name: str, value: Any) -> str:
    return f"on {isolated(value)}" if isinstance(value, str) else f"at {isolated(name)} = {value}"


def _cautions(results: ScoredRuns, label: str, cases: list[str], methods: Sequence[Any]) -> Iterator[str]:
    """What a low SID of these methods may hide."""
    for method in methods:
        rows = results.by_method[Scope(label, method)]
        edges, true_edges = (np.nansum(results.columns[key][rows]) for key in ("edges", "true_edges"))
        if edges >= _DENSE * true_edges > 0:
            shds = duels(results, label, ["shd"], cases)[method]
            other, duel = max(shds.items(), key=lambda item: item[1].worse)
            worse = f": its SHD is higher than that of {_name(other)} in {duel.worse:,} of {duel.cases:,}"
            yield (
                f"{_name(method)} has {edges / true_edges:.1f} times as many edges as the truth, which SID "
                f"forgives{worse * (2 * duel.worse > duel.cases)}."
            )
        if failed := int(results.failed[rows].sum()):
            yield f"{_name(method)} failed in {counted(failed, 'run')}, which count for nobody."
        if cyclic := int(results.is_cyclic[rows].sum()):
            yield f"{_name(method)} has a cycle in {counted(cyclic, 'run')}, for which SID is not exact."


def _name(method: Any) -> str:
    return isolated(str(method))

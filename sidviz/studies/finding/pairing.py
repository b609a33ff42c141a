"""Which truth belongs to each estimate: the labels that two families share, checked on a sample."""

import posixpath
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, permutations, product
from statistics import fmean

from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated
from sidviz.studies.finding import words
from sidviz.studies.finding.families import Family, Part, families
from sidviz.studies.finding.probes import Prober, sampled

_SAMPLE = 12
_MOST_FAMILIES = 24
_MOST_TRIED = 60
_CLEARLY_BETTER = 0.15
"""A clear lead in the share of edges on which estimates agree with their truths."""


class Ambiguous(GraphError):
    """The files allow more than one pairing, or contradict the one that their names suggest."""


@dataclass(eq=False)
class Pairing:
    """One way to give a family of estimates their truths."""

    truths: Family
    estimates: Family
    twins: dict[Part, Part]
    """For each part of the truths' paths that says which truth it is, the same part of the estimates'."""

    @cached_property
    def candidates(self) -> dict[tuple[object, ...], list[str]]:
        """The truths for each set of values."""
        return self.truths.grouped_by(self.twins)

    @cached_property
    def truth_of(self) -> dict[str, str]:
        """The truth of each estimate that has one."""
        keys, known = self.estimates.keys(self.twins.values()), self.candidates
        return {name: known[key][0] for name, key in keys.items() if key in known}

    @property
    def sample(self) -> list[tuple[str, str]]:
        return sampled(list(self.truth_of.items()), _SAMPLE)

    def is_settled(self, probe: Prober) -> bool:
        """Whether each estimate has one truth, or else copies of one."""
        several = [names for names in self.candidates.values() if len(names) > 1]
        return all(probe.are_same(sampled(names, 3)) for names in sampled(several, 4))

    def merit(self, probe: Prober) -> float:
        """How well the graphs agree, and a bonus for twins that have the same name or the same folder."""
        agreement = fmean(probe(name).agreement(probe(true)) for name, true in self.sample)
        alike = [_are_named_alike(a, b) or self._share_a_folder(a, b) for a, b in self.twins.items()]
        return agreement + len(self.truth_of) / len(self.estimates.names) + 1.5 * _CLEARLY_BETTER * sum(alike)

    def _share_a_folder(self, ours: Part, theirs: Part) -> bool:
        name, true = next(iter(self.truth_of.items()))
        levels = slice(ours.level + 1)
        return ours.level == theirs.level and name.split("/")[:-1][levels] == true.split("/")[levels]


def pairings(truths: list[str], estimates: list[str], probe: Prober) -> list[Pairing]:
    """Sort both sides into families and pair them. Of two pairings, that with more twins wins."""
    found: list[Pairing] = []
    for family in families(truths, are_truths=True)[:_MOST_FAMILIES]:
        keys = [part.distinct for part in family.slots if part.is_words]
        if len(candidates := families(estimates, keys)) > _MOST_FAMILIES:
            raise Ambiguous("The names of the graphs follow no common scheme.")
        found += filter(None, (_paired(family, each, probe) for each in candidates))
    chosen: list[Pairing] = []
    for each in sorted(found, key=lambda each: (-len(each.twins), -len(each.truth_of))):
        for other in chosen:
            shared = sorted(each.truth_of.keys() & other.truth_of.keys())
            for name in sampled(shared, 3) if len(each.twins) == len(other.twins) else ():
                if probe(name).fits(probe(each.truth_of[name])):
                    _check_one_truth(name, each, other, probe)
            for name in shared:
                del each.truth_of[name]
        chosen += [each] * bool(each.truth_of)
    return chosen


def _paired(truths: Family, estimates: Family, probe: Prober) -> Pairing | None:
    """The pairing of two families. None if the labels or the nodes show that they do not belong together."""
    options = [each for each in _options(truths, estimates) if each.truth_of and each.is_settled(probe)]
    options = [each for each in options if _mostly_fits(each, probe)]
    if not options:
        return None
    most = max(len(each.twins) for each in options)
    merits = {each: each.merit(probe) for each in options if len(each.twins) == most}
    best, *others = sorted(merits, key=merits.__getitem__, reverse=True)
    for other in others:
        name = next((n for n, true in best.truth_of.items() if other.truth_of.get(n, true) != true), None)
        if name and merits[best] - merits[other] < _CLEARLY_BETTER:
            _check_one_truth(name, best, other, probe)
    _check_not_shifted(best, probe)
    return best


def _check_one_truth(name: str, one: Pairing, other: Pairing, probe: Prober) -> None:
    """Refuse two pairings that give an estimate different graphs as its truth."""
    if not probe.are_same(both := [one.truth_of[name], other.truth_of[name]]):
        raise Ambiguous(f"The truth of {isolated(name)} could be {' or '.join(map(isolated, both))}.")


def _options(truths: Family, estimates: Family) -> Iterator[Pairing]:
    """Each way to give the truths' labels twins. A label that the others determine needs none."""
    top = posixpath.commonprefix([*truths.names, *estimates.names]).count("/")
    varying = {part: [*_possible_twins(part, estimates, top), None] for part in truths.slots}
    # Where there is only true_asia, the estimates of other networks have no truth.
    constant = {
        part: twin
        for part in truths.parts
        for twin in estimates.slots
        if not part.varies and part.level >= top and _names_one_of(part, twin)
    }
    for chosen in islice(product(*varying.values()), _MOST_TRIED):
        twins = {part: twin for part, twin in zip(varying, chosen) if twin}
        if len(set(twins.values())) == len(twins):
            rest = {part: twin for part, twin in constant.items() if twin not in twins.values()}
            yield Pairing(truths, estimates, twins | rest)


def _possible_twins(part: Part, estimates: Family, top: int) -> list[Part]:
    """The parts that have many of its values. The ``top`` folders, which all files are in, have none."""
    ours = set(part.keys)
    found = [
        other
        for other in estimates.parts
        if (other.is_key or other.is_number or other.is_identifier)
        and other.level >= top
        and 2 * len(ours & (theirs := set(other.keys))) >= min(len(ours), len(theirs))
        and not _are_named_apart(part, other)
    ]
    has_varying = any(other.varies for other in found)
    return [other for other in found if other.varies or not has_varying or _are_named_alike(part, other)]


def _names_one_of(part: Part, slot: Part) -> bool:
    """Whether a part that does not vary, as the asia of true_asia, is one of the values of a slot."""
    value = part.distinct[0]
    if part.is_number:
        return _are_named_alike(part, slot) and part.keys[0] in slot.keys
    is_name = part.is_words and not (words.is_general(value) or words.is_method(value))
    return is_name and slot.is_words and part.keys[0] in slot.keys


def _are_named_alike(a: Part, b: Part) -> bool:
    return b.is_key or bool(a.is_number and b.is_number and a.before and a.before == b.before)


def _are_named_apart(a: Part, b: Part) -> bool:
    """Whether one number counts repeats and the other is a setting, as in seed5 and d5."""
    orders = permutations([a.before, b.before])
    return any(words.REPEAT.fullmatch(one) and words.SETTING.fullmatch(other) for one, other in orders)


def _mostly_fits(pairing: Pairing, probe: Prober) -> bool:
    """Whether at least half of a sample of the estimates are on the nodes of their truths."""
    graphs = [(probe(name), probe(true)) for name, true in pairing.sample if not probe(name).why_no_graph]
    return 2 * sum(estimate.fits(truth) for estimate, truth in graphs) >= len(graphs)


def _check_not_shifted(pairing: Pairing, probe: Prober) -> None:
    """Refuses numbers that are off by one.

    Truths counted from 0 and estimates from 1 share most numbers, and every pair would be wrong.
    """
    for part, twin in pairing.twins.items():
        if not (part.is_number and part.varies):
            continue
        for step in (-1, 1):
            moved = Part([str(key + step) if isinstance(key, float) else "" for key in twin.keys], twin.level)
            other = Pairing(pairing.truths, pairing.estimates, pairing.twins | {part: moved})
            both = [(n, true, other.truth_of[n]) for n, true in pairing.sample if n in other.truth_of]
            gains = [probe(n).agreement(probe(b)) - probe(n).agreement(probe(a)) for n, a, b in both]
            if gains and min(fmean(gains), sorted(gains)[len(gains) // 3]) > 2 * _CLEARLY_BETTER:
                name, true, better = map(isolated, both[gains.index(max(gains))])
                raise Ambiguous(
                    f"By its name the truth of {name} is {true}, but it agrees far better with {better}. "
                    "If the two are counted differently, rename them or list the runs in a table."
                )

"""The labels of paired families, their runs, and the two patterns that find the same runs again."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count, takewhile

from sidviz.graph import GraphError
from sidviz.studies.choices import COLUMNS
from sidviz.studies.finding import words
from sidviz.studies.finding.families import Part, braces_doubled
from sidviz.studies.finding.pairing import Pairing
from sidviz.studies.finding.patterns import Located, Pattern
from sidviz.studies.finding.probes import Prober, sampled
from sidviz.studies.results import RESERVED

_MOST_LISTED = 30


class Labelled:
    """A pairing whose varying parts have names."""

    def __init__(self, pairing: Pairing, probe: Prober) -> None:
        self.pairing, self.family = pairing, pairing.estimates
        self.labels: dict[Part, str] = {}
        twins = pairing.twins
        telling = [twin for part, twin in twins.items() if not part.varies or _tells(pairing, part, probe)]
        slots = [part for part in self.family.parts if part in self.family.slots or part in twins.values()]
        worded = [part for part in slots if part.is_words]
        if free := [part for part in worded if part not in telling or _known_methods(part) >= 0.5]:
            method = max(reversed(free), key=_known_methods)
            self.labels[method] = "method"
            # Where each method has its own name for its files, that name is no setting.
            slots = [part for part in slots if part not in free or _varies_within(method, part)]
        for part in slots:
            if again := [name for other, name in self.labels.items() if other.values == part.values]:
                self.labels.setdefault(part, again[0])
            else:
                self._add(part, _usual_name(part, part in telling))

    @property
    def methods(self) -> set[str]:
        return {value for part, name in self.labels.items() if name == "method" for value in part.distinct}

    @property
    def words(self) -> frozenset[str]:
        """The words that all its paths have."""
        fixed = [part for part in self.family.parts if part.is_words and not part.varies]
        return frozenset(part.distinct[0].lower() for part in fixed)

    def name_its_method(self, shared: frozenset[str]) -> None:
        """Among several families, take a word of its paths for the method: a known one, or one of its own."""
        parts = self.family.parts
        fixed = [part for part in parts if part.is_words and not part.varies and part not in self.labels]
        own = [part for part in fixed if part.distinct[0].lower() not in shared]
        named = [part for part in own if not words.is_general(part.distinct[0])]
        if self.methods or not (first := next(iter([*filter(_known_methods, fixed), *named, *own]), None)):
            return
        level = [part for part in parts if part.level == first.level and part.distinct != ["/"]]
        if any(part.varies or part.is_ending for part in level):  # Otherwise it is a whole folder's name.
            rest = level[level.index(first) + 1 :]
            level = [first, *takewhile(lambda part: part in named or part.distinct in (["-"], ["_"]), rest)]
            level = level[: 1 + max(k for k, part in enumerate(level) if part.is_words)]
        merged = Part(["".join(part.distinct[0] for part in level)] * len(self.family.names), first.level)
        parts[parts.index(level[0]) : parts.index(level[-1]) + 1] = [merged]
        self.labels[merged] = "method"
        for part in [part for part, name in self.labels.items() if name == merged.distinct[0].lower()]:
            del self.labels[part]  # In zebra1, zebra is the method and not the number's name.
            self._add(part, _usual_name(replace(part, before="", is_attached=False), False))

    def runs(self) -> list[Located]:
        columns = {part: part.values for part in self.family.parts if part in self.labels}
        for part, twin in self.pairing.twins.items():
            if twin in columns and twin.is_words:  # The truth's spelling makes Asia and asia one network.
                spelled = dict(zip(part.keys, part.values))
                columns[twin] = [spelled.get(key, "") for key in twin.keys]
        labels, truth_of = [self.labels[part] for part in columns], self.pairing.truth_of
        return [
            Located(truth_of[name], name, dict(zip(labels, values)))
            for name, *values in zip(self.family.names, *columns.values())
            if name in truth_of
        ]

    def truth_pattern(self) -> str:
        truths, used = self.pairing.truths, set(self.pairing.truth_of.values())
        written = {part: f"{{{self.labels[twin]}}}" for part, twin in self.pairing.twins.items()}
        for part in set(truths.slots) - written.keys():
            if len(taken := {value for value, name in zip(part.values, truths.names) if name in used}) == 1:
                written[part] = braces_doubled(min(taken))
        return truths.pattern(written)

    def pattern(self, others: Sequence[str]) -> str:
        """The estimates' pattern. It lists a label's values if it would otherwise match one of ``others``."""
        loose = self.listing(lambda part: not part.varies)
        with suppress(GraphError):  # Then it splits a name in two ways.
            matches = Pattern(loose).matches
            if all(map(matches, sampled(self.family.names, 40))) and not any(map(matches, others)):
                return loose
        return self.listing(lambda _: True)

    def listing(self, is_listed: Callable[[Part], bool]) -> str:
        """The pattern of the estimates, with the values of some labels listed."""

        def slot(part: Part, name: str) -> str:
            if part.is_number:
                return f"{{{name}:d}}"
            can_be = len(part.distinct) <= _MOST_LISTED and _can_be_listed(part)
            return f"{{{name}={','.join(part.distinct)}}}" if can_be and is_listed(part) else f"{{{name}}}"

        listed = [part for part in self.family.slots if part.is_words and _can_be_listed(part)]
        written = {part: f"{{{','.join(part.distinct)}}}" for part in listed}
        return self.family.pattern(written | {part: slot(part, name) for part, name in self.labels.items()})

    def _add(self, part: Part, usual: str) -> None:
        """Label a part with its usual name, or with that and a number if it is taken."""
        taken = {*self.labels.values(), *RESERVED, *COLUMNS, "true", "estimate", "method"}
        names = chain([usual], (f"{usual}{number}" for number in count(2)))
        self.labels[part] = next(name for name in names if name not in taken)


def without_variants(found: list[Labelled]) -> list[Labelled]:
    """The families with methods of their own. A rerun one folder deeper is not pooled with its method."""
    most = max((len(each.pairing.truth_of) for each in found), default=0)

    def rank(each: Labelled) -> tuple[bool, int, int]:
        """Puts shallow families first, as checkpoints are many, but not strays such as best.csv."""
        size = len(each.pairing.truth_of)
        is_stray = 10 * size < most or (2 * size < most and not any(p.is_number for p in each.family.slots))
        return is_stray, each.family.parts[-1].level, -size

    found.sort(key=rank)
    chosen: list[Labelled] = []
    shared = frozenset.intersection(*(each.words for each in found)) if found else frozenset()
    for each in found:
        truths = set(each.pairing.truth_of.values())
        rivals = [other for other in chosen if not truths.isdisjoint(other.pairing.truth_of.values())]
        if any(not other.methods and other.words <= each.words for other in rivals):
            continue
        if chosen:
            chosen[0].name_its_method(shared)
            each.name_its_method(shared)
        if not any(other.methods & each.methods or not each.methods for other in rivals):
            chosen.append(each)
    if len(chosen) == 1 and words.has(words.METHOD, chosen[0].words):
        chosen[0].name_its_method(shared)
    return chosen


def _tells(pairing: Pairing, part: Part, probe: Prober) -> bool:
    """Whether the truth changes with this part. It does not where each method's folder has a copy."""
    groups = pairing.truths.grouped_by(each for each in pairing.twins if each is not part)
    several = [names for names in groups.values() if len(names) > 1]
    return not several or not all(probe.are_same(sampled(names, 4)) for names in sampled(several, 3))


def _can_be_listed(part: Part) -> bool:
    return not re.search("[,{}]", "".join(part.distinct))


def _varies_within(method: Part, part: Part) -> bool:
    return len(set(zip(part.values, method.values))) > len(method.distinct)


def _known_methods(part: Part) -> float:
    """The share of a part's values that have the name of a known method in them."""
    return sum(words.has(words.METHOD, words.words_in(value)) for value in part.distinct) / len(part.distinct)


def _usual_name(part: Part, tells_the_truth: bool) -> str:
    """The label for a part: the word beside a number, or else what its values seem to be."""
    if part.is_identifier:
        return "run"
    if not part.is_number:
        return "network" if tells_the_truth else "setting"
    for word in (part.after, part.before):
        is_known = words.REPEAT.fullmatch(word) or words.SETTING.fullmatch(word)
        if is_known and word not in ("estimate", "matrix"):
            return word
    is_name = not (words.is_general(part.before) or words.is_method(part.before))
    if part.is_attached and part.before.isascii() and is_name:
        return part.before
    numbers = [float(value) for value in part.distinct]
    if not all(each.is_integer() for each in numbers):
        return "setting"
    if len(numbers) > (max(numbers) - min(numbers)) / 2 and (len(numbers) > 2 or min(numbers) < 2):
        return "graph" if tells_the_truth else "seed"  # They count something.
    return "n"

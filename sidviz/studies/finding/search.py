"""Finding the runs in a folder by what its files hold.

1. A few of each kind of file are read, which sets aside data, metrics, logs and pictures (`probes.py`).
2. Some of the graphs are taken for the truths: those called so, or else those that the rest seem to be of.
3. Both sides are sorted into families (`families.py`), which are paired and tried on a sample (`pairing.py`).
4. If there is one good way to do that, its runs are the study. Otherwise nothing is scored, and the user is
   shown the families and the ways that would work.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from statistics import fmean
from typing import NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.notes import Note, doubt
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.finding import words
from sidviz.studies.finding.families import families
from sidviz.studies.finding.naming import Labelled
from sidviz.studies.finding.pairing import Ambiguous, Pairing, are_same, paired
from sidviz.studies.finding.patterns import EITHER, Located, Pattern, sorted_naturally
from sidviz.studies.finding.probes import ARCHIVE, Probe, Prober, alike, sampled

_MOST_FAMILIES = 24
_MOST_OFFERS = 5
_MOST_LINES = 30
Numbered = list[str]
"""Files whose names differ only in their numbers."""


class Plan(NamedTuple):
    """One way to make runs of a folder."""

    true: str
    estimate: str
    runs: list[Located]
    notes: tuple[Note, ...] = ()


class Unsure(GraphError):
    """The runs could not be told from the files. The message lists their families."""

    def __init__(self, why: str, lines: Sequence[tuple[str, str]] = (), offers: Sequence[Plan] = ()) -> None:
        """``lines`` has each family's pattern and what it holds. ``offers`` are plans that would work."""
        super().__init__(why + "".join(f"\n  {isolated(pattern)}: {what}" for pattern, what in lines))
        self.why, self.lines, self.offers = why, lines, offers


def search(names: Sequence[str], probe: Prober) -> Plan:
    """The runs among these files. Raises `Unsure` rather than guess."""
    return _Search(sorted(names), probe).plan()


class _Search:
    def __init__(self, names: list[str], probe: Prober) -> None:
        self._probe, self._kinds = probe, alike(names)
        self._graphs = [kind for kind in self._kinds if not probe.of_kind(kind).why_no_graph]
        # What all paths share, such as the folder's own name, tells no files apart.
        self._top = len(posixpath.commonprefix([kind[0] for kind in self._graphs]).rpartition("/")[0])
        self._has_false = any("false" in self._words(kind) for kind in self._graphs)

    def plan(self) -> Plan:
        try:
            for hint in (words.TRUE, words.PERHAPS_TRUE):
                called = [kind for kind in self._graphs if self._is_called(hint, kind)]
                if called and (plan := self._plan_for(called)):
                    return plan
                if called and hint is words.TRUE and len(called) < len(self._graphs):
                    raise self._unsure(f"No graph fits the nodes and the labels of {_example(called)}.")
            plans = self._distinct(self._likely_truths())
        except Ambiguous as error:
            raise self._unsure(str(error)) from None
        if len(plans) == 1 and self._explains_most(plans[0]):
            text = f"No file is called a truth. Those of {isolated(plans[0].true)} were taken for the truths."
            return plans[0]._replace(notes=(doubt("unnamed-truths", text),))
        archives = [kind[0] for kind in self._kinds if self._probe(kind[0]).why_no_graph == ARCHIVE]
        if not plans and sum(map(len, self._graphs)) < 2:
            if archives:
                raise Unsure(
                    f"An archive inside another, or inside a folder, is not opened: {listing(archives, 3)}."
                )
            raise self._unsure("A study needs a truth and its estimates, and there are not two graphs here.")
        offers = self._distinct(chain(self._likely_truths(), self._possible_truths()))
        offers = [plan for plan in offers if EITHER not in plan.true]
        offers.sort(key=self._promise, reverse=True)
        why = "It is not clear which files are the truths."
        if all(kind[0].lower().endswith(".npz") for kind in self._graphs):
            why += " If each holds both graphs, give one pattern twice, and choose a sheet for each side."
        raise self._unsure(why, offers[:_MOST_OFFERS])

    def _promise(self, plan: Plan) -> float:
        """How good a plan looks: many runs, whose graphs agree with their truths."""
        sample = [(self._probe(run.estimate), self._probe(run.true)) for run in sampled(plan.runs, 12)]
        return len(plan.runs) * fmean(each.agreement(true) * each.declares_edges for each, true in sample)

    def _explains_most(self, plan: Plan) -> bool:
        sure = [kind for kind in self._graphs if not self._probe.of_kind(kind).is_loose]
        used = {name for run in plan.runs for name in run[:2]}
        return 2 * len(used) > len(used.union(*sure))

    def _words(self, kind: Numbered) -> frozenset[str]:
        return words.words_in(kind[0][self._top :])

    def _is_called(self, hint: re.Pattern[str], kind: Numbered) -> bool:
        """Whether files are named with one of these words. Beside scale_False, scale_True is a setting."""
        name = kind[0][self._top :]
        return words.has(hint, words.words_in(name.replace("True", "", 1) if self._has_false else name))

    def _likely_truths(self) -> Iterator[list[Numbered]]:
        """The sets of files that something speaks for. None is named like an estimate or after a method."""
        shared = frozenset.intersection(*map(self._words, self._graphs)) if self._graphs else frozenset()
        own = {kind[0]: self._words(kind) - shared for kind in self._graphs}
        hints = (words.ESTIMATE, words.METHOD)

        def is_estimate(found: frozenset[str]) -> bool:
            return any(words.has(hint, found) for hint in hints)

        def says(kind: Numbered, word: str, levels: slice) -> bool:
            """Whether it is a word of the path. The net of my_net is part of a name."""
            *folders, name = kind[0][self._top :].split("/")
            return any(
                word in (found := words.words_in(level))
                and (all(map(words.is_general, found)) or (len(word) > 1 and not word.startswith("net")))
                for level in [*folders, *words.split_ending(name)][levels]
            )

        plain = [kind for kind in self._graphs if not is_estimate(own[kind[0]])]
        others = [kind for kind in self._graphs if is_estimate(own[kind[0]])]
        if all(words.has(words.ESTIMATE, own[kind[0]]) for kind in others):
            yield plain  # Beside pc, an unknown word may be another method. Beside results, it is not.
        # A truth may lie in a method's folder, so only its own name must not be that of an estimate.
        unnamed = [
            k for k in self._graphs if not is_estimate(words.words_in(posixpath.basename(k[0])) - shared)
        ]
        for word in sorted({word for each in own.values() for word in each}):
            if words.GRAPH.fullmatch(word) or words.INPUT.fullmatch(word):
                found = [kind for kind in plain if says(kind, word, slice(None))]
                if not {_stem(kind) for kind in found if says(kind, word, slice(-2, None))} & set(
                    map(_stem, others)
                ):
                    yield found or [kind for kind in unnamed if says(kind, word, slice(-2, None))]
        # asia.csv, where all others are like asia_pc.csv or asia/pc.csv
        starts = {
            kind[0]: {kind[0][: gap.start()] for gap in re.finditer(r"[_/ -]", kind[0])}
            for kind in self._graphs
            if self._probe.of_kind(kind).declares_edges
        }
        everyones = set().union(*starts.values())
        found = [kind for kind in plain if _without_ending(kind[0]) in everyones]
        stems = {_without_ending(kind[0]) for kind in found}
        if all(own & stems or _without_ending(name) in stems for name, own in starts.items()):
            yield found

    def _possible_truths(self) -> Iterator[list[Numbered]]:
        """The files that have one word, rare words first."""
        counts = Counter(word for kind in self._graphs for word in self._words(kind) for _ in kind)
        for word in sorted(counts, key=lambda word: (bool(words.METHOD.fullmatch(word)), counts[word], word))[
            :20
        ]:
            yield [kind for kind in self._graphs if word in self._words(kind)]

    def _distinct(self, candidates: Iterator[list[Numbered]]) -> list[Plan]:
        """The plans that work, each once. One that leaves out graphs yields to one that has its runs too."""
        plans: list[Plan] = []
        for truths in {tuple(kind[0] for kind in each): each for each in candidates if each}.values():
            with suppress(Ambiguous):
                plans += filter(None, [self._plan_for(truths)])
        pairs = [{run[:2] for run in plan.runs} for plan in plans]
        return [
            plan
            for k, (plan, own) in enumerate(zip(plans, pairs))
            if own not in pairs[:k] and not any(own < other for other in pairs)
        ]

    def _plan_for(self, truths: list[Numbered]) -> Plan | None:
        firsts, probe = {kind[0] for kind in truths}, self._probe
        estimates = [
            kind
            for kind in self._graphs
            if kind[0] not in firsts and not words.has(words.NO_ESTIMATE, self._words(kind))
        ]
        estimates = list(filter(_on_nodes_of(truths, probe), estimates))
        # Beside real graphs, two bare columns of numbers are an edge list only under a method's name.
        bare = [k for k in estimates if (each := probe.of_kind(k)).is_numbered and not each.declares_edges]
        if len(bare) < len(estimates):
            estimates = [k for k in estimates if k not in bare or words.has(words.METHOD, self._words(k))]
        truths = list(filter(_on_nodes_of(estimates, probe, least=0.5), truths))
        true_names = self._one_of_each([name for kind in truths for name in kind], _without_general_words)
        for _ in range(2):  # What the first pairing shows to be no estimate may have distorted the families.
            names = self._one_of_each([name for kind in estimates for name in kind], _without_ending)
            pairings = self._pairings(true_names, names)
            truth_of = {name: true for each in pairings for name, true in each.truth_of.items()}
            copies = self._copies(estimates, truth_of)
            kept = [k for k in estimates if k[0] not in copies and self._fits(k, truth_of)]
            if len(kept) == len(estimates):
                break
            estimates = kept
        if not (chosen := _without_variants([Labelled(each, probe) for each in pairings])):
            return None
        runs = [run for each in chosen for run in each.runs()]
        runs += self._crashed(chosen, runs)
        used = {name for run in runs for name in run[:2]}
        others = [name for kind in self._kinds for name in sampled(kind, 2) if name not in used]
        true = [each.truth_pattern() for each in chosen]
        estimate = EITHER.join(each.pattern(others) for each in chosen)
        return Plan(EITHER.join(true[: 1 if len(set(true)) == 1 else None]), estimate, sorted_naturally(runs))

    def _one_of_each(self, names: list[str], key: Callable[[str], str]) -> list[str]:
        """Keep one file of a graph that is saved in several forms: the DAG, and not its CPDAG."""
        groups: dict[str, list[str]] = {}
        for name in names:
            groups.setdefault(key(name), []).append(name)
        kept, verdicts = list[str](), dict[str, int | None]()
        for group in groups.values():
            shape = re.sub(r"\d+", "", "\0".join(group)) if len(group) > 1 else ""
            if shape and shape not in verdicts:
                verdicts[shape] = _innermost(list(map(self._probe, group)), key is _without_ending)
            kept += group if (place := verdicts.get(shape)) is None else [group[place]]
        return kept

    def _pairings(self, truths: list[str], estimates: list[str]) -> list[Pairing]:
        """Each estimate goes with the truths that share most labels with it."""
        found: list[Pairing] = []
        for family in families(truths, are_truths=True)[:_MOST_FAMILIES]:
            keys = [part.distinct for part in family.slots if part.is_words]
            if len(candidates := families(estimates, keys)) > _MOST_FAMILIES:
                raise Ambiguous("The names of the graphs follow no common scheme.")
            found += filter(None, (paired(family, each, self._probe) for each in candidates))
        chosen: list[Pairing] = []
        for each in sorted(found, key=lambda each: (-len(each.twins), -len(each.truth_of))):
            for other in chosen:
                shared = sorted(each.truth_of.keys() & other.truth_of.keys())
                for name in sampled(shared, 3) if len(each.twins) == len(other.twins) else ():
                    both = [each.truth_of[name], other.truth_of[name]]
                    if self._probe(name).fits(self._probe(both[0])) and not are_same(both, self._probe):
                        raise Ambiguous(
                            f"The truth of {isolated(name)} could be {' or '.join(map(isolated, both))}."
                        )
                for name in shared:
                    del each.truth_of[name]
            chosen += [each] * bool(each.truth_of)
        return chosen

    def _fits(self, kind: Numbered, truth_of: dict[str, str]) -> bool:
        """False if these files have truths, and none of a few is on the nodes of its own."""
        probe, names = self._probe, [name for name in sampled(kind, 3) if name in truth_of]
        return not names or any(probe(name).fits(probe(truth_of[name])) for name in names)

    def _copies(self, estimates: list[Numbered], truth_of: dict[str, str]) -> set[str]:
        """The kinds, by their first file, that are the truth under its own name beside its estimates."""
        places = Counter((posixpath.dirname(kind[0]), truth_of.get(kind[0])) for kind in estimates)
        below = {posixpath.dirname(posixpath.dirname(kind[0])) for kind in estimates}

        def is_copy(kind: Numbered) -> bool:
            folder, name = posixpath.split(_without_ending(kind[0]))
            if (true := truth_of.get(kind[0])) is None or not (places[folder, true] > 1 or folder in below):
                return False
            own = words.words_in(name) - words.words_in(true)
            is_named_so = all(words.GRAPH.fullmatch(word) or words.INPUT.fullmatch(word) for word in own)
            return is_named_so and all(
                are_same([n, truth_of.get(n, n)], self._probe) for n in sampled(kind, 4)
            )

        return {kind[0] for kind in estimates if is_copy(kind)}

    def _crashed(self, chosen: list[Labelled], runs: list[Located]) -> list[Located]:
        """The runs whose files hold no graph, or an empty one. They must not go missing."""
        found, seen = list[Located](), {_without_ending(name) for run in runs for name in run[:2]}
        for each in chosen if len(self._graphs) < len(self._kinds) else ():
            with suppress(GraphError):
                strict, loose = Pattern(each.listing(lambda _: True)), Pattern(each.listing(lambda _: False))
                truths = each.pairing.truths
                names = [
                    name
                    for kind in self._kinds
                    if self._probe.of_kind(kind).why_no_graph and loose.matches(kind[0])
                    if strict.matches(kind[0]) or _names_a_method(loose.labels_in(kind[0]) or {})
                    for name in kind
                    if _without_ending(name) not in seen
                ]
                found += loose.runs_among(names, Pattern(each.truth_pattern()), truths.names) if names else []
        return [run for run in found if not self._probe(run.true).why_no_graph]

    def _unsure(self, why: str, offers: Sequence[Plan] = ()) -> Unsure:
        """The refusal, with the graphs by their top folder and then the other files by what they are."""
        groups: dict[tuple[str, str], list[str]] = {}
        for kind in self._kinds:
            what = self._probe.of_kind(kind).why_no_graph.partition(". ")[0]
            top = posixpath.dirname(kind[0][self._top :].lstrip("/")).partition("/")[0]
            groups.setdefault((what, "" if what else re.sub(r"\d+", "", top)), []).extend(kind)
        lines = [
            (family.pattern({}), f"{counted(len(family.names), 'file')}, {what or self._sizes(family.names)}")
            for (what, _), names in sorted(groups.items())
            for family in sorted(families(names), key=lambda family: -len(family.names))[:6]
        ]
        return Unsure(why, lines[:_MOST_LINES], offers)

    def _sizes(self, names: list[str]) -> str:
        sizes = sorted({len(self._probe(name).nodes) for name in sampled(names, 6)} - {0})
        span = " to ".join(map(str, dict.fromkeys(sizes[:1] + sizes[-1:])))
        return f"read as graphs of {span} nodes" if sizes else "graphs that need a choice to be read"


def _example(kinds: list[Numbered]) -> str:
    return isolated(kinds[0][0]) + " or its like" * (sum(map(len, kinds)) > 1)


def _names_a_method(labels: dict[str, str]) -> bool:
    return bool(words.METHOD.fullmatch(labels.get("method", "").lower()))


def _on_nodes_of(others: list[Numbered], probe: Prober, least: float = 0.8) -> Callable[[Numbered], bool]:
    """A test of whether a loose graph, which may be a log, has the names or the size of one of the others."""
    probes = [probe.of_kind(kind) for kind in others]
    names = frozenset().union(*(each.names for each in probes if each.named))
    sizes = {len(each.nodes) for each in probes if each.is_numbered}

    def test(kind: Numbered) -> bool:
        own = probe.of_kind(kind)
        if not own.is_loose or own.is_numbered or len(own.names & names) >= least * len(own.names):
            return True
        is_of_a_size = any(0.8 * size <= len(own.nodes) <= size for size in sizes)
        return is_of_a_size and (own.declares_edges or len(own.cells) >= len(own.nodes) - 1)

    return test


def _stem(kind: Numbered) -> str:
    return posixpath.basename(_without_ending(kind[0]))


def _without_ending(name: str) -> str:
    return words.split_ending(name)[0]


def _without_general_words(name: str) -> str:
    """A name without its general words: the same for W_true.csv, B_true.csv and true_cpdag.txt."""
    folder, _, stem = _without_ending(name).rpartition("/")
    tokens = re.findall(r"[^\W\d_]+|\d+", stem)
    return f"{folder}/{[each for each in tokens if not words.GRAPH.fullmatch(each.lower())]}"


def _innermost(probes: list[Probe], must_be_same: bool) -> int | None:
    """Which graph lies within all the others, if any does."""
    for place, each in sorted(enumerate(probes), key=lambda pair: (len(pair[1].cells), not pair[1].named)):
        pairs = [(each.edges(other), other.edges(each)) for other in probes]
        if each.cells and all(a == b if must_be_same else a <= b for a, b in pairs):
            return place
    return None


def _without_variants(found: list[Labelled]) -> list[Labelled]:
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
        rivals = [
            other
            for other in chosen
            if set(other.pairing.truth_of.values()) & set(each.pairing.truth_of.values())
        ]
        if any(not other.methods and other.words <= each.words for other in rivals):
            continue
        if chosen:
            for one in (chosen[0], each):
                one.name_its_method(shared)
        if not any(other.methods & each.methods or not each.methods for other in rivals):
            chosen.append(each)
    if len(chosen) == 1 and words.has(words.METHOD, chosen[0].words):
        chosen[0].name_its_method(shared)
    return chosen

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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from statistics import fmean
from typing import NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.notes import Note, doubt
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.studies.finding import words
from sidviz.studies.finding.families import families
from sidviz.studies.finding.naming import Labelled, without_variants
from sidviz.studies.finding.pairing import Ambiguous, pairings
from sidviz.studies.finding.patterns import EITHER, Located, Pattern, files_of, sorted_naturally
from sidviz.studies.finding.probes import ARCHIVE, Probe, Prober, alike, grouped, sampled
from sidviz.studies.finding.words import without_ending, words_in

_MOST_OFFERS = 5
_MOST_LINES = 30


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


@dataclass(eq=False)
class _Alike:
    """Files whose names differ only in their numbers. The first stands for all."""

    names: list[str]
    first: str
    path: str
    """The first name without the folder that all graphs are in, whose words tell no files apart."""
    holds: Probe

    def is_called(self, hint: re.Pattern[str]) -> bool:
        return words.has(hint, words_in(self.path))


class Search:
    """The search among the files of one folder."""

    def __init__(self, names: Iterable[str], probe: Prober) -> None:
        kinds = alike(sorted(names))
        firsts = [kind[0] for kind in kinds if not probe.of_kind(kind).why_no_graph]
        top = len(posixpath.commonprefix(firsts).rpartition("/")[0])
        self._probe = probe
        self._kinds = [_Alike(kind, kind[0], kind[0][top:], probe.of_kind(kind)) for kind in kinds]
        self._graphs = [kind for kind in self._kinds if not kind.holds.why_no_graph]

    def plan(self) -> Plan:
        """The runs among the files. Raises `Unsure` rather than guess."""
        try:
            for hint in (words.TRUE, words.PERHAPS_TRUE):
                called = _called(hint, self._graphs)
                if called and (plan := self._plan_for(called)):
                    return plan
                if called and hint is words.TRUE and len(called) < len(self._graphs):
                    example = isolated(called[0].first) + " or its like" * (len(_names(called)) > 1)
                    raise self._unsure(f"No graph fits the nodes and the labels of {example}.")
        except Ambiguous as error:
            raise self._unsure(str(error)) from None
        plans = self._distinct(_likely_truths(self._graphs))
        if len(plans) == 1 and self._explains_most(plans[0]):
            text = f"No file is called a truth. Those of {isolated(plans[0].true)} were taken for the truths."
            return plans[0]._replace(notes=(doubt("unnamed-truths", text),))
        if not plans and len(_names(self._graphs)) < 2:
            if archives := [k.first for k in self._kinds if self._probe(k.first).why_no_graph == ARCHIVE]:
                shut = listing(archives, 3)
                raise Unsure(f"An archive inside another, or inside a folder, is not opened: {shut}.")
            raise self._unsure("A study needs a truth and its estimates, and there are not two graphs here.")
        offers = self._distinct(chain(_likely_truths(self._graphs), _possible_truths(self._graphs)))
        offers = sorted((plan for plan in offers if EITHER not in plan.true), key=self._promise, reverse=True)
        why = "It is not clear which files are the truths."
        if all(kind.first.lower().endswith(".npz") for kind in self._graphs):
            why += " If each holds both graphs, give one pattern twice, and choose a sheet for each side."
        raise self._unsure(why, offers[:_MOST_OFFERS])

    def _promise(self, plan: Plan) -> float:
        """How good a plan looks: many runs, whose graphs agree with their truths."""
        sample = [(self._probe(run.estimate), self._probe(run.true)) for run in sampled(plan.runs, 12)]
        return len(plan.runs) * fmean(each.agreement(true) * each.declares_edges for each, true in sample)

    def _explains_most(self, plan: Plan) -> bool:
        """Whether a plan uses more files than it leaves out of those that surely are graphs."""
        used, sure = files_of(plan.runs), _names(kind for kind in self._graphs if not kind.holds.is_loose)
        return 2 * len(used) > len(used.union(sure))

    def _distinct(self, candidates: Iterator[list[_Alike]]) -> list[Plan]:
        """The plans that work, each once. One that leaves out graphs yields to one that has its runs too."""
        plans: list[Plan] = []
        for truths in dict.fromkeys(tuple(each) for each in candidates if each):
            with suppress(Ambiguous):
                plans += filter(None, [self._plan_for(truths)])
        pairs = [{run[:2] for run in plan.runs} for plan in plans]
        return [
            plan
            for k, (plan, own) in enumerate(zip(plans, pairs))
            if own not in pairs[:k] and not any(own < other for other in pairs)
        ]

    def _plan_for(self, truths: Sequence[_Alike]) -> Plan | None:
        """The plan with these truths, if any graphs pair up with them."""
        estimates = _estimates_beside(truths, self._graphs)
        true_names = self._one_of_each(_on_nodes_of(estimates, truths, least=0.5), _without_general_words)
        for _ in range(2):  # What the first pairing shows to be no estimate may have distorted the families.
            paired = pairings(true_names, self._one_of_each(estimates, without_ending), self._probe)
            truth_of = {name: true for each in paired for name, true in each.truth_of.items()}
            copies = self._copies(estimates, truth_of)
            kept = [kind for kind in estimates if kind not in copies and self._fits(kind, truth_of)]
            if kept == estimates:
                break
            estimates = kept
        if not (chosen := without_variants([Labelled(each, self._probe) for each in paired])):
            return None
        runs = [run for each in chosen for run in each.runs()]
        runs += self._crashed(chosen, runs)
        used = files_of(runs)
        others = [name for kind in self._kinds for name in sampled(kind.names, 2) if name not in used]
        true = [each.truth_pattern() for each in chosen]
        estimate = EITHER.join(each.pattern(others) for each in chosen)
        return Plan(true[0] if len(set(true)) == 1 else EITHER.join(true), estimate, sorted_naturally(runs))

    def _one_of_each(self, kinds: list[_Alike], key: Callable[[str], str]) -> list[str]:
        """The files, with only one of a graph that is saved in several forms: the DAG, and not its CPDAG."""
        kept, verdicts = list[str](), dict[str, int | None]()
        for group in grouped(_names(kinds), key).values():
            shape = re.sub(r"\d+", "", "\0".join(group)) if len(group) > 1 else ""
            if shape and shape not in verdicts:
                verdicts[shape] = _innermost(list(map(self._probe, group)), key is without_ending)
            kept += group if (place := verdicts.get(shape)) is None else [group[place]]
        return kept

    def _fits(self, kind: _Alike, truth_of: dict[str, str]) -> bool:
        """Whether one of a few of these files is on the nodes of its truth. True if they have no truths."""
        names = [name for name in sampled(kind.names, 3) if name in truth_of]
        return not names or any(self._probe(name).fits(self._probe(truth_of[name])) for name in names)

    def _copies(self, estimates: list[_Alike], truth_of: dict[str, str]) -> set[_Alike]:
        """The kinds that are the truth again, under its own name beside its estimates."""
        places = Counter((posixpath.dirname(kind.first), truth_of.get(kind.first)) for kind in estimates)
        below = {posixpath.dirname(folder) for folder, _ in places}

        def is_copy(kind: _Alike) -> bool:
            folder, name = posixpath.split(without_ending(kind.first))
            if (true := truth_of.get(kind.first)) is None or not (
                places[folder, true] > 1 or folder in below
            ):
                return False
            is_named_so = all(map(words.suits_a_truth, words_in(name) - words_in(true)))
            pairs = ([each, truth_of.get(each, each)] for each in sampled(kind.names, 4))
            return is_named_so and all(map(self._probe.are_same, pairs))

        return set(filter(is_copy, estimates))

    def _crashed(self, chosen: list[Labelled], runs: list[Located]) -> list[Located]:
        """The runs whose files hold no graph, or an empty one. They must not go missing."""
        found, seen = list[Located](), set(map(without_ending, files_of(runs)))
        no_graphs = [kind for kind in self._kinds if kind.holds.why_no_graph]
        for each in chosen if no_graphs else ():
            with suppress(GraphError):
                strict, loose = Pattern(each.listing(lambda _: True)), Pattern(each.listing(lambda _: False))
                kinds = [
                    kind
                    for kind in no_graphs
                    if (labels := loose.labels_in(kind.first)) is not None
                    if strict.matches(kind.first) or words.is_method(labels.get("method", ""))
                ]
                if names := [name for name in _names(kinds) if without_ending(name) not in seen]:
                    found += loose.runs_among(names, Pattern(each.truth_pattern()), each.pairing.truths.names)
        return [run for run in found if not self._probe(run.true).why_no_graph]

    def _unsure(self, why: str, offers: Sequence[Plan] = ()) -> Unsure:
        """The refusal, with the graphs by their top folder and then the other files by what they are."""

        def heading(kind: _Alike) -> tuple[str, str]:
            what = kind.holds.why_no_graph.partition(". ")[0]
            top = posixpath.dirname(kind.path.lstrip("/")).partition("/")[0]
            return what, "" if what else re.sub(r"\d+", "", top)

        lines = [
            (family.pattern({}), f"{counted(len(family.names), 'file')}, {what or self._sizes(family.names)}")
            for (what, _), kinds in sorted(grouped(self._kinds, heading).items())
            for family in sorted(families(_names(kinds)), key=lambda family: -len(family.names))[:6]
        ]
        return Unsure(why, lines[:_MOST_LINES], offers)

    def _sizes(self, names: list[str]) -> str:
        sizes = sorted({len(self._probe(name).nodes) for name in sampled(names, 6)} - {0})
        span = " to ".join(map(str, dict.fromkeys(sizes[:1] + sizes[-1:])))
        return f"read as graphs of {span} nodes" if sizes else "graphs that need a choice to be read"


def _called(hint: re.Pattern[str], graphs: list[_Alike]) -> list[_Alike]:
    """The files that are named with one of these words. Beside scale_False, scale_True is a setting."""
    if any("false" in words_in(kind.path) for kind in graphs):
        return [kind for kind in graphs if words.has(hint, words_in(kind.path.replace("True", "", 1)))]
    return [kind for kind in graphs if kind.is_called(hint)]


def _likely_truths(graphs: list[_Alike]) -> Iterator[list[_Alike]]:
    """The sets of files that something speaks for. None is named like an estimate or after a method."""
    shared = frozenset.intersection(*(words_in(kind.path) for kind in graphs)) if graphs else frozenset()

    def is_estimate(name: str) -> bool:
        return any(words.has(hint, words_in(name) - shared) for hint in (words.ESTIMATE, words.METHOD))

    plain = [kind for kind in graphs if not is_estimate(kind.path)]
    others = [kind for kind in graphs if is_estimate(kind.path)]
    if all(words.has(words.ESTIMATE, words_in(kind.path) - shared) for kind in others):
        yield plain  # Beside pc, an unknown word may be another method. Beside results, it is not.
    # A truth may lie in a method's folder, so only its own name must not be that of an estimate.
    unnamed = [kind for kind in graphs if not is_estimate(posixpath.basename(kind.first))]
    for word in sorted({word for kind in graphs for word in words_in(kind.path)} - shared):
        if words.suits_a_truth(word):
            found = [kind for kind in plain if _says(kind.path, word)]
            stems = {_stem(kind) for kind in found if _says(posixpath.basename(kind.path), word)}
            if stems.isdisjoint(map(_stem, others)):
                yield found or [kind for kind in unnamed if _says(posixpath.basename(kind.path), word)]
    # asia.csv, where all others are like asia_pc.csv or asia/pc.csv
    firsts = [kind.first for kind in graphs if kind.holds.declares_edges]
    starts = {name: {name[: gap.start()] for gap in re.finditer(r"[_/ -]", name)} for name in firsts}
    everyones = set().union(*starts.values())
    found = [kind for kind in plain if without_ending(kind.first) in everyones]
    stems = {without_ending(kind.first) for kind in found}
    if all(own & stems or without_ending(name) in stems for name, own in starts.items()):
        yield found


def _says(path: str, word: str) -> bool:
    """Whether a word stands by itself in a path. The net of my_net is part of a name."""
    *folders, name = path.split("/")
    levels = [found for found in map(words_in, [*folders, *words.split_ending(name)]) if word in found]
    is_telling = len(word) > 1 and not word.startswith("net")
    return any(is_telling or all(map(words.is_general, found)) for found in levels)


def _possible_truths(graphs: list[_Alike]) -> Iterator[list[_Alike]]:
    """The files that have one word, rare words first."""
    counts = Counter(word for kind in graphs for word in words_in(kind.path) for _ in kind.names)
    for word in sorted(counts, key=lambda word: (words.is_method(word), counts[word], word))[:20]:
        yield [kind for kind in graphs if word in words_in(kind.path)]


def _estimates_beside(truths: Sequence[_Alike], graphs: list[_Alike]) -> list[_Alike]:
    """The other graphs, without those whose names or nodes show that they are no estimates."""
    taken = set(truths)
    others = [kind for kind in graphs if kind not in taken and not kind.is_called(words.NO_ESTIMATE)]
    estimates = _on_nodes_of(truths, others)
    # Beside real graphs, two bare columns of numbers are an edge list only under a method's name.
    bare = {kind for kind in estimates if kind.holds.is_numbered and not kind.holds.declares_edges}
    if len(bare) < len(estimates):
        return [kind for kind in estimates if kind not in bare or kind.is_called(words.METHOD)]
    return estimates


def _on_nodes_of(others: Sequence[_Alike], kinds: Sequence[_Alike], least: float = 0.8) -> list[_Alike]:
    """The kinds, without loose graphs that have neither the names nor the size of one of the ``others``."""
    names = frozenset().union(*(each.holds.names for each in others if each.holds.named))
    sizes = {len(each.holds.nodes) for each in others if each.holds.is_numbered}

    def is_kept(own: Probe) -> bool:
        if not own.is_loose or own.is_numbered or len(own.names & names) >= least * len(own.names):
            return True
        is_of_a_size = any(0.8 * size <= len(own.nodes) <= size for size in sizes)
        return is_of_a_size and (own.declares_edges or len(own.cells) >= len(own.nodes) - 1)

    return [kind for kind in kinds if is_kept(kind.holds)]


def _names(kinds: Iterable[_Alike]) -> list[str]:
    return [name for kind in kinds for name in kind.names]


def _stem(kind: _Alike) -> str:
    return posixpath.basename(without_ending(kind.first))


def _without_general_words(name: str) -> str:
    """A name without its general words: the same for W_true.csv, B_true.csv and true_cpdag.txt."""
    folder, _, stem = without_ending(name).rpartition("/")
    tokens = re.findall(rf"{words.LETTERS}|\d+", stem)
    return f"{folder}/{[each for each in tokens if not words.GRAPH.fullmatch(each.lower())]}"


def _innermost(probes: list[Probe], must_be_same: bool) -> int | None:
    """The place of the graph that lies within all the others, if any does."""
    for place, each in sorted(enumerate(probes), key=lambda pair: (len(pair[1].cells), not pair[1].named)):
        pairs = [(each.edges(other), other.edges(each)) for other in probes]
        if each.cells and all(a == b if must_be_same else a <= b for a, b in pairs):
            return place
    return None

"""Patterns with ``{labels}``, and the runs that two of them find among the names of files."""

import glob
import os
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any, NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated, listing, shown
from sidviz.studies.choices import Chosen
from sidviz.studies.finding.families import comparable
from sidviz.studies.finding.folders import Folder
from sidviz.studies.finding.probes import Prober
from sidviz.studies.results import check_labels, sort_key

EITHER = " | "
"""Joins the patterns of families that are named differently."""
_SLOT = re.compile(r"(\{\{|\}\})|\{(\w*)(:d|=[^{}]*)?\}|\{([^{}=,]*,[^{}]*)\}|\*")
"""Its groups are a doubled brace, a label, what that may be, and values without a label."""
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-?\d+)?")
_MOST_SLOTS = 16
_MOST_COMPARED = 2000


class Located(NamedTuple):
    """A run by the names of its files."""

    true: str
    estimate: str
    labels: dict[str, Any]
    chosen: Chosen = MappingProxyType({})


def files_of(runs: Iterable[Located]) -> set[str]:
    return {name for run in runs for name in (run.true, run.estimate)}


class _Slot(NamedTuple):
    label: str
    is_number: bool
    values: list[str]
    """The values that it may take, if it lists any."""


class Pattern:
    """A pattern of paths.

    ``{name}`` matches part of a folder's or file's name, ``{name:d}`` a number, ``{name=a,b}`` a or b.

    ``*`` and ``{a,b}`` match without making a label. ``{{`` and ``}}`` match a brace.
    """

    def __init__(self, text: str) -> None:
        self.text = text.replace(os.sep, "/")
        pieces = _SLOT.split(self.text)
        self._literals, self._slots = pieces[:1], list[_Slot]()
        for brace, label, kind, values, literal in zip(*(pieces[start::5] for start in range(1, 6))):
            if brace:
                self._literals[-1] += brace[0] + literal
                continue
            self._literals.append(literal)
            values = kind[1:] if kind and kind != ":d" else values
            self._slots.append(_Slot(label or "", kind == ":d", values.split(",") if values else []))
        self.labels = list(dict.fromkeys(slot.label for slot in self._slots if slot.label))
        if re.search("[{}]", "".join(pieces[::5])) or len(self._slots) > _MOST_SLOTS:
            raise GraphError(
                f"{shown(text, 80)} is no pattern. Write up to 16 labels as {{name}} or {{name:d}}."
            )
        check_labels(self.labels)

    @property
    def glob(self) -> str:
        """A shell's pattern that matches all its files, and perhaps others."""
        return re.sub(r"\*+", "*", "*".join(map(glob.escape, self._literals)))

    @property
    def folder(self) -> str:
        """The folder that all its files are below."""
        return posixpath.dirname(self._literals[0])

    def filled(self, labels: Mapping[str, str]) -> str:
        """The path with these values in place of the labels. Wildcards stay as they are written."""
        return _SLOT.sub(lambda slot: slot[1][0] if slot[1] else labels.get(slot[2], slot[0]), self.text)

    def matches(self, name: str) -> bool:
        return self.labels_in(name) is not None

    def ways(self, name: str) -> Iterator[dict[str, str]]:
        """The labels, for each way in which the pattern matches a name."""
        if not name.startswith(self._literals[0]) or not name.endswith(self._literals[-1]):
            return iter(())
        return islice(self._splits(name, len(self._literals[0]), 0, set()), 1000)

    def labels_in(self, name: str) -> dict[str, str] | None:
        """The labels of a name, or None if it does not match. One that splits in two ways is refused."""
        first = next(ways := self.ways(name), None)
        if first and (second := next((way for way in ways if way != first), None)):
            both = (", ".join(f"{key} = {isolated(way[key])}" for key in way) for way in (first, second))
            raise GraphError(
                f"The pattern splits {isolated(name)} in two ways: {'; or '.join(both)}. Spell out more "
                "of the name, write {label:d} for a number, or list a label's values as {label=a,b}."
            )
        return first

    def runs_among(self, names: Iterable[str], truths: "Pattern", true_names: Iterable[str]) -> list[Located]:
        """The runs whose estimates this pattern matches. Of several truths, each has the first."""
        lookup = TruthLookup(truths, true_names)
        matched = ((name, labels) for name in names if (labels := self.labels_in(name)) is not None)
        return [Located(lookup(labels)[0], name, labels) for name, labels in matched]

    def _splits(self, name: str, at: int, place: int, dead: set[tuple[int, int]]) -> Iterator[dict[str, str]]:
        """The ways to split a name among the pattern's parts.

        ``dead`` holds the places from which the rest cannot match, which keeps the search short.
        """
        if place == len(self._slots):
            yield from [{}] * (at == len(name))
            return
        if (at, place) in dead:
            return
        (label, is_number, values), literal = self._slots[place], self._literals[place + 1]
        stop = name.find("/", at) % (len(name) + 1)
        end, is_alive = at + bool(label), False
        while 0 <= (end := name.find(literal, end)) <= stop:
            value = name[at:end]
            if (not is_number or _NUMBER.fullmatch(value)) and (not values or value in values):
                for way in self._splits(name, end + len(literal), place + 1, dead):
                    is_alive = True
                    if not label or way.get(label, value) == value:
                        yield ({label: value} if label else {}) | way
            end += 1
        if not is_alive:
            dead.add((at, place))


class TruthLookup:
    """The truths for an estimate's labels. 01 stands for 1, and Asia for asia, if there is no exact one."""

    def __init__(self, pattern: Pattern, names: Iterable[str]) -> None:
        self._pattern, self._names = pattern, set(names)
        self._found: dict[tuple[str, ...], list[str]] = {}

    def __call__(self, labels: Mapping[str, str]) -> list[str]:
        """The truths for these labels. Without a match, the name that the truth would have."""
        key = tuple(labels[name] for name in self._pattern.labels)
        if key not in self._found:
            exact = self._pattern.filled(labels)
            others = None if exact in self._names else self._index.get(tuple(map(comparable, key)))
            self._found[key] = others or [exact]
        return self._found[key]

    @cached_property
    def _index(self) -> dict[tuple[object, ...], list[str]]:
        index: dict[tuple[object, ...], list[str]] = {}
        for name in sorted(self._names):
            for way in self._pattern.ways(name):
                names = index.setdefault(tuple(comparable(way[label]) for label in self._pattern.labels), [])
                names += [name] * (name not in names)
        return index


def by_patterns(true: str, estimate: str, folder: Folder, probe: Prober) -> list[Located]:
    """The runs of two patterns. Either may have alternatives: one truth's for all, or one for each."""
    truths, estimates = ([Pattern(each.strip()) for each in text.split(EITHER)] for text in (true, estimate))
    if len(truths) not in (1, len(estimates)):
        raise GraphError("Give one pattern for all the truths, or one for each pattern of estimates.")
    runs: dict[str, Located] = {}
    for ours, theirs in zip(truths * len(estimates), estimates):
        runs = {run.estimate: run for run in _of_one_pair(ours, theirs, folder, probe)} | runs
    return sorted_naturally(list(runs.values()))


def _of_one_pair(truths: Pattern, estimates: Pattern, folder: Folder, probe: Prober) -> list[Located]:
    if unknown := [f"{{{name}}}" for name in truths.labels if name not in estimates.labels]:
        raise GraphError(f"The truth's pattern has {listing(unknown)}, which the estimates' pattern lacks.")
    lookup, found = TruthLookup(truths, folder.matching(truths.glob)), []
    for name in folder.matching(estimates.glob):
        if (labels := estimates.labels_in(name)) is not None:
            found.append(Located(_only_truth(lookup(labels), name, probe), name, labels))
    if truths.text != estimates.text:  # Otherwise both graphs are in each file, as two of its arrays.
        true_files = {posixpath.normpath(each.true) for each in found}
        found = [each for each in found if posixpath.normpath(each.estimate) not in true_files]
    if not found:
        raise _no_match("estimate", estimates, estimates.text, folder)
    if not any(map(folder.exists, {each.true for each in found})):
        raise _no_match("truth", truths, min(each.true for each in found), folder)
    return found


def _only_truth(names: list[str], estimate: str, probe: Prober) -> str:
    """Of the files that a wildcard matches, the one graph. Copies of it do no harm."""
    if len(names) == 1:
        return names[0]
    graphs = [name for name in names if not probe(name).why_no_graph] or names
    graphs = [name for name in graphs if probe(name).declares_edges] or graphs
    if len({probe(name).checksum for name in graphs}) > 1:
        raise GraphError(
            f"The truth's pattern matches {len(graphs):,} graphs for {isolated(estimate)}: "
            f"{listing(graphs, 3)}. Spell out more of the name."
        )
    return graphs[0]


def sorted_naturally(runs: list[Located]) -> list[Located]:
    """The runs sorted by their labels, of which those that are numbers become numbers."""
    names = list(dict.fromkeys(name for run in runs for name in run.labels))
    values = {None, *(value for run in runs for value in run.labels.values())}
    rank = {value: place for place, value in enumerate(sorted(values, key=lambda v: (sort_key(v), v or "")))}
    runs = sorted(runs, key=lambda run: ([rank[run.labels.get(name)] for name in names], run.estimate))
    return with_numbers(runs)


def with_numbers(runs: list[Located]) -> list[Located]:
    """Turns a label into numbers if all its values can be written back as they are, unlike 007."""
    for name in {name for run in runs for name in run.labels}:
        texts = {run.labels.get(name, "") for run in runs} - {""}
        for kind, shape in ((int, r"-?[0-9]{1,15}"), (float, r"-?[0-9]+\.[0-9]+")):
            if texts and all(re.fullmatch(shape, text) and str(kind(text)) == text for text in texts):
                numbers = {text: kind(text) for text in texts}
                for run in runs:
                    run.labels[name] = numbers.get(run.labels.get(name, ""))
    return runs


def _no_match(side: str, pattern: Pattern, wanted: str, folder: Folder) -> GraphError:
    """The refusal for a pattern that matches nothing. It names the nearest file that there is."""
    bare, above, depth = _SLOT.sub("", wanted), pattern.folder, pattern.text.count("/") + 1
    while not (names := sorted(islice(folder.below(above, depth - above.count("/")), _MOST_COMPARED))):
        if above == (above := posixpath.dirname(above)):
            break
    nearest = max(names, key=lambda name: SequenceMatcher(None, bare, name).ratio(), default=None)
    hint = f"The nearest file is {isolated(nearest)}." if nearest else "There is no file near it."
    example = f", as in {isolated(wanted)}" if wanted != pattern.text else ""
    return GraphError(f"No {side} matches {isolated(pattern.text)}{example}. {hint}")

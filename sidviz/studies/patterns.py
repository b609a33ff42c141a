"""Finding runs among the names of files: by two patterns with ``{labels}``, or from a table of paths."""

import csv
import glob
import io
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from sidviz.formats.common.text import decode, normalise
from sidviz.formats.tables.table import cell_name, delimiter_of
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated, listing, shown
from sidviz.studies.results import RESERVED, check_labels, sort_key

_SLOT = re.compile(r"\{(\w*)(:d)?\}|\*")
_NUMBER = re.compile(r"\d+(?:\.\d+)?(?:e-?\d+)?")
_MOST_SLOTS = 12
_MOST_COMPARED = 2000


class Located(NamedTuple):
    true: str
    estimate: str
    labels: dict[str, Any]


class Pattern:
    """``{name}`` matches part of a folder's or file's name, ``{name:d}`` a number. ``*`` is no label."""

    def __init__(self, text: str) -> None:
        self.text = text.replace(os.sep, "/")
        pieces = _SLOT.split(self.text)
        self._literals, self._slots = pieces[::3], list(zip(pieces[1::3], pieces[2::3]))
        self.labels = list(dict.fromkeys(name for name, _ in self._slots if name))
        if re.search("[{}]", "".join(self._literals)) or len(self._slots) > _MOST_SLOTS:
            raise GraphError(
                f"{shown(text, 80)} is no pattern. Write up to 12 labels as {{name}} or {{name:d}}."
            )
        check_labels(self.labels)

    @property
    def glob(self) -> str:
        return re.sub(r"\*+", "*", "*".join(map(glob.escape, self._literals)))

    def filled(self, labels: Mapping[str, str]) -> str:
        return _SLOT.sub(lambda slot: labels[slot[1]], self.text)

    def labels_in(self, name: str) -> dict[str, str] | None:
        if not name.startswith(self._literals[0]):
            return None
        ways = self._splits(name, len(self._literals[0]), 0, set())
        first = next(ways, None)
        if second := next((way for way in islice(ways, 1000) if way != first), None):
            both = (
                ", ".join(f"{key} = {isolated(value)}" for key, value in way.items())
                for way in (first or {}, second)
            )
            raise GraphError(
                f"The pattern splits {isolated(name)} in two ways: {'; or '.join(both)}. Spell out more "
                "of the name, or write {label:d} for a label that is a number."
            )
        return first

    def _splits(self, name: str, at: int, slot: int, dead: set[tuple[int, int]]) -> Iterator[dict[str, str]]:
        """``dead`` holds the places from which the rest cannot match, which keeps the search short."""
        if slot == len(self._slots):
            yield from [{}] * (at == len(name))
            return
        if (at, slot) in dead:
            return
        (label, is_number), literal = self._slots[slot], self._literals[slot + 1]
        stop = name.find("/", at) % (len(name) + 1)
        end, is_alive = at + bool(label), False
        while 0 <= (end := name.find(literal, end)) <= stop:
            value = name[at:end]
            if not is_number or _NUMBER.fullmatch(value):
                for way in self._splits(name, end + len(literal), slot + 1, dead):
                    is_alive = True
                    if not label or way.get(label, value) == value:
                        yield ({label: value} if label else {}) | way
            end += 1
        if not is_alive:
            dead.add((at, slot))


def by_patterns(
    true: str,
    estimate: str,
    names: Iterable[str],
    exists: Callable[[str], bool],
    near: Callable[[Pattern], Iterable[str]],
) -> list[Located]:
    """``names`` may be estimates. ``near`` gives files to name if nothing matches."""
    truths, estimates = Pattern(true), Pattern(estimate)
    if unknown := [f"{{{name}}}" for name in truths.labels if name not in estimates.labels]:
        raise GraphError(f"The truth's pattern has {listing(unknown)}, which the estimates' pattern lacks.")
    if "*" in true or "{}" in true:
        raise GraphError("The truth's pattern must give one file for each estimate, so it cannot have *.")
    found = [
        Located(truths.filled(labels), name, labels)
        for name in names
        if (labels := estimates.labels_in(name)) is not None
    ]
    true_files = {os.path.normpath(each.true) for each in found}
    if not (found := [each for each in found if os.path.normpath(each.estimate) not in true_files]):
        raise _no_match("estimate", estimates, estimates.text, near)
    if not any(map(exists, {each.true for each in found})):
        raise _no_match("truth", truths, found[0].true, near)
    keys = {value: sort_key(value) for each in found for value in each.labels.values()}
    return _with_numbers(sorted(found, key=lambda each: [keys[value] for value in each.labels.values()]))


def on_disk(true: str, estimate: str) -> tuple[list[Located], list[str]]:
    """The runs, and the files with the same ending beside their estimates that belong to none."""
    true, estimate = map(os.path.expanduser, (true, estimate))
    names = (name.replace(os.sep, "/") for name in glob.iglob(Pattern(estimate).glob))
    runs = by_patterns(true, estimate, filter(os.path.isfile, names), os.path.isfile, _files_near)
    folders, endings = ({part(run.estimate) for run in runs} for part in (os.path.dirname, _ending))
    beside = (
        f"{folder}/{name}" if folder else name for folder in folders for name in os.listdir(folder or ".")
    )
    return runs, unused(runs, (name for name in beside if _ending(name) in endings))


def among(true: str, estimate: str, names: Collection[str]) -> list[Located]:
    """Nothing but these names is looked at."""
    return by_patterns(true, estimate, names, names.__contains__, lambda _: names)


def unused(runs: Sequence[Located], names: Iterable[str]) -> list[str]:
    used = {name for run in runs for name in run[:2]}
    rest = [name for name in names if name not in used]
    used = set(map(os.path.normpath, used)) if rest else used
    return sorted(name for name in rest if os.path.normpath(name) not in used)


def from_table(data: bytes, folder: str, exists: Callable[[str], bool]) -> list[Located]:
    """Paths start from the table's folder or, if no estimate is there, stand as they are."""
    text = normalise(decode(data)[0]).strip()
    try:
        header, *rows = csv.reader(io.StringIO(text or " "), delimiter=delimiter_of(text.split("\n")[:1]))
    except csv.Error as error:
        raise GraphError(f"The table of runs cannot be read: {error}.") from None
    header = [cell_name(name.strip()) for name in header]
    header = [name.lower() if name.lower() in ("true", "estimate") else name for name in header]
    if not {"true", "estimate"} <= set(header):
        raise GraphError(
            "A table of runs needs the columns “true” and “estimate”, with paths. Or give two patterns."
        )
    records = [
        dict(zip(header, [cell_name(cell.strip()) for cell in row] + [""] * len(header)))
        for row in rows
        if "".join(row).strip()
    ]
    if not records:
        raise GraphError("The table has no runs.")
    beside = partial(os.path.join, folder)
    start = folder if any(exists(beside(each["estimate"])) for each in records) else ""
    is_ours = "sid_lower" in header  # Then its scores are to be taken anew.
    labels = [name for name in header if name and name not in ("true", "estimate", *RESERVED * is_ours)]
    check_labels(labels)
    return _with_numbers(
        [
            Located(
                os.path.join(start, each["true"]),
                os.path.join(start, each["estimate"]),
                {name: each[name] for name in labels},
            )
            for each in records
        ]
    )


def _with_numbers(runs: list[Located]) -> list[Located]:
    """A label becomes a number if all its values can be written back as they are, unlike 007."""
    for name in runs[0].labels:
        texts = {run.labels[name] for run in runs}
        for kind, shape in ((int, r"-?[0-9]{1,15}"), (float, r"-?[0-9]+\.[0-9]+")):
            if all(re.fullmatch(shape, text) and str(kind(text)) == text for text in texts):
                for run in runs:
                    run.labels[name] = kind(run.labels[name])
    return runs


def _no_match(
    side: str, pattern: Pattern, wanted: str, near: Callable[[Pattern], Iterable[str]]
) -> GraphError:
    bare = _SLOT.sub("", wanted)
    names = sorted(islice(near(pattern), _MOST_COMPARED))
    nearest = max(names, key=lambda name: SequenceMatcher(None, bare, name).ratio(), default=None)
    hint = f"The nearest file is {isolated(nearest)}." if nearest else "There is no file near it."
    example = f", as in {isolated(wanted)}" if wanted != pattern.text else ""
    return GraphError(f"No {side} matches {isolated(pattern.text)}{example}. {hint}")


def _files_near(pattern: Pattern) -> Iterator[str]:
    """Those below the deepest folder of the pattern that exists, no deeper than the pattern goes."""
    folder = os.path.dirname(_SLOT.split(pattern.text)[0])
    while folder and not os.path.isdir(folder):
        folder = os.path.dirname(folder)
    for depth in range(pattern.text.count("/") - folder.count("/") + 1):
        yield from filter(os.path.isfile, glob.iglob(os.path.join(glob.escape(folder), *"*" * (depth + 1))))


def _ending(name: str) -> str:
    return os.path.splitext(name)[1]

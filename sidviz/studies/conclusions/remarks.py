"""What a study has to say about its runs: each kind of error, doubt and note once, with what would settle it.

The table keeps every run's own notes. Here they are merged, and a sentence that holds for only one of the
runs that it counts says so.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sidviz.formats.common.codings import CODINGS
from sidviz.graph.notes import Note, assumed
from sidviz.graph.phrases import counted, isolated, listing, shown
from sidviz.studies.choices import Scope
from sidviz.studies.conclusions.grouping import pooling
from sidviz.studies.conclusions.summary import which_shd
from sidviz.studies.evidence import Turned, turned_groups
from sidviz.studies.results import ScoredRuns

_LISTED_ERRORS = 5
_MOST_WORDINGS = 4
_UNCUT = ("acyclic-threshold", "lopsided-weights")
"""The notes on a weighted matrix that is no DAG as it stands."""
_Noted = dict[int, Note]
"""A note for each of some rows."""


class Remark(NamedTuple):
    kind: str
    text: str
    is_doubt: bool = True
    scope: Scope | None = None
    """The runs that it is about, and that its remedies are for. None for all."""
    side: str = "estimate"
    remedies: Sequence[Mapping[str, Any]] = ()
    """Choices by name, of which any one would settle it."""


def remarks(
    results: ScoredRuns, by: Sequence[str] | None = None, *, only_doubts: bool = False
) -> list[Remark]:
    """Errors, then doubts, then routine notes. Given the grouping of a summary, also those on that."""
    own = list(results.notes)
    if by is not None:
        own += [*pooling(results, by), *filter(None, [assumed("which-shd", which_shd(results))])]
    found = [
        *_errors(results),
        *(Remark(note.kind, note, note.level == "doubtful") for note in own),
        *_directions(results),
        *_mixed_codings(results),
        *_spellings(results),
        *_notes(results, only_doubts),
    ]
    doubts = [each for each in found if each.is_doubt]
    return doubts if only_doubts else doubts + [each for each in found if not each.is_doubt]


def _errors(results: ScoredRuns) -> Iterator[Remark]:
    """The remarks on runs that failed.

    Errors that a choice can mend are told for each method, and the others once for all.
    """
    groups: dict[tuple[Scope | None, str, str], list[int]] = {}
    failures = results.columns.get("failure", np.empty(0))
    for scope, rows in results.by_method.items() if results.failed.any() else ():
        for row in np.array(rows)[results.failed[rows]].tolist():
            error = failures[row]
            if getattr(error, "remedies", ()):
                key = (scope if error.side != "truth" else None), error.side, type(error).__name__
            else:
                cause = results.errors[row].replace(results.name(row), "").removeprefix(": ")
                key = None, "", _wording(cause)
            groups.setdefault(key, []).append(row)
    ranked = sorted(groups.items(), key=lambda group: (not group[0][1], -len(group[1])))
    listed = max(_LISTED_ERRORS, sum(bool(side) for _, side, _ in groups))
    for (scope, side, _), rows in ranked[:listed]:
        errors = {row: Note(results.errors[row]) for row in rows}
        text = _told(results, f"{_runs(results, rows)} failed", errors)
        yield Remark("failed", text, True, scope, _side(side), getattr(failures[rows[0]], "remedies", ()))
    if rest := sum(len(rows) for _, rows in ranked[listed:]):
        yield Remark("failed", f"{counted(rest, 'more run')} failed. The table of runs has each error.")


def _directions(results: ScoredRuns) -> Iterator[Remark]:
    """The remarks on matrices that fit better transposed. If all methods do, the truth is doubted."""
    groups, methods = list(turned_groups(results)), results.by_method
    if len(methods) > 1 and {each.scope for each in groups} >= methods.keys():
        rows = [row for each in groups for row in each.rows]
        if results.run(rows[0]).loaded()[0].is_matrix:
            yield _direction(results, Turned(None, rows, len(results)), "true")
            return
    for group in groups:
        hint = _hint(results, group.rows[0])
        is_estimate = hint.side == "estimate" and results.columns["is_matrix"][group.rows[0]]
        yield _direction(results, group, "estimate" if is_estimate else "true")


def _direction(results: ScoredRuns, group: Turned, side: str) -> Remark:
    row, rows, scope = group.rows[0], group.rows, group.scope
    whose = f" of {_named(results, scope)}" if scope else ""
    along, against = (int(results.columns[key][rows].sum()) for key in ("same_arrows", "reversed_arrows"))
    text = f"{len(rows):,} of {counted(group.among, 'run')}{whose} fit better transposed"
    if against > along and group.is_habit:
        text += f": {against:,} of their {against + along:,} arrows on true edges point the wrong way."
    else:
        text += f". For {isolated(results.name(row))}: {_hint(results, row)}"
    if side == "true":
        text += " It may well be the truth that runs the other way."
    is_turned = results.run(row).chosen.get(f"{side}_direction") == "column-to-row"
    remedy = {"direction": "row-to-column" if is_turned else "column-to-row"}
    return Remark("transposed", text, True, scope, side, [remedy] * group.is_habit)


def _hint(results: ScoredRuns, row: int) -> Note:
    return next(note for note in results.columns["notes"][row] if note.kind == "transposed")


def _mixed_codings(results: ScoredRuns) -> Iterator[Remark]:
    for scope, rows in results.by_method.items() if "coding" in results.columns else ():
        counts = Counter(each for each in results.columns["coding"][rows] if each and each != "binary")
        if scope and len(counts) > 1:
            how = listing(f"{count:,} as {CODINGS[coding]}" for coding, count in counts.most_common())
            text = f"The matrices of {_named(results, scope)} were not all read alike: {how}."
            yield Remark("mixed-codings", text, True, scope, remedies=[{"coding": each} for each in counts])


def _spellings(results: ScoredRuns) -> Iterator[Remark]:
    for name, column in results.labels.items():
        spellings: dict[str, list[str]] = {}
        for value in dict.fromkeys(column.tolist()) if column.dtype == object else ():
            if isinstance(value, str):
                spellings.setdefault(value.strip().casefold(), []).append(shown(value))
        if alike := "; ".join([listing(each) for each in spellings.values() if len(each) > 1][:4]):
            text = f"The label {shown(name)} has values that differ only in case or in spaces: {alike}."
            yield Remark("spellings", f"{text} They were kept apart.")


def _notes(results: ScoredRuns, only_doubts: bool) -> Iterator[Remark]:
    """The runs' notes as remarks. Doubts about estimates are told for each method, as their remedies are."""
    groups: dict[tuple[str, str, bool, Scope | None], _Noted] = {}
    label = results.method_label
    for notes, rows in results.by_notes:
        for note in reversed(notes):
            is_uncut = note.kind in _UNCUT and "threshold" in note.remedy
            is_doubt = note.level == "doubtful" or is_uncut or _lacks_latents(results, rows[0], note)
            if note.kind != "transposed" and (is_doubt or not only_doubts):
                kind = _UNCUT[0] if is_uncut else note.kind
                is_by_method = is_doubt and note.side != "truth"
                for row in rows:
                    scope = Scope(label, results.labels[label][row]) if label and is_by_method else None
                    groups.setdefault((kind, note.side, is_doubt, scope), {})[row] = note
    for (kind, side, is_doubt, scope), noted in sorted(groups.items(), key=lambda group: -len(group[1])):
        if kind == _UNCUT[0] and is_doubt:
            whose = "the truth's" if side == "truth" else "the"
            text = (
                f"In {_runs(results, list(noted))} {whose} weights form cycles, or join a pair unequally in "
                "both directions. They were scored as they stand, but may be meant to be cut at a threshold."
            )
            yield Remark(kind, text, True, scope, _side(side), [{"threshold": "acyclic"}])
            continue
        for alike in _by_wording(noted):
            first, *others = (note.remedy for note in alike.values())
            is_offered = first and (is_doubt or "hide_missing" in first) and all(first == x for x in others)
            text = _told(results, f"In {_runs(results, list(alike))}", alike)
            yield Remark(kind, text, is_doubt, scope, _side(side), [first] * bool(is_offered))


def _lacks_latents(results: ScoredRuns, row: int, note: Note) -> bool:
    """Whether an estimate that allows for hidden causes lacks nodes, which were then probably those."""
    return note.kind == "missing-from-estimate" and results.columns["kind"][row] in ("ADMG", "MAG", "PAG")


def _by_wording(noted: _Noted) -> list[_Noted]:
    """Notes of one kind, apart where they say different things, such as which coding was taken."""
    wordings = {text: _wording(text) for text in set(noted.values())}
    groups: dict[str, _Noted] = {}
    for row, note in noted.items():
        groups.setdefault(wordings[note], {})[row] = note
    return list(groups.values()) if len(groups) <= _MOST_WORDINGS else [noted]


def _wording(text: str) -> str:
    """How a message starts, without its numbers and before the names that it lists."""
    start = re.split(r":|\. |\(|“", re.sub(r"^(?:Truth|Estimate): ", "", text))[0]
    return re.sub(r"\d[\d.,e+-]*|s\b", "", start)


def _told(results: ScoredRuns, start: str, noted: _Noted) -> str:
    """A sentence on several runs that quotes the note of the first."""
    row, note = next(iter(noted.items()))
    name = isolated(results.name(row))
    if len(set(noted.values())) > 1:
        return f"{start}, with details that differ. For {name}: {note.removeprefix(f'{name}: ')}"
    return f"{start} ({'such as ' * (len(noted) > 1)}{name}): {note.removeprefix(f'{name}: ')}"


def _runs(results: ScoredRuns, rows: list[int]) -> str:
    """Some runs in words: ``12 runs of pc and ges``. The methods are named unless all are among them."""
    count, label = counted(len(rows), "run"), results.method_label
    methods = dict.fromkeys(map(str, results.labels[label][rows].tolist())) if label else {}
    return f"{count} of {listing(methods, 4)}" if 0 < len(methods) < len(results.by_method) else count


def _named(results: ScoredRuns, scope: Scope) -> str:
    is_method = scope.label == results.method_label
    return isolated(str(scope.value) if is_method else f"{scope.label} {scope.value}")


def _side(side: str) -> str:
    """The side of a note or an error, as the columns of choices spell it."""
    return "true" if side == "truth" else "estimate"

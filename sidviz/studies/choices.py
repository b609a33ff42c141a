"""How each run of a study is read: by the cells of its row in a table, and by choices for many runs at once.

A choice has a column's name: a side, and a choice of `Reading`, as in ``estimate_direction``.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sidviz.formats.common.codings import CODINGS, DIRECTIONS
from sidviz.formats.common.found import OTHER_EDGES
from sidviz.formats.common.roles import ROLES
from sidviz.formats.lagged.choice import LAGS
from sidviz.formats.reading import CHOICES, Reading
from sidviz.formats.registry import FORMATS
from sidviz.formats.tables.table import number
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown
from sidviz.studies.inputs import AS_DETECTED

SIDES = ("true", "estimate")
MATCH, MATRIX = "estimate_match", "estimate_matrix"
"""Two choices that are no reading: how the nodes are matched, and which matrix of a stack is meant."""
COLUMNS = (*(f"{side}_{name}" for side in SIDES for name in CHOICES), MATCH, MATRIX)
ALLOWED: dict[str, Sequence[str]] = {
    "format": list(FORMATS),
    "coding": list(CODINGS),
    "direction": DIRECTIONS,
    "other_edges": OTHER_EDGES,
    "lags": list(LAGS),
    "match": ("name", "position"),
}
_BLANKS = ("", "na", "n/a", "nan", "<na>")
Chosen = Mapping[str, Any]
"""A run's choices by their column. None chooses nothing."""


class Scope(NamedTuple):
    """The runs in which a label has one value."""

    label: str
    value: Any

    def holds(self, labels: Mapping[str, Any]) -> bool:
        return str(labels.get(self.label)) == str(self.value)


class ReadingChoice(NamedTuple):
    """One choice for all runs, or for those of a scope."""

    side: str
    """``true``, ``estimate`` or ``both``."""
    name: str
    value: Any
    scope: Scope | None = None


def applying(choices: Sequence[ReadingChoice], labels: Mapping[str, Any]) -> dict[str, ReadingChoice]:
    """The choice that counts for each column: one with a scope, then one for that side, then the last."""
    fitting = (each for each in choices if each.scope is None or each.scope.holds(labels))
    return {
        f"{side}_{each.name}": each
        for each in sorted(fitting, key=lambda each: (each.scope is not None, each.side != "both"))
        for side in SIDES
        if each.side in (side, "both")
    }


def reading_of(chosen: Chosen, side: str) -> Reading:
    if not chosen:
        return AS_DETECTED
    return Reading(**{name: chosen.get(f"{side}_{name}") for name in CHOICES})


def from_row(cells: Mapping[str, Any]) -> dict[str, Any]:
    """The choices among the cells of a run, checked."""
    chosen = {}
    for column in filter(cells.__contains__, COLUMNS):
        try:
            chosen[column] = parsed(column.partition("_")[2], cells[column])
        except GraphError as error:
            raise GraphError(f"{column} {error}, not {shown(str(cells[column]))}.") from None
    return chosen


def parsed(name: str, value: Any) -> Any:
    """The value of a choice, from a cell or a flag. An error says what it needs, as a clause."""
    if value is None or (isinstance(value, str) and value.strip().lower() in _BLANKS):
        return None
    if name in _PARSERS:
        return _PARSERS[name](value)
    if (word := str(value).strip().lower()) not in ALLOWED[name]:
        raise GraphError(f"is one of {listing(ALLOWED[name], 30)}")
    return word


def scope_for(text: str, runs: Iterable[Mapping[str, Any]]) -> Scope:
    """The scope that ``VALUE`` or ``LABEL=VALUE`` names, given the labels of the runs."""
    present = dict.fromkeys(Scope(name, str(value)) for labels in runs for name, value in labels.items())
    fitting = [each for each in present if text in (each.value, "=".join(each))]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        spelled = listing(f"{each.label}={each.value}:" for each in fitting)
        raise GraphError(f"Several labels have the value {shown(text)}. Write one of {spelled}")
    words = sorted(each.value for each in present if number(each.value) is None)
    there_are = f"There are {listing(map(shown, words), 12)}." if words else ""
    raise GraphError(f"No run has a label with the value {shown(text)}. {there_are}".strip())


def _threshold(value: Any) -> float | str:
    if (text := str(value).strip().lower()) == "acyclic":
        return text
    if (size := number(text) if re.search(r"\d", text) else None) is None or not 0 <= size < math.inf:
        raise GraphError("needs a number, zero or more, or the word acyclic")
    return size


def _header(value: Any) -> bool:
    if (answer := {"yes": 1, "no": 0}.get(str(value).lower(), number(str(value)))) not in (0, 1):
        raise GraphError("is yes or no")
    return bool(answer)


def _columns(value: Any) -> dict[str, Any]:
    if isinstance(value, Mapping):
        return dict(value)
    pairs = [part.partition("=") for part in re.split(r",\s*(?=[\w-]+=)", str(value))]
    if not all(role in ROLES and equals for role, equals, _ in pairs):
        raise GraphError(f"takes from=COLUMN,to=COLUMN; the roles are {', '.join(ROLES)}")
    return {role: column.strip() or None for role, _, column in pairs}


def _sheet(value: Any) -> str:
    """A sheet's name or number from a cell. pandas turns whole numbers with gaps into decimals."""
    return str(int(value) if isinstance(value, float) else value)


def _matrix(value: Any) -> int:
    if not _sheet(value).isdecimal():
        raise GraphError("counts the matrices of a stack from 0")
    return int(value)


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "threshold": _threshold,
    "header": _header,
    "columns": _columns,
    "sheet": _sheet,
    "matrix": _matrix,
}

"""What the runs of one method show together about how its matrices are written.

Direction and coding belong to a method, not to a file. A few tiny graphs that fit better transposed are
chance, and a matrix with only 1 and 2 has the coding of its neighbours that also hold -1.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.metrics.transposition import is_much_better
from sidviz.studies.choices import Scope
from sidviz.studies.results import ScoredRuns

_MARKS = ("causal-learn", "miic", "pcalg-pag")
_TELLING = (*_MARKS, "weights", "gadjid")
"""The codings that can be detected, those first whose values no other tool writes."""
_UNSURE = ("ambiguous-coding", "codes-as-weights")
_FEWEST_RUNS = 5
"""The runs that a group which is no method needs to count as evidence."""
_BEYOND_CHANCE, _FEW_RUNS = 10, 32
"""The reversed arrows with which one run is evidence by itself, among up to so many runs."""


class CommonCoding(NamedTuple):
    coding: str
    witnesses: int
    """How many of the method's runs leave no doubt about it."""
    doubted: list[int]
    """The rows whose own guess was in doubt."""
    others: list[int]
    """The rows that were read otherwise without a doubt, as a PAG of only circles is read as 0/1."""


class Turned(NamedTuple):
    """Runs that fit much better transposed."""

    scope: Scope | None
    rows: list[int]
    among: int
    is_habit: bool = True
    """False for single runs of a method whose others fit as they are."""


def common_codings(results: ScoredRuns) -> Iterator[CommonCoding]:
    """For each method, the most telling coding that some of its runs have beyond doubt."""
    codings, notes = results.columns["coding"], results.columns["notes"]
    for scope, rows in results.by_method.items():
        guessed = [row for row in rows if codings[row]]
        doubted = {row for row in guessed if any(note.kind in _UNSURE for note in notes[row])}
        sure = Counter(codings[row] for row in guessed if row not in doubted)
        if coding := next((each for each in _TELLING if sure[each]), None):
            # A bare list of arrays may well come from several tools.
            is_one_tool = coding in _MARKS and bool(scope or results.run(rows[0]).estimate.file)
            others = [row for row in guessed if is_one_tool and row not in doubted and codings[row] != coding]
            yield CommonCoding(coding, sure[coding], sorted(doubted), others)


def turned_groups(results: ScoredRuns) -> Iterator[Turned]:
    """The methods whose matrices seem to run the other way, then other groups, then single runs."""
    is_hinted = np.zeros(len(results), dtype=np.bool_)
    noted = ((note, rows) for notes, rows in results.by_notes for note in notes if note.kind == "transposed")
    is_hinted[[row for note, rows in noted if note.level == "doubtful" for row in rows]] = True
    if not is_hinted.any():
        return
    along, against = results.columns["same_arrows"], results.columns["reversed_arrows"]
    is_telling = is_hinted | (along + against > 0)
    groups = [(scope, rows, 1) for scope, rows in results.by_method.items()]
    for label, column in results.labels.items():
        if column.dtype == object:  # Any other counts the matrices of a stack.
            groups += [(Scope(label, key), own, _FEWEST_RUNS) for key, own in results.rows_by(label).items()]
    for scope, rows, fewest in groups:
        members = np.fromiter(rows, np.intp, len(rows))
        telling = members[is_telling[members]]
        if len(telling) >= fewest and _is_habit(results, telling, is_hinted[telling]):
            fitting = telling[is_hinted[telling] | (against[telling] > along[telling])]
            yield Turned(scope, sorted(fitting.tolist(), key=lambda row: not is_hinted[row]), len(rows))
            is_telling[members] = False
    # Twice the runs give chance twice the tries, and one more arrow halves the odds of each.
    enough = _BEYOND_CHANCE + max(0, np.log2(len(results) / _FEW_RUNS))
    if len(single := np.flatnonzero(is_telling & is_hinted & (against >= enough + 5 * along))):
        yield Turned(None, single.tolist(), len(results), is_habit=False)


def _is_habit(results: ScoredRuns, rows: NDArray[np.intp], is_hinted: NDArray[np.bool_]) -> bool:
    """Whether most runs fit much better transposed, or nearly all fit better and so does their sum."""
    along, against, shd = (results.columns[key][rows] for key in ("same_arrows", "reversed_arrows", "shd"))
    is_nearly_all = is_hinted.any() and (against > along).mean() >= 0.75
    is_better_in_sum = is_much_better(against.sum(), along.sum(), shd.sum(), 0)
    return bool(is_hinted.mean() > 0.5 or (is_nearly_all and is_better_in_sum))

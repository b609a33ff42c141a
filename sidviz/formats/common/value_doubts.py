"""Signs that the values of a matrix are not the weights they were read as."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.graph.notes import Note, doubt
from sidviz.graph.phrases import counted, listing

_LOPSIDED = 4
"""A weight is tiny beside its opposite if that is at least this many times its size."""


def codes_in(values: NDArray[Any]) -> set[int]:
    """The edge marks of other libraries that occur, and 0 if any other non-zero value does."""
    counts = {code: np.count_nonzero(values == code) for code in (-1, 1, 2, 3, 4, 5)}
    if counts[2] and (tails := np.count_nonzero(values == -2)):  # As miic writes arrows.
        counts |= {-2: tails, 6: np.count_nonzero(values == 6)}
    counts[0] = np.count_nonzero(values != 0) - sum(counts.values())
    return {code for code, count in counts.items() if count}


def code_doubts(codes: set[int], one_way: bool) -> list[Note]:
    """A doubt if values that were read as weights look like codes.

    ``one_way`` is whether any cell is set while its opposite is not.
    """
    if codes <= {1} or codes & {0, -2}:
        return []
    if not one_way:
        sign = "The values look like the edge marks of causal-learn or pcalg"
        coding = "causal-learn" if -1 in codes else "pcalg-pag"
    elif codes <= {1, 2}:
        sign, coding = "The value 2 may be gadjid's code for an undirected edge, or pcalg's for ↔", "gadjid"
    elif codes <= {-1, 1}:
        sign, coding = "The value -1 may be the code of gCastle and NOTEARS for an undirected edge", "notears"
    else:
        return []
    text = f"{sign}, but each non-zero cell was read as an arrow. Choose a coding, such as “{coding}”."
    return [doubt("codes-as-weights", text, coding=coding)]


class TinyWeights:
    """Gathers the weights that turn an arrow into an undirected edge although they are all but zero."""

    def __init__(self) -> None:
        self._count, self._largest, self._pair = 0, 0.0, (0, 0)

    def add(
        self, rows: NDArray[np.intp], columns: NDArray[np.intp], values: NDArray[Any], opposites: NDArray[Any]
    ) -> None:
        sizes = np.abs(values.astype(np.float64))
        tiny = np.flatnonzero(sizes <= np.abs(opposites.astype(np.float64)) / _LOPSIDED)
        self._count += len(tiny)
        if len(tiny) and sizes[at := tiny[sizes[tiny].argmax()]] > self._largest:
            self._largest, self._pair = float(sizes[at]), (int(rows[at]), int(columns[at]))

    def doubts(self, nodes: Sequence[str]) -> list[Note]:
        if not self._count:
            return []
        return [
            doubt(
                "lopsided-weights",
                f"{counted(self._count, 'pair')} with a much smaller weight one way than the other became "
                f"undirected. The largest of these small weights is {self._largest:g}, between "
                f"{listing(nodes[node] for node in self._pair)}. as_graph takes a threshold that drops them.",
                threshold=self._largest,
            )
        ]

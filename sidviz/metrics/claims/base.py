"""The estimate makes a claim for each pair, and the truth judges it.

A claim is *no effect*, *adjust for Z* or *cannot tell*. Each way of making claims is one subclass of
:class:`Claims`, which has them all judged at once, as its rule best allows, and can then say what it claimed
for any one pair. `scoring.py` chooses the way.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import slices
from sidviz.graph.notes import Note
from sidviz.graph.phrases import isolated, listing
from sidviz.metrics.claims.bounds import Bounds, at_least, at_most
from sidviz.metrics.judging.offending import WrongPair, wrong_pairs
from sidviz.metrics.judging.truth import Reason, Truth, is_wrong

View = Literal["best", "worst", "overview"]
Adjustment = tuple[int, Sequence[int], list[int]]
"""An intervention, a set, and the targets it is used for. For a target in the set it means no effect."""


class Spread(IntEnum):
    """In how many extensions a pair is wrong. From 4 on these are the values of :class:`Reason`."""

    NONE = 0
    SOME = 1
    EVERY = 2
    NOT_IDENTIFIABLE = 4
    UNDECIDED = 5
    UNDETERMINED = 6


@dataclass(frozen=True)
class Claim:
    """What the estimate says about one pair."""

    adjusted: Sequence[int] | None
    """The adjustment set, or None for *cannot tell*. One that holds the target means *no effect*."""
    sentence: str
    """The claim and its grounds, as the first sentence of an explanation."""
    doubt: tuple[int, ...] = ()
    """For *cannot tell*, the path in the estimate that leaves the pair open."""


class Claims(ABC):
    """All claims of one estimate, with the verdict on each. Many estimates can share one truth."""

    bounds: Bounds | None = None
    """The parent sets behind the best and the worst view, where the estimate has such views."""
    correction_obstacle = ""
    """A sentence, if correcting single edges makes no sense for these claims."""

    def __init__(
        self,
        truth: Truth,
        estimate: Graph,
        best: NDArray[np.uint8],
        worst: NDArray[np.uint8] | None = None,
        *,
        exact: bool = True,
    ) -> None:
        """``best`` and ``worst`` hold a :class:`Reason` for every pair, behind the two bounds."""
        self.truth, self.estimate, self.exact = truth, estimate, exact
        self.best, self.worst = best, best if worst is None else worst
        self.best.flags.writeable = self.worst.flags.writeable = False
        self.lower = at_least(self.best)

    @abstractmethod
    def claim(self, i: int, j: int, view: View) -> Claim: ...

    @abstractmethod
    def adjustments(self, view: View) -> Iterator[Adjustment]:
        """Every claim but *cannot tell*, by intervention."""

    @cached_property
    def upper(self) -> int:
        return at_most(self.worst)

    def reasons(self, view: View) -> NDArray[np.uint8]:
        return self.worst if view == "worst" else self.best

    def verdict(self, i: int, j: int, view: View) -> tuple[Claim, Reason]:
        """The claim for one pair, and how the truth judges it."""
        return self.claim(i, j, view), Reason(self.reasons(view)[i, j])

    def wrong_pairs(self, view: View) -> Iterator[WrongPair]:
        for i, adjusted, targets in self.adjustments(view):
            yield from wrong_pairs(self.truth, i, adjusted, targets, self.reasons(view)[i])

    @cached_property
    def overview(self) -> NDArray[np.uint8]:
        """A :class:`Spread` for every pair."""
        return self._spread()

    def _spread(self) -> NDArray[np.uint8]:
        spread = self.best.copy()
        for rows in slices(len(spread), 1024):
            spread[rows][is_wrong(spread[rows])] = Spread.EVERY
        return spread

    def wrong_in(self, view: View) -> NDArray[np.bool_]:
        """The wrong cells of a view. In the overview, those that are wrong in some extension."""
        return wrong_somewhere(self.overview) if view == "overview" else is_wrong(self.reasons(view))

    def attaining(self) -> tuple[Graph, Graph] | None:
        """DAGs that score the lower and the upper bound. Without them, the last caveat should say why."""
        return None

    def caveats(self) -> Iterator[Note]:
        """Notes on how to read the score."""
        return self.truth.caveats()

    def set_in(self, dag: Graph, i: int, j: int) -> int:
        """What another DAG would claim for the pair by the same rule, as a bit set."""
        return dag.parent_masks[i]


def parent_claim(estimate: Graph, i: int, j: int, parents: Sequence[int], subject: str) -> Claim:
    """The paper's claim. ``subject`` is how the sentence names the estimate."""
    source, target = isolated(estimate.nodes[i]), isolated(estimate.nodes[j])
    if j in parents:
        text = f"makes {target} a parent of {source}, so it predicts no effect on {target}"
    elif parents:
        noun = "parents" if len(parents) > 1 else "parent"
        text = f"adjusts for {listing(estimate.names(sorted(parents)))}, the {noun} it gives {source}"
    else:
        text = f"gives {source} no parents, so it makes no adjustment"
    return Claim(parents, f"{subject} {text}.")


def wrong_somewhere(spread: NDArray[np.uint8]) -> NDArray[np.bool_]:
    """The cells of an overview that are wrong in some extension, or in every one."""
    return (spread >= int(Spread.SOME)) & (spread <= int(Spread.EVERY))

"""Everything about one truth and one estimate, as a result to read. `scoring.score` makes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.counting import count_extensions
from sidviz.graph.classes.equivalence import Kind, Structure, dag_to_cpdag
from sidviz.graph.notes import Note
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, listing, shown
from sidviz.metrics import structural
from sidviz.metrics.claims.aid import AIDS
from sidviz.metrics.claims.base import Adjustment, Claims, View
from sidviz.metrics.judging.hidden import truth_flaw
from sidviz.metrics.judging.offending import WrongPair
from sidviz.metrics.judging.truth import Truth, is_wrong


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The scores of two matched graphs. `sidviz.Comparison` holds one for the public."""

    true: Graph
    """On ``nodes``, followed by its hidden nodes."""
    estimate: Graph
    adjustment: str
    estimate_kind: str | None
    local_on_request: bool
    true_structure: Structure
    estimate_structure: Structure
    reference: Graph
    """The truth as a graph of the estimate's kind on ``nodes``, which edges are counted against."""
    reference_name: str
    """What the reference is called. Empty if it is the truth itself."""
    edge_counts: structural.EdgeCounts
    shd: int
    dne: int
    sid_lower: int | None
    sid_upper: int | None
    exact: bool
    best: Graph | None
    worst: Graph | None
    notes: tuple[Note, ...]
    """How the graphs were read and matched, and the caveats."""
    caveats: tuple[Note, ...]
    """How to read the score."""
    _claims: Claims | None

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.estimate.nodes

    @property
    def given_notes(self) -> tuple[Note, ...]:
        """How the graphs were read and matched: the notes without the caveats."""
        return tuple(note for note in self.notes if note not in self.caveats)

    @cached_property
    def wrong(self) -> NDArray[np.bool_] | None:
        """The pairs behind ``sid_lower``: row = intervention, column = target."""
        return is_wrong(self._claims.best) if self._claims else None

    @cached_property
    def extensions(self) -> int | None:
        """How many DAGs the estimate stands for. None if too many to count, as with any hidden causes."""
        if self.estimate_structure.kind.is_marked:
            return None
        if self._claims and self._claims.bounds and self._claims.bounds.extensions:
            return self._claims.bounds.extensions
        return count_extensions(self.estimate, self.estimate_structure)

    def scores(self) -> dict[str, Any]:
        """Every score by its name, with None for what is undefined."""
        pairs = len(self.nodes) * (len(self.nodes) - 1)
        found = structural.accuracy(self.reference, self.estimate)
        bounds = {"sid_lower": self.sid_lower, "sid_upper": self.sid_upper}
        return {
            "kind": str(self.estimate_structure.kind),
            "node_count": len(self.nodes),
            **bounds,
            "exact": self.exact,
            "shd": self.shd,
            "dne": self.dne,
            **{
                f"{name}_share": sid / pairs if pairs and sid is not None else None
                for name, sid in bounds.items()
            },
            **{f"adjacency_{name}": share for name, share in found["Adjacencies"]._asdict().items()},
            **{f"arrowhead_{name}": share for name, share in found["Arrowheads"]._asdict().items()},
        }

    def __repr__(self) -> str:
        distance = "AID" if self.adjustment in AIDS else "SID"
        nodes = counted(len(self.nodes), "node")
        return f"<Comparison of {nodes}: {distance} {self.sid_text}, SHD {self.shd}, DNE {self.dne}>"

    @property
    def claims(self) -> Claims:
        if self._claims is None:
            flaw = truth_flaw(self.true, self.true_structure)
            raise GraphError(f"SID is undefined, because the truth {flaw}.")
        return self._claims

    @property
    def truth(self) -> Truth:
        return self.claims.truth

    @property
    def sid_text(self) -> str:
        if self.sid_lower is None:
            return "undefined"
        if self.is_range or self.sid_lower != self.sid_upper:
            return f"{self.sid_lower} to {self.sid_upper}"
        return str(self.sid_lower)

    @property
    def is_range(self) -> bool:
        """Whether there are a best and a worst view."""
        return self._claims is not None and self._claims.bounds is not None

    @property
    def denies_by_descent(self) -> bool:
        """Whether the estimate can predict no effect without taking the target for a parent."""
        return self.estimate_structure.kind.is_marked or self.adjustment in ("aid-ancestors", "aid-optimal")

    @cached_property
    def contains_truth(self) -> bool:
        """Whether the truth is a DAG among the extensions of a partially directed estimate."""
        cpdag = self.estimate_structure.cpdag
        if cpdag is None or self.true_structure.kind is not Kind.DAG or self.reference is not self.true:
            return False
        counts = structural.edge_counts(self.true, self.estimate)
        return counts.shd == counts.other_kind and not structural.shd(dag_to_cpdag(self.true), cpdag)

    def reasons(self, view: View = "best") -> NDArray[np.uint8]:
        """A :class:`Reason` for every pair. The overview has none of its own and gives those of the best."""
        return self.claims.reasons(view)

    @property
    def overview(self) -> NDArray[np.uint8]:
        """A :class:`Spread` for every pair."""
        return self.claims.overview

    def wrong_in(self, view: View) -> NDArray[np.bool_]:
        return self.claims.wrong_in(view)

    @property
    def other_shds(self) -> dict[str, int | None]:
        """What other tools would give as SHD, by their names."""
        return structural.shd_conventions(
            self.true, self.estimate, self.true_structure, self.estimate_structure
        )

    def adjustments(self, view: View = "best") -> Iterator[Adjustment]:
        """Each intervention with a set that it adjusts for, and the targets for which it does."""
        return self.claims.adjustments(view)

    def wrong_pairs(self, view: View = "best") -> Iterator[WrongPair]:
        return self.claims.wrong_pairs(view)

    def dag(self, view: View = "best") -> Graph:
        """The DAG that attains the bound of this view. Raises, with the reason, if there is none."""
        dag = self.worst if view == "worst" else self.best
        if dag is None:
            why = self._claims and self._claims.correction_obstacle
            why = why or " ".join(note for note in self.caveats if note.kind in ("inexact", "no-sid"))
            raise GraphError(f"This needs a DAG that attains the score, and there is none. {why}".strip())
        return dag


def check_option(name: str, value: str, allowed: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise GraphError(f"{name} must be one of {listing(map(shown, allowed))}, not {shown(str(value))}.")


def checked_progress(progress: object) -> Progress | None:
    """The argument ``progress``, checked. ``False`` turns it off, as in many other libraries."""
    if callable(progress):
        return progress
    if progress is None or (isinstance(progress, int) and not progress):
        return None
    raise GraphError("progress is a function that takes the share done, such as print.")

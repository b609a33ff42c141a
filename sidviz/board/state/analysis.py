"""One comparison, and whatever has been worked out from it so far."""

import uuid
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from sidviz.board.state.distances import DISTANCES, distance_obstacle
from sidviz.board.state.workspace import Workspace
from sidviz.diagnosis.blame import telling_pair
from sidviz.diagnosis.explain import Explanation, explain
from sidviz.graph import GraphError
from sidviz.graph.pacing import Progress
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.truth import Reason
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import score
from sidviz.simulate.linear import Floats, LinearModel

T = TypeVar("T")

_ERRORS_UNDER_AID_UP_TO = 100
ERROR_HEATMAP_UP_TO = 50_000
"""Edges of either graph. The board works the errors out after every edit, and cannot be stopped."""


def error_heatmap_obstacle(result: Result) -> str | None:
    """Why the heatmap cannot show the size of the errors. None if it can."""
    if result.adjustment in ("aid-ancestors", "aid-optimal") and len(result.nodes) > _ERRORS_UNDER_AID_UP_TO:
        return f"Under this AID the heatmap shows errors for up to {_ERRORS_UNDER_AID_UP_TO} nodes."
    if max(result.true.edge_count, result.estimate.edge_count) <= ERROR_HEATMAP_UP_TO:
        return None
    return (
        f"The heatmap shows errors for graphs of up to {ERROR_HEATMAP_UP_TO:,} edges. Select a pair to "
        "see its error here."
    )


def _left_open(result: Result) -> tuple[str, str] | None:
    """The first pair that is undetermined or left out, which must not pass for right."""
    for reason in (Reason.UNDETERMINED, Reason.NOT_IDENTIFIABLE):
        if (cells := result.reasons() == int(reason)).any():
            i, j = divmod(int(cells.argmax()), len(result.nodes))
            return result.nodes[i], result.nodes[j]
    return None


class Analysis:
    """The scores of a workspace's graphs, with a cache for all that follows from them."""

    def __init__(self, workspace: Workspace, distance: str, result: Result) -> None:
        self._truth, self._estimate = workspace.truth, workspace.estimate
        self._options = workspace.estimate_kind, distance
        self.result = result
        self.token = uuid.uuid4().hex
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    @classmethod
    def of(cls, workspace: Workspace, distance: str, progress: Progress | None = None) -> "Analysis":
        """Scores a workspace. It falls back on SID, with a note, where the distance cannot be had."""
        graphs, kind = (workspace.truth, workspace.observed_estimate), workspace.estimate_kind
        why_not = distance_obstacle(*graphs, distance, kind)
        notes = [f"Showing SID in place of {DISTANCES[distance]}, because {why_not}."] if why_not else []
        adjustment = "parents" if why_not or distance == "symmetric" else distance
        result = score(*graphs, adjustment=adjustment, estimate_kind=kind, notes=notes, progress=progress)
        return cls(workspace, distance, result)

    def is_of(self, workspace: Workspace, distance: str) -> bool:
        has_graphs = self._truth is workspace.truth and self._estimate is workspace.estimate
        return has_graphs and self._options == (workspace.estimate_kind, distance)

    @property
    def bounds(self) -> tuple[int, int] | None:
        """The lower and the upper bound, unless the truth gives no SID."""
        lower, upper = self.result.sid_lower, self.result.sid_upper
        return None if lower is None or upper is None else (lower, upper)

    @property
    def has_verdicts(self) -> bool:
        return self.bounds is not None and len(self.result.nodes) > 1

    def judges(self, names: Iterable[str]) -> bool:
        """Whether there is a SID, and all these nodes count in it."""
        return self.bounds is not None and all(name in self.result.estimate.index for name in names)

    def keep(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The latest result under each name, recomputed when its key changes."""
        kept = self._kept.get(name)
        if kept is None or kept[0] != key:
            kept = self._kept[name] = key, compute()
        return kept[1]

    def explain(self, pair: tuple[str, str] | None, view: View, even_if_right: bool) -> Explanation | None:
        """The chosen pair or, without one, a telling wrong pair. If none is wrong, perhaps a right one."""
        result = self.result
        if not self.has_verdicts:
            return None
        if pair is None or not self.judges(pair):
            pair = self.keep("telling pair", view, lambda: telling_pair(result, view) or _left_open(result))
        if pair is None and even_if_right:
            i, j = result.reference.arrows[0].tolist() if len(result.reference.arrows) else (0, 1)
            pair = result.nodes[i], result.nodes[j]
        return self.keep("explanation", (pair, view), lambda: pair and explain(result, *pair, view))

    def model(self, seed: int, progress: Progress | None = None) -> LinearModel:
        rng = np.random.default_rng(seed)
        return self.keep("model", seed, lambda: LinearModel(self.result.truth.dag, rng, progress))

    def errors(self, seed: int, view: View, progress: Progress | None = None) -> Floats:
        """The size of each effect's error, with NaN for the pairs that SID leaves out.

        Without ``progress`` nothing can stop the work, so large graphs are refused.
        """
        if progress is None and (why_not := error_heatmap_obstacle(self.result)):
            raise GraphError(why_not)

        def compute() -> Floats:
            errors = np.abs(self.model(seed, progress).errors(self.result.adjustments(view), progress))
            return np.where(self.result.reasons(view) > int(Reason.OPEN_PATH), np.nan, errors)

        return self.keep("errors", (seed, view), compute)

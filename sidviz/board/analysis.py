"""One comparison, and whatever has been worked out from it so far."""

import uuid
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from sidviz.graph import Graph, GraphError
from sidviz.metrics.blame import telling_pair
from sidviz.metrics.comparison import Comparison, View
from sidviz.metrics.explain import Explanation
from sidviz.metrics.scoring import score
from sidviz.metrics.truth import Progress, Reason
from sidviz.simulate.linear import LinearModel, Matrix

T = TypeVar("T")

MINIMAL_UP_TO = 200
"""Nodes. Smallest sets take a flow computation for each pair."""

ERROR_HEATMAP_UP_TO = 50_000
"""Edges of either graph. The board works the errors out after every edit, and cannot be stopped."""


def error_heatmap_obstacle(c: Comparison) -> str | None:
    if max(c.true.edge_count, c.estimate.edge_count) <= ERROR_HEATMAP_UP_TO:
        return None
    return (
        f"The heatmap shows errors for graphs of up to {ERROR_HEATMAP_UP_TO:,} edges. Select a pair to "
        "see its error here."
    )


def minimal_obstacle(estimate: Graph) -> str | None:
    if not estimate.is_dag:
        return "the estimate is not a DAG"
    return f"the app finds them for at most {MINIMAL_UP_TO} nodes" if estimate.size > MINIMAL_UP_TO else None


class Analysis:
    def __init__(
        self, truth: Graph, estimate: Graph, adjustment: str, progress: Progress | None = None
    ) -> None:
        self.asked = adjustment
        obstacle = minimal_obstacle(estimate) if adjustment == "minimal" else None
        notes = (
            [f"Using parents in place of smallest adjustment sets, because {obstacle}."] if obstacle else []
        )
        self.c = score(
            truth, estimate, adjustment="parents" if obstacle else adjustment, notes=notes, progress=progress
        )
        self.token = uuid.uuid4().hex
        self._kept: dict[str, tuple[Hashable, Any]] = {}

    def is_of(self, truth: Graph, estimate: Graph, adjustment: str) -> bool:
        return self.c.true is truth and self.c.estimate is estimate and self.asked == adjustment

    def keep(self, name: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The latest result under each name, recomputed when its key changes."""
        kept = self._kept.get(name)
        if kept is None or kept[0] != key:
            kept = self._kept[name] = key, compute()
        return kept[1]

    def explain(self, pair: tuple[str, str] | None, view: View, even_if_right: bool) -> Explanation | None:
        """The chosen pair or, without one, a telling wrong pair. If none is wrong, perhaps a right one."""
        c = self.c
        if c.sid_lower is None or len(c.nodes) < 2:
            return None
        if pair is None or not all(name in c.true.index for name in pair):
            pair = self.keep("telling pair", view, lambda: telling_pair(c, view))
        if pair is None and even_if_right:
            i, j = c.true.arrows[0].tolist() if len(c.true.arrows) else (0, 1)
            pair = c.nodes[i], c.nodes[j]
        chosen = pair
        return self.keep("explanation", (pair, view), lambda: chosen and c.explain(*chosen, extension=view))

    def model(self, seed: int, progress: Progress | None = None) -> LinearModel:
        rng = np.random.default_rng(seed)
        return self.keep("model", seed, lambda: LinearModel(self.c.truth.dag, rng, progress))

    def errors(self, seed: int, view: View, progress: Progress | None = None) -> Matrix:
        """The size of each effect's error, with NaN for the pairs that SID leaves out.

        Without ``progress`` nothing can stop the work, so large graphs are refused.
        """
        if progress is None and (obstacle := error_heatmap_obstacle(self.c)):
            raise GraphError(obstacle)

        def compute() -> Matrix:
            errors = np.abs(self.model(seed, progress).errors(self.c.adjustments(view), progress))
            return np.where(self.c.reasons(view) > int(Reason.OPEN_PATH), np.nan, errors)

        return self.keep("errors", (seed, view), compute)

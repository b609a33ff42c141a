"""The three scores in words, as the app, the report and notebooks show them."""

from typing import NamedTuple

import numpy as np

from sidviz.graph.classes.equivalence import MARKED_KINDS, Kind
from sidviz.graph.phrases import counted, share
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason
from sidviz.metrics.result import Comparison
from sidviz.metrics.structural import shd_conventions

AID_TITLES = {"aid-parents": "Parent-AID", "aid-ancestors": "Ancestor-AID", "aid-optimal": "Oset-AID"}


class Score(NamedTuple):
    name: str
    """The same for every distance, so that pages can find it."""
    value: str
    meaning: str
    detail: str
    title: str


def scores(c: Comparison) -> list[Score]:
    edges = f"{c.reference.edge_count:,} true, {c.estimate.edge_count:,} estimated"
    return [
        Score("SID", c.sid_text, "Causal effects that come out wrong", _sid_detail(c), distance_title(c)),
        Score("SHD", str(c.shd), "Edges to add, remove or turn", _shd_detail(c), "SHD"),
        Score("DNE", str(c.dne), "Gap in edge count", edges, "DNE"),
    ]


def distance_title(c: Comparison) -> str:
    return AID_TITLES.get(c.adjustment, "SID")


def allows_hidden_causes(c: Comparison) -> bool:
    """Whether the estimate is of a kind that does, and so stands for no set of DAGs on its nodes."""
    return c.estimate_structure.kind in MARKED_KINDS.values()


def other_shds(c: Comparison) -> dict[str, int | None]:
    """Other tools' conventions, none of which covers hidden causes."""
    if has_hidden_causes(c.true) or allows_hidden_causes(c):
        return dict.fromkeys(("cdt", "gCastle", "bnlearn"))
    return shd_conventions(c.true, c.estimate, c.true_structure, c.estimate_structure)


def _shd_detail(c: Comparison) -> str:
    if c.reference_name:
        return f"against {c.reference_name}"
    if has_hidden_causes(c.true) or allows_hidden_causes(c):
        return "pairs whose marks differ"
    others = (f"{tool} {'–' if value is None else value}" for tool, value in other_shds(c).items())
    return f"Others: {' · '.join(others)}"


def _sid_detail(c: Comparison) -> str:
    if c.sid_lower is None or c.sid_upper is None:
        if c.true_structure.kind is Kind.PAG:
            return "the truth is a PAG"
        return "the truth is neither a DAG nor a CPDAG"
    pairs = len(c.nodes) * (len(c.nodes) - 1)
    if not pairs:
        return "no pairs of nodes yet"
    left_out = 0
    if has_hidden_causes(c.true) or allows_hidden_causes(c):
        left_out = int(np.count_nonzero(c.reasons() == int(Reason.NOT_IDENTIFIABLE)))
    if allows_hidden_causes(c):
        counts = f"{c.sid_lower:,} wrong, {c.sid_upper - c.sid_lower:,} undetermined"
        return f"{counts}, {left_out:,} left out" if left_out else f"{counts} of {pairs:,} pairs"
    shares = dict.fromkeys(share(value, pairs) for value in (c.sid_lower, c.sid_upper))
    words = [f"{' to '.join(shares)} of {pairs:,} pairs"]
    if left_out:
        words.append(f"{left_out:,} left out")
        if not c.exact:
            words.append("not exact")
    elif c.is_range:
        count = c.extensions
        size = (
            "too many DAGs to count" if count is None else counted(count, "DAG") if count else "no extension"
        )
        words.append(f"exact over {size}" if c.exact else f"not exact, {size}")
    elif not c.exact:
        words.append("cyclic: outside the definition")
    return " · ".join(words)

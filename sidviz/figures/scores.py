"""The three scores in words, as the app, the report and notebooks show them."""

from typing import NamedTuple

from sidviz.graph.phrases import counted, share
from sidviz.metrics.comparison import Comparison
from sidviz.metrics.structural import shd_conventions


class Score(NamedTuple):
    name: str
    value: str
    meaning: str
    detail: str


def scores(c: Comparison) -> list[Score]:
    others = shd_conventions(c.true, c.estimate, c.true_structure, c.estimate_structure)
    conventions = " · ".join(f"{tool} {'–' if value is None else value}" for tool, value in others.items())
    edges = f"{c.true.edge_count:,} true, {c.estimate.edge_count:,} estimated"
    return [
        Score("SID", c.sid_text, "Causal effects that come out wrong", _sid_detail(c)),
        Score("SHD", str(c.shd), "Edges to add, remove or turn", f"Others: {conventions}"),
        Score("DNE", str(c.dne), "Difference in edge count", edges),
    ]


def _sid_detail(c: Comparison) -> str:
    if c.sid_lower is None or c.sid_upper is None:
        return "the truth is neither a DAG nor a CPDAG"
    pairs = len(c.nodes) * (len(c.nodes) - 1)
    if not pairs:
        return "no pairs of nodes yet"
    shares = dict.fromkeys(share(value, pairs) for value in (c.sid_lower, c.sid_upper))
    words = [f"{' to '.join(shares)} of {pairs:,} pairs"]
    if c.is_range:
        count = c.extensions
        size = (
            "too many DAGs to count" if count is None else counted(count, "DAG") if count else "no extension"
        )
        words.append(f"exact over {size}" if c.exact else f"not exact, {size}")
    elif not c.exact:
        words.append("cyclic: outside the definition")
    return " · ".join(words)

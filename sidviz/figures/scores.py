"""The three scores in words, as the app, the report and notebooks show them."""

from typing import NamedTuple

import numpy as np

from sidviz.graph.classes.equivalence import Kind
from sidviz.graph.packed import has_lines
from sidviz.graph.phrases import counted, share
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.judging.truth import Reason
from sidviz.metrics.result import Result
from sidviz.metrics.structural import edge_counts

AID_TITLES = {"aid-parents": "Parent-AID", "aid-ancestors": "Ancestor-AID", "aid-optimal": "Oset-AID"}
BOUNDS = {"best": "at the lower bound", "worst": "at the upper bound", "overview": "over the whole range"}


class Score(NamedTuple):
    name: str
    """The same for every distance, so that pages can find it."""
    value: str
    meaning: str
    detail: str
    title: str
    more: str = ""
    """What a page may keep out of sight."""


def scores(result: Result) -> list[Score]:
    edges = f"{result.reference.edge_count:,} true, {result.estimate.edge_count:,} estimated"
    title, others = distance_title(result), _other_shds(result)
    return [
        Score("SID", result.sid_text, "Causal effects that come out wrong", _sid_detail(result), title),
        Score("SHD", str(result.shd), "Edges to add, remove or turn", _shd_detail(result), "SHD", others),
        Score("DNE", str(result.dne), "Gap in edge count", edges, "DNE"),
    ]


def distance_title(result: Result) -> str:
    return AID_TITLES.get(result.adjustment, "SID")


def allows_hidden_causes(result: Result) -> bool:
    """Whether the estimate is an ADMG, a MAG or a PAG, and so stands for no set of DAGs on its nodes."""
    return result.estimate_structure.kind.is_marked


def edge_mistakes(result: Result) -> dict[str, int]:
    """What SHD is made of, in the legend's words."""
    reference, estimate = result.reference, result.estimate
    counts, other = edge_counts(reference, estimate), "with other ends"
    if not (reference.marks or estimate.marks or has_lines(reference)):
        other = "left undirected"
    kinds = {"missing": counts.missing, "extra": counts.extra, "reversed": counts.reversed}
    return kinds | {other: counts.other_kind}


def _shd_detail(result: Result) -> str:
    if result.reference_name:
        return f"against {result.reference_name}"
    kinds = [f"{count:,} {kind}" for kind, count in edge_mistakes(result).items() if count]
    return ", ".join(kinds) or "the edges are the same"


def _other_shds(result: Result) -> str:
    others = [f"{tool} {value}" for tool, value in result.other_shds.items() if value is not None]
    return f"As other tools count: {' · '.join(others)}" if others else ""


def _sid_detail(result: Result) -> str:
    if result.sid_lower is None or result.sid_upper is None:
        if result.true_structure.kind is Kind.PAG:
            return "the truth is a PAG"
        return "the truth is neither a DAG nor a CPDAG"
    pairs = len(result.nodes) * (len(result.nodes) - 1)
    if not pairs:
        return "no pairs of nodes yet"
    left_out = 0
    if has_hidden_causes(result.true) or allows_hidden_causes(result):
        left_out = int(np.count_nonzero(result.reasons() == int(Reason.NOT_IDENTIFIABLE)))
    if allows_hidden_causes(result):
        counts = f"{result.sid_lower:,} wrong, {result.sid_upper - result.sid_lower:,} undetermined"
        return f"{counts}, {left_out:,} left out" if left_out else f"{counts} of {pairs:,} pairs"
    shares = dict.fromkeys(share(value, pairs) for value in (result.sid_lower, result.sid_upper))
    words = [f"{' to '.join(shares)} of {pairs:,} pairs"]
    if left_out:
        words.append(f"{left_out:,} left out")
        if not result.exact:
            words.append("not exact")
    elif result.is_range:
        size = _class_size(result.extensions)
        words.append(f"exact over {size}" if result.exact else f"not exact, {size}")
    elif not result.exact:
        words.append("cyclic: outside the definition")
    return " · ".join(words)


def _class_size(count: int | None) -> str:
    if count is None:
        return "too many DAGs to count"
    return counted(count, "DAG") if count else "no extension"

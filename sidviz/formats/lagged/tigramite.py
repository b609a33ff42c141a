"""tigramite's links: its marks, and its dicts from each variable to its (parent, -lag)."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from sidviz.formats.common.collector import Collector, stated_lag, stated_weight
from sidviz.formats.common.found import LINE, Found, ends_of
from sidviz.formats.common.matrices import positions
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.formats.tables import literals
from sidviz.graph import GraphError
from sidviz.graph.phrases import shown

Link = tuple[int, int, Any, str | float]
"""From, to, the lag, and a mark or a coefficient."""
_CONTAINERS = (Mapping, list, tuple, set)
_TURNED = {"<--": "-->", "<-o": "o->"}
_DICT = re.compile(r"\s*+\{[^(){}]*+[{(]")
_FUNCTION = re.compile(r"<function [^\n]{1,200}? at 0x\w++>")


def from_links(nodes: list[str], links: Sequence[Link]) -> Found:
    """Reads tigramite's links.

    PCMCI+ writes o-o where a CPDAG has an undirected edge, and x-x for a conflict. LPCMCI gives a PAG.
    """
    marks = {mark for *_, mark in links if isinstance(mark, str)}
    if odd := marks - {"-->", "---", "o-o", "x-x", "o->", "<->", *_TURNED}:
        raise GraphError(
            f"The mark {shown(min(odd))} is no edge that can be scored. Replace it by -->, o-o or “”."
        )
    undirected = {"x-x"} if marks & {"o->", "<-o", "<->"} else {"x-x", "o-o"}
    graph = Collector()
    graph.declare(nodes)
    if read_so := sorted(marks & undirected):
        graph.notes.assume("tigramite-marks", f"{' and '.join(read_so)} was read as an undirected edge.")
    for a, b, lag, mark in links:
        if not isinstance(mark, str):
            graph.edge(nodes[a], nodes[b], weight=mark, attributes={"lag": lag})
        elif mark not in _TURNED:
            ends = LINE if mark in undirected else ends_of(mark)
            graph.edge(nodes[a], nodes[b], ends, attributes={"lag": lag})
        elif stated_lag(lag):
            raise GraphError(f"The mark {shown(mark)} at a lag would point back in time.")
        else:
            graph.edge(nodes[b], nodes[a], ends_of(_TURNED[mark]), attributes={"lag": 0})
    return graph.found(feedback=True, declares_order=True)


def from_dict(value: Any, lags: str | None) -> Found | None:
    """Reads a dict from each variable to its lagged parents. None if it is no such dict."""
    if not isinstance(value, Mapping) or not all(isinstance(each, _CONTAINERS) for each in value.values()):
        return None
    index, links = {str(name): place for place, name in enumerate(value)}, list[Link]()
    for target, parents in value.items():
        for parent in parents:
            about = parents[parent] if isinstance(parents, Mapping) else math.nan
            if _is_several(parent) and len(parent) > 1 and _is_several(parent[0]):
                parent, about = parent[:2]
            if not (_is_several(parent) and len(parent) == 2 and re.fullmatch(r"-\d++|0", str(parent[1]))):
                return None
            is_mark = isinstance(about, str) and not re.search(r"\d", about)
            source = index.setdefault(str(parent[0]), len(index))
            weight = about if is_mark or about != about else stated_weight(about, str(parent[0]), str(target))
            links += [(source, index[str(target)], parent[1], weight)] if weight else []
    if not links and not (value and isinstance(value, dict)):
        return None
    if links and lags is None:
        raise NeedsLags.of("This is a dict of parents with lags, as tigramite has them.")
    found = from_links(list(index), links)
    found.named = tuple(index) != positions(len(index))
    return found


def from_printout(text: str, lags: str | None) -> Found | None:
    """Reads a printout of a dict of lagged parents. None if it is no such printout."""
    if _DICT.match(text) and re.search(r", (?:np\.int\d++\()?(?:-\d++|0)\)", text[:20_000]):
        with suppress(literals.Unreadable):
            return from_dict(literals.parse(_FUNCTION.sub("f", text)), lags)
    return None


def _is_several(item: Any) -> bool:
    return isinstance(item, tuple | list)

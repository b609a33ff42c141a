"""The Bayesian Interchange Format. Only the structure is read."""

import re

from sidviz.formats.found import Collector, Found, check_edge_count
from sidviz.formats.text import QUOTED, line_at, unquote
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown

_NAME = rf'{QUOTED}|[^\s,|(){{}}"]++'
START = re.compile(rf"^[ \t]*+(?:network|variable)\s++(?:{_NAME})\s*+\{{", re.MULTILINE)
_ITEM = re.compile(
    rf"//[^\n]*+|/\*.*?(?:\*/|\Z)|\bvariable\s++(?P<variable>{_NAME})\s*+\{{"
    rf"|\bprobability\s*+\((?P<family>[^()]*+)\)|{QUOTED}",
    re.DOTALL,
)


def read(text: str) -> Found:
    items = [item for item in _ITEM.finditer(text) if item.lastgroup]
    families = [re.findall(_NAME, item["family"] or "") for item in items]
    check_edge_count(sum(len(family) - 1 for family in families if family))
    graph = Collector()
    graph.declare([unquote(item["variable"]) for item in items if item["variable"]])
    waiting = dict(graph.index)
    for item, tokens in zip(items, families):
        if family := [unquote(name) for name in tokens]:
            for name in family:
                if name not in graph.index:
                    raise GraphError(f"Line {line_at(text, item.start())}: {shown(name)} is not a variable.")
            waiting.pop(family[0], None)
            for parent in family[1:]:
                graph.edge(parent, family[0])
    if waiting or not graph.index:
        raise GraphError(
            f"The BIF file is incomplete: no probability block for {listing(waiting) or 'any node'}."
        )
    return graph.found(feedback=True)

"""Bayesian networks as blocks of text: BIF, Microsoft's DSC and Hugin's NET. Only the structure is read."""

import re

from sidviz.formats.common.collector import Collector, check_one_graph
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import Found, check_edge_count
from sidviz.formats.common.refusals import refusal
from sidviz.formats.common.text import QUOTED, line_at, unquote
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown

_NAME = rf'{QUOTED}|[^\s,|(){{}}"]++'
_START = re.compile(rf"^[ \t]*+(?:network|variable)\s++(?:{_NAME})\s*+\{{", re.MULTILINE)
_DSC_START = re.compile(r'^[ \t]*+belief network\s++"', re.MULTILINE)
_NET_START = re.compile(
    r"^[ \t]*+(?:net|class[ \t]++\w++|(?:discrete |continuous )?node[ \t]++\w++)\s*+\{", re.MULTILINE
)


def _items(node: str, table: str, comment: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?:{comment})[^\n]*+|/\*.*?(?:\*/|\Z)|\b(?:{node})\s++(?P<variable>{_NAME})\s*+\{{"
        rf"|\b{table}\s*+\((?P<family>[^()]*+)\)|{QUOTED}"
        rf'|\b(?P<network>net\s*+\{{|network\s++(?:"|(?:{_NAME})\s*+\{{)(?:(?<=")[^"\n]*+")?)',
        re.DOTALL,
    )


_ITEMS = {
    "BIF": _items("variable", "probability", "//"),
    "DSC": _items("node", "probability", "//"),
    "Hugin": _items("node|decision|utility", "potential", "%|//"),
}


def read_hugin(text: str) -> Found:
    if re.search(r"^\s*+PARENTS = \(", text, re.MULTILINE):
        raise refusal("in GeNIe's old DSL format. In GeNIe, save it as .xdsl")
    if spaced := re.search(r"^node ([^\s{]++ [^\s{][^\n{]*?) *+\n?\{", text, re.MULTILINE):
        raise GraphError(
            f"The name {shown(spaced[1])} has a space, and in Hugin's lists of parents a space ends a name. "
            "Rename the nodes, or save the arcs as CSV."
        )
    return read(text, "Hugin")


def read(text: str, kind: str = "BIF") -> Found:
    items = [item for item in _ITEMS[kind].finditer(text) if item.lastgroup]
    check_one_graph(sum(item.lastgroup == "network" for item in items))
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
            if "|" in item["family"] and len(re.findall(_NAME, item["family"].rpartition("|")[0])) > 1:
                raise GraphError(f"Line {line_at(text, item.start())}: only one node may stand before “|”.")
            waiting.pop(family[0], None)
            for parent in family[1:]:
                graph.edge(parent, family[0])
    if waiting or not graph.index:
        raise GraphError(
            f"The {kind} file is incomplete: no probability block for {listing(waiting) or 'any node'}."
        )
    return graph.found(feedback=True, declares_order=True)


BIF = Format("bif", "BIF", read, opening=_START.search)
NET = Format("net", "Hugin NET", read_hugin, opening=_NET_START.search)
DSC = Format("dsc", "DSC", lambda text: read(text, "DSC"), opening=_DSC_START.search)

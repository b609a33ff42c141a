"""Mermaid flowcharts. Labels are names; shapes, styles and the text on links are not read."""

import html
import re
from html.entities import html5

from sidviz.formats.common.collector import Collector, check_one_graph
from sidviz.formats.common.format import Format, Sample
from sidviz.formats.common.found import EndMarks, Found, check_edge_count, ends_of
from sidviz.formats.common.text import line_at
from sidviz.graph import GraphError
from sidviz.graph.core import check_size
from sidviz.graph.phrases import counted, shown

_HEADER = r"(?:(?:graph|flowchart)[ \t]++(?:TD|TB|BT|LR|RL)\b|flowchart(?=[ \t]*+\n.*--))"
_START = re.compile(rf"^[ \t]*+{_HEADER}(?=[ \t]*+(?:;|$|%%)|[ \t]++\w.*--)", re.MULTILINE)
_ID = r"\w++(?:[.-]\w++)*+"
_TEXT = r'(?:"[^"]*+"|[^\[\](){}"]++)'
_LABEL = rf"(?:[\[({{]{{1,3}}+|>)(?P<label>{_TEXT})[\])}}]{{1,3}}+"
_NODE = re.compile(rf"\s*+(?P<id>{_ID})(?: ?{_LABEL})?(?::::{_ID})?\s*+")
_LINK = re.compile(
    r"""(?P<first>[<ox])?
    (?: (?:--(?![->ox])|==(?![=>ox])|-\.(?![.-])) .{1,203}? (?=--[->ox]|==[=>ox]|\.-) )?  # Its text.
    (?P<line>-{2,}+|={2,}+|-?\.++-|~{3,}+)(?P<second>[>ox])?\s*+(?:\|[^|]*+\|)?""",
    re.VERBOSE,
)
_SKIPPED = re.compile(
    r"\s*+(?:%%.*|(?:subgraph|direction|style|classDef|class|linkStyle|click)\s++"
    r"(?![-=&<]|[ox][-=][-=.])[^;]*+"
    r"|acc(?:Title|Descr):.*|end\s*+(?=;|$)|;|$)"
)
_SHAPE = re.compile(r'@\{(?:"[^"]*+"|[^{}"])*+\}')
_ENTITY = re.compile(r"(?<!&)#(\w++);")
_BARE_ID = re.compile(rf"(?:^|[->|&;])\s*+({_ID})\s*+(?=$|[-&;=])")
_LABELLED = re.compile(rf"(?<![\w.])(\w++)([\[({{])[\[({{]?+({_TEXT})[\])}}]")


def _resembles(sample: Sample) -> bool:
    """Whether lines without a header are Mermaid. ``f(x) --> y[t]`` is not: those are names."""
    text = "\n".join(sample.written)
    if not re.search(r"-->|---|-\.->|==>", text) or re.search(r"(?<![-.])->", text):
        return False
    if re.search(r"[-=]>\s?\|[^|\n]*+\| *+\w|\w -\.-> \w", text, re.MULTILINE):
        return True
    labelled = _LABELLED.findall(text)
    labels = {node: label for node, _, label in labelled}
    if not labels or any(labels[node] != label or label.isdigit() for node, _, label in labelled):
        return False
    bare = {node for line in sample.written for node in _BARE_ID.findall(line)}
    if bare & labels.keys():
        return True
    words = all(mark == "[" and re.search(r"[^\W\d]{2}", label) for _, mark, label in labelled)
    return words and not bare and len(set(labels.values())) == len(labels)


def read(text: str) -> Found:
    starts = list(_START.finditer(text))
    check_one_graph(len(starts))
    offset = starts[0].end() if starts else 0
    chart = _Chart()
    for number, line in enumerate(text[offset:].split("\n"), line_at(text, offset)):
        try:
            chart.read_line(_SHAPE.sub(_as_label, line) if "@{" in line else line)
        except GraphError as error:
            raise type(error)(f"Line {number}: {error}") from None
    if not chart.names:
        raise GraphError("The Mermaid chart has no nodes.")
    for group in re.findall(rf"^[ \t]*+subgraph ++({_ID})", text, re.MULTILINE):
        if chart.names.get(group) == group:
            raise GraphError(f"{shown(group)} is a subgraph and is used as a node. Link single nodes.")
    graph = Collector()
    graph.declare_labelled(chart.names)
    if chart.invisible:
        graph.notes.assume("invisible-edges", f"Left out {counted(chart.invisible, 'invisible edge')}.")
    for a, b, ends in chart.edges:
        graph.edge(chart.names[a], chart.names[b], ends)
    return graph.found(feedback=True)


def _as_label(shape: re.Match[str]) -> str:
    """Mermaid 11's ``@{ shape: rect, label: "Rain" }`` as a label in brackets."""
    label = re.search(r'\blabel: *+(?:"([^"]*+)"|([^,}"]++))', shape[0])
    return f'["{label[1] or label[2] or ""}"]' if label else ""


def _as_html(entity: re.Match[str]) -> str:
    """Mermaid's entities ``#9829;`` and ``#quot;`` as HTML's ``&#9829;`` and ``&quot;``."""
    if entity[1].isdecimal():
        return f"&{entity[0]}"
    return f"&{entity[1]};" if f"{entity[1]};" in html5 else entity[0]


class _Chart:
    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.edges: list[tuple[str, str, EndMarks]] = []
        self.invisible = 0

    def read_line(self, line: str) -> None:
        at = 0
        while at < len(line):
            if skipped := _SKIPPED.match(line, at):
                at = skipped.end()
                continue
            left, at = self._group(line, at)
            while link := _LINK.match(line, at):
                right, at = self._group(line, link.end())
                self._join(left, link, right)
                left = right
            if at < len(line) and not line.startswith((";", "%%"), at):
                raise GraphError(f"{shown(line[at:])} is not a Mermaid link such as “--> b[label]”.")

    def _group(self, line: str, at: int) -> tuple[list[str], int]:
        """The ids of the nodes that ``&`` joins from there on, and where they end."""
        group = []
        while node := _NODE.match(line, at):
            group.append(node["id"])
            self.names.setdefault(node["id"], node["id"])
            check_size(len(self.names))
            if node["label"]:
                label = re.sub(r"<br ?/?>", " ", node["label"].strip('"`/\\ '))
                label = re.sub(r"</?(?:b|i|em|strong)>", "", label) if "</" in label else label
                label = re.sub(r"^\*\*(.+)\*\*$", r"\1", label)
                self.names[node["id"]] = html.unescape(_ENTITY.sub(_as_html, label)) or node["id"]
            if not line.startswith("&", node.end()):
                return group, node.end()
            at = node.end() + 1
        raise GraphError(f"expected a Mermaid node but found {shown(line[at:].strip())}.")

    def _join(self, left: list[str], link: re.Match[str], right: list[str]) -> None:
        if link["line"].startswith("~"):
            self.invisible += len(left) * len(right)
            return
        if "x" in (link["first"], link["second"]):
            raise GraphError("a link that ends in a cross is no known edge. Use --> or ---.")
        ends = ends_of(f"{link['first'] or '-'}-{link['second'] or '-'}")
        check_edge_count(len(self.edges) + len(left) * len(right))
        self.edges += [(a, b, ends) for a in left for b in right]


FORMAT = Format("mermaid", "Mermaid", read, opening=_START.search, resembles=_resembles)

"""Refusing a file with too many edges before the slow work of reading them.

Each count here takes only what is certain to be an edge, and passes over anything unusual. So it never
refuses what a reader would accept, and the readers' own count still catches the rest.
"""

import re
from collections.abc import Sequence

from sidviz.formats.common import found
from sidviz.formats.common.text import QUOTED

# Every pattern matches one edge, with its group, or something in which no edge is to be looked for.
_BLOCK = rf"""
    (?: [^"<\#/{{}}-]++ | -(?![->]) | {QUOTED} | (?:\#|//).*+ | /\*(?s:.*?)\*/ )*+
    (?: (->|--|<-) (?!>?\s*+(?:[{{/\#]|(?i:subgraph))) | (?s:.*) )
"""
_PATTERNS = {
    "arrows": rf"""(?:[^"“'\#/<→←↔-]++|{QUOTED})*+(?:(<-|--|->|[→←↔])[->]*+|(?:["“'\#]|//).*+|(?s:.?))""",
    "block": _BLOCK,
    "tetrad": rf"""^(?:\d++\.\ ++)?+(?:{QUOTED}|[^\s"]++)\ ++([-<o])-[->o]\ ++\S.*+ | :[^\S\n]*+$(?s:.*)""",
    "graphml": r"<(?:(e)dge\s|!--(?s:.*?)(?:-->|\Z)|!\[CDATA\[(?s:.*?)(?:\]\]>|\Z)|/graph>(?s:.*))",
    "gml": r"""\b(e)dge\s*+\[\s*+source\b | "[^"]*+" | \#.*+""",
}
_SHORTEST_EDGE = 2  # Characters, as in →b.


def refuse_early(syntax: str, text: str, start: int = 0) -> None:
    """Refuses a text with too many edges before it is parsed.

    ``block`` is the inside of the braces of DOT or DAGitty.
    """
    if len(text) > _SHORTEST_EDGE * found.MAX_EDGES:
        matches = re.compile(_PATTERNS[syntax], re.VERBOSE | re.MULTILINE).findall(text, start)
        found.check_edge_count(len(matches) - matches.count(""))


def check_rows(lines: Sequence[str], delimiter: str, target: int, weight: int | None) -> None:
    """Refuses a table with too many edges before it is parsed.

    A row of an edge list is an edge if it has a second node, and a weight other than 0 if any is due.
    """
    if len(lines) <= found.MAX_EDGES:
        return
    mark = re.escape(delimiter)
    cell, between = rf' *+(?:"[^"]*+"|[^"{mark}]*+)', mark
    if delimiter == " ":
        cell, between = r'\s*+(?:"[^"]*+"|[^"\s]++)', r"\s"
    cells = [cell] * (max(target, weight or 0) + 1)
    cells[target] = rf'(?= *+"?+ *+[^"\s{mark}]){cell}'
    if weight is not None:
        point = "." if delimiter == "," else ".,"
        # Not 0, nor so small that it rounds to 0.
        number = rf"[-+]?+[0{point}]{{0,99}}+[1-9][\d{point}]*+(?:[eE][-+]?+\d\d?+)?+(?![\deE])"
        cells[weight] = rf'(?= *+"?+{number}){cell}'
    is_edge = re.compile(f"(?!#){between.join(cells)}").match
    found.check_edge_count(sum(map(bool, map(is_edge, lines))))

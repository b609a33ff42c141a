"""Which format some content is in. The name of the file plays no part."""

import re
from collections.abc import Callable

from sidviz.formats.common import refusals
from sidviz.formats.common.text import QUOTED
from sidviz.formats.markup import graphml, node_link
from sidviz.formats.syntax import arrows, bif, dagitty, dot, gml, mermaid, model_string, tetrad
from sidviz.formats.tables import sif
from sidviz.formats.tables.numpy_files import open_archive
from sidviz.graph import GraphError

_SAMPLE = 100_000  # Characters, from each end.
_STARTS: dict[str, Callable[[str], re.Match[str] | None]] = {
    "mtx": re.compile(r"^[ \t]*+%%MatrixMarket", re.MULTILINE | re.IGNORECASE).search,
    "graphml": graphml.START.search,
    "node-link": node_link.START.search,
    "tetrad": tetrad.START.search,
    "dagitty": dagitty.START.search,
    "dot": dot.START.search,
    "mermaid": mermaid.START.search,
    "gml": gml.START.search,
    "bif": bif.START.search,
    "dsc": bif.DSC_START.search,
    "net": bif.NET_START.search,
}
_XML_ROOTS = {"smile": "xdsl", "bif": "xmlbif", "gexf": "gexf"}

_SYMBOL = re.compile(arrows.SYMBOL)
_CELL = r"'?(?:[-<ox]-[->ox]|<?-+>?|[→←↔])'? *+"
_SYMBOL_CELL = re.compile(rf"[,;\t|] *+{_CELL}(?:[,;\t|]|$)|^{_CELL}[,;\t|]")
_SPACED_ROW = re.compile(
    rf"\d++ ++\S++ ++{arrows.SYMBOL} ++\S++|\S++ ++{arrows.SYMBOL} ++\S++ ++-?\d*,\d++"
    rf"|(?:\d++ ++)?\w\S*+ ++\w\S*+ ++{arrows.SYMBOL}(?: ++-?\d*\.\d++)?"
)
_WEIGHTED_ROW = re.compile(rf"\S++ ++{arrows.SYMBOL} ++\S++ ++-?\d*[.,]\d\S*")
_MARKDOWN_RULE = re.compile(r"\|?(?: *+:?-++:? *+\|)++(?: *+:?-++:?)?")
_DECLARATION = re.compile(rf"{arrows.FLAG}|^(?i:nodes|variables):|:$")


def binary_format(data: bytes) -> str | None:
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        members = open_archive(data).namelist()
        if "xl/workbook.xml" in members:
            return "xlsx"
        refusals.check_archive(members)
        return "npz"
    refusals.check_bytes(data)
    return None


def text_format(text: str) -> str:
    """The name of a format, or “table” for a matrix or an edge list."""
    sample = text if len(text) <= 2 * _SAMPLE else f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    root = graphml.root_name(sample)
    if root in _XML_ROOTS:
        return _XML_ROOTS[root]
    if root == "html" and 'content="sidviz page"' in sample:
        raise refusals.refusal("a page saved by sidviz. Open it by itself, in the app or with “sidviz open”")
    if root in refusals.XML_ROOTS:
        raise refusals.refusal(refusals.XML_ROOTS[root])
    # A name or a label further down may look like the start of another format.
    starts = {name: start.start() for name, search in _STARTS.items() if (start := search(sample))}
    if starts:
        return min(starts, key=starts.__getitem__)
    return _format_of_lines(sample)


def _format_of_lines(sample: str) -> str:
    """For the formats that have no opening words."""
    written = [line[:2000] for line in sample.split("\n")]
    bare = (_without_quoted(line) for line in written)
    lines = [line for line in (re.split(r"(?<!\S)(?:#|//)", line)[0].strip() for line in bare) if line]
    if not lines:
        raise GraphError("The input holds only comments, and no graph.")
    edges = [line for line in lines if _SYMBOL.search(line) and line.strip("-")]
    refusals.check_text(sample, bool(edges))
    if any(map(_MARKDOWN_RULE.fullmatch, lines[:10])):
        return "table"
    content = [line for line in written if line.strip() and not line.startswith(("#", "%%"))]
    if mermaid.looks_like(content):
        return "mermaid"
    rows = [line for line in lines if re.search(r"[\s,;|]", line) and not _SYMBOL.search(line)]
    if not edges:
        if _are_lone_names(lines):
            return "arrows"
        if not re.match(r"\s*+\[\s*+\[", sample) and model_string.START.search(sample):
            return "model-string"
        if sif.looks_like(content[:200]):
            return "sif"
        return "table" if rows or lines[0].startswith("[[") else "arrows"
    if _SYMBOL_CELL.search(edges[-1]) or all(map(_SPACED_ROW.fullmatch, edges)):
        return "table"
    if any(map(_DECLARATION.search, rows)):
        return "arrows"
    if rows and all(map(_WEIGHTED_ROW.fullmatch, edges)):  # Under a header.
        return "table"
    # An arrow in the title of a table does not make it a list of arrows.
    return "table" if edges == lines[:1] and len(rows) == len(lines) - 1 > 1 else "arrows"


def _are_lone_names(lines: list[str]) -> bool:
    """``a; b`` is two nodes. It takes a second row like it, or a number, to make a table."""
    if any(re.search(arrows.FLAG, line) for line in lines if "[" in line):
        return True
    several = [line for line in lines if re.search(r"[\s,;|]", line.rstrip("; "))]
    if len(several) != 1 or ";" not in several[0] or "[" in several[0][:1]:
        return not several and any(line.endswith(";") for line in lines)
    cells = [cell.strip().lower() for cell in several[0].split(";")]
    has_number = any(re.fullmatch(r"[-\d.,\[\] ]++", cell) for cell in cells)
    return not has_number and cells[0] not in ("from", "source")


def _without_quoted(line: str) -> str:
    bare = re.sub(rf"{QUOTED}|“[^“”]*+”", "x", line)
    return re.sub(r'"[^"]*+"', "x", line) if '"' in bare else bare  # In CSV a backslash escapes nothing.

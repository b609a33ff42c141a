"""Which format some content is in. The name of the file plays no part."""

import re

from sidviz.formats import arrows, bif, dagitty, dot, gml, graphml, model_string, node_link, tetrad
from sidviz.formats.arrays import open_archive
from sidviz.formats.text import QUOTED
from sidviz.graph import GraphError

_SAMPLE = 100_000  # Characters, from each end.
_STARTS = {
    "mtx": re.compile(r"^[ \t]*+%%MatrixMarket", re.MULTILINE | re.IGNORECASE),
    "graphml": graphml.START,
    "node-link": node_link.START,
    "tetrad": tetrad.START,
    "dagitty": dagitty.START,
    "dot": dot.START,
    "gml": gml.START,
    "bif": bif.START,
}
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls). Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF, not a graph file",
    b"\x89PNG": "a picture, not a graph file",
    b"\xff\xd8\xff": "a picture, not a graph file",
} | {
    bytes([0x80, version]): "a pickle, which is never loaded. Save it as CSV or .npy"
    for version in range(2, 6)
}

_SYMBOL = re.compile(arrows.SYMBOL)
_SYMBOL_CELL = re.compile(rf"[,;\t|] *+'?{arrows.SYMBOL} *+[,;\t|]")
_SPACED_ROW = re.compile(
    rf"\d+\.? ++\S++ ++{arrows.SYMBOL} ++\S++|\S++ ++{arrows.SYMBOL} ++\S++ ++-?\d*[.,]\d\S*"
)


def binary_format(data: bytes) -> str | None:
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "xlsx" if "xl/workbook.xml" in open_archive(data).namelist() else "npz"
    for magic, what in _REFUSED.items():
        if data.startswith(magic):
            raise GraphError(f"The file is {what}.")
    return None


def text_format(text: str) -> str:
    """The name of a format, or “table” for a matrix or an edge list."""
    sample = text if len(text) <= 2 * _SAMPLE else f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    for name, start in _STARTS.items():
        if start.search(sample):
            return name
    bare = (_without_quoted(line[:2000]) for line in sample.split("\n"))
    lines = [line for line in (re.split(r"(?<!\S)(?:#|//)", line)[0].strip() for line in bare) if line]
    edges = [line for line in lines if _SYMBOL.search(line)]
    rows = [line for line in lines if re.search(r"[\s,;|]", line) and not _SYMBOL.search(line)]
    if not edges:
        if not re.match(r"\s*+\[\s*+\[", sample) and model_string.START.search(sample):
            return "model-string"
        return "table" if rows or (lines and lines[0].startswith("[[")) else "arrows"
    if _SYMBOL_CELL.search(edges[-1]) or all(map(_SPACED_ROW.fullmatch, edges)):
        return "table"
    # An arrow in the title of a table does not make it a list of arrows.
    return "table" if edges == lines[:1] and len(rows) == len(lines) - 1 > 1 else "arrows"


def _without_quoted(line: str) -> str:
    bare = re.sub(rf"{QUOTED}|“[^“”]*+”", "x", line)
    return re.sub(r'"[^"]*+"', "x", line) if '"' in bare else bare  # In CSV a backslash escapes nothing.

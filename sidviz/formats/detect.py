"""Which format some content is in. The name of the file plays no part."""

import re

from sidviz.formats.common import refusals
from sidviz.formats.common.format import Format, Sample
from sidviz.formats.common.text import FLAG, SYMBOL
from sidviz.formats.registry import FORMATS
from sidviz.formats.tables.column_words import are_column_names
from sidviz.formats.tables.numpy_files import open_archive
from sidviz.graph import GraphError

_CELL = r"'?(?:[-<ox]-[->ox]|<?-+>?|[→←↔])'? *+"
_SYMBOL_CELL = re.compile(rf"[,;\t|] *+{_CELL}(?:[,;\t|]|$)|^{_CELL}[,;\t|]")
_SPACED_ROW = re.compile(
    rf"\d++ ++\S++ ++{SYMBOL} ++\S++|\S++ ++{SYMBOL} ++\S++ ++-?\d*,\d++"
    rf"|(?:\d++ ++)?\w\S*+ ++\w\S*+ ++{SYMBOL}(?: ++-?\d*\.\d++)?"
)
_WEIGHTED_ROW = re.compile(rf"\S++ ++{SYMBOL} ++\S++ ++-?\d*[.,]\d\S*")
_MARKDOWN_RULE = re.compile(r"\|?(?: *+:?-++:? *+\|)++(?: *+:?-++:?)?")
_DECLARATION = re.compile(rf"{FLAG}|^(?i:nodes|variables):|:$")


def binary_format(data: bytes) -> Format | None:
    members = open_archive(data).namelist() if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None
    found = next(
        (each for each in FORMATS.values() if each.signature and each.signature(data, members)), None
    )
    if found is None:
        refusals.check_bytes(data)
    return found


def text_format(text: str) -> str:
    """The name of a format, or “table” for a matrix or an edge list."""
    sample, formats = Sample(text), FORMATS.values()
    if sample.root and (rooted := [each.name for each in formats if each.root == sample.root]):
        return rooted[0]
    refusals.check_xml(sample.root, sample.text)
    # A name or a label further down may look like the opening of another format, so the earliest counts.
    openings = [
        (at.start(), each.name) for each in formats if each.opening and (at := each.opening(sample.text))
    ]
    if openings:
        return min(openings, key=lambda opening: opening[0])[1]
    if not sample.lines:
        raise GraphError("The input holds only comments, and no graph.")
    refusals.check_text(sample.text, bool(sample.edges))
    if any(map(_MARKDOWN_RULE.fullmatch, sample.lines[:10])):
        return "table"
    if alike := next((each.name for each in formats if each.resembles and each.resembles(sample)), None):
        return alike
    return next((name for holds, name in _ARROWS_OR_TABLE if holds(sample)), "arrows")


def _has_only_rows(sample: Sample) -> bool:
    return sample.has_only_cells and bool(sample.rows or sample.lines[0].startswith("[["))


def _has_arrows_in_a_column(sample: Sample) -> bool:
    edges = sample.edges
    return bool(edges and (_SYMBOL_CELL.search(edges[-1]) or all(map(_SPACED_ROW.fullmatch, edges))))


def _has_edges_under_column_names(sample: Sample) -> bool:
    header = sample.lines[0].split()
    is_spaced = all(len(line.split()) == 3 for line in sample.lines) and sample.edges == sample.lines[1:]
    return bool(sample.edges) and is_spaced and are_column_names(header)


def _declares_nodes(sample: Sample) -> bool:
    return any(map(_DECLARATION.search, sample.rows))


def _has_weights_under_a_header(sample: Sample) -> bool:
    return bool(sample.edges and sample.rows) and all(map(_WEIGHTED_ROW.fullmatch, sample.edges))


def _has_an_arrow_only_in_its_title(sample: Sample) -> bool:
    return sample.edges == sample.lines[:1] and len(sample.rows) == len(sample.lines) - 1 > 1


_ARROWS_OR_TABLE = [  # The first that holds decides.
    (_has_only_rows, "table"),
    (_has_arrows_in_a_column, "table"),
    (_has_edges_under_column_names, "table"),
    (_declares_nodes, "arrows"),
    (_has_weights_under_a_header, "table"),
    (_has_an_arrow_only_in_its_title, "table"),
]

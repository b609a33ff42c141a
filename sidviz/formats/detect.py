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
    """The binary format of the bytes, or None for text. One that is known but not read is refused."""
    members = open_archive(data).namelist() if data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None
    for each in FORMATS.values():
        if each.signature and each.signature(data, members):
            return each
    refusals.check_bytes(data)
    return None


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
    return "table" if _is_table(sample) else "arrows"


def _is_table(sample: Sample) -> bool:
    """Whether a text in no other format is a table rather than arrows. The first sign found decides."""
    lines, edges, rows = sample.lines, sample.edges, sample.rows
    if not edges:
        return sample.has_only_cells and bool(rows or lines[0].startswith("[["))
    has_arrows_in_a_column = _SYMBOL_CELL.search(edges[-1]) or all(map(_SPACED_ROW.fullmatch, edges))
    has_three_columns = edges == lines[1:] and all(len(line.split()) == 3 for line in lines)
    if has_arrows_in_a_column or (has_three_columns and are_column_names(lines[0].split())):
        return True
    if any(map(_DECLARATION.search, rows)):
        return False
    has_weights_under_a_header = bool(rows) and all(map(_WEIGHTED_ROW.fullmatch, edges))
    has_an_arrow_only_in_its_title = edges == lines[:1] and len(rows) == len(lines) - 1 > 1
    return has_weights_under_a_header or has_an_arrow_only_in_its_title

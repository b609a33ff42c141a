"""bnlearn's model strings: ``[A][B|A][C|A:B]``."""

import re

from sidviz.formats.common.collector import network
from sidviz.formats.common.format import Format, Sample
from sidviz.formats.common.found import Found
from sidviz.graph import GraphError
from sidviz.graph.phrases import shown

_START = re.compile(
    r"""^[ \t]*+(?:\[1\] ++(?="))?["']?"""
    r"""(?=\[(?!'[^'\n]*+' ++')[^\[\],\n]++\][ \t]*+(?:\[|$))""",  # Not NumPy's row of strings.
    re.MULTILINE,
)
_FAMILY = re.compile(r"\s*+\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]")


def read(text: str) -> Found:
    offset = start.end() if (start := _START.search(text)) else 0
    families = []
    while family := _FAMILY.match(text, offset):
        families.append((family[1], family[2].split(":") if family[2] else []))
        offset = family.end()
    rest = text[offset:].strip().strip("\"'")
    if not families or (rest and not rest.startswith("nodes:")):  # bnlearn prints counts after the model.
        raise GraphError(f"{shown(rest)} is not part of a model string such as [A][B|A][C|A:B].")
    if _START.search(rest):
        raise GraphError("The text holds a second graph. Keep one per file.")
    complaint = "{name} is a parent of {child} but has no brackets of its own."
    return network([child for child, _ in families], families, complaint).found(feedback=True)


def _resembles(sample: Sample) -> bool:
    return bool(
        sample.has_only_cells and not re.match(r"\s*+\[\s*+\[", sample.text) and _START.search(sample.text)
    )


FORMAT = Format("model-string", "bnlearn model string", read, resembles=_resembles)

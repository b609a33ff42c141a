"""Every colour and mark, in one place.

The hues follow Okabe and Ito's colour-blind-safe set, adjusted to read on light and dark pages. Each
also comes with a letter, a dash pattern or a shape, so that colour is never the only signal.
"""

from typing import NamedTuple

from sidviz.metrics.comparison import Spread
from sidviz.metrics.truth import Reason

BLUE = "#3d95dd"
DEEP_BLUE = "#1c69b0"
ORANGE = "#e69f00"
PURPLE = "#cc6fab"
RED = "#e0602a"
PALE_RED = "#fbe3d8"
GREEN = "#18a277"
DEEP_GREEN = "#0b7a58"
GREY = "#8792a2"
YELLOW = "#f5c518"
INK = "#1c2430"
PAPER = "#ffffff"


class EdgeStyle(NamedTuple):
    label: str
    colour: str
    width: float = 2.2
    dashes: tuple[int, ...] = ()
    glyph: str = ""


class Halo(NamedTuple):
    """A broad stroke under an edge."""

    label: str
    colour: str
    dashes: tuple[int, ...] = ()


class CellStyle(NamedTuple):
    label: str
    colour: str
    glyph: str = ""
    opacity: float = 1.0


EDGES = {
    "same": EdgeStyle("", GREY, 1.7),
    "missing": EdgeStyle("missing from the estimate", BLUE, dashes=(8, 6)),
    "extra": EdgeStyle("extra", RED, glyph="+"),
    "reversed": EdgeStyle("reversed", PURPLE, glyph="R"),
    "other": EdgeStyle("directed in one only", GREEN, dashes=(2, 5)),
    "fixed": EdgeStyle("fixed by the estimate", GREY, 1.7),
    "chosen": EdgeStyle("chosen by the extension", GREEN, dashes=(8, 5)),
    "differs": EdgeStyle("chosen, and best and worst differ", RED, 3.4, (8, 5), "≠"),
}
HALOS = {
    "path": Halo("offending path", YELLOW),
    "branch": Halo("branch to an adjusted node", YELLOW, (3, 13)),
    "parent": Halo("parent in the estimate", GREY),
    "flaw": Halo("cycle or edge at fault", RED),
    "repair": Halo("the edge to correct", YELLOW),
}
HALO_OPACITY = 0.52
NODE_FILLS = {"intervention": DEEP_BLUE, "target": DEEP_GREEN}

DIAGONAL = 6
"""The code of the cells (i, i), after those of the reasons."""
_RIGHT = CellStyle("correct", GREY, opacity=0.16)
_LEFT_OUT = {
    int(Reason.NOT_IDENTIFIABLE): CellStyle("not identifiable", GREY, "?", 0.7),
    int(Reason.UNDECIDED): CellStyle("not decided", YELLOW, "~", 0.55),
}
REASON_CELLS = {
    int(Reason.CORRECT): _RIGHT,
    int(Reason.REVERSED): CellStyle("reversed", PURPLE, "R"),
    int(Reason.FORBIDDEN): CellStyle("forbidden", ORANGE, "F"),
    int(Reason.OPEN_PATH): CellStyle("open path", BLUE, "O"),
    **_LEFT_OUT,
}
SPREAD_CELLS = {
    int(Spread.NONE): _RIGHT._replace(label="wrong in none"),
    int(Spread.SOME): CellStyle("in some", BLUE, "S"),
    int(Spread.EVERY): CellStyle("in every extension", RED, "E"),
    **_LEFT_OUT,
}
CHANGE_CELLS = {
    0: _RIGHT,
    1: CellStyle("fixed", BLUE, "✓"),
    2: CellStyle("broken", RED, "✗"),
    3: CellStyle("still wrong", GREY, "·", 0.7),
}


def rgba(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"

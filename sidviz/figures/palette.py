"""Every colour and mark, in one place.

The hues follow Okabe and Ito's colour-blind-safe set, adjusted to read on light and dark pages. Each
also comes with a letter, a dash pattern or a shape, so that colour is never the only signal.

Each has one meaning, on edges, cells and charts alike. Purple, orange and blue are the three reasons:
reversed, forbidden and open path. Red is any other mistake, green is right or would be, and yellow is the
offending path. What is merely selected, or is neither right nor wrong, is ink or grey.
"""

from typing import NamedTuple

from sidviz.metrics.claims.base import Spread
from sidviz.metrics.judging.truth import Reason

BLUE = "#3d95dd"
ORANGE = "#e69f00"
PURPLE = "#cc6fab"
RED = "#e0602a"
PALE_RED = "#fbe3d8"
LIGHT_RED = "#f2b192"
GREEN = "#18a277"
GREY = "#8792a2"
LIGHT_GREY = "#c3c9d3"
YELLOW = "#f5c518"
INK = "#1c2430"
PAPER = "#ffffff"


class EdgeStyle(NamedTuple):
    label: str
    colour: str
    width: float = 2.2
    dashes: tuple[int, ...] = ()
    glyph: str = ""

    @property
    def stands_out(self) -> bool:
        return self.colour != GREY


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
    "missing": EdgeStyle("missing from the estimate", RED, dashes=(8, 6), glyph="M"),
    "extra": EdgeStyle("extra", RED, glyph="+"),
    "reversed": EdgeStyle("reversed", PURPLE, glyph="R"),
    "undirected": EdgeStyle("left undirected", RED, dashes=(2, 5), glyph="?"),
    "directed": EdgeStyle("undirected in the truth", RED, dashes=(2, 5)),
    "other": EdgeStyle("other ends", RED, dashes=(2, 5)),
    "fixed": EdgeStyle("directed by the estimate", GREY, 1.7),
    "chosen": EdgeStyle("directed alike in both", GREY, dashes=(8, 5)),
    "cheaper": EdgeStyle("as in the best DAG", GREEN, 4.2),
    "costlier": EdgeStyle("turned in the worst DAG", RED, 4.2),
}
HALOS = {
    "path": Halo("offending path", YELLOW),
    "branch": Halo("branch to an adjusted node", YELLOW, (3, 13)),
    "blocked": Halo("blocked path", GREEN, (14, 18)),
    "doubt": Halo("leaves it open", GREY, (14, 18)),
    "parent": Halo("from a parent", GREY),
    "flaw": Halo("cycle or edge at fault", RED),
    "choice": Halo("the selected choice", GREY),
    "repair": Halo("the edge to correct", GREEN),
}
HALO_OPACITY = 0.52

DIAGONAL = max(Reason) + 1
"""The code of the cells (i, i), after those of the reasons."""
_RIGHT = CellStyle("correct", GREY, opacity=0.16)
_LEFT_OUT = {
    int(Reason.NOT_IDENTIFIABLE): CellStyle("not identifiable", GREY, "?", 0.7),
    int(Reason.UNDETERMINED): CellStyle("undetermined", LIGHT_GREY, "U"),
    int(Reason.UNDECIDED): CellStyle("not decided", LIGHT_GREY, "~"),
}
REASON_CELLS = {
    int(Reason.CORRECT): _RIGHT,
    int(Reason.REVERSED): CellStyle("reversed", PURPLE, "R"),
    int(Reason.FORBIDDEN): CellStyle("forbidden", ORANGE, "F"),
    int(Reason.OPEN_PATH): CellStyle("open path", BLUE, "O"),
    int(Reason.NEEDLESS): CellStyle("could have told", LIGHT_RED, "C"),
    int(Reason.UNSETTLED): CellStyle("cannot be told", RED, "N"),
    **_LEFT_OUT,
}
SPREAD_CELLS = {
    int(Spread.NONE): _RIGHT._replace(label="wrong in none"),
    int(Spread.SOME): CellStyle("in some", LIGHT_RED, "S"),
    int(Spread.EVERY): CellStyle("in every extension", RED, "E"),
    **_LEFT_OUT,
}
MISSED_CELL = CellStyle("effect missed", PURPLE, "M")
"""In place of “reversed”, where a claim of no effect need not come from an arrow the other way."""
CHANGE_CELLS = {
    "fixed": CellStyle("fixed", GREEN, "✓"),
    "broken": CellStyle("broken", RED, "✗"),
    "undetermined": _LEFT_OUT[Reason.UNDETERMINED],
}


def rgba(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"

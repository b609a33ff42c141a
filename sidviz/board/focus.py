"""What is in view. Changing it is not a step to undo."""

from dataclasses import dataclass
from typing import Literal, get_args

from sidviz.figures.grid import ORDERS, Order
from sidviz.metrics.comparison import View

Lens = Literal["whole", "pair", "mistakes"]
Kind = Literal["pair", "node", "edge"]

SETTINGS: dict[str, tuple[object, ...]] = {
    "lens": get_args(Lens),
    "order": ORDERS,
    **dict.fromkeys(("overlay", "only_wrong", "fixing"), (False, True)),
}
"""The ways of looking that the board offers and a link keeps, with the values that each can take."""

SEEN_WHOLE_UP_TO = 16
"""Nodes. Larger graphs open on the selected pair, with the heatmap in causal order."""


@dataclass(frozen=True)
class Focus:
    """None leaves a choice to the app."""

    pair: tuple[str, str] | None = None
    path: int = 0
    view: View = "best"
    adjustment: str = "parents"
    show_errors: bool = False
    seed: int = 0
    """Of the linear model's weights."""
    subject: Kind = "pair"
    """Which of the pair, the node and the edge is being explained."""
    node: str | None = None
    """Also narrows the list of corrections."""
    edge: tuple[str, str] | None = None
    lens: Lens | None = None
    overlay: bool = False
    order: Order | None = None
    only_wrong: bool = False
    fixing: bool = False
    """Whether the side panel is open."""

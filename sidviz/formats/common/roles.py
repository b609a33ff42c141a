"""The role of each column of an edge list, as data that can be shown and overridden."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from sidviz.graph import GraphError
from sidviz.graph.notes import Notes

ROLES = {
    "from": "From",
    "to": "To",
    "weight": "Weight",
    "lag": "Lag",
    "accepted": "Is accepted",
    "mark": "Edge type",
    "from-mark": "Mark at From",
    "to-mark": "Mark at To",
    "directed": "Is directed",
    "undirected": "Is undirected",
    "bidirected": "Is bidirected",
    "share": "Share this way",
    "parents": "Parents of To",
    "children": "Children of From",
}
Columns = Mapping[str, str | int | None]


@dataclass(frozen=True)
class Choices:
    """What the user has said about a table, and the names of the graph that it is compared with."""

    columns: Columns | None = None
    header: bool | None = None
    known: Collection[str] = ()
    has_lags: bool = False


@dataclass
class Roles:
    """How a table is read as an edge list. ``columns`` gives each of its ``ROLES`` a column."""

    start: int
    """Which of the table's first rows is the first edge."""
    header: list[str]
    """The names of the columns. Empty if there is no header."""
    sample: list[list[str]]
    width: int
    columns: dict[str, int] = field(default_factory=dict)
    feedback: bool = False
    """Whether a column shows that each row is an arrow of its own, even if its opposite is listed."""
    stated: bool = False
    """Whether the header or the user says which columns hold the nodes."""
    sure: bool = True
    verdicts: dict[int, str] = field(default_factory=dict)
    """The columns that say yes or no to each row, with what a user would call them."""
    notes: Notes = field(default_factory=Notes)

    def name(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def label(self, column: int) -> str:
        return self.name(column) or f"column {column}"

    @property
    def free(self) -> list[int]:
        return [k for k in range(self.width) if k not in self.columns.values()]


class UnclearColumns(GraphError):
    """The table could not be read, but can be shown, so that the user may give it other roles."""

    def __init__(self, message: str, roles: Roles | None = None) -> None:
        super().__init__(message)
        self.roles = roles

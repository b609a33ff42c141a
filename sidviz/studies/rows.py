"""What scoring gives for one run. Each key becomes a column of `ScoredRuns`, and None is undefined."""

from typing import TypedDict

from sidviz.graph import GraphError
from sidviz.graph.notes import Note


class UsualScores(TypedDict, total=False):
    """Those of `Result.scores`, in the order of a table's columns."""

    kind: str
    node_count: int
    sid_lower: int | None
    sid_upper: int | None
    exact: bool
    shd: int
    dne: int
    sid_lower_share: float | None
    sid_upper_share: float | None
    adjacency_precision: float | None
    adjacency_recall: float | None
    adjacency_f1: float | None
    arrowhead_precision: float | None
    arrowhead_recall: float | None
    arrowhead_f1: float | None


class Evidence(TypedDict, total=False):
    """Numbers by which a study judges how its runs were read. They are no scores, and no table shows them."""

    is_matrix: bool
    same_arrows: int
    reversed_arrows: int
    edges: int
    true_edges: int


class ScoredRow(UsualScores, Evidence, total=False):
    """All that is known of a run. One that failed has no scores and no notes, but an ``error``."""

    extensions: int | None
    notes: tuple[Note, ...]
    truth: bytes
    """The fingerprint of the true graph."""
    coding: str
    checksums: tuple[int | None, int | None]
    """Of the two files. They are in the row only on its way back from a worker."""
    error: str
    failure: GraphError | MemoryError

    # If the options ask for them.
    parent_aid: int | None
    ancestor_aid: int | None
    oset_aid: int | None
    sid_random: float | None
    shd_cpdag: int | None
    shd_double: int | None

    # In the paper's experiments.
    sid: int | None
    sid_minimal: int | None
    wrong_effects: int
    seconds: float

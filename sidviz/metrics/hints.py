"""Signs that an input was not meant the way it was read."""

from sidviz.graph import Graph
from sidviz.metrics.structural import edge_counts


def transposition_hint(true: Graph, estimate: Graph) -> str | None:
    """A sentence if the estimate would fit much better with every arrow turned round."""
    counts = edge_counts(true, estimate)
    if counts.reversed < 3 or counts.reversed < 3 * counts.same_arrow:
        return None
    turned = counts.shd - counts.reversed + counts.same_arrow
    return (
        f"The transposed estimate fits much better: {counts.reversed} of "
        f"{counts.reversed + counts.same_arrow} shared arrows point the other way, and SHD would be "
        f"{turned}, not {counts.shd}. Check the direction of the matrix; pcalg and "
        "lingam write column to row."
    )

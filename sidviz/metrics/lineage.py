"""The ancestors and descendants of every node of a DAG, worked out once and kept with the graph."""

from sidviz.graph import Graph
from sidviz.graph.packed import child_masks
from sidviz.graph.paths import strict_closure


def ancestor_masks(dag: Graph) -> list[int]:
    cache: dict[str, list[int]] = vars(dag)
    if "ancestor_masks" not in cache:
        cache["ancestor_masks"], _ = strict_closure(dag.order, dag.parent_masks)
    return cache["ancestor_masks"]


def descendant_masks(dag: Graph) -> list[int]:
    cache: dict[str, list[int]] = vars(dag)
    if "descendant_masks" not in cache:
        cache["descendant_masks"], _ = strict_closure(reversed(dag.order), child_masks(dag))
    return cache["descendant_masks"]

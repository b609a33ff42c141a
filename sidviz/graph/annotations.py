"""What a model's author noted beside its graph, as DAGitty does."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Annotations:
    """The effect of interest and the places of the nodes, by name. A name may have left the graph since."""

    exposures: tuple[str, ...] = ()
    outcomes: tuple[str, ...] = ()
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The places of the nodes in the author's units, with y running down."""

    def effects(self, nodes: Container[str]) -> list[tuple[str, str]]:
        """Each pair of an exposure and an outcome among these nodes."""
        exposures, outcomes = ([n for n in names if n in nodes] for names in (self.exposures, self.outcomes))
        return [(i, j) for i in exposures for j in outcomes if i != j]

    def renamed(self, new: Mapping[str, str]) -> "Annotations":
        """The same under new names. Nodes that ``new`` lacks are dropped."""
        return Annotations(
            tuple(new[name] for name in self.exposures if name in new),
            tuple(new[name] for name in self.outcomes if name in new),
            {new[name]: point for name, point in self.positions.items() if name in new},
        )

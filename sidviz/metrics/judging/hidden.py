"""A truth with hidden variables, and what it looks like to an estimate that sees only the others."""

from collections.abc import Iterator

import numpy as np

from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.classes.projections import expanded, to_admg, to_mag, to_pag
from sidviz.graph.edit import with_nodes
from sidviz.graph.lineage import descendant_masks
from sidviz.graph.notes import Note, assumed
from sidviz.graph.packed import from_masks, has_lines
from sidviz.graph.phrases import counted, isolated
from sidviz.metrics.judging.identifiability import Hedges
from sidviz.metrics.judging.truth import Truth


class HiddenTruth(Truth):
    """A truth with hidden causes.

    ``dag`` has the observed nodes, then the hidden ones, then a stand-in for each ``<->``.
    """

    def __init__(self, graph: Graph) -> None:
        admg = to_admg(graph)
        self.hedges = Hedges(admg)
        self._left_out = self.hedges.unidentifiable()
        super().__init__(graph, expanded(graph), self._left_out, admg.size)
        self.observed_dag = from_masks(admg.nodes, admg.parent_masks, named=admg.named)

    def caveats(self) -> Iterator[Note]:
        if count := int(np.count_nonzero(self._left_out)):
            text = (
                f"The truth has hidden variables: SID leaves out the {counted(count, 'pair')} "
                "whose effect cannot be identified from the observed nodes."
            )
        else:
            text = "The truth has hidden variables, but every effect is identifiable, so no pair is left out."
        yield assumed("hidden-variables", text)

    def without_a_set(self, i: int, j: int) -> str:
        """A sentence on an identifiable pair that no observed set is valid for."""
        source, target = isolated(self.dag.nodes[i]), isolated(self.dag.nodes[j])
        if descendant_masks(self.dag)[i] >> j & 1:
            return (
                f"No set of observed nodes is valid: the effect of {source} on {target} is identifiable, "
                "but by no adjustment. It takes another formula, as in the front-door graph."
            )
        return (
            f"The right answer is “no effect”: {source} does not cause {target}, and no set of observed "
            "nodes blocks every path between them."
        )


def has_hidden_causes(true: Graph) -> bool:
    return bool(true.hidden or true.marks)


def truth_flaw(true: Graph, structure: Structure) -> str:
    """Why the graph can judge no claim, as a clause that follows its name. Empty if it can."""
    if structure.kind in (Kind.MAG, Kind.PAG):
        return f"is a {structure.kind}, which does not say which hidden causes there are"
    if true.hidden and has_lines(true):
        return "has both hidden nodes and undirected edges, so it does not say which effects are identifiable"
    return structure.flaw


def reference_for(true: Graph, true_structure: Structure, kind: Kind) -> tuple[Graph, str]:
    """The truth as a graph of the estimate's kind on the observed nodes, and its name if that differs."""
    if truth_flaw(true, true_structure):
        if not true.hidden:
            return true, ""
        observed = with_nodes(true, true.nodes[: true.size - len(true.hidden)])
        return observed, "the truth's edges between observed nodes"
    if kind is Kind.PAG:
        # The DAGs of a true CPDAG share one PAG, but each is a MAG and an ADMG of its own.
        return to_pag(true_structure.member or true), "the truth's PAG"
    if kind is Kind.MAG and true_structure.kind is not Kind.CPDAG:
        return to_mag(true), "the truth's MAG"
    if true.hidden:
        return to_admg(true), "the truth's ADMG"
    return true, ""

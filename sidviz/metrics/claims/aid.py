"""The adjustment identification distances of Henckel, Würtzen and Weichwald (2024), as three kinds of claims.

Either graph is a DAG or a CPDAG. The estimate *cannot tell* a pair that is not amenable in it: one with a
possibly directed path that starts with an undirected edge. Unlike SID, no pair is left out. Where the truth
cannot tell, that is the only right claim, and elsewhere it is a wrong one.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from operator import xor

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import linked, mask_of, members, numbers_in, pack, slices, unpack
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.lineage import ancestor_masks, descendant_masks, possible_effects
from sidviz.graph.notes import Note, assumed
from sidviz.graph.pacing import Progress, paced
from sidviz.graph.packed import packed
from sidviz.graph.paths import PathTree
from sidviz.graph.phrases import isolated, listing
from sidviz.metrics.claims.base import Adjustment, Claim, Claims, View, parent_claim
from sidviz.metrics.judging.kernel import BitQueries, Queries, batch_size, judge
from sidviz.metrics.judging.offending import LISTED_NODES, WrongPair, drawn, listed, wrong_pairs
from sidviz.metrics.judging.truth import Reason, Truth, is_wrong


class AidClaims(Claims):
    """What the three AIDs share. They differ in the set that they adjust for."""

    def __init__(self, truth: Truth, estimate: Graph, structure: Structure, progress: Progress) -> None:
        assert structure.member is not None
        self.truth, self._graph, self._is_dag = truth, packed(estimate), structure.kind is Kind.DAG
        self._all_nodes = (1 << estimate.size) - 1
        self._possible, self._cannot_tell = possible_effects(self._graph, structure.member)
        if not self._is_dag:
            self.correction_obstacle = (
                "An AID needs a DAG or CPDAG, and correcting one edge of a CPDAG seldom leaves either."
            )
        reasons = self._judge_sets(progress)
        self._judge_the_rest(reasons)
        super().__init__(truth, estimate, reasons)
        self.upper = self.lower

    @abstractmethod
    def _judge_sets(self, progress: Progress) -> NDArray[np.uint8]:
        """Verdicts that hold for the pairs that are adjusted for, and amenable in the truth."""

    @abstractmethod
    def _set(self, graph: Graph, i: int, j: int) -> int:
        """The adjustment set of that graph, for a pair that it adjusts for, as a bit set."""

    @abstractmethod
    def _sentence(self, i: int, j: int, adjusted: Sequence[int]) -> str:
        """The claim in words, with how the estimate comes to its set."""

    def _no_effect(self, i: int) -> int:
        return self._all_nodes ^ self._possible[i] ^ 1 << i

    def _adjusted_for(self, i: int) -> int:
        """The targets of ``i`` for which the estimate adjusts, as a bit set."""
        return self._all_nodes ^ self._no_effect(i) ^ self._cannot_tell[i] ^ 1 << i

    def _judge_the_rest(self, reasons: NDArray[np.uint8]) -> None:
        """Writes in the verdicts that need no set: where either graph has no effect, or cannot tell."""
        size = len(reasons)
        effects, unsettled = possible_effects(self.truth.graph, self.truth.dag)
        for rows in slices(size, 1024):
            nodes = range(size)[rows]
            adjusted = [self._adjusted_for(i) for i in nodes]
            unfounded = [targets & unsettled[i] for i, targets in zip(nodes, adjusted)]
            reasons[rows] *= unpack(list(map(xor, adjusted, unfounded)), size)
            for reason, masks in (
                (Reason.REVERSED, [self._no_effect(i) & effects[i] for i in nodes]),
                (Reason.NEEDLESS, [self._cannot_tell[i] & ~unsettled[i] for i in nodes]),
                (Reason.UNSETTLED, unfounded),
            ):
                if any(masks):
                    reasons[rows] += unpack(masks, size) * np.uint8(reason)

    def claim(self, i: int, j: int, view: View) -> Claim:
        source, target = isolated(self.estimate.nodes[i]), isolated(self.estimate.nodes[j])
        if self._cannot_tell[i] >> j & 1:
            path = PathTree.doubtful(self._graph, i).to(j)
            text = (
                f"The estimate cannot tell the effect of {source} on {target}, because its path "
                f"{drawn(self._graph, path)} starts with an undirected edge."
            )
            return Claim(None, text, path)
        adjusted = tuple(members(self.set_in(self._graph, i, j)))
        return Claim(adjusted, self._sentence(i, j, adjusted))

    def _denial(self, i: int, j: int) -> str:
        """The sentence for a claim of no effect."""
        source, target = isolated(self.estimate.nodes[i]), isolated(self.estimate.nodes[j])
        path = "directed path" if self._is_dag else "path that could be directed"
        return f"The estimate has no {path} from {source} to {target}, so it predicts no effect."

    def _groups(self, i: int, targets: int) -> Iterator[Adjustment]:
        """Targets that are adjusted for, by set. Here one set serves them all."""
        if targets:
            adjusted = self._set(self._graph, i, targets.bit_length() - 1)
            yield i, numbers_in(adjusted).tolist(), numbers_in(targets).tolist()

    def adjustments(self, view: View) -> Iterator[Adjustment]:
        for i in range(self.estimate.size):
            yield from self._groups(i, self._adjusted_for(i))
            if unaffected := numbers_in(self._no_effect(i)).tolist():
                yield i, unaffected, unaffected

    def wrong_pairs(self, view: View) -> Iterator[WrongPair]:
        true, nodes = self.truth.graph, self.estimate.nodes
        effects, unsettled = possible_effects(true, self.truth.dag)
        for i, row in enumerate(self.best):
            wrong = mask_of(np.flatnonzero(is_wrong(row)).tolist())
            by_their_set = wrong & self._adjusted_for(i) & ~unsettled[i]
            for _, adjusted, targets in self._groups(i, by_their_set):
                yield from wrong_pairs(self.truth, i, adjusted, targets, row)
            doubtful, directed = PathTree.doubtful(true, i), PathTree.directed(true, i)
            for j in members(wrong ^ by_their_set):
                path = ""  # An estimate can also be wrong to doubt an effect that has no path.
                if effects[i] >> j & 1:
                    path = drawn(true, (doubtful if unsettled[i] >> j & 1 else directed).to(j), LISTED_NODES)
                names = ""
                if row[j] == Reason.UNSETTLED:
                    names = listed(true, list(members(self._set(self._graph, i, j))))
                yield WrongPair(nodes[i], nodes[j], Reason(row[j]).name.lower(), names, path)

    def attaining(self) -> tuple[Graph, Graph] | None:
        return (self.estimate, self.estimate) if self._is_dag else None

    def caveats(self) -> Iterator[Note]:
        if self.truth.unidentifiable is not None:
            yield assumed(
                "true-cpdag",
                "The truth is a CPDAG: where it does not identify an effect, only “cannot tell” is right.",
            )
        if not self._is_dag:
            yield assumed(
                "aid-of-cpdag",
                "An AID scores the estimated CPDAG as a whole, not the DAGs in it, so it is one number.",
            )

    def set_in(self, dag: Graph, i: int, j: int) -> int:
        return self._set(dag, i, j) if descendant_masks(dag)[i] >> j & 1 else 1 << j


class ParentAid(AidClaims):
    def _judge_sets(self, progress: Progress) -> NDArray[np.uint8]:
        return self.truth.reasons(Queries.parents_in(self._graph), progress)

    def _set(self, graph: Graph, i: int, j: int) -> int:
        return graph.parent_masks[i]

    def _no_effect(self, i: int) -> int:
        return self._graph.parent_masks[i]

    def _sentence(self, i: int, j: int, adjusted: Sequence[int]) -> str:
        return parent_claim(self.estimate, i, j, adjusted, "The estimate").sentence

    def set_in(self, dag: Graph, i: int, j: int) -> int:
        return dag.parent_masks[i]


class AncestorAid(AidClaims):
    def _judge_sets(self, progress: Progress) -> NDArray[np.uint8]:
        # The sources that adjust for a node are its descendants.
        queries = BitQueries(np.arange(self._graph.size), descendant_masks(self._graph))
        return self.truth.reasons(queries, progress)

    def _set(self, graph: Graph, i: int, j: int) -> int:
        return ancestor_masks(graph)[i]

    def _sentence(self, i: int, j: int, adjusted: Sequence[int]) -> str:
        if j in adjusted:
            return self._denial(i, j)
        source = isolated(self.estimate.nodes[i])
        if not adjusted:
            return f"The estimate gives {source} no ancestors, so it makes no adjustment."
        noun = "ancestors" if len(adjusted) > 1 else "ancestor"
        names = listing(self.estimate.names(adjusted))
        return f"The estimate adjusts for {names}, the {noun} it gives {source}."


class OptimalAid(AidClaims):
    """Adjusts for the parents of the causal paths. Each pair is a query of its own."""

    def _judge_sets(self, progress: Progress) -> NDArray[np.uint8]:
        size = self._graph.size
        reasons = np.zeros((size, size), np.uint8)
        rows: list[int] = []
        count = 0
        for i in range(size):
            rows.append(self._adjusted_for(i))
            count += rows[-1].bit_count()
            if count >= batch_size(size) or (count and i == size - 1):
                sources, targets = np.divmod(np.flatnonzero(unpack(rows, size).view(np.bool_)), size)
                sources += i + 1 - len(rows)
                reasons[sources, targets] = self._judge_pairs(sources, targets)
                rows, count = [], 0
                progress((i + 1) / size)
        return reasons

    def _judge_pairs(self, sources: NDArray[np.intp], targets: NDArray[np.intp]) -> NDArray[np.uint8]:
        is_forbidden, is_opened = unpack(
            wrong_optimal_sets(self.truth, self._graph, sources, targets), len(sources)
        )
        return np.where(is_forbidden, np.uint8(Reason.FORBIDDEN), is_opened * np.uint8(Reason.OPEN_PATH))

    def _set(self, graph: Graph, i: int, j: int) -> int:
        below = descendant_masks(graph)[i]
        causal = below & ancestor_masks(graph)[j] | 1 << j
        return linked(causal, graph.parent_masks) & ~(below | 1 << i)

    def _groups(self, i: int, targets: int) -> Iterator[Adjustment]:
        groups: dict[int, list[int]] = {}
        for j in paced(members(targets)):
            groups.setdefault(self._set(self._graph, i, j), []).append(j)
        return ((i, tuple(members(adjusted)), group) for adjusted, group in groups.items())

    def _sentence(self, i: int, j: int, adjusted: Sequence[int]) -> str:
        if j in adjusted:
            return self._denial(i, j)
        source, target = isolated(self.estimate.nodes[i]), isolated(self.estimate.nodes[j])
        way = f"the way from {source} to {target}"
        if not adjusted:
            return f"The estimate sees no outside cause on {way}, so it makes no adjustment."
        names = listing(self.estimate.names(adjusted))
        return f"The estimate adjusts for {names}, its optimal set: the outside causes on {way}."


def wrong_optimal_sets(
    truth: Truth, graph: Graph, sources: NDArray[np.intp], targets: NDArray[np.intp]
) -> list[int]:
    """Two bit sets over the pairs: those whose optimal set is forbidden, and whose set leaves a path open."""
    count = len(sources)
    starting, ending = (pack(nodes, np.arange(count), graph.size, count) for nodes in (sources, targets))
    found = judge(truth.dag, BitQueries(sources, _optimal_sets(graph, starting, ending)))
    forbidden = opened = 0
    for node, queries in enumerate(ending):
        forbidden |= found.forbidden[node] & queries
        opened |= found.opened[node] & queries
    return [forbidden, opened]


def _optimal_sets(graph: Graph, starting: list[int], ending: list[int]) -> list[int]:
    """For each node, the queries whose optimal set holds it, given those that start and end at each node."""
    below = starting.copy()  # The node is the source or descends from it.
    for node in paced(graph.order):
        bits = below[node]
        for parent in graph.parents[node]:
            bits |= below[parent]
        below[node] = bits
    # Upwards from the target, a query stays on its causal paths until it steps off them, into the set.
    causal, adjusted = [0] * graph.size, [0] * graph.size
    for node in paced(reversed(graph.order)):
        bits = ending[node]
        for child in graph.children[node]:
            bits |= causal[child]
        inside = bits & below[node]
        causal[node], adjusted[node] = inside ^ (inside & starting[node]), bits ^ inside
    return adjusted


AIDS: dict[str, type[AidClaims]] = {
    "aid-parents": ParentAid,
    "aid-ancestors": AncestorAid,
    "aid-optimal": OptimalAid,
}

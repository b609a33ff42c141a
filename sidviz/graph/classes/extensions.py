"""All extensions of a PDAG, held as a small network of choices instead of a list.

The undirected edges of a CPDAG form chordal *chain components*, which are directed independently. Direct
one by placing its nodes in causal order. The unplaced nodes fall into connected pieces, and the placed
neighbours ``S`` of a piece form a clique. The piece's next node ``v`` must be adjacent to all of ``S``, or
a v-structure appears later; its parents in the component are then exactly ``S``. What is left of the piece
splits into smaller pieces, independent again.

In a chordal graph those pieces, their cliques and their candidates can all be read off the neighbourhood
of ``v``. So the network has one *choice* per node and clique among its neighbours, and its size is known
before it is built. A sum over nodes of any cost of (node, parent set) is minimised in one pass over it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sidviz.graph.bits import components, mask_of, members, renumbered
from sidviz.graph.classes.equivalence import Structure
from sidviz.graph.core import Graph
from sidviz.graph.pacing import paced, pulse
from sidviz.graph.packed import child_masks, sibling_masks

WORK_BUDGET = 12_000_000
"""Steps allowed for one graph: enough for a clique of 15 nodes, not 16."""
STEPS_PER_CHOICE = 25
_SMALL = 7

_State = tuple[int, ...]
"""A piece as (placed clique, candidates), or a run of a node's blocks as (node, first, end)."""
_Option = tuple[int, list[int]]
"""The number of a choice (-1 for none), and the states that must all be settled after it."""
_NO_OPTION: _Option = (-1, [])


@dataclass(frozen=True)
class Skeleton:
    """A chain component without the names of its nodes. They are numbered in the order of one extension."""

    adjacent: tuple[int, ...]
    fixed_parents: tuple[int, ...]
    fixed_children: tuple[int, ...]

    @cached_property
    def blocks(self) -> list[list[int]]:
        """For each node, the connected parts of its neighbourhood."""
        return [[part for part, _ in components(around, self.adjacent)] for around in paced(self.adjacent)]

    @cached_property
    def earlier(self) -> list[int]:
        """Each node's parents in that extension."""
        return [mask & (1 << node) - 1 for node, mask in enumerate(self.adjacent)]

    @cached_property
    def size(self) -> tuple[int, int]:
        """The number of choices, and the further steps needed to build them."""
        earlier = self.earlier
        if (largest := max(map(int.bit_count, earlier))) > WORK_BUDGET.bit_length():
            return 0, 1 << largest
        counts = [
            (sum(1 << (earlier[last] & block).bit_count() for last in members(block)), block.bit_count())
            for blocks in paced(self.blocks)
            for block in blocks
        ]
        return sum(count for count, _ in counts), sum(count * width for count, width in counts)


class Component:
    """One chain component."""

    def __init__(self, nodes: list[int], graph: Graph, cpdag: Graph) -> None:
        self.nodes = nodes
        """In the causal order of one extension."""
        self.outer_parents = tuple(members(cpdag.parent_masks[nodes[0]]))
        """The parents outside the component, which all its nodes share."""
        links = sibling_masks(cpdag), graph.parent_masks, child_masks(graph)
        skeleton = Skeleton(*(tuple(renumbered(each, nodes)) for each in links))
        self.skeleton = _shared(skeleton) if len(nodes) <= _SMALL else skeleton

    def work(self, per_choice: int) -> int:
        """The steps needed to build and score the choices, or some number past the budget."""
        choices, steps = self.skeleton.size
        return (per_choice + STEPS_PER_CHOICE + len(self.outer_parents)) * choices + steps


def chain_components(graph: Graph, structure: Structure) -> Iterator[Component]:
    """The components with an edge to direct, in causal order."""
    cpdag, member = structure.cpdag, structure.member
    if cpdag is None or member is None:
        return
    rank = {node: place for place, node in enumerate(member.order)}
    links, undirected = sibling_masks(cpdag), sibling_masks(graph)
    parts = components(mask_of(node for node in rank if links[node]), links)
    ordered = [sorted(members(part), key=rank.__getitem__) for part, _ in parts]
    for nodes in paced(sorted(ordered, key=lambda nodes: rank[nodes[0]])):
        if any(undirected[node] for node in nodes):
            yield Component(nodes, graph, cpdag)


def within_budget(graph: Graph, structure: Structure, per_choice: int = 0) -> list[tuple[Component, bool]]:
    """Every component, cheapest first, and whether the budget reaches it. Node order plays no part."""
    priced = [
        (component.work(per_choice), min(graph.names(component.nodes)), component)
        for component in chain_components(graph, structure)
    ]
    spent, verdicts = 0, []
    for work, _, component in sorted(priced, key=lambda entry: entry[:2]):
        spent += work
        verdicts.append((component, spent <= WORK_BUDGET))
    return verdicts


class Extensions:
    """The ways to direct one component that keep the arrows already fixed in it."""

    def __init__(self, component: Component, tick: Callable[[int], None] | None = None) -> None:
        nodes, skeleton = component.nodes, component.skeleton
        network = _small_network(skeleton) if len(nodes) <= _SMALL else _Network(skeleton, tick)
        self.count, self.cheapest = network.count, network.cheapest
        parent_sets = {
            placed: (*component.outer_parents, *[nodes[k] for k in members(placed)])
            for placed in paced({placed for _, placed in network.choices})
        }
        self.choices = [(nodes[node], parent_sets[placed]) for node, placed in network.choices]
        """Each (node, full parent set) that occurs in at least one extension."""


class _Network:
    """The choices of a skeleton, and how they depend on each other."""

    choices: list[tuple[int, int]]
    """Each node with its parents in the component, as a bit set."""
    count: int

    def __init__(self, component: Skeleton, tick: Callable[[int], None] | None = None) -> None:
        self._component = component
        self._block_of = [
            {node: number for number, block in enumerate(blocks) for node in members(block)}
            for blocks in component.blocks
        ]
        self._pieces: dict[tuple[int, int], list[_State]] = {}
        self._states: list[list[_Option]] = []
        self._prune(self._explore(tick))

    def cheapest(self, costs: Sequence[int]) -> list[int]:
        """The choices, one per node, of an extension with the least total cost."""
        totals: list[int] = []
        picked: list[_Option] = []
        for options in paced(self._states):
            least, best = None, _NO_OPTION
            for option in options:
                total = costs[option[0]] if option[0] >= 0 else 0
                for state in option[1]:
                    total += totals[state]
                if least is None or total < least:
                    least, best = total, option
            totals.append(least or 0)
            picked.append(best)
        route = [picked[-1]]
        for _, after in route:
            route.extend(picked[state] for state in after)
        return [choice for choice, _ in route if choice >= 0]

    def _explore(self, tick: Callable[[int], None] | None) -> list[tuple[int, int]]:
        """Number the states, each after those it needs, and count their extensions.

        The stack is explicit because a long chain nests deeper than Python recurses.
        """
        numbers: dict[_State, int] = {}
        counts: list[int] = []
        choices: list[tuple[int, int]] = []
        opened: dict[_State, list[tuple[int, list[_State]]]] = {}
        stack: list[_State] = [(0, (1 << len(self._component.adjacent)) - 1)]
        while stack:
            pulse()
            state = stack.pop()
            if state in numbers:
                continue
            if state not in opened:
                opened[state] = self._options(state)
                stack.append(state)
                stack += [later for _, after in opened[state] for later in after if later not in numbers]
                continue
            options, total = [], 0
            for node, after in opened.pop(state):
                needed = [numbers[later] for later in after]
                if ways := math.prod([counts[later] for later in needed]):
                    total += ways
                    options.append((len(choices) if node >= 0 else -1, needed))
                    if node >= 0:
                        choices.append((node, state[0]))
            numbers[state] = len(counts)
            counts.append(total)
            self._states.append(options)
            if tick and len(counts) % 1024 == 0:
                tick(len(choices))
        self.count = counts[-1]
        return choices

    def _options(self, state: _State) -> list[tuple[int, list[_State]]]:
        part = self._component
        if len(state) == 3:
            # Runs grow from either end, so "every block but one" costs a hub two states, not its degree.
            node, first, end = state
            if first == 0:
                return [(-1, [(1 << node, part.blocks[node][end - 1]), *_run(node, 0, end - 1)])]
            return [(-1, [(1 << node, part.blocks[node][first]), *_run(node, first + 1, end)])]
        placed, candidates = state
        return [
            (node, self._after(node, placed))
            for node in members(candidates)
            if not part.fixed_parents[node] & ~placed and not part.fixed_children[node] & placed
        ]

    def _after(self, node: int, placed: int) -> list[_State]:
        """What is left of a piece once ``node`` is placed."""
        blocks = self._component.blocks[node]
        if not placed:
            return _run(node, 0, len(blocks))
        entered = self._block_of[node][placed.bit_length() - 1]
        key = (placed | 1 << node, blocks[entered] & ~placed)
        if key not in self._pieces:
            self._pieces[key] = list(self._split(*key))
        if len(blocks) == 1:
            return self._pieces[key]
        return self._pieces[key] + _run(node, 0, entered) + _run(node, entered + 1, len(blocks))

    def _split(self, clique: int, rest: int) -> Iterator[_State]:
        adjacent = self._component.adjacent
        for candidates, neighbours in components(rest, adjacent):
            for node in members(clique & neighbours):
                candidates &= adjacent[node]
            yield clique & neighbours, candidates

    def _prune(self, choices: list[tuple[int, int]]) -> None:
        """Keep only the choices that some whole extension uses."""
        used = {len(self._states) - 1}
        self.choices = []
        for number in paced(reversed(range(len(self._states)))):
            options = self._states[number] if number in used else []
            self._states[number] = options
            for place, (choice, after) in enumerate(options):
                used.update(after)
                if choice >= 0:
                    options[place] = (len(self.choices), after)
                    self.choices.append(choices[choice])


# The graphs of a study have the same few small components again and again.
_small_network = lru_cache(maxsize=1024)(_Network)


@lru_cache(maxsize=1024)
def _shared(skeleton: Skeleton) -> Skeleton:
    """The first skeleton that was equal to this one, with what it has worked out."""
    return skeleton


def _run(node: int, first: int, end: int) -> list[_State]:
    """The state for a run of a node's blocks, unless the run is empty."""
    return [(node, first, end)] if first < end else []

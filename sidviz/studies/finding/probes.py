"""A first look into files: which hold graphs, and on which nodes.

Files whose names differ only in their numbers are taken to be alike, so only a few of them are read.
"""

import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.found import ARROW, Found, TooLarge
from sidviz.formats.common.matrices import DataTable, positions
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.formats.lagged.stacks import IsStack
from sidviz.formats.reader import scan
from sidviz.formats.tables import plain
from sidviz.formats.tables.numpy_files import SeveralArrays
from sidviz.graph import GraphError
from sidviz.graph.matching.numbering import numbering
from sidviz.studies.finding import words
from sidviz.studies.finding.folders import Folder
from sidviz.studies.finding.zips import ARCHIVE_NAME, BadZip

Item = TypeVar("Item")
GroupKey = TypeVar("GroupKey")

ARCHIVE = "an archive, which was not opened"
_HEAD = 1 << 16
_MOST_WORDS = 200
_NUMBERS = re.compile(f"{words.IDENTIFIER}|{words.NUMBER}")
_NEVER_GRAPHS = re.compile(
    r"\.(?:md|rst|py|r|rmd|jl|m|ipynb|sh|bat|tex|bib|ya?ml|toml|cfg|ini|lock|html?|svg|png|jpe?g|gif|pdf|eps)$"
    r"|(?:^|/)(?:readme|licen[sc]e|makefile|requirements)[^/]*$",
    re.IGNORECASE,
)
_LOOSE_FORMATS = ("edge-list", "arrows", "sif", "node-link")
"""A log or a table of metrics can pass for one of these."""


@dataclass(frozen=True, eq=False)
class Probe:
    """What one file holds."""

    why_no_graph: str = ""
    nodes: tuple[str, ...] = ()
    named: bool = False
    cells: frozenset[tuple[int, int]] = frozenset()
    """Its edges by the numbers of their nodes. One that is no arrow is there in both directions."""
    is_loose: bool = False
    """Whether this is a graph only if its names are those of the graph that it is compared with."""
    declares_edges: bool = True
    """False if neither an arrow nor a header says that its rows are edges."""
    hidden: int = 0
    checksum: int = 0

    @cached_property
    def names(self) -> frozenset[str]:
        """The names of the nodes, without case and signs."""
        return frozenset(re.sub(r"[\W_]", "", name.casefold()) for name in self.nodes)

    @cached_property
    def is_numbered(self) -> bool:
        return not self.named or numbering(self.nodes) is not None

    def fits(self, truth: "Probe") -> bool:
        """Whether this can be an estimate of that truth, judged by their nodes."""
        if not (self.nodes and truth.nodes):
            return True  # One of them needs a choice before it can be read.
        fewest = min(len(self.names), len(truth.names))
        if self.named and truth.named and 2 * len(self.names & truth.names) >= fewest:
            return True
        sizes = len(self.nodes), len(truth.nodes)
        if sizes[0] in (sizes[1], sizes[1] - truth.hidden):
            return self.is_numbered or truth.is_numbered
        smaller = self if sizes[0] < sizes[1] else truth  # An edge list leaves out isolated nodes.
        return smaller.is_loose and (smaller.is_numbered or 5 * min(sizes) >= 4 * max(sizes))

    def edges(self, other: "Probe") -> set[tuple[object, object]]:
        """The cells in terms that both graphs share: by name if they can, or else by number or position."""
        keys: list[object] = list(range(len(self.nodes)))
        if self.named and other.named and self.names == other.names:
            keys = [name.casefold() for name in self.nodes]
        elif self.named and (numbered := numbering(self.nodes)):
            place = {name: number - (0 not in numbered.names) for number, name in numbered.names.items()}
            keys = [place[name] for name in self.nodes]
        elif self.named and other.named and self.names & other.names:
            keys = [name.casefold() for name in self.nodes]
        return {(keys[a], keys[b]) for a, b in self.cells}

    def agreement(self, truth: "Probe") -> float:
        """The share of the pairs joined in either graph that are joined in both."""
        ours, theirs = (set(map(frozenset, a.edges(b))) for a, b in ((self, truth), (truth, self)))
        return len(ours & theirs) / max(1, len(ours | theirs)) if self.fits(truth) else 0.0


class Prober:
    """Finds out what files hold, and reads each at most once."""

    def __init__(self, folder: Folder) -> None:
        self._folder, self._seen = folder, dict[str, Probe]()

    def __call__(self, name: str) -> Probe:
        if name not in self._seen:
            self._seen[name] = self._probe(name)
        return self._seen[name]

    def of_kind(self, names: list[str]) -> Probe:
        """What files that are alike hold: the first graph among a few, as runs may have crashed."""
        probes = map(self, sampled(names, 4))
        return next((each for each in probes if not each.why_no_graph), self(names[0]))

    def are_same(self, names: Iterable[str]) -> bool:
        """Whether these files hold one graph, in whatever format."""
        first, *others = map(self, names)
        return all(
            each.checksum == first.checksum or (each.nodes and each.edges(first) == first.edges(each))
            for each in others
        )

    def _probe(self, name: str) -> Probe:
        if ARCHIVE_NAME.search(name):
            return Probe(ARCHIVE)
        if _NEVER_GRAPHS.search(name):
            return Probe("a document, a picture or a program")
        try:
            data = self._folder.read(name, _HEAD)
            if len(data) == _HEAD:
                if verdict := _from_first_rows(data):
                    return verdict
                data = self._folder.read(name)
            return _of(data)
        except (BadZip, MemoryError):
            raise
        except DataTable:
            return Probe("a table of data")
        except TooLarge:
            return Probe("too large to read")
        except GraphError as error:
            return Probe(f"not read as a graph. {error}")


def alike(names: Iterable[str]) -> list[list[str]]:
    """The names in groups that differ only in numbers, or among very many words also in rare ones."""
    groups = grouped(names, partial(_NUMBERS.sub, "#"))
    counts = Counter(word for shape in groups for word in set(re.findall(words.LETTERS, shape)))
    if len(counts) <= _MOST_WORDS:
        return list(groups.values())
    rare = {word for word in counts if 100 * counts[word] < len(groups) and not words.is_general(word)}

    def masked(shape: str) -> str:
        stem, ending = words.split_ending(shape)
        return re.sub(words.LETTERS, lambda word: "?" if word[0] in rare else word[0], stem) + ending

    merged = grouped(groups, masked).values()
    return [[name for shape in shapes for name in groups[shape]] for shapes in merged]


def grouped(items: Iterable[Item], key: Callable[[Item], GroupKey]) -> dict[GroupKey, list[Item]]:
    """The items by their key, in the order in which they come."""
    groups: dict[GroupKey, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def sampled(items: Sequence[Item], count: int) -> list[Item]:
    """Up to ``count`` items, from the first to the last."""
    if len(items) <= count:
        return list(items)
    return [items[k * (len(items) - 1) // (count - 1)] for k in range(count)]


def _from_first_rows(head: bytes) -> Probe | None:
    """Judge a long table by its first rows, which spares reading it all. None if the rest is needed.

    Raises `DataTable` if it is data.
    """
    if b"\0" in head or head.count(b"\n") < 100:
        return None
    try:
        probe = _of(head[: head.rindex(b"\n") + 1])
    except DataTable:
        raise
    except GraphError:
        return None
    return probe if probe.is_loose and not probe.declares_edges else None


def _of(data: bytes) -> Probe:
    checksum = zlib.crc32(data)
    if (cells := plain.binary(data)) is not None:
        return _of_matrix(cells, checksum)
    try:
        found = scan(data)
    except IsStack as error:
        return _of_matrix(error.matrices[0], checksum)
    except (NeedsLags, SeveralArrays):
        return Probe(checksum=checksum)
    is_loose = found.format in _LOOSE_FORMATS
    if is_loose and not found.has_edges:
        return Probe("a list of names, without edges")
    if _is_full_table(found):
        return Probe("a full table of numbers, such as correlations")
    declares_edges = not found.roles or found.roles.stated
    header = " ".join(found.roles.header) if found.roles else ""
    if not declares_edges and words.has(words.METRIC, words.words_in(header)):
        return Probe("a table of metrics")
    is_edge = found.weights != 0
    both_ways = is_edge & (found.ends != ARROW).any(axis=1)
    pairs = np.concatenate([found.edges[is_edge], found.edges[both_ways, ::-1]])[:_HEAD]
    return Probe(
        nodes=tuple(found.nodes),
        named=found.named,
        cells=frozenset(map(tuple, pairs.tolist())),
        is_loose=is_loose,
        declares_edges=declares_edges,
        hidden=len(found.hidden),
        checksum=checksum,
    )


def _of_matrix(matrix: NDArray[Any], checksum: int) -> Probe:
    rows, columns = (each[:_HEAD].tolist() for each in matrix.nonzero())
    return Probe(nodes=positions(len(matrix)), cells=frozenset(zip(rows, columns)), checksum=checksum)


def _is_full_table(found: Found) -> bool:
    """Whether every cell off the diagonal is set, and they are symmetric or the diagonal is as large."""
    size = len(found.nodes)
    if found.coding != "weights" or size < 3 or len(found.edges) < size * (size - 1):
        return False
    sizes = np.zeros((size, size))
    sizes[tuple(found.edges.T)] = np.abs(found.weights)
    return bool(np.allclose(sizes, sizes.T) or 2 * sizes.diagonal().mean() > sizes.mean())

"""Speed and memory of the engine, beside gadjid. Run with `python -m benchmarks.engine [--cpu] [PART...]`."""

import argparse
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import gadjid
import numpy as np

import sidviz
from sidviz.graph.classes.projections import to_pag
from sidviz.graph.edit import with_hidden
from tests.helpers import gadjid_sid, listed_class, random_chordal, random_matrix

GADJID_AIDS = {"parents": gadjid.parent_aid, "ancestors": gadjid.ancestor_aid, "optimal": gadjid.oset_aid}
clock = time.perf_counter


def timed(call: Callable[..., Any], *args: Any, repeats: int = 5) -> tuple[float, Any]:
    """The median time in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = clock()
        result = call(*args)
        times.append(clock() - start)
    return statistics.median(times), result


def with_edges(rng: np.random.Generator, size: int, edges: int) -> np.ndarray:
    matrix, order = np.zeros((size, size), dtype=np.int8), rng.permutation(size)
    pairs = np.unique(np.sort(rng.integers(size, size=(2 * edges, 2))), axis=0)
    pairs = rng.permutation(pairs[pairs[:, 0] < pairs[:, 1]])[:edges]
    matrix[order[pairs[:, 0]], order[pairs[:, 1]]] = 1
    return matrix


def zigzag(size: int) -> tuple[np.ndarray, np.ndarray]:
    """0 -> 1 <- 2 -> 3 <- ..., with every other node adjusting for all colliders."""
    true, estimate = np.zeros((2, size, size), dtype=np.int8)
    for collider in range(1, size, 2):
        true[collider - 1 : collider + 2 : 2, collider] = estimate[collider, ::2] = 1
    return true, estimate


def against_gadjid() -> None:
    rng = np.random.default_rng(0)
    cases = {
        "1,000 nodes, 10,000 edges": ([with_edges(rng, 1000, 10_000) for _ in range(2)], 7),
        "500 nodes, probability 0.3": ([random_matrix(rng, 500, 0.3) for _ in range(2)], 5),
        "1,000 nodes, 750 edges": ([with_edges(rng, 1000, 750) for _ in range(2)], 101),
        "zigzag, 2,000 nodes": (list(zigzag(2000)), 3),
    }
    for name, (pair, repeats) in cases.items():
        side_by_side(name, sidviz.sid, gadjid_sid, [pair], repeats)


def side_by_side(
    name: str, ours: Callable[..., int], theirs: Callable[..., int], pairs: list[Any], repeats: int
) -> None:
    """Both start from the same NumPy matrices. The time is that of one pair."""
    times, values = zip(
        *(
            timed(lambda call: [call(*pair) for pair in pairs], each, repeats=repeats)
            for each in (ours, theirs)
        )
    )
    assert values[0] == values[1]
    our_time, their_time = (1e3 * seconds / len(pairs) for seconds in times)
    print(f"{name}: sidviz {our_time:.3f} ms, gadjid {their_time:.3f} ms, {their_time / our_time:.2f}x")


def small() -> None:
    """The sizes of simulation studies, where the fixed cost of a call counts."""
    rng = np.random.default_rng(4)
    for size in (5, 20, 50, 100):
        for edges in (size, 2 * size) if size > 5 else (size,):
            pairs = [[with_edges(rng, size, edges) for _ in range(2)] for _ in range(20)]
            side_by_side(f"sid, {size} nodes, {edges} edges", sidviz.sid, gadjid_sid, pairs, 15)


def gadjid_aid(true: np.ndarray, estimate: np.ndarray, adjustment: str) -> int:
    return GADJID_AIDS[adjustment](true, estimate, edge_direction="from row to column")[1]


def aids() -> None:
    rng = np.random.default_rng(5)
    for adjustment, size, edges, repeats in (
        ("parents", 1000, 10_000, 3),
        ("ancestors", 1000, 10_000, 7),
        ("optimal", 200, 2000, 3),
        ("parents", 1000, 750, 21),
        ("ancestors", 1000, 750, 21),
        ("optimal", 1000, 750, 21),
        ("optimal", 200, 150, 21),
    ):
        side_by_side(
            f"AID with {adjustment}, {size:,} nodes, {edges:,} edges",
            partial(sidviz.aid, adjustment=adjustment),
            partial(gadjid_aid, adjustment=adjustment),
            [[with_edges(rng, size, edges) for _ in range(2)]],
            repeats,
        )


def pag() -> None:
    """The estimate is the PAG of the truth with a tenth of its edges missing."""
    rng = np.random.default_rng(6)
    for edges in (330, 660):
        matrix = with_edges(rng, 220, edges)
        hidden = [str(node) for node in range(200, 220)]
        true, near = (
            with_hidden(sidviz.as_graph(cells), hidden)
            for cells in (matrix, matrix * (rng.random(matrix.shape) > 0.1))
        )
        estimate = to_pag(near)
        seconds, c = timed(sidviz.compare, true, estimate, repeats=1)
        name = f"200-node PAG with {estimate.edge_count:,} edges, 20 hidden nodes"
        print(f"{name}: {seconds:.2f} s, SID {c.sid_text}")


def large_case(name: str) -> str:
    rng = np.random.default_rng(1)
    if "10,000" in name:
        true, estimate = with_edges(rng, 10_000, 100_000), with_edges(rng, 10_000, 100_000)
    else:
        star = np.zeros((2000, 2000), dtype=np.int8)
        star[0, 1:] = star[1:, 0] = 1
        estimate = {
            "500-node tree": random_chordal(rng, 500, 2),
            "300-node chordal graph": random_chordal(rng, 300, 5),
            "2,000-node star": star,
            "2,000-node fan": star | np.eye(2000, k=1, dtype=np.int8) | np.eye(2000, k=-1, dtype=np.int8),
        }.get(name)
        if estimate is None:
            estimate = 1 - np.eye(int(name.split("-")[0]), dtype=np.int8)
        true = random_matrix(rng, len(estimate), min(0.3, 4 / len(estimate)))
    seconds, result = timed(
        sidviz.sid if name.startswith("sid") else sidviz.compare, true, estimate, repeats=1
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{name}: {seconds:.2f} s, peak {peak:.0f} MB, exact: {getattr(result, 'exact', True)}"


def against_listing() -> None:
    true, clique = random_matrix(np.random.default_rng(2), 9, 0.3), 1 - np.eye(9, dtype=np.int8)
    ours, c = timed(sidviz.compare, true, clique)
    theirs, scores = timed(lambda: [gadjid_sid(true, dag) for dag in listed_class(clique)], repeats=1)
    assert (c.sid_lower, c.sid_upper) == (min(scores), max(scores))
    print(f"9-clique: sidviz {ours * 1e3:.0f} ms, listing with gadjid {theirs:.1f} s, {theirs / ours:.0f}x")


def repairs() -> None:
    rng = np.random.default_rng(3)
    pair = with_edges(rng, 200, 252), with_edges(rng, 200, 252)
    single, c = timed(sidviz.compare, *pair, repeats=31)
    ranking, found = timed(c.repairs, repeats=31)
    print(
        f"{c.shd} mistakes at 200 nodes ({len(found)} repairs): {ranking * 1e3:.1f} ms, "
        f"{ranking / single:.1f} comparisons of {single * 1e3:.1f} ms"
    )


def large() -> None:
    # One fresh process each, started while this one is small, so that the peak belongs to that case alone.
    names = ["sid, 10,000 nodes", "compare, 10,000 nodes", "12-clique", "15-clique", "40-clique"]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for line in pool.map(
            large_case,
            [*names, "500-node tree", "300-node chordal graph", "2,000-node star", "2,000-node fan"],
        ):
            print(line)


PARTS = {"large": large, "sid": against_gadjid, "small": small, "aid": aids, "pag": pag, "repairs": repairs}
SLOW_PARTS = {"listing": against_listing}


def main() -> None:
    global clock
    every = PARTS | SLOW_PARTS
    parser = argparse.ArgumentParser(description="Speed and memory of the engine, beside gadjid.")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(every)}; by default all but the last")
    parser.add_argument(
        "--cpu", action="store_true", help="CPU time of all threads, for a busy machine; not in large"
    )
    args = parser.parse_args()
    if unknown := [name for name in args.parts if name not in every]:
        parser.error(f"unknown part: {', '.join(unknown)}")
    if args.cpu:
        clock = time.process_time
    warnings.simplefilter("ignore", sidviz.GraphWarning)  # Tiny random graphs can look transposed.
    for name in args.parts or PARTS:
        every[name]()


if __name__ == "__main__":
    main()

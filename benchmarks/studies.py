"""Studies beside loops over gadjid. Run with `python -m benchmarks.studies`."""

import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import gadjid
import numpy as np

import sidviz
from benchmarks.engine import timed
from sidviz.studies.finding.listing import at_path
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring
from tests.helpers import random_matrix

LOOP = """
import glob, gadjid, numpy as np
truths = {}
for name in glob.glob("out/*.txt"):
    network = name[4:].partition("-")[0]
    if network not in truths:
        truths[network] = np.loadtxt(f"truth/{network}.txt").astype(np.int8)
    true, estimate = truths[network], np.loadtxt(name).astype(np.int8)
    gadjid.sid(true, estimate, "from row to column"), gadjid.shd(true, estimate)
"""


def dags(size: int, count: int, seed: int = 0) -> np.ndarray:
    """With two edges for each node."""
    rng = np.random.default_rng([size, seed])
    stack = np.empty((count, size, size), dtype=np.int8)
    for matrix in stack:
        matrix[:] = random_matrix(rng, size, min(0.5, 4 / (size - 1)))
    return stack


def table(true: np.ndarray, stack: np.ndarray) -> list[list[int]]:
    table = sidviz.compare_many(true, stack).table
    return [table.sid_lower.tolist(), table.shd.tolist()]


def loop(true: np.ndarray, stack: np.ndarray) -> list[list[int]]:
    sids = [gadjid.sid(true, each, "from row to column")[1] for each in stack]
    return [sids, [gadjid.shd(true, each)[1] for each in stack]]


def stacks() -> None:
    for size in (10, 20, 50):
        true, stack = dags(size, 1, 1)[0], dags(size, 1000)
        (ours, found), (theirs, expected) = timed(table, true, stack, repeats=15), timed(loop, true, stack)
        assert found == expected
        print(f"1,000 DAGs of {size} nodes: {ours:.4f} s, gadjid {theirs:.3f} s, {theirs / ours:.1f}x")


def class_runs(count: int = 500, size: int = 20) -> list[dict[str, np.ndarray]]:
    """Each has its own truth, and as its estimate the CPDAG of that truth without a fifth of its edges."""
    rng = np.random.default_rng(0)
    return [
        {"true": true, "estimate": sidviz.cpdag(true * (rng.random(true.shape) < 0.8)).to_numpy()}
        for true in dags(size, count)
    ]


def classes() -> None:
    runs = class_runs()
    coded = [(run["true"], run["estimate"] + (run["estimate"] & run["estimate"].T)) for run in runs]

    def theirs() -> list[int]:
        for true, estimate in coded:
            gadjid.parent_aid(true, estimate, "from row to column")
        return [gadjid.shd(true, estimate)[1] for true, estimate in coded]

    ratios = []
    for _ in range(7):  # In turns, so that a busy moment hits both.
        (ours, table), (loop, shds) = timed(lambda: sidviz.compare_runs(runs).table, repeats=1), timed(theirs)
        ratios.append((ours / loop, ours, loop))
    assert table.shd.tolist() == shds
    ratio, ours, loop = sorted(ratios)[len(ratios) // 2]
    print(f"500 CPDAGs of 20 nodes: {ours:.3f} s, gadjid {loop:.3f} s, {ratio:.1f} times as long")


def command() -> None:
    study = [
        Path(sys.executable).with_name("sidviz"),
        "study",
        "truth/{network}.txt",
        "out/{network}-{seed}.txt",
    ]
    for cell in ("%d", "%.18e"):
        with tempfile.TemporaryDirectory() as folder:
            for name in ("truth", "out"):
                Path(folder, name).mkdir()
            for network in range(50):
                true, *estimates = dags(5 + 5 * (network % 10), 51, network)
                np.savetxt(f"{folder}/truth/{network}.txt", true, cell)
                for seed, estimate in enumerate(estimates):
                    np.savetxt(f"{folder}/out/{network}-{seed}.txt", estimate, cell)

            def run(words: list[object], folder: str = folder) -> None:
                subprocess.run(list(map(str, words)), cwd=folder, check=True, capture_output=True)

            ours, theirs = (
                timed(run, words)[0]
                for words in ([*study, "--csv", "runs.csv"], [sys.executable, "-c", LOOP])
            )
        print(f"2,500 files of {cell}: {ours:.2f} s, the loop {theirs:.2f} s, {ours / theirs:.2f} of it")


def finding() -> None:
    """Finding the runs among 10,000 files, beside scoring them. Plain 0/1 matrices score quickest."""
    layouts = {
        "one flat folder": ("truth/net{k}.txt", "out/net{k}-{seed}-{method}.txt", 50),
        "a folder for each method": ("truth/net{k}.txt", "out/net{k}/{method}/seed{seed}.txt", 50),
        "a truth for each five runs": ("sim/{k}/W_true.txt", "sim/{k}/W_{method}.txt", 1667),
        "truths not called so, with 1,000 names": (
            "graphs/{word}.txt",
            "out/{method}/{word}_{seed}.txt",
            1000,
        ),
    }
    methods = "pc", "ges", "lingam", "notears", "dagma"
    for title, (true, estimate, truths) in layouts.items():
        with tempfile.TemporaryDirectory() as folder:
            seeds = range(max(1, 2000 // truths))
            for k in range(truths):
                word = "".join(chr(ord("j") + int(digit)) for digit in f"{k:04}")
                names = [estimate.format(k=k, word=word, seed=s, method=m) for s in seeds for m in methods]
                stack = dags(20, len(names) + 1, k)
                for name, matrix in zip(
                    [true.format(k=k, word=word), *names], [stack[0], *(stack[1:] & stack[0])]
                ):
                    Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                    np.savetxt(Path(folder, name), matrix, "%d")
            found, listing = timed(at_path, folder)
            scored, results = timed(lambda each: Scoring(each.runs(), Options()).run(), listing)
            assert len(results) == truths * len(names) and not results.failed.any()
        print(f"{len(results):,} runs, {title}: found in {found:.2f} s, {found / scored:.2f} of the scoring")


def _many() -> str:
    true, stack = dags(20, 1, 1)[0], dags(20, 100_000)
    times = [timed(table, true, stack[:count], repeats=3)[0] for count in (1000, 10_000, 100_000)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    seconds = ", ".join(f"{each * 1000:.0f}" for each in times)
    return f"1,000, 10,000 and 100,000 DAGs of 20 nodes: {seconds} ms, at most {peak:.0f} MB"


if __name__ == "__main__":
    stacks()
    classes()
    command()
    finding()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        print(pool.submit(_many).result())

"""Time and peak memory of every feature, as the app calls it. Run with `python -m benchmarks.features`."""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from itertools import product
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np

import sidviz
from sidviz.board import storage
from sidviz.board.state import distances
from sidviz.board.state.analysis import error_heatmap_obstacle
from sidviz.board.state.focus import SETTINGS, Focus
from sidviz.board.state.session import Session
from sidviz.board.state.snapshot import Snapshot
from sidviz.board.state.workspace import Workspace, from_graphs, with_graph
from sidviz.board.view.board import board_data
from sidviz.diagnosis.explain import explain
from sidviz.diagnosis.repairs import curve
from sidviz.figures.scores import AID_TITLES
from sidviz.formats import format_graph
from sidviz.formats.registry import WRITERS
from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.projections import to_pag
from sidviz.graph.edit import with_hidden, with_nodes
from sidviz.graph.pacing import Progress
from sidviz.metrics.judging.truth import is_wrong
from sidviz.simulate import estimators, workers
from sidviz.simulate.dags import DENSE, guesses, random_dag, random_dag_with, sparse, variables
from sidviz.studies.runs import Options
from sidviz.studies.scoring import Scoring
from sidviz.ui.below_board import guessing, rivals, simulate
from sidviz.ui.dialogs import downloads, export, pictures

SIZES = (50, 500, 2000)
SHAPES = ("sparse", "dense", "chain")
SECONDS, MEGABYTES = 20, 2000

Work = Callable[[Progress], object]


class Case(NamedTuple):
    work: Work
    stoppable: bool = False


class Result(NamedTuple):
    name: str
    outcome: str
    seconds: float = 0.0
    megabytes: float = 0.0
    gap: float | None = None
    """The longest time without a report of progress, if the work can be stopped."""

    @property
    def wait(self) -> float:
        return self.seconds if self.gap is None else self.gap

    def __str__(self) -> str:
        if not self.megabytes:
            return f"{self.name:<42} {self.outcome}"
        gap = "" if self.gap is None else f"; stoppable, longest gap {self.gap:.2f} s"
        return f"{self.name:<42} {self.seconds:6.2f} s {self.megabytes:5.0f} MB  {self.outcome}{gap}"


class CutOff(Exception):
    pass


def graphs(size: int, shape: str) -> tuple[Graph, Graph]:
    nodes, rng = variables(size), np.random.default_rng(0)
    if shape == "chain":
        links = np.stack([np.arange(size - 1), np.arange(1, size)], axis=1)
        return Graph.build(nodes, links), Graph.build(nodes, links[:, ::-1])
    probability = DENSE if shape == "dense" else sparse(size)
    return random_dag(nodes, probability, rng), random_dag(nodes, probability, rng)


def with_hidden_tenth(truth: Graph, estimate: Graph) -> Workspace:
    hidden = truth.nodes[4::10]
    observed = [name for name in truth.nodes if name not in hidden]
    return from_graphs(with_hidden(truth, hidden), with_nodes(estimate, observed))


def with_pag(truth: Graph, estimate: Graph) -> Workspace:
    """The PAG of the estimated DAG, with a tenth of the nodes hidden on both sides."""
    hidden = truth.nodes[4::10]
    return from_graphs(with_hidden(truth, hidden), to_pag(with_hidden(estimate, hidden)))


def scoring(truth: Graph, estimate: Graph, adjustment: str = "parents") -> Case:
    return scoring_of(Workspace(truth, estimate), adjustment)


def scoring_of(workspace: Workspace, adjustment: str) -> Case:
    pair = workspace.truth, workspace.observed_estimate
    if obstacle := distances.distance_obstacle(*pair, adjustment, workspace.estimate_kind):
        raise GraphError(obstacle)
    return Case(Session(workspace, Focus(adjustment=adjustment)).snapshot)


def board(now: Snapshot) -> Case:
    return Case(lambda _: board_data(Session(now.workspace, now.focus), now, {}))


def looking(now: Snapshot, **focus: Any) -> Snapshot:
    return Snapshot(now.workspace, Focus(**focus), now.analysis)


def board_under(lens: object, now: Snapshot) -> Case:
    return board(looking(now, lens=lens))


def board_on_node(now: Snapshot) -> Case:
    """The node with most wrong effects."""
    worst = int(is_wrong(now.result.reasons()).sum(axis=1).argmax())
    return board(looking(now, subject="node", node=now.result.nodes[worst]))


def board_on_edge(now: Snapshot) -> Case:
    c = now.result
    wrong = np.argwhere((c.true.to_numpy() != 0) & (c.estimate.to_numpy() == 0))
    return board(looking(now, subject="edge", edge=c.true.names(wrong[len(wrong) // 2].tolist())))


def board_on_extensions(now: Snapshot) -> Case:
    workspace = with_graph(now.workspace, "estimate", sidviz.cpdag(now.result.estimate))
    return board(Session(workspace, Focus(subject="extensions", choice=0)).snapshot())


def board_with_errors(now: Snapshot) -> Case:
    if obstacle := error_heatmap_obstacle(now.result):
        raise GraphError(obstacle)
    return board(looking(now, show_errors=True))


def explaining(now: Snapshot) -> Case:
    """Five wrong pairs, timed together."""
    c = now.result
    cells = np.random.default_rng(0).choice(np.argwhere(is_wrong(c.reasons())), 5).tolist()
    return Case(lambda _: [explain(c, *c.true.names(cell)) for cell in cells])


def exported(now: Snapshot, _: Progress) -> object:
    """The heatmap and the drawing with most edges."""
    return pictures.drawing(now, "overlay"), pictures.heatmap(now)


def guess(now: Snapshot, progress: Progress) -> object:
    c = now.result
    return guesses(c, guessing.default_draws(len(c.nodes)), 0, progress)


def several(now: Snapshot, progress: Progress) -> object:
    """Five estimates with as many edges as the one on screen."""
    c, rng = now.result, np.random.default_rng(1)
    estimates = (random_dag_with(c.nodes, c.estimate.edge_count, rng) for _ in range(5))
    return Scoring([rivals.run_of(c.true, estimate) for estimate in estimates], Options()).run(progress)


def in_worker(task: Callable[[], object]) -> Case:
    return Case(lambda progress: workers.call(task, lambda: progress(0)), True)


def file(make: Callable[..., object], now: Snapshot) -> Case:
    return Case(make, len(now.result.nodes) > export.AT_ONCE_NODES)


def graph_export(format: str, now: Snapshot) -> Case:
    write = partial(format_graph, now.result.true, format)
    return in_worker(write) if now.result.true.edge_count > export.AT_ONCE_EDGES else Case(lambda _: write())


def opening(now: Snapshot) -> Case:
    saved = storage.to_json(now.workspace, now.focus).encode()
    return Case(lambda _: storage.from_json(saved))


def simulation(method: str, now: Snapshot) -> Case:
    dag = now.result.truth.dag
    if obstacle := simulate.obstacle_to(dag, method, 200):
        raise GraphError(obstacle)

    def work(progress: Progress) -> object:
        task = partial(
            estimators.estimate_from, now.analysis.model(0, progress), now.result.nodes, method, 200, 0
        )
        return in_worker(task).work(progress)

    return Case(work, True)


BEFORE_SCORING: dict[str, Callable[[Graph, Graph], Case]] = {
    "load": lambda truth, estimate: Case(lambda _: from_graphs(truth, estimate)),
    "score-dag": scoring,
    "score-cpdag": lambda truth, estimate: scoring(truth, sidviz.cpdag(estimate)),
    "score-true-cpdag": lambda truth, estimate: scoring(sidviz.cpdag(truth), estimate),
    "smallest-sets": partial(scoring, adjustment="minimal"),
}
AFTER_SCORING: dict[str, Callable[[Snapshot], Case]] = {
    "board": board,
    **{f"board-lens-{lens}": partial(board_under, lens) for lens in SETTINGS["lens"]},
    "board-fixing": lambda now: board(looking(now, fixing=True)),
    "board-node": board_on_node,
    "board-edge": board_on_edge,
    "board-overview": lambda now: board(looking(now, unselected=True)),
    "board-extensions": board_on_extensions,
    "figure": lambda now: Case(lambda _: pictures.figure(looking(now, unselected=True), True)),
    "board-errors": board_with_errors,
    "explain": explaining,
    "repair-curve": lambda now: Case(partial(curve, now.result), True),
    "guessing": lambda now: Case(partial(guess, now), True),
    "bias": lambda now: Case(partial(now.analysis.errors, 0, "best"), True),
    "several": lambda now: Case(partial(several, now), True),
    "wrong-pairs": lambda now: file(partial(downloads.wrong_pairs_csv, now.result, "best"), now),
    "verdicts": lambda now: file(partial(downloads.verdicts_csv, now.result, "best"), now),
    "report": lambda now: file(partial(pictures.report, now), now),
    "pictures": lambda now: Case(partial(exported, now)),
    "pictures-whole": lambda now: Case(partial(exported, looking(now, lens="whole"))),
    **{f"export-{format}": partial(graph_export, format) for format in WRITERS},
    "save": lambda now: Case(lambda _: storage.to_json(now.workspace, now.focus)),
    "open": opening,
    **{f"simulate-{method}": partial(simulation, method) for method in estimators.ALL_METHODS},
}
# Each prefix is a way to set the board up, and is tried with the features that it makes different.
SETUPS: dict[str, tuple[Callable[[Graph, Graph], Workspace], str]] = {
    "hidden": (with_hidden_tenth, "parents"),
    "pag": (with_pag, "parents"),
    **{adjustment: (from_graphs, adjustment) for adjustment in AID_TITLES},
}
UNDER_SETUPS = {
    f"{setup}-{feature}": (setup, feature)
    for setup in SETUPS
    for feature in ("score", "board", "board-fixing", "guessing", "bias", "report")
}
FEATURES = [*BEFORE_SCORING, *AFTER_SCORING, *UNDER_SETUPS]


def prepared(feature: str, size: int, shape: str) -> Case:
    pair = graphs(size, shape)
    if feature in BEFORE_SCORING:
        return BEFORE_SCORING[feature](*pair)
    if feature in UNDER_SETUPS:
        setup, feature = UNDER_SETUPS[feature]
        make, adjustment = SETUPS[setup]
        workspace = make(*pair)
        case = scoring_of(workspace, adjustment)  # It refuses where the board would fall back on SID.
        if feature == "score":
            return case
        return AFTER_SCORING[feature](Session(workspace, Focus(adjustment=adjustment)).snapshot())
    return AFTER_SCORING[feature](Session(from_graphs(*pair), Focus()).snapshot())


def measure(name: str, feature: str, size: int, shape: str) -> Result:
    try:
        case = prepared(feature, size, shape)
    except GraphError as error:
        return Result(name, f"refused: {error}")
    start = last = time.perf_counter()
    gap, outcome = 0.0, "finished"

    def progress(share: float) -> None:
        nonlocal gap, last
        now = time.perf_counter()
        gap, last = max(gap, now - last), now
        if case.stoppable and now - start > SECONDS:
            raise CutOff(f"cut off at {share:.0%}")

    try:
        case.work(progress)
    except CutOff as cut:
        outcome = str(cut)
    except GraphError as error:
        outcome = f"refused: {error}"
    end = time.perf_counter()
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return Result(name, outcome, end - start, megabytes, max(gap, end - last) if case.stoppable else None)


def in_fresh_process(feature: str, size: int, shape: str) -> Result:
    name = f"{feature}, {size:,} {shape}"
    # The fork server has done the imports, which would otherwise take longer than most cases.
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        try:
            return pool.submit(measure, name, feature, size, shape).result()
        except (BrokenProcessPool, MemoryError):
            return Result(name, "crashed, perhaps out of memory", seconds=float("inf"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--features", nargs="+", default=[""], help=f"names, or their beginnings: {', '.join(FEATURES)}"
    )
    parser.add_argument("--nodes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=SHAPES)
    args = parser.parse_args()
    for word in args.features:
        if not any(feature.startswith(word) for feature in FEATURES):
            parser.error(f"no feature begins with {word}")
    get_context("forkserver").set_forkserver_preload(
        [name for name in sys.modules if name.startswith("sidviz")]
    )
    chosen = [feature for feature in FEATURES if feature.startswith(tuple(args.features))]
    results = []
    for case in product(chosen, args.nodes, args.shapes):
        results.append(in_fresh_process(*case))
        print(results[-1], flush=True)

    unstoppable = [result for result in results if result.gap is None]
    stoppable = [result for result in results if result.gap is not None]
    lists = {
        "Slowest that cannot be stopped": sorted(unstoppable, key=lambda result: -result.wait)[:5],
        "Slowest to stop": sorted(stoppable, key=lambda result: -result.wait)[:5],
        "Most memory": sorted(results, key=lambda result: -result.megabytes)[:5],
        f"Over {SECONDS} s without a way to stop, or over {MEGABYTES:,} MB": [
            result for result in results if result.wait > SECONDS or result.megabytes > MEGABYTES
        ],
    }
    for title, worst in lists.items():
        print(f"\n{title}:", *worst or ["none"], sep="\n")


if __name__ == "__main__":
    main()

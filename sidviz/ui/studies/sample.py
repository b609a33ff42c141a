"""The study that the page starts with. It is really run, once for each server."""

from contextlib import closing
from functools import partial

import numpy as np

from sidviz.board.state.examples import example_workspace
from sidviz.graph.pacing import Progress
from sidviz.simulate import estimators, workers
from sidviz.simulate.linear import LinearModel
from sidviz.studies.inputs import Loaded
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring

SEEDS, SAMPLES = 12, 300
_finished: list[ScoredRuns] = []


def methods() -> list[str]:
    offered = estimators.available(("PC", "GES", "GDS"))
    return offered if len(offered) > 1 else [*offered, "RAND"]


def study(progress: Progress) -> ScoredRuns:
    if not _finished:
        true = example_workspace("asia").truth
        labels = [(method, seed) for method in methods() for seed in range(1, SEEDS + 1)]
        models = {seed: LinearModel(true, np.random.default_rng([seed, 1])) for _, seed in labels}
        tasks = [
            partial(estimators.estimate_from, models[seed], true.nodes, method, SAMPLES, seed)
            for method, seed in labels
        ]
        truth, runs = Loaded(true, False), list[Run]()
        with closing(workers.spread(tasks, lambda: progress(len(runs) / len(tasks)))) as estimates:
            for (method, seed), estimate in zip(labels, estimates):
                runs.append(Run(truth, Loaded(estimate, False), {"method": method, "seed": seed}))
        _finished.append(Scoring(runs, Options(), adds_fair_shd=True).run())
    return _finished[0]

"""Spreading the command's runs over this machine's cores, or over a Dask cluster, through joblib."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import Any

from joblib import Parallel, delayed, effective_n_jobs, parallel_config

from sidviz.graph import GraphError
from sidviz.simulate.experiments import Row, Run

_WAVE_SECONDS = 1.0
_RUNS_PER_WORKER = 5


def execute(runs: Sequence[Run], jobs: int = -1, scheduler: str | None = None) -> Iterator[list[Row]]:
    """The results in order, a wave at a time.

    Between waves nothing is running, so a caller stops by not asking for the next one. That works on
    every back end.
    """
    with ExitStack() as stack:
        if scheduler:
            stack.enter_context(_dask_client(scheduler))
            stack.enter_context(parallel_config(backend="dask"))
        workers = max(1, effective_n_jobs(jobs))
        done, each = 0, 1
        while done < len(runs):
            wave, start = runs[done : done + each * workers], time.perf_counter()
            # Chunks spare quick runs the cost of a task each; slow ones go singly to balance the load.
            size = max(1, each // _RUNS_PER_WORKER)
            tasks = (delayed(_results)(wave[k : k + size]) for k in range(0, len(wave), size))
            rows = [row for chunk in Parallel(n_jobs=jobs, batch_size=1)(tasks) for row in chunk]
            fitting = int(each * _WAVE_SECONDS / (time.perf_counter() - start))
            done, each = done + len(wave), max(_RUNS_PER_WORKER, min(4 * each, fitting))
            yield rows


def _results(runs: Sequence[Run]) -> list[Row]:
    return [run.result() for run in runs]


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise GraphError(
            'A scheduler needs Dask. Install it with: pip install "dask[distributed]".'
        ) from None
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise GraphError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

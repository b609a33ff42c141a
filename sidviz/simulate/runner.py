"""Spreading runs over this machine's cores, or over a Dask cluster, through joblib."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, TypeVar

from sidviz.graph import GraphError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_WAVE_SECONDS = 1.0
_RUNS_PER_WORKER = 5
_WORTH_WORKERS = 6.0  # Seconds of work left. Starting them takes about one.


def execute(
    work: Callable[[Sequence[Item]], list[Outcome]],
    runs: Sequence[Item],
    jobs: int | None = -1,
    scheduler: str | None = None,
) -> Iterator[list[Outcome]]:
    """The results in order, a wave at a time. With ``jobs=None`` all cores join in once the runs prove slow.

    Between waves nothing is running, so a caller stops by not asking for the next one. That works on
    every back end.
    """
    with ExitStack() as stack:
        if scheduler:
            from joblib import parallel_config

            stack.enter_context(_dask_client(scheduler))
            stack.enter_context(parallel_config(backend="dask"))
            jobs = jobs or -1
        done, each, spent = 0, 1, 0.0
        while done < len(runs):
            start = time.perf_counter()
            if jobs in (None, 1) and not scheduler:
                outcomes = work(runs[done : done + each])
            else:
                outcomes = _in_parallel(work, runs, done, each, jobs or -1)
            seconds = time.perf_counter() - start
            done, spent = done + len(outcomes), spent + seconds
            each = max(_RUNS_PER_WORKER, min(4 * each, int(each * _WAVE_SECONDS / (seconds + 1e-9))))
            if jobs is None and spent > _WAVE_SECONDS and spent / done * (len(runs) - done) > _WORTH_WORKERS:
                jobs = -1
            yield outcomes


def _in_parallel(
    work: Callable[[Sequence[Item]], list[Outcome]], runs: Sequence[Item], start: int, each: int, jobs: int
) -> list[Outcome]:
    from joblib import Parallel, delayed, effective_n_jobs

    wave = runs[start : start + each * max(1, effective_n_jobs(jobs))]
    # Chunks spare quick runs the cost of a task each; slow ones go singly to balance the load.
    size = max(1, each // _RUNS_PER_WORKER)
    tasks = (delayed(work)(wave[k : k + size]) for k in range(0, len(wave), size))
    return [outcome for chunk in Parallel(n_jobs=jobs, batch_size=1)(tasks) for outcome in chunk]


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

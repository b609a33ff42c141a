"""Spreading runs over this machine's cores, through joblib, or over a Dask cluster."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeVar

from sidviz.graph import GraphError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Task = Callable[[Sequence[Item]], list[Outcome]]
"""Does some runs, and gives an outcome for each."""

_WAVE_SECONDS = 1.0
_RUNS_PER_WORKER = 5
_PATIENCE_SECONDS = 10
_WORTH_WORKERS = 6.0  # Seconds of work left. Starting them takes about one.


class WorkersLost(GraphError):
    """The processes that do the work are gone. The results that have come so far are good."""


def execute(
    get_work: Callable[[], Task[Item, Outcome]],
    runs: Sequence[Item],
    jobs: int | None = -1,
    scheduler: str | None = None,
) -> Iterator[list[Outcome]]:
    """The results in order, a few at a time. With ``jobs=None`` all cores join in once the runs prove slow.

    The work is handed out in waves of about a second, so a caller stops by not asking for more.
    ``get_work`` gives the function for the next wave.
    """
    with _dask_client(scheduler) if scheduler else nullcontext() as client:
        done, each, spent = 0, 1, 0.0
        while done < len(runs):
            start, work = time.perf_counter(), get_work()
            if client:
                workers = sum(_threads_of(client).values())
                wave = _on_cluster(client, work, _chunks(runs[done : done + each * workers], each))
            elif jobs in (None, 1):
                wave = iter([work(runs[done : done + each])])
            else:
                wave = _on_cores(work, runs, done, each, jobs or -1)
            for outcomes in wave:
                done += len(outcomes)
                yield outcomes
            seconds = time.perf_counter() - start
            spent += seconds
            each = max(_RUNS_PER_WORKER, min(4 * each, int(each * _WAVE_SECONDS / (seconds + 1e-9))))
            if jobs is None and spent > _WAVE_SECONDS and spent / done * (len(runs) - done) > _WORTH_WORKERS:
                jobs = -1


def _chunks(wave: Sequence[Item], each: int) -> list[Sequence[Item]]:
    """Split a wave into tasks. Quick runs go together, and slow ones singly, to balance the load."""
    size = max(1, each // _RUNS_PER_WORKER)
    return [wave[k : k + size] for k in range(0, len(wave), size)]


def _on_cores(
    work: Task[Item, Outcome], runs: Sequence[Item], start: int, each: int, jobs: int
) -> Iterator[list[Outcome]]:
    from joblib import Parallel, delayed, effective_n_jobs

    chunks = _chunks(runs[start : start + each * max(1, effective_n_jobs(jobs))], each)
    try:
        yield from Parallel(n_jobs=jobs, batch_size=1)(map(delayed(work), chunks))
    except BrokenExecutor:
        raise WorkersLost(
            "A worker process died, perhaps for lack of memory, so the study ended before this run."
        ) from None


def _on_cluster(
    client: Any, work: Task[Item, Outcome], chunks: list[Sequence[Item]]
) -> Iterator[list[Outcome]]:
    from distributed import KilledWorker

    for future in [client.submit(partial(work, chunk), pure=False) for chunk in chunks]:
        while True:
            try:
                yield future.result(timeout=_WAVE_SECONDS)
                break
            except TimeoutError:
                _threads_of(client)  # Without workers, Dask would wait for ever.
            except (KilledWorker, CancelledError, OSError, ImportError) as error:
                cause = (
                    "a worker cannot import sidviz" if isinstance(error, ImportError) else "it lost the work"
                )
                raise WorkersLost(f"The study ended before this run, on the Dask cluster: {cause}.") from None


def _threads_of(client: Any) -> dict[str, int]:
    """The cluster's workers, with their numbers of threads. It waits a while for the first."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        return client.nthreads() or _threads_of(client)
    except (OSError, RuntimeError, CancelledError):
        raise WorkersLost(
            f"The Dask cluster had no worker for {_PATIENCE_SECONDS} s, so the study ended before this run."
        ) from None


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise GraphError(
            'A scheduler needs Dask. Install it with: pip install "dask[distributed]".'
        ) from None
    try:
        return Client(address, timeout=_PATIENCE_SECONDS)
    except (OSError, ValueError) as error:
        raise GraphError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

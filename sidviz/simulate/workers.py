"""Worker processes for the app, which can be ended in the middle of a task.

joblib's cannot: its one pool serves every visitor. And ``multiprocessing`` would run the page's script again
in each worker, since Streamlit makes that the main module.

All callers in a process share :func:`limit` workers, and take turns task by task. A worker ends when its
input closes, so none outlives the server, however that ends.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from sidviz.graph import GraphError

T = TypeVar("T")

_CHECK_SECONDS = 0.05
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_Answers = queue.SimpleQueue[tuple["_Worker", Any, Exception | None] | None]
"""A caller's inbox, which also stands for the caller. None only wakes it."""


def limit() -> int:
    """The most workers to start. One core is left to the server, and a container's quota counts."""
    from joblib import cpu_count

    return max(1, cpu_count() - 1)


def call(task: Callable[[], T], check: Callable[[], None]) -> T:
    """The result of one task, from a worker. ``check`` is as in :func:`spread`."""
    (result,) = spread([task], check)
    return result


def spread(tasks: Sequence[Callable[[], T]], check: Callable[[], None]) -> Generator[T, None, None]:
    """The results in order. ``check`` is called many times a second, and ends everything by raising."""
    answers: _Answers = queue.SimpleQueue()
    running: dict[_Worker, int] = {}
    results: dict[int, T] = {}
    given = taken = 0
    _POOL.join(answers)
    try:
        while taken < len(tasks):
            check()
            while given < len(tasks) and (worker := _POOL.take(answers, last=given == len(tasks) - 1)):
                running[worker] = given
                worker.give(tasks[given], answers)
                given += 1
            try:
                answer = answers.get(timeout=_CHECK_SECONDS)
            except queue.Empty:
                continue
            if answer is None:
                continue
            worker, result, error = answer
            if error:
                raise error
            results[running.pop(worker)] = result
            _POOL.put_back(worker)
            while taken in results:
                yield results.pop(taken)
                taken += 1
    finally:
        _POOL.leave(answers, list(running))


class _Worker:
    def __init__(self) -> None:
        settings = dict.fromkeys(_THREAD_SETTINGS, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)}
        # In a session of its own it does not get the terminal's Ctrl+C, which is the server's to handle.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            start_new_session=True,
        )

    def give(self, task: Callable[[], object], answers: _Answers) -> None:
        threading.Thread(target=self._exchange, args=(pickle.dumps(task), answers), daemon=True).start()

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, task: bytes, answers: _Answers) -> None:
        assert self._process.stdin and self._process.stdout
        try:
            self._process.stdin.write(task)
            self._process.stdin.flush()
            result, error = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            result = None
            error = GraphError("The process that did this work ended early, perhaps for lack of memory.")
        answers.put((self, result, error))


class _Pool:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._callers: set[_Answers] = set()
        self._line: deque[_Answers] = deque()
        self._idle: list[_Worker] = []
        self._busy = self._limit = 0

    def join(self, caller: _Answers) -> None:
        with self._lock:
            self._limit = limit()
            self._callers.add(caller)

    def take(self, caller: _Answers, last: bool) -> _Worker | None:
        """A worker, if one is free and it is the caller's turn. Unless ``last``, it queues again."""
        with self._lock:
            if caller not in self._line:
                self._line.append(caller)
            if self._busy >= self._limit or self._line[0] is not caller:
                return None
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy += 1
            self._line.popleft()
            if not last:
                self._line.append(caller)
            return worker

    def put_back(self, worker: _Worker) -> None:
        with self._lock:
            self._busy -= 1
            self._idle.append(worker)
            if self._line:
                self._line[0].put(None)

    def leave(self, caller: _Answers, running: list[_Worker]) -> None:
        """Ends the caller's workers, and with the last caller the idle ones too."""
        with self._lock:
            self._callers.remove(caller)
            if caller in self._line:
                self._line.remove(caller)
            self._busy -= len(running)
            if not self._callers:
                running, self._idle = running + self._idle, []
            for worker in running:
                worker.end()


_POOL = _Pool()


def _serve() -> None:
    """A worker's life: it runs the tasks on its input until that closes."""
    tasks: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading SciPy's BLAS hangs while another thread reads standard input (NumPy issue 24290).
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # What a library prints must not end up among the replies.

    def work() -> None:
        try:
            while True:
                replies.write(_reply(tasks.get()))
                replies.flush()
        finally:
            os._exit(1)

    threading.Thread(target=work, daemon=True).start()
    with suppress(EOFError):
        while True:
            tasks.put(pickle.load(requests))
    os._exit(0)


def _reply(task: Callable[[], object]) -> bytes:
    try:
        return pickle.dumps((task(), None))
    except Exception as error:
        if not isinstance(error, GraphError):
            error.add_note(traceback.format_exc())
        return pickle.dumps((None, error))


if __name__ == "__main__":
    _serve()

"""Passes a run's tasks to the user's executor, which does all the scheduling."""

import contextlib
import threading
from collections import deque
from typing import Any, Protocol, cast

from . import _native
from ._checks import is_instance, refusal, whole

_IN_FLIGHT = 64
_IN_FLIGHT_A_THREAD = 4
_MAX_IN_FLIGHT = 2**20


class Executor(Protocol):
    """A `concurrent.futures.Executor` or a `distributed.Client`."""

    def submit(self, function: Any, task: bytes, /) -> Any: ...


def quasipath_task(task: bytes) -> bytes:
    """What a worker runs. Dask shows this name."""
    return _native.compute_task(task)


class TaskQueue:
    """The futures under way, oldest first."""

    def __init__(self, executor: Executor, in_flight: int | None) -> None:
        if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
            raise refusal("executor", executor, "a Dask client or a concurrent.futures executor")
        self._is_dask = is_instance(executor, "distributed", "Client")
        wraps_dask = is_instance(executor, "distributed.cfexecutor", "ClientExecutor")
        # Equal tasks of two runs must not share a Dask key, or cancelling one would cancel both.
        self._options = {"pure": False} if self._is_dask or wraps_dask else {}
        self._executor = cast(Any, executor)
        self._futures: deque[tuple[Any, threading.Event]] = deque()
        if self._is_dask and self._executor.asynchronous:
            raise ValueError("executor is an asynchronous Dask client, but must be a blocking one")
        if in_flight is None:
            threads = sum(self._executor.nthreads().values()) if self._is_dask else 0
            in_flight = max(_IN_FLIGHT, _IN_FLIGHT_A_THREAD * threads)
        self.capacity = whole("in_flight", in_flight, 1, _MAX_IN_FLIGHT)

    def submit(self, task: bytes) -> None:
        future = self._executor.submit(quasipath_task, task, **self._options)
        done = threading.Event()
        self._futures.append((future, done))
        future.add_done_callback(lambda _: done.set())

    def receive(self, wait: float) -> bytes | None:
        """The oldest task's outcome, if it comes within `wait` seconds."""
        future, done = self._futures[0]
        # A future that another party cancels may never call back.
        if not (done.wait(wait) or future.done()):
            return None
        outcome: bytes = future.result()
        self._futures.popleft()
        return outcome

    def cancel(self) -> None:
        """Drops the tasks under way."""
        futures = [future for future, _ in reversed(self._futures)]
        self._futures.clear()
        # An executor that has broken down must not hide the error that ended the run.
        with contextlib.suppress(Exception):
            if self._is_dask and futures:
                self._executor.cancel(futures)
            else:
                for future in futures:
                    future.cancel()

"""The commands that take a study."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import vectorised
from ._checks import PathLike, path, text, thread_count, whole
from ._executor import Executor, TaskQueue
from ._record import Table
from ._report import Report
from ._results import Convergence, Explanation, Fit, Paths, Price, Verdict
from ._source import Study, draft, source
from ._warnings import WarningDetail, warn

Payoff = Callable[..., ArrayLike]
Changes = Mapping[str, Any]


def examples() -> dict[str, str]:
    """The names of the built-in studies, each with a line on what it shows."""
    return dict(_native.examples())


def example(name: str) -> str:
    """A built-in study as commented TOML, to run or to start from."""
    return _native.example(text("the example", name))


def run(
    study: Study,
    *,
    set: Changes | None = None,
    payoff: Payoff | None = None,
    with_states: bool = False,
    threads: int | None = None,
    checkpoint: PathLike | None = None,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Report[Price]:
    """Prices a study's option by each of its methods.

    Args:
        study: A path, a dict, TOML or JSON text, the name of a built-in example, or a report.
        set: Keys to change first, such as `{"sampling.points": 4096}`. `None` removes a key.
        payoff: Takes the place of the option, but for its maturity and fixings. It maps an array
            of prices, paths by fixings, to each path's payment before discounting.
        with_states: Gives the payoff a second array: the variance, volatility or short rate.
        threads: The default is one a core.
        checkpoint: A file to save the work to, and to resume from if it exists.
        executor: A Dask client or a `concurrent.futures` executor, to do the sampling.
        in_flight: The most futures under way. The default is 64, or 4 for each thread of a Dask
            cluster if that is more.

    The last four never change a result's bits.

    Raises:
        ValueError: If the study or an argument is refused.
    """
    return _analyse(
        "run", study, set, threads, payoff, with_states, checkpoint, executor, in_flight
    )


def converge(
    study: Study,
    *,
    set: Changes | None = None,
    payoff: Payoff | None = None,
    with_states: bool = False,
    threads: int | None = None,
    checkpoint: PathLike | None = None,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Report[Convergence]:
    """Finds each method's error as the points double, and its rate. Arguments are as for `run`."""
    return _analyse(
        "converge", study, set, threads, payoff, with_states, checkpoint, executor, in_flight
    )


def explain(
    study: Study,
    *,
    set: Changes | None = None,
    payoff: Payoff | None = None,
    with_states: bool = False,
    threads: int | None = None,
) -> Report[Explanation]:
    """Finds what each coordinate drives, and the effective dimension. See `run`."""
    return _analyse("explain", study, set, threads, payoff, with_states)


def fit(study: Study, *, set: Changes | None = None, threads: int | None = None) -> Report[Fit]:
    """Tests each method's CIR rate or Heston variance at maturity against the exact law."""
    return _analyse("fit", study, set, threads)


def _analyse(
    command: str,
    study: Study,
    changes: Changes | None,
    threads: int | None,
    payoff: Payoff | None = None,
    with_states: bool = False,
    checkpoint: PathLike | None = None,
    executor: Executor | None = None,
    in_flight: int | None = None,
) -> Report[Any]:
    if with_states and payoff is None:
        raise ValueError("with_states is given, but needs a payoff")
    if in_flight is not None and executor is None:
        raise ValueError("in_flight is given, but needs an executor")
    queue = None if executor is None else TaskQueue(executor, in_flight)
    try:
        document = _native.analyse(
            command,
            draft(study, changes, *([] if payoff is None else ["option.kind=custom"])),
            None if payoff is None else (vectorised("payoff", payoff), bool(with_states)),
            None if queue is None else (queue, queue.capacity),
            None if checkpoint is None else path("checkpoint", checkpoint),
            thread_count(threads),
        )
    finally:
        if queue is not None:
            queue.cancel()
    report: Report[Any] = Report(json.loads(document))
    warn(report.warning_details)
    return report


def verify(result: Study, *, threads: int | None = None) -> Verdict:
    """Runs a result's study again, and compares every value but the timing.

    `result` is a report, its dict, its JSON, or the path of a file that holds it.
    """
    return Verdict(json.loads(_native.verify(source("the result", result), thread_count(threads))))


def paths(
    study: Study,
    count: int | None = None,
    *,
    skip: int = 0,
    method: int = 1,
    set: Changes | None = None,
    threads: int | None = None,
) -> Paths:
    """Simulates a study's paths, at time 0 and at every time step.

    Args:
        study: As for `run`, like `set` and `threads`.
        count: The default is the points of one replicate. More run on into the next replicates.
        skip: The paths to pass over first, at no cost.
        method: The method's number in the study, from 1 as in reports.
    """
    document, matrices = _native.paths(
        draft(study, set),
        whole("method", method, 1, 2**32 - 1) - 1,
        whole("skip", skip, 0, 2**50),
        None if count is None else whole("count", count),
        thread_count(threads),
    )
    about = Table(json.loads(document))
    prices, *states = (matrix.reshape(-1, len(about.times)) for matrix in matrices)
    details = [WarningDetail(detail.to_dict()) for detail in about.warning_details]
    warn(details)
    return Paths(
        times=np.array(about.times),
        prices=prices,
        states=states[0] if states else None,
        state_name=about.state_name,
        study=about.study,
        warnings=about.warnings,
        warning_details=details,
    )

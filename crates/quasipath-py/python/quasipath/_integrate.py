"""Integrals over the unit cube."""

import json
from collections.abc import Callable
from typing import overload

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, vectorised
from ._checks import PathLike, real, thread_count, whole
from ._points import native_set
from ._results import Integral
from ._warnings import warn

Integrand = Callable[[Floats], ArrayLike]


@overload
def integrate(
    function: Integrand,
    dimension: int,
    *,
    points: int = ...,
    replicates: int = ...,
    seed: int = ...,
    confidence: float = ...,
    baseline_paths: int = ...,
    tolerance: float | None = ...,
    max_evaluations: int = ...,
    point_set: str | None = ...,
    randomize: str | None = ...,
    generator: int | None = ...,
    file: PathLike | None = ...,
    outputs: None = ...,
    threads: int | None = ...,
) -> Integral: ...
@overload
def integrate(
    function: Integrand,
    dimension: int,
    *,
    points: int = ...,
    replicates: int = ...,
    seed: int = ...,
    confidence: float = ...,
    baseline_paths: int = ...,
    tolerance: float | None = ...,
    max_evaluations: int = ...,
    point_set: str | None = ...,
    randomize: str | None = ...,
    generator: int | None = ...,
    file: PathLike | None = ...,
    outputs: int,
    threads: int | None = ...,
) -> list[Integral]: ...
def integrate(
    function: Integrand,
    dimension: int,
    *,
    points: int = 16384,
    replicates: int = 32,
    seed: int = 0,
    confidence: float = 0.95,
    baseline_paths: int = 262144,
    tolerance: float | None = None,
    max_evaluations: int = 2**30,
    point_set: str | None = None,
    randomize: str | None = None,
    generator: int | None = None,
    file: PathLike | None = None,
    outputs: int | None = None,
    threads: int | None = None,
) -> Integral | list[Integral]:
    """Integrates a vectorised function over the open unit cube.

    Args:
        function: Maps an array of shape `(n, dimension)` to one of shape `(n,)`.
        points: The points of a replicate.
        replicates: The independent randomisations, which give the interval.
        confidence: The level of every interval.
        baseline_paths: Points of plain Monte Carlo, for the variance reduction factor. 0 turns
            it off.
        tolerance: Makes the run grow until the interval's half-width is at most this, or until
            points times replicates would pass `max_evaluations`.
        point_set: As for `quasipath.points`, like `seed`, `randomize`, `generator` and `file`.
        outputs: If given, the function returns shape `(n, outputs)`, and the result is a list.
        threads: The default is 1, since calls of the function never overlap.
    """
    points = whole("points", points, 1)
    if outputs is not None:
        outputs = whole("outputs", outputs, 1, 2**17)
    sampling = {
        "points": points,
        "replicates": whole("replicates", replicates),
        "seed": whole("seed", seed),
        "confidence": real("confidence", confidence),
        "baseline_paths": whole("baseline_paths", baseline_paths),
        "tolerance": None if tolerance is None else real("tolerance", tolerance),
        "max_evaluations": whole("max_evaluations", max_evaluations),
    }
    document = _native.integrate(
        vectorised("integrand", function, outputs),
        outputs or 1,
        native_set(dimension, ("points", points), point_set, randomize, generator, file),
        sampling,
        thread_count(threads) or 1,
    )
    integrals = [Integral(fields) for fields in json.loads(document)]
    details = (detail for integral in integrals for detail in integral.warning_details)
    warn({detail.message: detail for detail in details}.values())
    return integrals[0] if outputs is None else integrals

"""Arrays on their way to the compiled module."""

import contextlib
import contextvars
import numbers
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._checks import refusal

Floats = NDArray[np.float64]


def floats(name: str, value: object) -> Floats:
    """`value` as aligned float64. It refuses what NumPy would convert with a silent loss."""
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name} has masked values, but must be real numbers throughout")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: {error}") from None
    holds_reals = array.dtype.kind in "biuf" or (
        array.dtype.kind == "O" and all(isinstance(item, numbers.Real) for item in array.flat)
    )
    if holds_reals:
        with contextlib.suppress(OverflowError):
            return array.astype(np.float64, copy=not array.flags.aligned)
    raise refusal(name, value, "real numbers that float64 can hold")


def vectorised(
    role: str, function: Callable[..., ArrayLike], outputs: int | None = None
) -> Callable[..., Floats]:
    """Wraps a user's function, so that it returns a matrix with a row for each row it is given."""
    if not callable(function):
        raise refusal(f"the {role}", function, "a function")
    # It runs on other threads, which would otherwise miss such settings as `numpy.errstate`.
    context = contextvars.copy_context()
    name, columns = f"what the {role} returned", () if outputs is None else (outputs,)

    def call(*arrays: Floats) -> Floats:
        given = arrays[0].shape
        values = floats(name, context.run(function, *arrays))
        if values.shape != (wanted := (given[0], *columns)):
            raise ValueError(
                f"the {role} returned shape {values.shape} for an array of shape {given}, but "
                f"must return shape {wanted}: a result for each row"
            )
        return values.reshape(given[0], -1)

    return call

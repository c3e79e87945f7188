"""Checks that turn an argument into the plain type that the compiled module takes."""

import contextlib
import numbers
import os
import reprlib
import sys

PathLike = str | os.PathLike[str]

_MAX_THREADS = 1024


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional package, which whoever holds one has imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def refusal(name: str, value: object, allowed: str) -> ValueError:
    return ValueError(f"{name} is {reprlib.repr(value)}, but must be {allowed}")


def whole(name: str, value: object, low: int = 0, high: int = 2**64 - 1) -> int:
    """A whole number within bounds. One such as `1e6` counts."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        if low <= int(value) <= high:
            return int(value)
    elif isinstance(value, float) and value.is_integer() and low <= value <= high:
        return int(value)
    raise refusal(name, value, f"a whole number from {low} to {high}")


def real(name: str, value: object) -> float:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        with contextlib.suppress(OverflowError):
            return float(value)
    raise refusal(name, value, "a number that float64 can hold")


def text(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    raise refusal(name, value, "a string")


def path(name: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    raise refusal(name, value, "a path")


def thread_count(threads: object) -> int | None:
    return None if threads is None else whole("threads", threads, 1, _MAX_THREADS)

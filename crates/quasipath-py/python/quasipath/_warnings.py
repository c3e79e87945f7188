"""Reasons to doubt a result, as records and as Python's warnings."""

import sys
import warnings
from collections.abc import Iterable

from ._record import Record


class WarningDetail(Record):
    """A warning with its `code`, which is the same in every release. Its `message` may improve.

    `key` is the key or the argument to look at, if there is one. `method` counts from 1, and is
    `None` if the warning concerns the whole study.
    """

    code: str
    key: str | None
    method: int | None
    message: str


class QuasipathWarning(UserWarning):
    """A reason to doubt a result, or a key that was ignored.

    `code` and `key` are those of its `WarningDetail`.
    """

    code: str | None
    key: str | None

    def __init__(self, *args: object, code: str | None = None, key: str | None = None) -> None:
        super().__init__(*args)
        self.code, self.key = code, key


def warn(details: Iterable[WarningDetail]) -> None:
    """Issues each warning at the line that called into the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for detail in details:
        warning = QuasipathWarning(detail.message, code=detail.code, key=detail.key)
        warnings.warn(warning, stacklevel=level)


def warn_if_unbalanced(key: str, message: str | None) -> None:
    """Issues a point set's doubt about the argument `key`, its number of points."""
    if message is not None:
        fields = {"code": "unbalanced-points", "key": key, "method": None, "message": message}
        warn([WarningDetail(fields)])

"""Prices with no simulation: of a study as it stands, or over arrays of strikes and maturities."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, floats
from ._checks import thread_count
from ._plain import Converter
from ._report import Report
from ._results import Reference
from ._source import Study, draft
from ._warnings import WarningDetail, warn


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface:
    """Reference prices, in the shape that the strikes and the maturities broadcast to.

    `error` bounds the error of each, and `engine` names how it was found.
    """

    reference: Floats
    error: Floats
    engine: NDArray[np.object_] = field(repr=False)
    warnings: list[str]
    warning_details: list[WarningDetail] = field(repr=False)
    _implied: tuple[Floats, Floats] | None = field(repr=False)

    @property
    def implied_volatility(self) -> Floats:
        """The Black-Scholes volatility that gives each price of a European option.

        It is NaN, with a warning, where a price is too near its intrinsic value or its ceiling to
        tell one.
        """
        volatility = self._implied_or_refusal()[0]
        if missing := np.count_nonzero(np.isnan(volatility)):
            message = (
                f"{missing} of {volatility.size} prices have no implied volatility, and get NaN: "
                "each is within ten times its error of its intrinsic value or of its ceiling"
            )
            code = "no-implied-volatility"
            warn([WarningDetail({"code": code, "key": None, "method": None, "message": message})])
        return volatility

    @property
    def implied_volatility_error(self) -> Floats:
        """A bound on the error of each implied volatility."""
        return self._implied_or_refusal()[1]

    def _implied_or_refusal(self) -> tuple[Floats, Floats]:
        if self._implied is None:
            raise ValueError('implied volatilities need option.kind = "european", with no barrier')
        return self._implied


@overload
def reference(
    study: Study,
    strikes: None = None,
    maturities: None = None,
    *,
    set: Mapping[str, Any] | None = None,
    threads: int | None = None,
) -> Report[Reference]: ...
@overload
def reference(
    study: Study,
    strikes: object = None,
    maturities: object = None,
    *,
    set: Mapping[str, Any] | None = None,
    threads: int | None = None,
) -> Surface: ...
def reference(
    study: Study,
    strikes: object = None,
    maturities: object = None,
    *,
    set: Mapping[str, Any] | None = None,
    threads: int | None = None,
) -> Report[Reference] | Surface:
    """Prices a study's option with no simulation, to `sampling.tolerance`, and bounds the error.

    Args:
        study: As for `run`, like `set` and `threads`.
        strikes: An array that takes the place of the option's strike.
        maturities: The same for its maturity, in years or as dates. It broadcasts with `strikes`.

    Returns:
        A `Surface` of arrays if either is given, and else the command's report.

    Raises:
        ValueError: If the study is refused, or no engine takes its option. `run` prices any.
    """
    if strikes is None and maturities is None:
        document = _native.analyse(
            "reference", draft(study, set), None, None, None, thread_count(threads)
        )
        report: Report[Reference] = Report(json.loads(document))
        warn(report.warning_details)
        return report

    times, dates = (None, None) if maturities is None else _maturities(maturities)
    given = [None if strikes is None else floats("strikes", strikes), times]
    shape = _shape([array for array in given if array is not None])
    flat = [None if array is None else np.full(shape, array).ravel() for array in given]
    # The study may leave its maturity out, and the reader needs one.
    placeholder = [] if times is None else ["option.maturity=1"]
    matrix, engines, details_json, has_implied = _native.surface(
        draft(study, set, *placeholder),
        math.prod(shape),
        flat[0],
        flat[1],
        dates,
        thread_count(threads),
    )
    details = [WarningDetail(detail) for detail in json.loads(details_json)]
    warn(details)
    rows = matrix.reshape(4, *shape)
    return Surface(
        reference=rows[0, ...],
        error=rows[1, ...],
        engine=np.array(engines, object).reshape(shape),
        warnings=[detail.message for detail in details],
        warning_details=details,
        _implied=(rows[2, ...], rows[3, ...]) if has_implied else None,
    )


def _maturities(given: object) -> tuple[Floats, list[str] | None]:
    """Years; or dates as text, and the index of each maturity among them."""
    if getattr(given, "dtype", None) == np.float64:
        return floats("maturities", given), None
    plain = Converter().plain("maturities", given)
    try:
        texts = np.array(plain)
    except ValueError as error:
        raise ValueError(f"maturities is not an array: {error}") from None
    if texts.dtype.kind != "U":
        return floats("maturities", plain), None
    dates, indices = np.unique(texts, return_inverse=True)
    return indices.reshape(texts.shape).astype(float), dates.tolist()


def _shape(arrays: list[Floats]) -> tuple[int, ...]:
    try:
        return np.broadcast(*arrays).shape
    except ValueError:
        raise ValueError(
            f"strikes has shape {arrays[0].shape} and maturities {arrays[1].shape}, but they must "
            "broadcast; for every strike at every maturity, give maturities[:, None]"
        ) from None

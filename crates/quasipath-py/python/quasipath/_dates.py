"""The dates of Python, NumPy and pandas, as the ISO text that a study takes."""

import datetime
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._checks import is_instance

_DATES = (datetime.date, np.datetime64)


def _missing(key: str) -> ValueError:
    return ValueError(f"{key} has a missing date (NaT), but every date must be given")


def refuse_duration(key: str, value: object) -> ValueError:
    return ValueError(
        f"{key} is a duration, {reprlib.repr(value)}, but must be a date or a real number of years"
    )


def iso_date(key: str, value: datetime.date) -> str:
    """The calendar date in the value's own time zone, without the time of day."""
    # The NaT of pandas is a `datetime` too.
    if value != value:
        raise _missing(key)
    return f"{value.year:04}-{value.month:02}-{value.day:02}"


def iso_dates(key: str, array: NDArray[np.datetime64]) -> Any:
    """The day on which each value falls, or on which its week, month or year starts."""
    if np.ma.is_masked(array) or np.isnat(array).any():
        raise _missing(key)
    # NumPy would misread bytes in the other order.
    native = np.asarray(array, array.dtype.newbyteorder("="))
    return np.datetime_as_string(native, unit="D").tolist()


def is_numbers_by_date(value: Any) -> bool:
    """Whether it is a pandas Series with dates in its index, and none among its values."""
    if not is_instance(value, "pandas", "Series") or value.empty:
        return False
    return all(isinstance(label, _DATES) for label in value.index) and not any(
        isinstance(item, _DATES) for item in value
    )


def past_prices(key: str, series: Any) -> Any:
    """The leading values of a Series of fixings. Those still to come are NaN."""
    is_missing = series.isna().to_numpy()
    count = int(is_missing.argmax()) if is_missing.any() else len(series)
    if not is_missing[count:].all():
        raise ValueError(
            f"{key} has no price for {str(series.index[count])[:10]}, but has a later one; "
            "only the fixings still to come may be NaN"
        )
    return series.iloc[:count]

"""The values of a study, as the plain ones that JSON can hold."""

import datetime
import decimal
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._checks import refusal
from ._dates import is_numbers_by_date, iso_date, iso_dates, past_prices, refuse_duration

_MARKET_CURVES = ("rate", "dividend", "forwards")


class Converter:
    """Turns a study's values into dicts, lists, strings and numbers.

    With `dated_fixings`, a Series of fixings by date holds their prices. Otherwise it holds their
    times, unless some are NaN. `met_fixings_by_date` tells whether there was such a Series.
    """

    def __init__(self, *, dated_fixings: bool = True) -> None:
        self._dated_fixings = dated_fixings
        self.met_fixings_by_date = False

    def plain(self, key: str, value: object) -> object:
        """`key` is the value's place in the study, such as "option.fixings"."""
        if value is None or isinstance(value, str | int | float):
            return value
        if isinstance(value, Mapping):
            prefix = f"{key}." if key else ""
            return {name: self.plain(f"{prefix}{name}", item) for name, item in value.items()}
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, decimal.Decimal):
            return str(value)
        if isinstance(value, datetime.date):
            return iso_date(key, value)
        if isinstance(value, datetime.timedelta):
            raise refuse_duration(key, value)
        if is_numbers_by_date(value) and (table := self._table_by_date(key, value)):
            return {name: self._array(key, column) for name, column in table.items()}
        if hasattr(value, "__array__"):
            return self._array(key, value)
        if isinstance(value, numbers.Real):
            return float(value)
        if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
            return [self.plain(key, item) for item in value]
        raise _unfit(key, value)

    def _table_by_date(self, key: str, series: Any) -> dict[str, object] | None:
        """The columns that a Series of numbers by date stands for, if its key takes dates."""
        table, _, name = key.lower().replace(" ", "").rpartition(".")
        if table == "model" or name in _MARKET_CURVES:
            return {"times": series.index, "values": series}
        if name == "fixings":
            self.met_fixings_by_date = True
            if self._dated_fixings or series.hasnans:
                return {"times": series.index, "prices": past_prices(key, series)}
        return None

    def _array(self, key: str, value: object) -> object:
        array = np.asanyarray(value)
        match array.dtype.kind:
            case "f":
                return array.astype(float).tolist()
            case "b" | "i" | "u" | "U":
                return array.tolist()
            case "O":
                return self.plain(key, array.tolist())
            case "M":
                return iso_dates(key, array)
            case "m":
                raise refuse_duration(key, value)
        raise _unfit(key, value)


def _unfit(key: str, value: object) -> ValueError:
    return refusal(key, value, "a real number, a date, a string, a list or a dict")

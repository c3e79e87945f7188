"""The forms that a study may take, each turned into text or the name of a file."""

import decimal
import json
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._checks import PathLike, refusal, text

Study = PathLike | bytes | Mapping[str, Any]


def _plain(value: object) -> object:
    """What JSON can hold in the place of a value that it cannot."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, decimal.Decimal):
        return str(value)
    # NumPy's dates and durations would come out as counts of nanoseconds.
    if hasattr(value, "__array__"):
        if (array := np.asanyarray(value)).dtype.kind in "biufUO":
            return (array.astype(float) if array.dtype.kind == "f" else array).tolist()
    elif isinstance(value, numbers.Real):
        return float(value)
    elif isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return list(value)
    raise refusal("a value of the study", value, "a real number, a string, a list or a dict")


def _json(value: object) -> str:
    try:
        return json.dumps(value, default=_plain, ensure_ascii=False)
    except (TypeError, OverflowError, RecursionError) as error:
        raise ValueError(f"the study cannot be written as JSON: {error}") from None


def _toml(value: object) -> str:
    """A value as `--set` takes it. Only tables are spelt otherwise than in JSON."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_json(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return _json(value)


def source(name: str, value: object) -> bytes | str:
    """Content as bytes, or the name of a file as a string."""
    if isinstance(value, Mapping):
        return _json(value).encode()
    if isinstance(value, bytes):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, str):
        is_text = not value.strip() or "\n" in value or value.lstrip("\ufeff \t").startswith("{")
        return value.encode() if is_text and not os.path.exists(value) else value
    raise refusal(name, value, "a path, a dict, or TOML or JSON text")


def draft(study: Study, changes: Mapping[str, Any] | None, *more: str) -> _native.Draft:
    content = source("the study", study)
    if isinstance(study, str) and isinstance(content, str):
        looks_like_path = os.path.basename(study) != study or "." in study
        if study in dict(_native.examples()) or not (looks_like_path or os.path.isfile(study)):
            content = _native.example(study).encode()
    if changes is not None and not isinstance(changes, Mapping):
        raise refusal("set", changes, 'a dict such as {"sampling.points": 4096}')
    assignments = [f"{text('a key of set', k)}={_toml(v)}" for k, v in (changes or {}).items()]
    return _native.Draft(content, [*assignments, *more])

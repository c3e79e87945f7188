"""The forms that a study may take, each turned into text or the name of a file."""

import json
import os
from collections.abc import Mapping
from typing import Any

from . import _native
from ._checks import PathLike, refusal, text
from ._plain import Converter

Study = PathLike | bytes | Mapping[str, Any]


def _plain(converter: Converter, key: str, value: object) -> object:
    try:
        return converter.plain(key, value)
    except (OverflowError, RecursionError) as error:
        raise _unwritable(error) from None


def _json(value: object) -> str:
    try:
        return json.dumps(value, ensure_ascii=False)
    except (TypeError, RecursionError) as error:
        raise _unwritable(error) from None


def _unwritable(error: Exception) -> ValueError:
    return ValueError(f"the study cannot be written as JSON: {error}")


def _toml(value: object) -> str:
    """A plain value as `--set` takes it. Only tables are spelt otherwise than in JSON."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return _json(value)


def source(name: str, value: object, converter: Converter | None = None) -> bytes | str:
    """Content as bytes, or the name of a file as a string."""
    if isinstance(value, Mapping):
        return _json(_plain(converter or Converter(), "", value)).encode()
    if isinstance(value, bytes):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, str):
        is_text = not value.strip() or "\n" in value or value.lstrip("\ufeff \t").startswith("{")
        return value.encode() if is_text and not os.path.exists(value) else value
    raise refusal(name, value, "a path, a dict, or TOML or JSON text")


def draft(study: Study, changes: Mapping[str, Any] | None, *more: str) -> _native.Draft:
    # Without a valuation date no fixing has a date, so a Series of fixings holds their times.
    by_value = Converter(dated_fixings=False)
    first = _draft(by_value, study, changes, more)
    if by_value.met_fixings_by_date and not first.is_undated():
        return _draft(Converter(), study, changes, more)
    return first


def _draft(
    converter: Converter, study: Study, changes: Mapping[str, Any] | None, more: tuple[str, ...]
) -> _native.Draft:
    content = source("the study", study, converter)
    if isinstance(study, str) and isinstance(content, str):
        looks_like_path = os.path.basename(study) != study or "." in study
        if study in dict(_native.examples()) or not (looks_like_path or os.path.isfile(study)):
            content = _native.example(study).encode()
    if changes is not None and not isinstance(changes, Mapping):
        raise refusal("set", changes, 'a dict such as {"sampling.points": 4096}')
    assignments = [
        f"{text('a key of set', key)}={_toml(_plain(converter, key, value))}"
        for key, value in (changes or {}).items()
    ]
    return _native.Draft(content, [*assignments, *more])

"""JSON objects whose keys are attributes too."""

import functools
import json
import typing
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

# A `repr` shows this many items of a list.
_SHOWN = 4


class Record(Mapping[str, Any]):
    """A read-only JSON object: `record.key` and `record["key"]` are the same.

    It holds every key of the JSON. A subclass's annotations only give types to those it knows.
    """

    def __init__(self, fields: Mapping[str, Any]) -> None:
        for key, value in fields.items():
            vars(self)[key] = _wrapped(value, self._kind(key))

    def _kind(self, key: str) -> type["Record"]:
        """The class of the objects at `key`."""
        return _kinds(type(self)).get(key, Table)

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} is read-only; to_dict() gives a copy")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        fields = ", ".join(f"{key}={_brief(value)}" for key, value in self.items())
        return f"{type(self).__name__}({fields})"

    def to_dict(self) -> dict[str, Any]:
        """A copy in plain dicts and lists, equal to the parsed JSON."""
        return {key: _plain(value) for key, value in self.items()}

    def to_json(self) -> str:
        """The JSON. Its numbers read back to the same bits."""
        return json.dumps(self.to_dict(), indent=2)


class Table(Record):
    """A record whose keys depend on the study, such as a method."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


@functools.cache
def _kinds(owner: type) -> dict[str, type[Record]]:
    """The record class that each annotation of `owner` mentions."""

    def mentioned(hint: Any) -> Iterator[type[Record]]:
        if Record in getattr(hint, "__mro__", ()):
            yield hint
        for argument in typing.get_args(hint):
            yield from mentioned(argument)

    hints = typing.get_type_hints(owner).items()
    return {key: kind for key, hint in hints for kind in mentioned(hint)}


def _wrapped(value: Any, kind: type[Record]) -> Any:
    if isinstance(value, dict):
        return kind(value)
    if isinstance(value, list):
        return [item if type(item) is float else _wrapped(item, kind) for item in value]
    return value


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [item if type(item) is float else _plain(item) for item in value]
    return value.to_dict() if isinstance(value, Record) else value


def _brief(value: object) -> str:
    if isinstance(value, list) and len(value) > _SHOWN:
        return f"[{_brief(value[0])}, ... {len(value) - 1} more]"
    return repr(value)

from collections.abc import Callable, Mapping
from typing import final

import numpy as np
from numpy.typing import NDArray

from ._executor import TaskQueue

__all__ = [
    "VERSION",
    "Draft",
    "PointSet",
    "Points",
    "analyse",
    "compute_task",
    "example",
    "examples",
    "greek_note",
    "integrate",
    "paths",
    "quantiles",
    "render",
    "surface",
    "verify",
]

_Floats = NDArray[np.float64]

VERSION: str

@final
class Draft:
    def __new__(cls, source: bytes | str, assignments: list[str]) -> Draft: ...
    def is_undated(self) -> bool: ...

@final
class PointSet:
    def __new__(
        cls,
        dimension: int,
        size: tuple[str, int],
        point_set: str | None,
        randomize: str | None,
        generator: int | None,
        file: str | None,
    ) -> PointSet: ...
    @property
    def capacity(self) -> int: ...
    def doubt(self, count: int) -> str | None: ...
    def replicate(self, seed: int, replicate: int, count: int) -> Points: ...

@final
class Points:
    def fill(self, start: int, out: _Floats) -> None: ...

def analyse(
    command: str,
    draft: Draft,
    payoff: tuple[Callable[..., _Floats], bool] | None,
    queue: tuple[TaskQueue, int] | None,
    checkpoint: str | None,
    threads: int | None,
) -> str: ...
def compute_task(task: bytes) -> bytes: ...
def example(name: str) -> str: ...
def examples() -> list[tuple[str, str]]: ...
def greek_note(name: str) -> str | None: ...
def integrate(
    callable: Callable[..., _Floats],
    outputs: int,
    points: PointSet,
    sampling: Mapping[str, float | None],
    threads: int | None,
) -> str: ...
def paths(
    draft: Draft, method: int, skip: int, count: int | None, threads: int | None
) -> tuple[str, list[_Floats]]: ...
def quantiles(
    law: str, parameters: list[_Floats], u: _Floats, upper: bool, tabulated: bool, out: _Floats
) -> None: ...
def render(command: str, document: str, format: str, threads: int | None) -> str: ...
def surface(
    draft: Draft,
    count: int,
    strikes: _Floats | None,
    maturities: _Floats | None,
    dates: list[str] | None,
    threads: int | None,
) -> tuple[_Floats, list[str], str, bool]: ...
def verify(source: bytes | str, threads: int | None) -> str: ...

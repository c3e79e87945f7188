"""The cost of one 16-date variance-gamma path, on one thread, tables included."""

from collections.abc import Iterator

import double_gamma
from harness import Row, nanoseconds, rust_timings

POINTS = 2**15


def rows() -> Iterator[Row]:
    ours = rust_timings("variance_gamma")
    scipy = nanoseconds(lambda: double_gamma.replicate(POINTS, seed=0), POINTS)
    yield Row("a `dgbs` path", "SciPy, the same pipeline", scipy, ours["dgbs"], 150)
    yield Row("a `dgbs` path", "rand_distr, plain Monte Carlo", ours["rejection"], ours["dgbs"], 5)

"""Point generation against SciPy, QMCPy, NumPy and sobol_burley, a coordinate on one thread."""

from collections.abc import Iterator

import numpy as np
import qmcpy
from harness import Row, nanoseconds, rust_timings
from scipy.stats import qmc

DIMENSION = 32
POINTS = 2**16


def rows() -> Iterator[Row]:
    """Each side makes its generator and then 2^16 points in 32 dimensions."""
    ours = rust_timings("points")
    count = DIMENSION * POINTS
    scipy = nanoseconds(lambda: qmc.Sobol(DIMENSION, rng=1).random(POINTS), count)
    net = nanoseconds(
        lambda: qmcpy.DigitalNetB2(DIMENSION, seed=1, randomize="LMS DS", order="GRAY")(POINTS),
        count,
    )
    lattice = nanoseconds(lambda: qmcpy.Lattice(DIMENSION, seed=1)(POINTS), count)
    numpy = nanoseconds(lambda: np.random.default_rng(1).random((POINTS, DIMENSION)), count)
    yield Row("Sobol', linear scramble", "SciPy", scipy, ours["lms"], 8)
    yield Row("Sobol', linear scramble", "QMCPy", net, ours["lms"], 8)
    yield Row("Sobol', linear scramble, blocks of 32", "SciPy", scipy, ours["lms narrow"])
    yield Row("Sobol', linear scramble, one array of rows", "SciPy", scipy, ours["lms rows"])
    yield Row("Sobol', Owen scramble", "sobol_burley", ours["sample_4d"], ours["owen"], 3)
    yield Row("burley", "sobol_burley", ours["sample_4d"], ours["burley"])
    yield Row("shifted lattice", "QMCPy", lattice, ours["korobov"])
    yield Row("random", "NumPy", numpy, ours["random"])
    size = "2^16 points in 64 dimensions"
    yield Row(f"lattice construction, {size}", "a second", 1e3, ours["construction"] / 1e6, 1, "ms")
    yield Row(f"Korobov search, {size}", "a second", 1e3, ours["search"] / 1e6, None, "ms")

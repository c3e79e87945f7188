"""A product of 16 coordinates beside SciPy's `qmc_quad`, and on two threads beside one, a point."""

from collections.abc import Iterator

import numpy as np
from harness import Row, nanoseconds, rust_timings
from scipy import integrate, stats

DIMENSION = 16
POINTS = 1 << 18


def rows() -> Iterator[Row]:
    ours = rust_timings("integration")

    def peer() -> object:
        return integrate.qmc_quad(
            lambda u: np.prod(0.75 + 0.5 * u, axis=0),
            np.zeros(DIMENSION),
            np.ones(DIMENSION),
            n_estimates=2,
            n_points=POINTS,
            qrng=stats.qmc.Sobol(DIMENSION, seed=1),
        )

    yield Row(
        "closure, 1 thread", "SciPy qmc_quad", nanoseconds(peer, 2 * POINTS), ours["threads 1"]
    )
    yield Row("2 replicates, 2 threads", "1 thread", ours["threads 1"], ours["threads 2"], 1.8)

"""Poisson, Bessel, noncentral chi-square and inverse Gaussian quantiles beside SciPy, a variate."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from harness import Row, nanoseconds, rust_timings
from numpy.typing import NDArray
from scipy import special, stats

LANES = 1 << 15
Column = NDArray[np.float64]


def chi2_quantile(dof: float, noncentrality: Column, u: Column) -> object:
    return stats.ncx2.ppf(u, dof, noncentrality)


def chi2_cdf(dof: float, noncentrality: Column, u: Column) -> object:
    return stats.ncx2.cdf(dof + noncentrality + 2 * u * np.sqrt(noncentrality), dof, noncentrality)


def poisson_quantile(mean: Column, u: Column) -> object:
    return stats.poisson.ppf(u, mean)


def inverse_gaussian_quantile(shape: Column, u: Column) -> object:
    return stats.invgauss.ppf(u, 1 / shape, scale=shape)


def bessel_moments(z: Column, _: Column, nu: float = -0.96) -> object:
    mean = z / 2 * special.ive(nu + 1, z) / special.ive(nu, z)
    return mean, z * z / 4 - nu * mean - mean * mean


def rows() -> Iterator[Row]:
    ours = rust_timings("mixed_quantiles")
    u, position = np.random.default_rng(1).random((2, LANES))

    def case(
        law: str,
        span: tuple[float, float],
        peer: str,
        work: Callable[[Column, Column], object],
        **targets: float | None,
    ) -> Iterator[Row]:
        low, high = span
        cost = nanoseconds(partial(work, low * (high / low) ** position, u), LANES)
        for what, target in targets.items():
            name = f"{law} {low:g} to {high:g}, {what}"
            yield Row(name, f"SciPy {peer}", cost, ours[name], target)

    for span in [(0.001, 1.0), (0.001, 30.0), (30.0, 1e4)]:
        yield from case("Poisson, mean", span, "poisson.ppf", poisson_quantile, batch=100, direct=1)
    for dof, span in [(0.08, (0.01, 100.0)), (3.0, (0.01, 100.0)), (3.0, (100.0, 1e4))]:
        law = f"chi-square {dof:g}, noncentrality"
        yield from case(law, span, "ncx2.ppf", partial(chi2_quantile, dof), batch=50, direct=1)
        yield from case(law, span, "ncx2.cdf", partial(chi2_cdf, dof), cdf=None)
    law, span = "inverse Gaussian, shape", (0.01, 10.0)
    yield from case(law, span, "invgauss.ppf", inverse_gaussian_quantile, batch=None, direct=1)
    # SciPy has no Bessel law, so its quantile of the nearest law gives the scale.
    law, span = "Bessel -0.96, z", (0.01, 100.0)
    yield from case(law, span, "poisson.ppf", poisson_quantile, batch=None, direct=None)
    yield from case(law, span, "ive", bessel_moments, moments=None)

"""The variance-gamma Asian by a double-gamma bridge, as a SciPy user would write it."""

import numpy as np
from scipy.special import betaincinv, gammaincinv
from scipy.stats import qmc

THETA, SIGMA, NU, RATE, SPOT, STRIKE, DATES = -0.1436, 0.12136, 0.3, 0.1, 100.0, 101.0, 16


def unit_gamma_bridge(u: np.ndarray) -> np.ndarray:
    """Levels of a gamma process of scale 1, from one column of uniforms a date."""
    increments = gammaincinv(1 / NU, u[:, :1])
    while (count := increments.shape[1]) < DATES:
        shape = 1 / (2 * count * NU)
        early = increments * betaincinv(shape, shape, u[:, count : 2 * count])
        increments = np.stack([early, increments - early], axis=2).reshape(len(u), -1)
    return np.cumsum(increments, axis=1)


def replicate(points: int, seed: int) -> float:
    """The price from one scramble of Sobol' points."""
    u = qmc.Sobol(2 * DATES, rng=seed).random(points)
    root = np.sqrt(THETA**2 + 2 * SIGMA**2 / NU)
    rises = (root + THETA) * unit_gamma_bridge(u[:, 0::2])
    falls = (root - THETA) * unit_gamma_bridge(u[:, 1::2])
    omega = np.log(1 - THETA * NU - SIGMA**2 * NU / 2) / NU
    times = np.arange(1, DATES + 1) / DATES
    prices = SPOT * np.exp((RATE + omega) * times + NU / 2 * (rises - falls))
    return float(np.exp(-RATE) * np.maximum(prices.mean(axis=1) - STRIKE, 0).mean())

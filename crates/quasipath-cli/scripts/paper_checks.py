"""Figures in src/reproduce/data that no paper prints, computed without quasipath.

`deviations` prints each payoff's standard deviation, from which a published price's error follows.
`bias CASE SCHEME STEPS` prints a Bégin, Bédard and Gaillardetz bias in percent, with its error.
"""

import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ive, ndtr

Array = NDArray[np.float64]
SPOT = 100.0


class Case(NamedTuple):
    v0: float
    kappa: float
    theta: float
    sigma: float
    rho: float
    maturity: float
    strike: float
    rate: float = 0.0


BEGIN = [
    Case(0.04, 0.5, 0.04, 1, -0.9, 10, 100),
    Case(0.04, 0.5, 0.04, 1, -0.9, 10, 140),
    Case(0.04, 0.5, 0.04, 1, -0.9, 10, 70),
    Case(0.04, 1, 0.04, 1, -0.999, 10, 100),
    Case(0.04, 1, 0.04, 1, -0.999, 5, 100),
    Case(0.0194, 1.0407, 0.0586, 0.5196, -0.6747, 4, 100),
]


def moment(case: Case, power: int, sign: int) -> float:
    """E (sign (S - K))+ ^ power, discounted, for a power of 1 or 2, by a Mellin integral."""
    v0, kappa, theta, sigma, rho, maturity, strike, rate = case
    step = 0.05
    z = (power + 0.5 if sign > 0 else -0.2) + 1j * step * (np.arange(400_000) + 0.5)
    b = kappa - rho * sigma * z
    d = np.sqrt(b * b - sigma**2 * (z * z - z))
    decay = np.exp(-d * maturity)
    n = d + b + (d - b) * decay
    cumulant = kappa * theta / sigma**2 * ((b - d) * maturity - 2 * np.log(n / (2 * d)))
    cumulant += v0 * (z * z - z) * (1 - decay) / n + z * (np.log(SPOT / strike) + rate * maturity)
    payoff = 1 / (z * (z - 1)) * (2 * sign / (z - 2) if power == 2 else 1)
    integral = step / np.pi * (np.exp(cumulant) * payoff).real.sum()
    return float((strike * np.exp(-rate * maturity)) ** power * integral)


def deviation(case: Case, sign: int) -> float:
    return float(np.sqrt(moment(case, 2, sign) - moment(case, 1, sign) ** 2))


def steps(case: Case, scheme: str, count: int, rng: np.random.Generator) -> Iterator[list[Array]]:
    """Each step's mean and variance of the log return, given the variance's path, at rate 0."""
    v0, kappa, theta, sigma, rho, maturity, _, _ = case
    h, dof = maturity / count, 4 * kappa * theta / sigma**2
    a, order = kappa * h / 2, dof / 2 - 1
    coth, csch2 = 1 / np.tanh(a), 1 / np.sinh(a) ** 2
    # The moments of the terms of Glasserman and Kim's (2008) expansion.
    m1, m2 = h * (coth - a * csch2) / (2 * a), (sigma * h / (2 * a)) ** 2 * (a * coth - 1)
    w1 = sigma**2 * (h / (2 * a)) ** 3 * (coth + a * csch2 - 2 * a * a * coth * csch2)
    w2 = (sigma * h / (2 * a)) ** 4 * (a * coth + a * a * csch2 - 2)
    scale, v = sigma**2 * -np.expm1(-2 * a) / (4 * kappa), np.full(1 << 20, float(v0))
    for _ in range(count):
        after = scale * rng.noncentral_chisquare(dof, v * np.exp(-2 * a) / scale)
        z = np.maximum(2 * kappa * np.sqrt(v * after) / (sigma**2 * np.sinh(a)), 1e-100)
        eta = z / 2 * ive(order + 1, z) / ive(order, z)
        shape = dof / 2 + 2 * eta
        mean = (v + after) * m1 + shape * m2
        spread = (v + after) * w1 + shape * w2 + m2**2 * (z * z - 4 * eta * (order + eta))
        if scheme == "gamma-approximation":
            integral = rng.gamma(mean**2 / spread, spread / mean)
        else:
            integral = rng.wald(mean, mean**3 / spread)
        drift = rho / sigma * (after - v - kappa * theta * h + kappa * integral) - integral / 2
        yield [drift, (1 - rho**2) * integral]
        v = after


def calls(case: Case, scheme: str, count: int, rng: np.random.Generator) -> Array:
    """The call's price given each path of the variance, by Black's formula."""
    drift, clock = np.sum(list(steps(case, scheme, count, rng)), axis=0)
    root = np.sqrt(np.maximum(clock, 1e-300))
    d2 = (np.log(SPOT / case.strike) + drift) / root
    return np.asarray(SPOT * np.exp(drift + clock / 2) * ndtr(d2 + root) - case.strike * ndtr(d2))


def print_bias(case: Case, scheme: str, count: int, rng: np.random.Generator) -> None:
    sample = np.concatenate([calls(case, scheme, count, rng) for _ in range(max(16 // count, 1))])
    percent = 100 * (sample / moment(case, 1, 1) - 1)
    print(f"{percent.mean():.3f},{percent.std() / np.sqrt(percent.size):.3f}")


def print_deviations(rng: np.random.Generator) -> None:
    for number, case in enumerate(BEGIN, 1):
        years = steps(case, "inverse-gaussian", int(case.maturity), rng)
        logs = np.cumsum([rng.normal(drift, np.sqrt(clock)) for drift, clock in years], axis=0)
        asian = np.maximum(SPOT * np.exp(logs).mean(axis=0) - case.strike, 0).std()
        print(f"begin,{number},{deviation(case, 1):.3g},{asian:.3g}")
    options = [(-1, k) for k in range(70, 101, 5)] + [(1, k) for k in range(100, 131, 5)]
    for sigma in 0.4, 0.6, 0.8, 2.0:
        for sign, strike in options:
            # Scott's risk premium, -0.5, is taken into kappa and theta.
            case = Case(0.04, 1.5, 0.08 / 1.5, sigma, -0.9, 91 / 365, strike, 0.03)
            right = "call" if sign > 0 else "put"
            print(f"scott,{sigma},{right},{strike},{deviation(case, sign):.3g}")


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    if sys.argv[1:] == ["deviations"]:
        print_deviations(generator)
    elif len(sys.argv) == 5 and sys.argv[1] == "bias":
        print_bias(BEGIN[int(sys.argv[2]) - 1], sys.argv[3], int(sys.argv[4]), generator)
    else:
        sys.exit(__doc__)

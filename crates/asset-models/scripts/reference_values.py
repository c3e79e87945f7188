"""Prints the table `tests/reference/independent.txt`, by methods that share nothing with the crate.

Heston and OUSV: the Riccati equations by Runge-Kutta, inverted along a ray by Gauss quadrature.
Variance gamma: one date by a gamma mixture of Black prices in mpmath, several along a ray.
"""

from collections.abc import Sequence

import mpmath as mp
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Vector = NDArray[np.complex128]
Numbers = Sequence[float]
DAY = 1 / 365

# Model, parameters, maturity, dates, strike, and the ray's angle from the vertical.
CASES: list[tuple[str, Numbers, float, int, float, float]] = [
    ("heston", [0.09, 1, 0.09, 1, -0.3, 0], 1, 12, 0.97, 0),
    ("heston", [0.04, 0.5, 0.04, 1, -0.9, 0], 10, 10, 1, -0.3),
    ("heston", [0.04, 0.5, 0.04, 1, -0.9, 0], 30, 3, 0.001, -0.3),
    ("heston", [0.04, 0.5, 0.04, 2, 0.9, 0], 30, 3, 500, 0.3),
    ("heston", [0.04, 2, 0.04, 0.5, -0.7, 0], DAY, 4, 1.01, 0),
    ("heston", [0.04, 1, 0.04, 1, -1, 0], 1, 1, 0.9, -0.4),
    ("heston", [0.04, 1, 0.04, 1, 1, 0], 1, 5, 1.1, 0.4),
    ("heston", [0.04, 0.5, 0.04, 1, 1, 0], 2, 1, 1.2, 0.4),
    ("heston", [0.04, 0, 0.04, 0.4, -0.5, 0], 2, 4, 1, 0),
    ("heston", [0, 2, 0.09, 0.5, -0.5, 0], 1, 4, 1, 0),
    ("heston", [0.04, 1, 0.04, 0.6, 0.5, -1.5], 5, 4, 1.3, 0),
    ("heston", [0.04, 1, 0.09, 1e-8, -0.7, -1], 2, 3, 1.1, 0),
    ("heston", [0.04, 1, 0.09, 1e-15, -0.7, -2], 2, 3, 1.1, 0),
    ("heston", [0.04, 1, 0.09, 0, -0.7, 0], 2, 3, 1.1, 0),
    ("ousv", [0.2, 4, 0.2, 0.1, -0.7], 1, 12, 0.95, 0),
    ("ousv", [0.3, 1, 0.1, 0.5, -0.5], 2, 4, 1.2, 0),
    ("ousv", [-0.2, 0.5, 0.3, 0.4, 0.8], 30, 3, 40, 0),
    ("ousv", [0.2, 0, 0.3, 0.3, -1], 1, 3, 0.9, -0.4),
    ("ousv", [0.2, 2, 0.3, 0.3, 1], 1, 1, 1.1, 0.4),
    ("ousv", [0, 3, 0.2, 0.3, -0.6], DAY, 2, 1, 0),
    ("ousv", [0.3, 0, 0.1, 1e-8, -0.6], 2, 2, 1, 0),
    ("ousv", [0.3, 2, 0.1, 0, -0.6], 2, 2, 1, 0),
    ("variance-gamma", [-0.1436, 0.12136, 0.3], 1, 16, 0.96, -0.5),
    ("variance-gamma", [-0.1436, 0.12136, 0.3], DAY, 5, 1.002, 0.5),
    ("variance-gamma", [0.2, 0, 0.5], 1, 3, 1.1, 0.5),
    ("variance-gamma", [-0.1436, 0.12136, 0.3], DAY, 1, 1, 0),
    ("variance-gamma", [-0.3, 0.2, 20], DAY, 1, 0.99, 0),
    ("variance-gamma", [0.1, 0.3, 0.001], 30, 1, 25, 0),
]


def slopes(_: float, flat: Vector, kind: str, parameters: Numbers, z: Vector) -> Vector:
    """The rates of change of the cumulant's coefficients of 1, the state and its square."""
    _, kappa, theta, vol, rho, *premium = parameters
    linear, square = flat.reshape(3, -1)[1:]
    q, b = z * (z - 1) / 2, kappa + sum(premium) - rho * vol * z
    if kind == "heston":
        rates = [kappa * theta * linear, q - b * linear + vol**2 * linear**2 / 2, 0 * z]
    else:
        rates = [
            kappa * theta * linear + vol**2 * (linear**2 / 2 + square),
            2 * kappa * theta * square - (b - 2 * vol**2 * square) * linear,
            q - 2 * b * square + 2 * vol**2 * square**2,
        ]
    return np.concatenate(rates)


def cumulant(kind: str, parameters: Numbers, maturity: float, dates: int, z: Vector) -> Vector:
    """ln E exp(z Y) for the logarithm Y of the geometric average."""
    h, weighted = maturity / dates, [z * (i + 1) / dates for i in range(dates)]
    if kind == "variance-gamma":
        theta, sigma, nu = parameters
        omega = np.log1p(-(theta + sigma**2 / 2) * nu)
        logs = [omega * w - np.log(1 - (theta + sigma**2 * w / 2) * w * nu) for w in weighted]
        return np.asarray(np.sum(logs, axis=0) * h / nu)
    flat = np.zeros(3 * len(z), complex)
    for w in weighted:
        options = {"method": "DOP853", "rtol": 3e-14, "atol": 1e-16, "t_eval": [h]}
        flat = solve_ivp(slopes, (0, h), flat, args=(kind, parameters, w), **options).y[:, -1]
    return np.asarray(np.polyval(flat.reshape(3, -1)[::-1], parameters[0]))


def along_ray(
    kind: str, parameters: Numbers, maturity: float, dates: int, strike: float, tilt: float
) -> tuple[float, float]:
    """The call and the probability of ending above the strike."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    direction = 1j * np.exp(-1j * tilt)
    capped, digital, low, high = 0.0, 0.0, 0.0, 0.5
    while high < 1e7:
        z = 0.5 + direction * (low + (high - low) * (nodes + 1) / 2)
        exponent = cumulant(kind, parameters, maturity, dates, z) - z * np.log(strike)
        terms = np.exp(exponent) / z * direction * weights * (high - low) / (2 * np.pi)
        capped += strike * np.sum(terms / (1 - z)).imag
        digital += np.sum(terms).imag
        if exponent[-1].real < -36:
            mean = np.exp(cumulant(kind, parameters, maturity, dates, np.ones(1, complex))[0].real)
            return float(mean - capped), float(digital)
        low, high = high, 1.6 * high
    raise ArithmeticError("the transform does not decay along this ray")


def gamma_mixture(parameters: Numbers, maturity: float, strike: float) -> tuple[float, float]:
    """The same for variance gamma at one date, as an integral over the clock's logarithm."""
    theta, sigma, nu = map(mp.mpf, parameters)
    shape = maturity / nu
    shift = shape * mp.log1p(-(theta + sigma**2 / 2) * nu)

    def normal(d: mp.mpf) -> mp.mpf:
        return mp.ncdf(max(min(d, 100), -100))

    def values(t: mp.mpf) -> mp.mpc:
        clock = nu * mp.exp(t)
        mean, spread = shift + theta * clock, sigma * mp.sqrt(clock)
        d = (mean - mp.log(strike)) / spread
        call = mp.exp(mean + spread**2 / 2) * normal(d + spread) - strike * normal(d)
        return mp.exp(shape * t - mp.exp(t) - mp.loggamma(shape)) * mp.mpc(call, normal(d))

    if shape > 100:
        cuts = [mp.log(shape) + i / mp.sqrt(shape) for i in range(-20, 21, 4)]
    else:
        cuts = [-60 / shape - 60, -10 / shape - 50, -1 / shape - 45, *range(-40, 10, 2)]
    total = mp.quad(values, cuts)
    return float(total.real), float(total.imag)


def main() -> None:
    mp.mp.dps = 25
    print("# From scripts/reference_values.py: model, parameters, maturity, dates, strike,")
    print("# then the geometric-average call and the probability of ending above the strike.")
    for kind, parameters, maturity, dates, strike, tilt in CASES:
        if kind == "variance-gamma" and dates == 1:
            call, digital = gamma_mixture(parameters, maturity, strike)
        else:
            call, digital = along_ray(kind, parameters, maturity, dates, strike, tilt)
        print(kind, *parameters, maturity, dates, strike, f"{call:.15f} {digital:.15f}")


if __name__ == "__main__":
    main()

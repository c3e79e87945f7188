"""Prints wings.jsonl of the suite: seeded random studies from one day to 30 years, out to prices
of 1e-10 of the spot, with their prices, deltas and gammas. It needs SciPy, and takes a seed.

Black-Scholes is in closed form, and variance gamma its mixture over the gamma clock. Heston and
OUSV are Fourier integrals along a line near the saddle point, which keeps small prices accurate.
"""

import json
import math
import random
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, log_ndtr, ndtr

Model = dict[str, Any]
Complexes = NDArray[np.complex128]
draw = random.Random(int(sys.argv[1]) if len(sys.argv) > 1 else 13)


def uniform(low: float, high: float) -> float:
    return float(f"{draw.uniform(low, high):.3g}")


def panels(edges: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The nodes and weights of a Gauss-Legendre rule between each two edges."""
    roots, weights = np.polynomial.legendre.leggauss(16)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + roots)).ravel(), (half * weights).ravel()


# Each pricer gives, for a forward of 1 and the log strike k, the chance of ending on the side
# `sign`, the mean price there, and the density of the log price at k with its derivative.


def lognormal(k: float, sign: int, mean: Any, variance: Any, weights: Any) -> list[float]:
    spread = np.sqrt(variance)
    d = (mean - k) / spread
    density = np.exp(-np.minimum(d * d, 1e4) / 2) / (spread * math.sqrt(2 * math.pi))
    asset = np.exp(mean + variance / 2 + log_ndtr(sign * (d + spread)))
    parts = [ndtr(sign * d), asset, density, density * d / spread]
    return [float(np.sum(weights * part)) for part in parts]


def variance_gamma(model: Model, years: float, k: float, sign: int) -> list[float]:
    theta, sigma, nu = model["theta"], model["sigma"], model["nu"]
    shape, drift = years / nu, years / nu * math.log(1 - (theta + sigma**2 / 2) * nu)
    logs, weights = panels(np.linspace(-70, math.log(nu * (4 * shape + 120)), 3000))
    clock = np.exp(logs)
    weights = weights * np.exp(shape * (logs - math.log(nu)) - clock / nu - gammaln(shape))
    parts = lognormal(k, sign, drift + theta * clock, sigma**2 * clock, weights)
    # With a clock below e^-70 the price has not moved.
    still = math.exp(shape * (-70 - math.log(nu)) - gammaln(shape + 1)) * (sign * (drift - k) > 0)
    return [parts[0] + still, parts[1] + still * math.exp(drift), *parts[2:]]


def cumulant(model: Model, years: float, z: Complexes) -> Complexes:
    """Along a path of z. OUSV is a Heston model times a correction (Lord and Kahl, 2010)."""
    is_heston = model["kind"] == "heston"
    kappa, theta, rho = model["kappa"], model["theta"], model["rho"]
    reversion, noise = (kappa, model["sigma"]) if is_heston else (2 * kappa, 2 * model["xi"])
    start, inflow = (
        (model["v0"], kappa * theta) if is_heston else (model["sigma0"] ** 2, noise**2 / 4)
    )
    b = reversion - rho * noise * z
    d = np.sqrt(b * b - noise**2 * z * (z - 1))
    ratio, decay = (b - d) / (b + d), np.exp(-d * years)
    growth = (1 - ratio * decay) / (1 - ratio)
    # The growth is positive for a real z but for the turn e^((b - d) T / 2), which is undone here.
    phase = np.unwrap(np.angle(growth) + np.imag(d) * years / 2)
    phase += -2 * math.pi * round(phase[0] / (2 * math.pi)) - np.imag(d) * years / 2
    total = inflow / noise**2 * ((b - d) * years - 2 * (np.log(abs(growth)) + 1j * phase))
    total += start * (b - d) / noise**2 * (1 - decay) / (1 - ratio * decay)
    if not is_heston:
        root, common = np.exp(-d * years / 2), 4 * kappa * theta * (b - d) / (d * noise**2)
        total += model["sigma0"] * common * (1 - root) ** 2 / (1 - ratio * decay)
        rest = 4 * root * ((d * d - 2 * b * b) / (b + d) * root + 2 * b) / (1 - ratio * decay)
        rest += b * (d * years - 4) + d * (d * years - 2)
        total += common * kappa * theta / (2 * d * d) * rest
    return np.asarray(total)


def has_moment(model: Model, years: float, a: float) -> bool:
    """Whether the Riccati equation's solution stays finite (Andersen and Piterbarg, 2007)."""
    scale = 1 if model["kind"] == "heston" else 2
    noise = scale * model["sigma" if scale == 1 else "xi"]
    b = scale * model["kappa"] - model["rho"] * noise * a
    square = b * b - noise**2 * a * (a - 1)
    d = math.sqrt(abs(square))
    if square < 0:
        return bool(years < 2 / d * math.atan2(d, -b))
    return bool(b > 0 or years < math.log((b - d) / (b + d)) / d)


def fourier(model: Model, years: float, k: float, sign: int) -> list[float]:
    def size(a: float) -> float:
        value = cumulant(model, years, np.array([a + 0j]))[0].real
        return float(value - a * k - math.log(a * (a - 1)))

    lines = [0.5 + sign * (0.5 + step) for step in np.geomspace(0.01, 1e4, 200)]
    a = min((a for a in lines if has_moment(model, 1.05 * years, a)), key=size)
    level, end = cumulant(model, years, np.array([a + 0j]))[0].real, 1.0
    while cumulant(model, years, np.array([a, a + 1j * end]))[1].real > level - 45:
        end *= 1.5
    u, weights = panels(np.append(0, end * np.linspace(0.004, 1, 1500) ** 3))
    z = a + 1j * u
    wave = weights * np.exp(cumulant(model, years, z) - z * k) / math.pi
    parts = [sign * wave / z, sign * math.exp(k) * wave / (z - 1), wave, -z * wave]
    return [float(np.sum(part.real)) for part in parts]


def random_model() -> tuple[Model, float]:
    """A model, and its rough volatility."""
    sigma, kappa, rho = uniform(0.1, 0.45), uniform(0.3, 6), uniform(-0.95, 0.3)
    other = uniform(0.1, 0.4)
    models: list[Model] = [
        {"kind": "black-scholes", "sigma": sigma},
        {
            "kind": "variance-gamma",
            "theta": uniform(-0.3, 0.1),
            "sigma": sigma,
            "nu": uniform(0.05, 0.8),
        },
        {"kind": "heston", "v0": round(sigma**2, 4), "kappa": kappa, "theta": round(other**2, 4)}
        | {"sigma": uniform(0.2, 1.5), "rho": rho},
        {"kind": "ousv", "sigma0": sigma, "kappa": kappa, "theta": other}
        | {"xi": uniform(0.05, 0.7), "rho": rho},
    ]
    return draw.choices(models, [1, 3, 3, 3])[0], sigma


def case() -> dict[str, Any]:
    (model, sigma), is_digital = random_model(), draw.random() < 0.25
    years = float(f"{math.exp(draw.uniform(math.log(1 / 365), math.log(30))):.3g}")
    rate, dividend, side = uniform(0, 0.06), uniform(0, 0.04), draw.choice([1, -1])
    forward, discount = 100 * math.exp((rate - dividend) * years), math.exp(-rate * years)
    pricers: dict[str, Callable[[Model, float, float, int], list[float]]] = {
        "black-scholes": lambda _, t, k, sign: lognormal(
            k, sign, -(sigma**2) * t / 2, sigma**2 * t, 1
        ),
        "variance-gamma": variance_gamma,
    }

    def parts(k: float) -> list[float]:
        return pricers.get(model["kind"], fourier)(model, years, k, side)

    def vanilla(k: float) -> float:
        chance, asset, *_ = parts(k)
        return side * (asset - math.exp(k) * chance)

    k = side * draw.uniform(0, 1.5) * sigma * years**0.5
    if draw.random() < 0.6:
        wanted = 10 ** draw.uniform(-10, -3) * 100 / (forward * discount)
        while abs(k) < 10 and vanilla(further := 1.08 * k + side * 1e-3) > wanted:
            k = further
    strike = float(f"{forward * math.exp(k):.6g}")
    k = math.log(strike / forward)
    chance, asset, density, slope = parts(k)
    sign = side if draw.random() < 0.75 else -side
    if sign != side:
        chance, asset = 1 - chance, 1 - asset
    if is_digital:
        values = [chance, sign * density / 100, -sign * (slope + density) / 100**2]
    else:
        price = sign * (forward * asset - strike * chance)
        values = [price, sign * asset * forward / 100, strike * density / 100**2]
    option = {
        "kind": "digital" if is_digital else "european",
        "right": "call" if sign > 0 else "put",
    }
    study = {"market": {"spot": 100, "rate": rate, "dividend": dividend}, "model": model}
    study["option"] = option | {"strike": strike, "maturity": years}
    return {"truth": [discount * value for value in values], "study": study}


if __name__ == "__main__":
    for _ in range(300):
        print(json.dumps(case(), separators=(",", ":")))

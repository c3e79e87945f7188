"""Writes high-precision values of the Poisson, Bessel, noncentral chi-square and inverse Gaussian
laws at random parameters. Its arguments are the draws a law and the seed.

    python scripts/mixed_references.py 200 1 > tests/data/mixed-random.csv

A row is `law,p1,p2,kind,probability,x`. Kinds `lower` and `upper` give P(X <= x) and P(X > x); for
a continuous law x is the quantile of the probability as printed. Kind `moments` gives the mean and
the variance. mpmath supplies the special functions, and `decimal`, which is quicker, sums the
defining series.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, setcontext
from typing import Any

import mpmath as mp

# Enough to take an upper tail of 1e-300 as one less the lower tail.
DIGITS = 360
mp.mp.dps = DIGITS
setcontext(Context(prec=DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN))


def log_uniform(low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def score() -> float:
    """A normal score: mostly within the reach of a 53-bit uniform, sometimes out to 1e-300."""
    return random.uniform(-1, 1) * random.choice([2, 8.3, 8.3, 37])


def continuous(name: str, x: float, lower: Any, density: Any) -> Iterator[str]:
    """Rounds the smaller tail at x, and moves x by one Newton step to match."""
    kind, tail, sign = ("lower", lower, 1) if lower <= 0.5 else ("upper", 1 - lower, -1)
    step = sign * (mp.mpf(float(tail)) - tail) / density
    if tail > 1e-300 and abs(step) < 1e-10 * x:
        yield f"{name},{kind},{float(tail)!r},{float(x + step)!r}"


def noncentral_chi2() -> Iterator[str]:
    dof = log_uniform(1e-3, random.choice([0.01, 4, 100, 1e5]))
    ranges = [(1e-6, 1.0), (0.1, 100.0), (0.1, 100.0), (10.0, 1e5)]
    noncentrality = log_uniform(*random.choice(ranges))
    mean = dof + noncentrality
    root = math.sqrt(mean) + score() * math.sqrt((dof / 2 + noncentrality) / mean)
    x = root * root if root > 0 else log_uniform(random.choice([1e-3, 1e-8, 1e-300]), 1)

    # The sum over k of P(N <= k) e^-y y^(a + k) / Gamma(a + k + 1), with N Poisson of mean m.
    a, m, y = (Decimal(value) / 2 for value in (dof, noncentrality, x))
    power, mass, below, total, density, k = Decimal(1), Decimal(1), Decimal(1), Decimal(1), a, 0
    while k < y or (power * below).adjusted() > total.adjusted() - DIGITS:
        k += 1
        power, mass = power * y / (a + k), mass * m / k
        below += mass
        total += power * below
        density += power * mass * (a + k)
    shape, point = mp.mpf(dof) / 2, mp.mpf(x) / 2
    unit = mp.exp(-mp.mpf(noncentrality) / 2 - point) * point**shape / mp.gamma(shape + 1)
    name = f"ncx2,{dof!r},{noncentrality!r}"
    yield from continuous(name, x, unit * mp.mpf(str(total)), unit * mp.mpf(str(density)) / x)


def inverse_gaussian() -> Iterator[str]:
    mean = log_uniform(1e-3, 1e3)
    ratio = log_uniform(*random.choice([(1e-12, 1e-3), (1e-3, 1e2), (1e-3, 1e2), (1e2, 1e12)]))
    shape, t = mean * ratio, score() * random.choice([1, 1, log_uniform(min(ratio, 1) ** 0.5, 1)])
    x = mean * math.exp(2 * math.asinh(t / (2 * math.sqrt(ratio))))
    c, d = mp.sqrt(mp.mpf(shape) * x) / mean, mp.sqrt(mp.mpf(shape) / x)
    lower = mp.ncdf(c - d) + mp.exp(2 * c * d) * mp.ncdf(-c - d)
    yield from continuous(f"invgauss,{mean!r},{shape!r}", x, lower, mp.npdf(c - d) * d / x)


def count(name: str, mode: int, ratio: Callable[[int], Decimal], moments: bool) -> Iterator[str]:
    """`ratio(n)` is the mass at n + 1 over that at n."""
    masses = {mode: Decimal(1)}
    for step in (1, -1):
        n = mode
        while n + step >= 0 and masses[n].adjusted() > -DIGITS:
            masses[n + step] = masses[n] * ratio(n) if step > 0 else masses[n] / ratio(n - 1)
            n += step
    total = sum(masses.values(), Decimal(0))
    mean = sum(n * mass for n, mass in masses.items()) / total
    variance = sum((n - mean) ** 2 * mass for n, mass in masses.items()) / total
    if moments:
        yield f"{name},moments,{float(mean)!r},{float(variance)!r}"
    last = abs(round(float(mean) + score() * math.sqrt(float(variance) + 0.3)))
    lower = sum(mass for n, mass in masses.items() if n <= last) / total
    kind, tail = ("lower", lower) if lower <= 0.5 else ("upper", 1 - lower)
    if tail > 1e-300:
        yield f"{name},{kind},{float(tail)!r},{last}"


def poisson() -> Iterator[str]:
    mean = log_uniform(*random.choice([(1e-6, 1.0), (1.0, 100.0), (1.0, 100.0), (100.0, 1e7)]))
    exact = Decimal(mean)
    yield from count(f"poisson,{mean!r},", int(mean), lambda n: exact / (n + 1), moments=False)


def bessel() -> Iterator[str]:
    nu = log_uniform(*random.choice([(1e-12, 1e-2), (1e-2, 5.0), (1.0, 1e4)])) - 1
    z = log_uniform(*random.choice([(1e-6, 1.0), (1.0, 100.0), (1.0, 100.0), (100.0, 1e5)]))
    w, a = Decimal(z) ** 2 / 4, Decimal(nu) + 1
    mode = int((math.hypot(nu, z) - nu) / 2)
    yield from count(f"bessel,{nu!r},{z!r}", mode, lambda n: w / ((n + 1) * (n + a)), moments=True)


def main() -> None:
    draws, seed = map(int, sys.argv[1:])
    random.seed(seed)
    print("law,p1,p2,kind,probability,x")
    for law in (noncentral_chi2, inverse_gaussian, poisson, bessel):
        for _ in range(draws):
            for row in law():
                print(row)


if __name__ == "__main__":
    main()

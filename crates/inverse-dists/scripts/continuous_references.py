"""Prints quantiles of the continuous laws at random parameters as CSV. Needs mpmath.

Usage: continuous_references.py [DRAWS [SEED]] > tests/data/continuous.csv

`x` is the point whose tail on `side` is `probability`, `y` is 1 - x for a beta law, and `tail` is
that tail at x once it is rounded to a double. The normal, gamma and beta laws share DRAWS rows, of
which one in four has shapes far beyond the usual. Each other law has a fifth as many draws.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal

import mpmath as mp
from draws import DIGITS, log_uniform, score

mp.mp.dps = 100

# The lower tail, the upper tail and the density, as functions of ln x or of the log odds.
Law = Callable[[mp.mpf], tuple[mp.mpf, mp.mpf, mp.mpf]]
Terms = Callable[[int], tuple[mp.mpf, mp.mpf]]


def fraction(first: mp.mpf, terms: Terms, shape: mp.mpf) -> mp.mpf:
    """b0 + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method. A small shape needs more digits."""
    value, above, below = first, first, mp.mpf(0)
    change, n, tolerance = mp.mpf(0), 0, 1e-25 * min(shape, 1)
    while True:
        n += 1
        a, b = terms(n)
        above, below = b + a / above, 1 / (b + a * below)
        previous, change = change, above * below
        value *= change
        if n % 2 == 0 and abs(change - 1) + abs(previous - 1) < tolerance:
            return value


def gamma_law(a: mp.mpf) -> Law:
    def evaluate(t: mp.mpf) -> tuple[mp.mpf, mp.mpf, mp.mpf]:
        x = mp.exp(t)
        density = mp.exp(a * t - x - mp.loggamma(a))
        if x < a + 10 + 5 * mp.sqrt(a):
            lower = density / a * mp.hyp1f1(1, a + 1, x, maxterms=10**7)  # DLMF 8.5.1
            return lower, 1 - lower, density
        upper = density / fraction(x + 1 - a, lambda n: (n * (a - n), x + 2 * n + 1 - a), a)
        return 1 - upper, upper, density

    return evaluate


def beta_fraction(a: mp.mpf, b: mp.mpf, x: mp.mpf) -> mp.mpf:
    """The denominator in DLMF 8.17.22."""

    def terms(n: int) -> tuple[mp.mpf, mp.mpf]:
        m = n // 2
        above = -(a + m) * (a + b + m) if n % 2 else m * (b - m)
        return above * x / ((a + n - 1) * (a + n)), 1

    return a * fraction(mp.mpf(1), terms, min(a, b))


def beta_law(a: mp.mpf, b: mp.mpf) -> Law:
    ln_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)

    def evaluate(t: mp.mpf) -> tuple[mp.mpf, mp.mpf, mp.mpf]:
        x, y = 1 / (1 + mp.exp(-t)), 1 / (1 + mp.exp(t))
        density = mp.exp(a * mp.log(x) + b * mp.log(y) - ln_beta)
        if x < (a + 1) / (a + b + 2):
            lower = density / beta_fraction(a, b, x)
            return lower, 1 - lower, density
        upper = density / beta_fraction(b, a, y)
        return 1 - upper, upper, density

    return evaluate


def normal_law(z: mp.mpf) -> tuple[mp.mpf, mp.mpf, mp.mpf]:
    return mp.ncdf(z), mp.ncdf(-z), mp.npdf(z)


def solve(law: Law, upper: bool, probability: float, t: mp.mpf, reach: mp.mpf) -> mp.mpf:
    """Newton's method on the tail's logarithm, which is concave, with steps of bounded length."""
    for _ in range(500):
        *tails, density = law(t)
        step = mp.log(probability / tails[upper]) * tails[upper] / density * (-1 if upper else 1)
        if abs(step) < 1e-12 * min(reach, 1):
            return t + step
        if abs(step) > reach:
            step, reach = mp.sign(step) * reach, 2 * reach
        t += step
        if abs(t) > 2000 and abs(t) > abs(t - step) and abs(t - step) > 800:
            return t
    raise ArithmeticError("no convergence")


def random_shape(rng: random.Random, lowest: int, highest: int) -> float:
    """Log-uniform between two powers of ten, with extra weight where the regimes meet."""
    low, high = rng.choice([(lowest, highest), (lowest, highest), (-1.5, 2.2)])
    return float(f"{10 ** rng.uniform(low, high):.4g}")


def solved_row(rng: random.Random, number: int) -> str:
    upper, wide = rng.random() < 0.5, number % 4 == 0
    tails = [rng.random(), rng.random(), 2 ** -rng.uniform(1, 53), 10 ** -rng.uniform(0, 300)]
    probability = rng.choice(tails)
    name = rng.choices(["normal", "gamma", "beta"], [1, 7, 12])[0]
    if name == "normal":
        x = float(solve(normal_law, upper, probability, mp.mpf(0), mp.mpf(1)))
        shapes, y, tail = ",", "", normal_law(mp.mpf(x))[upper]
    else:
        if name == "gamma":
            a = random_shape(rng, -20, 8) if wide else random_shape(rng, -3, 6)
            law, centre, size, shapes = gamma_law(mp.mpf(a)), a + 1, a, f"{a!r},"
        else:
            a, b = (random_shape(rng, *((-20, 20) if wide else (-3, 8))) for _ in range(2))
            b = rng.choice([a, b, b, b])
            a = min(a, 1e8) if b > 1e8 else a
            law, centre, size = beta_law(mp.mpf(a), mp.mpf(b)), (a + 1) / (b + 1), min(a, b)
            shapes = f"{a!r},{b!r}"
        if size < 0.01 and rng.random() < 0.7:
            # Most quantiles of a tiny shape underflow, so aim at one that does not.
            aimed = float(law(mp.log(centre) + rng.uniform(-1, 0.2) * rng.choice([8, 600]))[upper])
            probability = aimed if 1e-300 < aimed < 1 else probability
        spread = 1 / mp.sqrt(size + 1)
        t = solve(law, upper, probability, mp.log(centre) + 2 * spread, spread)
        x = float(mp.exp(t) if name == "gamma" else 1 / (1 + mp.exp(-t)))
        y = "" if name == "gamma" else repr(float(1 / (1 + mp.exp(t))))
        if x == 0 or (name == "beta" and x == 1):
            tail = (x == 0) == upper
        else:
            tail = law(mp.log(x) - (0 if name == "gamma" else mp.log1p(-mp.mpf(x))))[upper]
    side = "upper" if upper else "lower"
    return f"{name},{shapes},{side},{probability!r},{x!r},{y},{float(tail)!r}"


def row_near(name: str, x: float, lower: mp.mpf, density: mp.mpf) -> Iterator[str]:
    """Rounds the smaller tail at x, and moves x by one Newton step to match."""
    side, tail, sign = ("lower", lower, 1) if lower <= 0.5 else ("upper", 1 - lower, -1)
    step = sign * (mp.mpf(float(tail)) - tail) / density
    if tail > 1e-300 and abs(step) < 1e-10 * x:
        moved = float(x + step)
        tail_there = tail + sign * density * (mp.mpf(moved) - x)
        yield f"{name},{side},{float(tail)!r},{moved!r},,{float(tail_there)!r}"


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
    yield from row_near(name, x, unit * mp.mpf(str(total)), unit * mp.mpf(str(density)) / x)


def inverse_gaussian() -> Iterator[str]:
    mean = log_uniform(1e-3, 1e3)
    ratio = log_uniform(*random.choice([(1e-12, 1e-3), (1e-3, 1e2), (1e-3, 1e2), (1e2, 1e12)]))
    shape, t = mean * ratio, score() * random.choice([1, 1, log_uniform(min(ratio, 1) ** 0.5, 1)])
    x = mean * math.exp(2 * math.asinh(t / (2 * math.sqrt(ratio))))
    c, d = mp.sqrt(mp.mpf(shape) * x) / mean, mp.sqrt(mp.mpf(shape) / x)
    lower = mp.ncdf(c - d) + mp.exp(2 * c * d) * mp.ncdf(-c - d)
    yield from row_near(f"invgauss,{mean!r},{shape!r}", x, lower, mp.npdf(c - d) * d / x)


def main() -> None:
    draws = int(sys.argv[1]) if len(sys.argv) > 1 else 1500
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else 1
    rng = random.Random(seed)
    print("law,a,b,side,probability,x,y,tail")
    for number in range(draws):
        print(solved_row(rng, number), flush=True)
    random.seed(seed)
    with mp.workdps(DIGITS):
        for law in (noncentral_chi2, inverse_gaussian):
            for _ in range(draws // 5):
                for row in law():
                    print(row, flush=True)


if __name__ == "__main__":
    main()

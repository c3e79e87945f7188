"""Prints normal, gamma and beta quantiles at random parameters as CSV. Needs mpmath.

Usage: gamma_beta_references.py [ROWS [SEED]] > tests/data/gamma-beta-random.csv

`x` is the point whose tail on `side` is `probability`, `y` is 1 - x for a beta law, and `tail` is
that tail at x once it is rounded to a double. One row in four has shapes far beyond the usual.
"""

import random
import sys
from collections.abc import Callable

import mpmath as mp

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


def random_row(rng: random.Random, number: int) -> str:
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


def main() -> None:
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1500
    rng = random.Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    print("law,a,b,side,probability,x,y,tail")
    for number in range(rows):
        print(random_row(rng, number), flush=True)


if __name__ == "__main__":
    main()

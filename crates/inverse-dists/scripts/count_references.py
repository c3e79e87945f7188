"""Prints tails of the Poisson and Bessel laws at random parameters as CSV.

Usage: count_references.py [DRAWS [SEED]] > tests/data/counts.csv

Kinds `lower` and `upper` give P(N <= n) and P(N > n). Kind `moments` gives the mean and the
variance in the last two cells. The masses are summed at 360 digits.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal

from draws import DIGITS, log_uniform, score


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
    draws = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    random.seed(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    print("law,a,b,kind,probability,n")
    for law in (poisson, bessel):
        for _ in range(draws):
            for row in law():
                print(row)


if __name__ == "__main__":
    main()

"""Derives the coefficients in `src/count/expansion.rs`, in exact arithmetic.

A count has masses proportional to w^n / (n! Gamma(n + nu + 1)). With c (c + nu) = w,
s^2 = w / (2c + nu), e = s^2 / (2c + nu) and n + 1/2 = c + s y, Stirling's series expands the log
mass in powers of 1/s. Inverting the sum over unit cells turns the masses into a density g, and
g(y) dy = phi(z) dz is then solved for y, one power at a time.
"""

from collections import defaultdict
from fractions import Fraction
from math import factorial

ORDER = 5

# Maps the powers of (1/s, the variable, e) to a coefficient.
Series = dict[tuple[int, int, int], Fraction]


def term(value: Fraction | int, order: int = 0, degree: int = 0, e: int = 0) -> Series:
    return {(order, degree, e): Fraction(value)}


def add(*parts: Series) -> Series:
    total: Series = defaultdict(Fraction)
    for part in parts:
        for powers, value in part.items():
            total[powers] += value
    return {powers: value for powers, value in total.items() if value}


def times(a: Series, b: Series) -> Series:
    total: Series = defaultdict(Fraction)
    for (i, j, k), x in a.items():
        for (p, q, r), y in b.items():
            if i + p <= ORDER:
                total[i + p, j + q, k + r] += x * y
    return add(total)


def derivative(a: Series) -> Series:
    return {(i, j - 1, k): j * x for (i, j, k), x in a.items() if j}


def horner(coefficients: list[Series], a: Series) -> Series:
    total: Series = {}
    for coefficient in reversed(coefficients):
        total = add(times(total, a), coefficient)
    return total


def log(a: Series) -> Series:
    taylor = [term(Fraction((-1) ** (k + 1), k)) for k in range(1, ORDER + 1)]
    return horner([{}, *taylor], add(a, term(-1)))


def log_density() -> Series:
    """ln g(y) + y^2/2, up to a constant."""
    # sums[j] / s^(2j) = c^-j + (c + nu)^-j
    sums = [term(2), term(1)]
    for _ in range(ORDER + 2):
        sums.append(add(sums[-1], times(term(-1, e=1), sums[-2])))
    parts = []
    for k in range(1, ORDER + 1):
        sign = (-1) ** k
        parts.append(times(term(Fraction(-sign, (k + 1) * (k + 2)), k, k + 2), sums[k + 1]))
        parts.append(times(term(Fraction(sign, 24), k + 2, k), sums[k + 1]))
    mass = horner([term(Fraction(1, factorial(k))) for k in range(ORDER + 1)], add(*parts))

    # g = (D/2) / sinh(D/2) applied to the mass, where D = (1/s) d/dy also acts on exp(-y^2/2).
    density: Series = {}
    for weight in (Fraction(1), Fraction(-1, 24), Fraction(7, 5760)):
        density = add(density, times(term(weight), mass))
        for _ in range(2):
            mass = times(term(1, 1), add(derivative(mass), times(term(-1, degree=1), mass)))
    return log(density)


def quantile() -> Series:
    """y as a series in 1/s, z and e."""
    exponent = add(log_density(), term(Fraction(-1, 2), degree=2))
    by_degree = [
        {(i, 0, k): x for (i, j, k), x in exponent.items() if j == degree}
        for degree in range(ORDER + 3)
    ]
    y = term(1, degree=1)
    for order in range(1, ORDER + 1):
        residual = add(horner(by_degree, y), log(derivative(y)))
        # A new term t adds t' - z t, which must leave a constant.
        for degree in range(order + 2, 0, -1):
            new = {
                (i, j - 1, k): x for (i, j, k), x in residual.items() if (i, j) == (order, degree)
            }
            y = add(y, new)
            residual = add(residual, derivative(new), times(term(-1, degree=1), new))
    return y


def main() -> None:
    y = quantile()
    for order in range(1, ORDER + 1):
        rows = []
        for degree in range((order + 1) % 2, order + 2, 2):
            row = (y.get((order, degree, k), Fraction(0)) for k in range(order + 1))
            rows.append("[" + ", ".join(repr(float(x)) for x in row) + "]")
        shape = f"[[f64; {order + 1}]; {len(rows)}]"
        print(f"const TERM_{order - 1}: {shape} = [{', '.join(rows)}];")


if __name__ == "__main__":
    main()

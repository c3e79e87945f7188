"""Prints the coefficients of `elementary.rs` and `normal.rs`, lowest degree first. Needs mpmath."""

import mpmath as mp

mp.mp.dps = 80


def show(name: str, coefficients: list[mp.mpf]) -> None:
    print(f"const {name}: [f64; {len(coefficients)}] = {[float(c) for c in coefficients]};")


def mills_ratio(t: mp.mpf) -> mp.mpf:
    return mp.ncdf(-t) / mp.npdf(t)


def fit_mills(degree: int) -> tuple[list[mp.mpf], list[mp.mpf]]:
    """Fits P/Q on [0, inf), with Q(0) = 1, by iterated least squares on the relative error."""
    angles = [mp.pi * (i + mp.mpf(0.5)) / 240 for i in range(120)]
    nodes = [4 * mp.tan(angle) ** 2 for angle in angles]
    values = [mills_ratio(t) for t in nodes]
    q = [mp.binomial(degree + 1, j) / 4**j for j in range(degree + 2)]
    p: list[mp.mpf] = []
    for _ in range(5):
        rows, right = [], []
        for t, f in zip(nodes, values, strict=True):
            w = 1 / (f * mp.polyval(q[::-1], t))
            powers = [w * t**j for j in range(degree + 2)]
            rows.append(powers[:-1] + [-f * x for x in powers[1:]])
            right.append(w * f)
        solution = list(mp.qr_solve(mp.matrix(rows), mp.matrix(right))[0])
        p, q = solution[: degree + 1], [mp.mpf(1), *solution[degree + 1 :]]
    return p, q


def main() -> None:
    half = mp.log(2) / 2
    show("EXP", mp.chebyfit(lambda r: mp.hyp1f1(1, 3, r) / 2, [-half, half], 11)[::-1])
    top = (3 - 2 * mp.sqrt(2)) ** 2
    show("ATANH", mp.chebyfit(lambda z: mp.hyp2f1(1, 1.5, 2.5, z) * 2 / 3, [0, top], 7)[::-1])
    numerator, denominator = fit_mills(10)
    show("NUMERATOR", numerator)
    show("DENOMINATOR", denominator)


if __name__ == "__main__":
    main()

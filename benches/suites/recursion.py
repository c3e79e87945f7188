"""Prices by recursion, beside the NumPy recursion at the smallest grids that reach each error.

Our time includes choosing the grid and bounding the error. The peer is handed its grid.
"""

from collections.abc import Callable, Iterator

import numpy_recursion as peer
from harness import Row, nanoseconds, rust_timings

HESTON = {"v0": 0.09, "kappa": 1.0, "theta": 0.09, "sigma": 1.0, "rho": -0.3}

# For each case: its name in the Rust half, the peer, the true price and the error to reach.
CASES: dict[str, tuple[str, Callable[[], float], float, float]] = {
    "`vg-asian`": (
        "vg-asian",
        peer.vg_asian,
        5.724821795,
        1e-7,
    ),
    "`heston-asian`": (
        "heston-asian",
        lambda: peer.heston_asian(HESTON, 100, 100, 0.05, 1, 12, 256, 2, 40, 2.4),
        7.75473975,
        1e-5,
    ),
    "`heston-asian` as a down-and-out call at 90": (
        "heston-barrier",
        lambda: peer.heston_down_and_out(HESTON, 100, 100, 90, 0.05, 1, 12, 256, 1.5, 32, 2),
        10.4323945,
        1e-5,
    ),
}


def rows() -> Iterator[Row]:
    ours = rust_timings("recursion")
    for case, (name, price, truth, error) in CASES.items():
        assert max(abs(price() - truth), abs(ours[f"{name} price"] - truth)) <= error, case
        theirs = nanoseconds(price, 1, repeats=10)
        yield Row(f"{case}, to {error:g}", "NumPy", theirs / 1e6, ours[name] / 1e6, 2, "ms")
    for example, few in (("vg-asian", 160), ("heston-asian", 120)):
        short, long = (f"{example} {fixings}" for fixings in (few, 10 * few))
        grids = (
            f"{ours[f'{it} frequencies']:g} by {ours[f'{it} states']:g}" for it in (short, long)
        )
        case = f"`{example}`, {10 * few} fixings; grids {' and '.join(grids)}"
        yield Row(
            case, f"ten of {few} fixings", 10 * ours[short] / 1e6, ours[long] / 1e6, unit="ms"
        )

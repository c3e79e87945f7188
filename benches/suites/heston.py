"""A step of each Heston scheme beside PyFENG's, in pricing a European call on 2^17 paths."""

from collections.abc import Iterator
from functools import partial

import pyfeng
from harness import Row, nanoseconds, rust_timings

PATHS = 1 << 17
STEPS = 32
TERMS = 8
MODEL = {"sigma": 0.09, "mr": 1.0, "theta": 0.09, "vov": 1.0, "rho": -0.3}

# Our scheme, its steps, PyFENG's class and its series terms, and the target.
PAIRS = [
    ("qe", STEPS, "HestonMcAndersen2008", None, 6.0),
    ("qe-martingale", STEPS, "HestonMcAndersen2008", None, 6.0),
    ("gamma-expansion", 1, "HestonMcGlassermanKim2011", TERMS, 2.0),
    ("poisson-gamma-expansion", 1, "HestonMcChoiKwok2023PoisGe", TERMS, 1.0),
    ("poisson-td", STEPS, "HestonMcChoiKwok2023PoisTd", None, None),
]


def peer_step(name: str, steps: int, terms: int | None) -> float:
    """The nanoseconds a step of one of PyFENG's classes. With no `dt` it takes a single step."""
    series = {} if terms is None else {"kk": terms}
    dt = 1.0 / steps if steps > 1 else None
    model = getattr(pyfeng, name)(**MODEL, n_path=PATHS, dt=dt, rn_seed=1, **series)
    return nanoseconds(partial(model.price, 100.0, 100.0, 1.0), PATHS * steps)


def rows() -> Iterator[Row]:
    ours = rust_timings("heston")
    for scheme, steps, name, terms, target in PAIRS:
        case = f"{scheme} step" if terms is None else f"{scheme} path, {terms} terms"
        yield Row(case, f"PyFENG {name}", peer_step(name, steps, terms), ours.pop(scheme), target)
    for scheme, cost in ours.items():
        yield Row.alone(f"{scheme} step", cost)

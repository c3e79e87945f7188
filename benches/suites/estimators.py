"""The default method beside the release's, and a small simulation beside a recursion."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import command
from harness import Row, nanoseconds
from numpy_recursion import vg_asian

SIZES: dict[str, object] = {"sampling.points": 2**14, "sampling.replicates": 64}

# The last 63 daily fixings of five years.
LATE_WINDOW: dict[str, object] = {
    "model.v0": 0.04,
    "model.theta": 0.04,
    "model.kappa": 5,
    "model.sigma": 2,
    "model.rho": -0.8,
    "option.maturity": 5,
    "option.fixings": [5 - day / 252 for day in range(62, -1, -1)],
    "sampling.replicates": 32,
}

# A label, an example, changes to it, the seeds to average over, and the gain that is aimed at.
STUDIES: list[tuple[str, str, dict[str, object], int, float]] = [
    ("`vg-asian`", "vg-asian", {}, 3, 1000),
    ("`ousv-asian`", "ousv-asian", {}, 3, 300),
    ("`heston-asian`", "heston-asian", {}, 3, 30),
    ("The late window", "heston-asian", LATE_WINDOW, 1, 100),
]

HALF_WIDTH = 1e-5
SMALL: dict[str, object] = {"sampling.points": "null", "sampling.tolerance": HALF_WIDTH}


def work(example: str, changes: dict[str, object], seeds: int, binary: Path) -> float:
    """The variance of the price times the CPU seconds of the whole command."""
    settings = (SIZES | changes | {"seed": seed} for seed in range(seeds))
    outcomes = (command.run(example, it, binary=binary) for it in settings)
    return fmean(it.result["std_error"] ** 2 * it.cpu_seconds for it in outcomes)


def rows() -> Iterator[Row]:
    binaries = command.released(), command.BINARY
    for label, example, changes, seeds, target in STUDIES:
        then, now = (work(example, changes, seeds, binary) for binary in binaries)
        yield Row(label, "the release", then, now, target, "s")

    truth = vg_asian()
    outcomes = [command.run("vg-asian", SMALL) for _ in range(10)]
    low, high = outcomes[0].result["interval"]
    if high - low > 2 * HALF_WIDTH or abs(outcomes[0].result["price"] - truth) > HALF_WIDTH:
        raise RuntimeError(f"[{low}, {high}] is not {truth} to {HALF_WIDTH}")
    theirs = nanoseconds(vg_asian, 1, repeats=10) / 1e6
    ours = 1e3 * min(it.cpu_seconds for it in outcomes)
    case = f"`vg-asian` to {HALF_WIDTH:g} by simulation, whole process"
    yield Row(case, "NumPy recursion, 2,048 terms", theirs, ours, 0.5, "ms")

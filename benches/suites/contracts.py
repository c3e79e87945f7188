"""What real contracts and Greeks add to the time of a run, and that time beside the release's."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import command
from harness import Row

EXAMPLES = {"black-scholes-asian": 12, "vg-asian": 16, "heston-asian": 12, "ousv-asian": 12}

# An example's own methods give way to `auto`, at one strike.
AUTO: dict[str, object] = {"method": "[]", "option.strike": 100}

# The control that both versions have.
RELEASED = AUTO | {"method.control": "geometric", "sampling.reference": "false"}
RELEASED_THEN = AUTO | {"method.control": "geometric"}

VALUATION = date(2027, 1, 4)

# The VRF of so many replicates is good to about 25%.
FOR_VRF: dict[str, object] = {"sampling.replicates": 128, "sampling.baseline_paths": 2**18}


def dated(fixings: int) -> dict[str, object]:
    """A year's trade with as many weighted fixings, on working days, on curves, and paid later."""
    days = [round(52 * 7 * number / fixings) for number in range(1, fixings + 1)]
    # The valuation is on a Monday.
    days = [day + {5: 2, 6: 1}.get(day % 7, 0) for day in days]
    return {
        "market.valuation_date": VALUATION,
        "market.rate": "{times = [2027-04-05, 2028-01-04], values = [0.04, 0.05]}",
        "market.dividend": "null",
        "market.forwards": "{times = [2027-04-05, 2028-01-04], values = [102, 105]}",
        "option.maturity": "2028-01-03",
        "option.payment": "2028-01-10",
        "option.fixings": f"[{', '.join(str(VALUATION + timedelta(day)) for day in days)}]",
        "option.weights": [1 + number % 3 for number in range(fixings)],
    }


def milliseconds(
    example: str, *runs: tuple[dict[str, object], Path], rounds: int = 7
) -> list[float]:
    """The least CPU time of each command and its changes. They take turns, to share any noise."""
    times = [
        [command.run(example, changes, binary=binary).cpu_seconds for changes, binary in runs]
        for _ in range(rounds)
    ]
    return [1e3 * min(column) for column in zip(*times, strict=True)]


def rows() -> Iterator[Row]:
    old, new = command.released(), command.BINARY
    then, now = milliseconds("heston-long-asian", (RELEASED_THEN, old), (RELEASED, new))
    yield Row("`heston-long-asian` with `geometric`", "the release", then, now, 1, "ms")
    for example, fixings in EXAMPLES.items():
        name, trade = f"`{example}`", AUTO | dated(fixings)
        twin = AUTO | {"market.rate": 0.05, "market.dividend": 0, "option.fixings": fixings}
        greeks = AUTO | {"greeks": "delta,gamma"}
        runs = [(RELEASED_THEN, old)] + [(it, new) for it in (RELEASED, AUTO, greeks, twin, trade)]
        then, same, now, with_greeks, plain, real = milliseconds(example, *runs)
        yield Row(f"{name} with `geometric`", "the release", then, same, 1, "ms")
        yield Row(f"{name} with `auto`", "the release", then, now, None, "ms")
        yield Row(f"{name} with delta and gamma", "its price", now, with_greeks, 1 / 1.3, "ms")
        yield Row(f"{name} dated, on curves", "its plain twin", plain, real, 1 / 1.1, "ms")
        plain, real = (
            1e6 / command.run(example, changes | FOR_VRF, 2).result["vrf"]["estimate"]
            for changes in (twin, trade)
        )
        yield Row(f"{name} dated, 1/VRF", "its plain twin", plain, real, 1 / 3, "ppm")

"""Checks that the `error` of each closed form holds, against 200-digit arithmetic.

The cases are seeded and random: one hour to 50 years, volatilities from 1e-6 to 3, drifts of 0 and
of nearly 0, and levels from beside the spot to far away. Usage: closed_forms.py [CASES] [SEED]
"""

import random
import sys
import warnings
from collections.abc import Callable
from typing import Any

import mpmath as mp
import quasipath

Case = dict[str, dict[str, Any]]

mp.mp.dps = 200


def draw(rng: random.Random, kind: str) -> Case:
    maturity, spot = 10 ** rng.uniform(-4, 1.7), 10 ** rng.uniform(-3, 6)
    sigma = 10 ** rng.choice([rng.uniform(-6, 0.5), rng.uniform(-1.5, 0)])
    rate = rng.uniform(-0.05, 0.2)
    dividend = rate - rng.choice([0, 10 ** rng.uniform(-14, -2), rng.uniform(-0.2, 0.2)])
    reach = min(sigma * maturity**0.5 + abs(rate - dividend) * maturity, 3)

    def level(side: int) -> float:
        return float(spot * mp.exp(side * reach * 10 ** rng.uniform(-3, 1)))

    option = {"kind": kind, "maturity": maturity, "right": rng.choice(["call", "put"])}
    option["strike"] = level(rng.choice([-1, 1]))
    if kind in ("barrier", "lookback"):
        option["fixings"] = "continuous"
    if kind == "barrier":
        barriers = {"up-and": level(1), "down-and": level(-1), "double": [level(-1), level(1)]}
        side = rng.choice(list(barriers))
        option |= {"barrier": barriers[side], "rebate": rng.choice([0, spot / 10])}
        option["barrier_kind"] = f"{side}-{rng.choice(['in', 'out'])}"
    if kind == "lookback":
        option["past_fixings"] = rng.choice([[], [level(-1), level(1)]])
        option["strike"] = rng.choice([None, option["strike"]])
    market = {"spot": spot, "rate": rate, "dividend": dividend}
    return {"market": market, "model": {"kind": "black-scholes", "sigma": sigma}, "option": option}


class Motion:
    """The log price over the spot."""

    def __init__(self, case: Case) -> None:
        market, option = case["market"], case["option"]
        self.spot, time = mp.mpf(market["spot"]), mp.mpf(option["maturity"])
        # The textbook's lookback divides by the drift.
        self.growth = (mp.mpf(market["rate"]) - market["dividend"] or mp.mpf("1e-60")) * time
        self.variance = mp.mpf(case["model"]["sigma"]) ** 2 * time
        self.discount = mp.exp(-market["rate"] * time)
        self.sign = 1 if option["right"] == "call" else -1

    def mass(self, power: int, ends: list[Any], centre: Any = 0) -> Any:
        """The integral of e^(power x) between the ends, against the image about `centre`."""
        mean = self.growth - self.variance / 2
        low, high = ((x - centre - mean - power * self.variance) / self.variance**0.5 for x in ends)
        chance = mp.ncdf(-low) - mp.ncdf(-high) if low > 0 else mp.ncdf(high) - mp.ncdf(low)
        return mp.exp(mean * centre / self.variance + power * (centre + self.growth)) * chance

    def surviving(self, power: int, ends: list[Any], low: Any, high: Any) -> Any:
        ends, width = [max(ends[0], low), min(ends[1], high)], high - low
        if ends[0] >= ends[1] or self.variance > 20 * width**2:
            return 0
        shifts = [2 * k * width for k in range(-25, 26)] if mp.isfinite(width) else [0]
        mirrors = [2 * level for level in (low, high) if mp.isfinite(level)][:1]
        direct = sum(self.mass(power, ends, shift) for shift in shifts)
        return direct - sum(self.mass(power, ends, m + s) for m in mirrors for s in shifts)

    def money(self, strike: float) -> list[Any]:
        return sorted([mp.log(strike / self.spot), self.sign * mp.inf])

    def vanilla(self, strike: float, low: Any = -mp.inf, high: Any = mp.inf) -> Any:
        cash, share = (self.surviving(power, self.money(strike), low, high) for power in (0, 1))
        return self.sign * (self.spot * share - strike * cash)


def barrier(motion: Motion, option: dict[str, Any]) -> Any:
    side, levels = option["barrier_kind"].split("-")[0], option["barrier"]
    levels = {"up": [0, levels], "down": [levels, mp.inf], "double": levels}[side]
    low, high = (mp.log(level / motion.spot) for level in levels)
    stays = motion.surviving(0, [-mp.inf, mp.inf], low, high)
    knock_out = motion.vanilla(option["strike"], low, high)
    if option["barrier_kind"].endswith("in"):
        return motion.vanilla(option["strike"]) - knock_out + option["rebate"] * stays
    return knock_out + option["rebate"] * (1 - stays)


def lookback(motion: Motion, option: dict[str, Any]) -> Any:
    """By the formula of Conze and Viswanathan."""
    strike, spot, growth = option["strike"], motion.spot, motion.growth
    side = motion.sign if strike else -motion.sign
    seen = [spot, *option["past_fixings"], *([strike] if strike else [])]
    level, deviation = max(seen) if side > 0 else min(seen), motion.variance**0.5
    d = (mp.log(spot / level) + growth) / deviation + deviation / 2
    forward, power = spot * mp.exp(growth), 2 * growth / motion.variance
    plain = forward * mp.ncdf(side * d) - level * mp.ncdf(side * (d - deviation))
    mirror = spot * (level / spot) ** power * mp.ncdf(side * (d - power * deviation))
    extra = (forward * mp.ncdf(side * d) - mirror) / power
    return side * (plain + extra + level - mp.mpf(strike or forward))


MEANS: dict[str, Callable[[Motion, dict[str, Any]], Any]] = {
    "european": lambda motion, option: motion.vanilla(option["strike"]),
    "digital": lambda motion, option: motion.mass(0, motion.money(option["strike"])),
    "barrier": barrier,
    "lookback": lookback,
}


def main(cases: int = 500, seed: int = 1) -> None:
    warnings.simplefilter("ignore", quasipath.QuasipathWarning)
    rng = random.Random(seed)
    for kind, mean in MEANS.items():
        shares, bounds = [], []
        for _ in range(cases):
            case = draw(rng, kind)
            found, motion = quasipath.reference(case).results[0], Motion(case)
            truth = motion.discount * mean(motion, case["option"])
            shares.append(float(abs(found.reference - truth) / found.error))
            if found.implied_volatility and found.implied_volatility_error:
                off = abs(found.implied_volatility - case["model"]["sigma"])
                shares.append(off / found.implied_volatility_error)
            assert max(shares[-2:]) <= 1, (case, found, float(truth))
            bounds.append(found.error / (1 if kind == "digital" else case["market"]["spot"]))
        median, worst = sorted(bounds)[cases // 2], max(bounds)
        print(f"{kind}: errors reach {max(shares):.2g} of the bounds,", end=" ")
        print(f"which are {median:.0e} of the spot at the median and {worst:.0e} at most")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

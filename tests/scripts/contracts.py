"""Prints contracts.jsonl of the suite: seeded random contracts, priced outside the project.

Needs QuantLib and SciPy. Each line has a study, its price, that price's error, and its source.
"""

import json
import math
import random
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import QuantLib as ql
from scipy.integrate import quad
from scipy.stats import norm

Table = dict[str, Any]
TODAY = ql.Date(15, 3, 2027)
ACT_365 = ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY
draw = random.Random(2027)


def uniform(low: float, high: float) -> float:
    return float(f"{draw.uniform(low, high):.4g}")


def days_between(low: int, high: int) -> int:
    """Even in the logarithm."""
    return round(math.exp(draw.uniform(math.log(low), math.log(high))))


def case(source: str, price: float, error: float, **study: Table) -> Table:
    return {"source": source, "price": price, "error": error, "study": study}


def flat_curve(rate: float) -> Any:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, ACT_365))


def process(spot: float, rate: float, dividend: float, sigma: float) -> Any:
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), sigma, ACT_365)
    return ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        flat_curve(dividend),
        flat_curve(rate),
        ql.BlackVolTermStructureHandle(volatility),
    )


def value(option: Any, engine: Any) -> float:
    option.setPricingEngine(engine)
    return float(option.NPV())


def vanilla(right: str, strike: float) -> Any:
    return ql.PlainVanillaPayoff(ql.Option.Call if right == "call" else ql.Option.Put, strike)


def basket(right: str, strike: float, forwards: list[float], variances: list[float]) -> float:
    """An undiscounted option on a sum of one asset's lognormal prices at several dates."""
    if strike <= 0:
        return sum(forwards) - strike if right == "call" else 0.0
    if len(forwards) == 1:
        kind = vanilla(right, strike).optionType()
        return float(ql.blackFormula(kind, strike, forwards[0], math.sqrt(variances[0])))
    assets = [process(f, 0, 0, math.sqrt(v)) for f, v in zip(forwards, variances, strict=True)]
    shared = [[math.sqrt(min(a, b) / max(a, b)) for a in variances] for b in variances]
    payoff = ql.AverageBasketPayoff(vanilla(right, strike), ql.Array([1.0] * len(assets)))
    option = ql.BasketOption(payoff, ql.EuropeanExercise(TODAY + 365))
    return value(option, ql.ChoiBasketEngine(assets, ql.Matrix(shared), 60.0, 2**20))


def dated_asian() -> Table:
    """QuantLib's calendar, day counts and curves, and its basket engine over the fixings."""
    name, day_count = draw.choice([("act/365", ACT_365), ("act/360", ql.Actual360())])
    every, unit, days = draw.choice([("week", ql.Weeks, 7), ("month", ql.Months, 30)])
    start = TODAY + draw.choice([-draw.randint(1, 3) * days - 3, days_between(2, 7000)])
    end = start + ql.Period(draw.randint(4, 5), unit)
    holidays = [start + ql.Period(draw.randint(1, 4), unit)]
    calendar = ql.BespokeCalendar(f"{draw.random()}")
    calendar.addWeekend(ql.Saturday)
    calendar.addWeekend(ql.Sunday)
    calendar.addHoliday(holidays[0])
    roll, forward = ql.Following, ql.DateGeneration.Forward
    dates = list(ql.Schedule(start, end, ql.Period(1, unit), calendar, roll, roll, forward, False))
    payment, life = dates[-1] + draw.randint(0, 40), dates[-1] - TODAY

    def years(date: Any) -> float:
        return float(day_count.yearFraction(TODAY, date))

    def nodes(last: float) -> list[Any]:
        return [TODAY + math.ceil(share * life) for share in (0.2, 0.5, last)]

    def curve(at: list[Any], values: list[float]) -> Table:
        return {"times": [date.ISO() for date in at], "values": values}

    def log_linear(at: list[Any], values: list[float]) -> Callable[[Any], float]:
        line = ql.DiscountCurve([TODAY, *at], [1.0, *values], day_count)
        line.enableExtrapolation()
        return lambda date: float(line.discount(date))

    def zero_rates() -> tuple[Table, Callable[[Any], float]]:
        at = nodes(draw.choice([0.8, 1.3]))
        rates = [uniform(-0.01, 0.08) for _ in at]
        factors = [math.exp(-rate * years(date)) for rate, date in zip(rates, at, strict=True)]
        return curve(at, rates), log_linear(at, factors)

    spot, rates = uniform(20, 200), zero_rates()
    market = {"valuation_date": TODAY.ISO(), "day_count": name, "spot": spot, "rate": rates[0]}
    if draw.random() < 0.5:
        at = nodes(0.8)
        strip = [round(spot * uniform(0.9, 1.1), 2) for _ in at]
        market["forwards"], growth = curve(at, strip), log_linear(at, [f / spot for f in strip])
        forwards = [spot * growth(date) for date in dates if date > TODAY]
    else:
        market["dividend"], yields = zero_rates()
        forwards = [spot * yields(date) / rates[1](date) for date in dates if date > TODAY]
    at, level = nodes(1.1), uniform(0.1, 0.4)
    sigmas = [round(level * uniform(0.9, 1.1), 4) for _ in at]
    surface = ql.BlackVarianceCurve(TODAY, at, sigmas, day_count)
    variances = [surface.blackVariance(date, spot) for date in dates if date > TODAY]

    weights = [uniform(0.2, 3) for _ in dates]
    shares = [weight / sum(weights) for weight in weights]
    past = [round(spot * uniform(0.85, 1.15), 2) for date in dates if date < TODAY]
    known = past + [spot] * (TODAY in dates)
    accrued = sum(share * price for share, price in zip(shares, known, strict=False))
    forwards = [share * f for share, f in zip(shares[len(known) :], forwards, strict=True)]
    right = draw.choice(["call", "put"])
    strike = round(accrued + sum(forwards) * math.exp(uniform(-1.5, 1.5) * variances[0] ** 0.5), 2)
    schedule = {"start": start.ISO(), "end": end.ISO(), "every": every}
    option = {
        "kind": "asian",
        "right": right,
        "strike": strike,
        "maturity": dates[-1].ISO(),
        "payment": payment.ISO(),
        "fixings": schedule | {"holidays": [date.ISO() for date in holidays]},
        "weights": weights,
    }
    if past and draw.random() < 0.5:
        option["past_average"] = float(np.average(past, weights=weights[: len(past)]))
    else:
        option["past_fixings"] = past
    price = rates[1](payment) * basket(right, strike - accrued, forwards, variances)
    model = {"kind": "black-scholes", "sigma": curve(at, sigmas)}
    return case("dated Asian", price, 1e-9 * spot, market=market, model=model, option=option)


class Flat:
    """A random flat market, from one day to 30 years, and a continuously watched option in it."""

    def __init__(self) -> None:
        self.days = days_between(1, 10950)
        self.years, self.exercise = self.days / 365, ql.EuropeanExercise(TODAY + self.days)
        self.rate, self.dividend = uniform(-0.01, 0.06), uniform(0, 0.05)
        self.sigma, self.right = uniform(0.1, 0.3), draw.choice(["call", "put"])
        self.process = process(100, self.rate, self.dividend, self.sigma)
        self.discount = math.exp(-self.rate * self.years)

    def level(self, low: float, high: float) -> float:
        """A price so many standard deviations from the spot."""
        return round(100 * math.exp(uniform(low, high) * self.sigma * self.years**0.5), 3)

    def stays(self, low: float, high: float) -> float:
        """The chance of staying between two prices, by the heat equation's sine series."""
        start, width = math.log(100 / low), math.log(high / low)
        variance = self.sigma**2 * self.years
        tilt = (self.rate - self.dividend) / self.sigma**2 - 0.5
        k = np.arange(1, 400)
        waves = k * math.pi / width
        mass = waves * (1 - (-1.0) ** k * math.exp(tilt * width)) / (tilt**2 + waves**2)
        decay = np.exp(-tilt * start - 0.5 * variance * (tilt**2 + waves**2))
        return float(2 / width * np.sum(np.sin(waves * start) * mass * decay))

    def case(self, source: str, price: float, **option: Any) -> Table:
        return case(
            source,
            price,
            1e-8,
            market={"spot": 100, "rate": self.rate, "dividend": self.dividend},
            model={"kind": "black-scholes", "sigma": self.sigma},
            option={"right": self.right, "maturity": self.years, "fixings": "continuous", **option},
        )


def barrier() -> Table:
    """AnalyticBarrierEngine, whose rebate of a knock-in is paid at expiry as ours always is."""
    it, side, knock = Flat(), draw.choice(["up", "down"]), draw.choice(["in", "out"])
    level, strike = it.level(0.1, 2) if side == "up" else it.level(-2, -0.1), it.level(-1, 1)
    rebate = draw.choice([0, uniform(0, 5)])

    def price(knock: str, rebate: float) -> float:
        kind = getattr(ql.Barrier, side.title() + knock.title())
        option = ql.BarrierOption(kind, level, rebate, vanilla(it.right, strike), it.exercise)
        return value(option, ql.AnalyticBarrierEngine(it.process))

    untouched = price("in", 1) - price("in", 0)
    total = price(knock, 0) + rebate * (untouched if knock == "in" else it.discount - untouched)
    terms = {"barrier": level, "barrier_kind": f"{side}-and-{knock}"}
    if draw.random() < 0.25:
        touch = it.discount - untouched if knock == "in" else untouched
        return it.case("one-touch", touch, kind="digital", **terms)
    return it.case("barrier", total, kind="european", strike=strike, rebate=rebate, **terms)


def double_barrier() -> Table:
    it, knock = Flat(), draw.choice(["in", "out"])
    low, high, strike = it.level(-2, -0.4), it.level(0.4, 2), it.level(-0.4, 0.4)
    kind = getattr(ql.DoubleBarrier, "Knock" + knock.title())
    option = ql.DoubleBarrierOption(kind, low, high, 0, vanilla(it.right, strike), it.exercise)
    dead = it.stays(low, high) if knock == "in" else 1 - it.stays(low, high)
    price = value(option, ql.AnalyticDoubleBarrierEngine(it.process, 20)) + 2 * it.discount * dead
    terms = {"barrier": [low, high], "barrier_kind": f"double-{knock}", "rebate": 2}
    return it.case("double barrier", price, kind="barrier", strike=strike, **terms)


def lookback() -> Table:
    it, floats = Flat(), draw.random() < 0.5
    best = it.level(0, 1) if (it.right == "call") != floats else it.level(-1, 0)
    if floats:
        payoff = ql.FloatingTypePayoff(vanilla(it.right, 1).optionType())
        option = ql.ContinuousFloatingLookbackOption(best, payoff, it.exercise)
        price = value(option, ql.AnalyticContinuousFloatingLookbackEngine(it.process))
        return it.case("lookback", price, kind="lookback", past_fixings=[best])
    strike = it.level(-1.5, 1.5)
    option = ql.ContinuousFixedLookbackOption(best, vanilla(it.right, strike), it.exercise)
    price = value(option, ql.AnalyticContinuousFixedLookbackEngine(it.process))
    return it.case("lookback", price, kind="lookback", strike=strike, past_fixings=[best])


def lookback_between_barriers() -> Table:
    """The mean excess of the extreme is an integral of the chances of staying in corridors."""
    it = Flat()
    low, high = it.level(-2, -0.5), it.level(0.5, 2)
    whole = it.stays(low, high)
    if it.right == "call":
        strike = it.level(0.05, 0.4)
        mean = quad(lambda top: whole - it.stays(low, top), strike, high)[0]
    else:
        strike = it.level(-0.4, -0.05)
        mean = quad(lambda bottom: whole - it.stays(bottom, high), low, strike)[0]
    terms = {"kind": "lookback", "strike": strike, "barrier": [low, high]}
    return it.case("lookback between barriers", it.discount * mean, **terms)


def geometric() -> Table:
    it = Flat()
    strike = it.level(-1.5, 1.5)
    payoff = vanilla(it.right, strike)
    option = ql.ContinuousAveragingAsianOption(ql.Average.Geometric, payoff, it.exercise)
    price = value(option, ql.AnalyticContinuousGeometricAveragePriceAsianEngine(it.process))
    return it.case("continuous geometric", price, kind="geometric-asian", strike=strike)


def barrier_on_curves() -> Table:
    """The surviving density at a curve's node, times AnalyticBarrierEngine from there on."""
    first, second = days_between(5, 700), days_between(5, 700)
    rates, sigmas = [uniform(-0.05, 0.2) for _ in "12"], [uniform(0.1, 0.5) for _ in "12"]
    node, end, level = first / 365, (first + second) / 365, uniform(70, 95)
    variance, floor = sigmas[0] ** 2 * node, math.log(level / 100)

    def integrand(x: float) -> float:
        payoff, exercise = vanilla("call", 100), ql.EuropeanExercise(TODAY + second)
        option = ql.BarrierOption(ql.Barrier.DownOut, level, 0, payoff, exercise)
        later = process(100 * math.exp(x), rates[1], 0, sigmas[1])
        density = norm.pdf(x, rates[0] * node - variance / 2, variance**0.5)
        survives = -math.expm1(2 * floor * (x - floor) / variance)
        return float(density * survives * value(option, ql.AnalyticBarrierEngine(later)))

    mean = quad(integrand, floor, 1 + 9 * variance**0.5, points=[0], epsabs=1e-11)[0]
    zero = (rates[0] * node + rates[1] * (end - node)) / end
    implied = math.sqrt((variance + sigmas[1] ** 2 * (end - node)) / end)
    terms = {"strike": 100, "maturity": end, "fixings": "continuous", "barrier": level}
    return case(
        "barrier on curves",
        math.exp(-rates[0] * node) * mean,
        1e-8,
        market={"spot": 100, "rate": {"times": [node, end], "values": [rates[0], zero]}},
        model={
            "kind": "black-scholes",
            "sigma": {"times": [node, end], "values": [sigmas[0], implied]},
        },
        option={"kind": "barrier", **terms},
    )


def asian_with_barrier() -> Table:
    """Two weighted fixings: the second in closed form, and the first by quadrature."""
    it, knock = Flat(), draw.choice(["in", "out"])
    low, high, strike = it.level(-2, -0.5), it.level(0.5, 2), it.level(-0.4, 0.4)
    early, share, sign = uniform(0.2, 0.8), uniform(0.2, 0.8), 1 if it.right == "call" else -1
    drift = (it.rate - it.dividend - it.sigma**2 / 2) * it.years
    spreads = [it.sigma * math.sqrt(part * it.years) for part in (early, 1 - early)]

    def given(z: float) -> float:
        first = 100 * math.exp(early * drift + spreads[0] * z)
        centre, spread = math.log(first) + (1 - early) * drift, spreads[1]
        needed = max((strike - share * first) / (1 - share), 1e-300)

        def between(a: float, b: float) -> tuple[float, float]:
            """The mean payoff, and the chance, with the second price from a to b."""

            def mass(a: float, b: float, shift: float) -> float:
                ends = norm.cdf((np.log([a, max(a, b)]) - centre) / spread - shift)
                return float(ends[1] - ends[0])

            paid = (max(a, needed), b) if sign > 0 else (a, min(b, needed))
            asset = math.exp(centre + spread**2 / 2) * mass(*paid, spread)
            gain = (1 - share) * asset + (share * first - strike) * mass(*paid, 0)
            return sign * gain, mass(a, b, 0)

        inside, stays = between(low, high) if low < first < high else (0.0, 0.0)
        paid = inside + 1 - stays if knock == "out" else between(1e-300, 1e300)[0] - inside + stays
        return paid * float(norm.pdf(z))

    kinks = [(math.log(b / 100) - early * drift) / spreads[0] for b in (low, high, strike / share)]
    mean = quad(given, -10, 12, points=[z for z in kinks if abs(z) < 10], epsabs=1e-11, limit=400)
    return it.case(
        "Asian with a barrier",
        it.discount * mean[0],
        kind="asian",
        strike=strike,
        fixings=[early * it.years, it.years],
        weights=[share, 1 - share],
        barrier=[low, high],
        barrier_kind=f"double-{knock}",
        rebate=1,
    )


def heston_barrier() -> Table:
    """With no correlation and no carry, an up-and-out put is a put less its reflection."""
    days, variance = days_between(10, 1500), uniform(0.02, 0.1)
    model = {"v0": variance, "kappa": uniform(0.5, 4), "theta": uniform(0.02, 0.1)}
    model |= {"sigma": uniform(0.2, 0.8), "rho": 0}
    level = round(100 * math.exp(uniform(0.2, 1) * math.sqrt(variance * days / 365)), 2)

    def put(spot: float) -> float:
        quote = ql.QuoteHandle(ql.SimpleQuote(spot))
        heston = ql.HestonProcess(flat_curve(0), flat_curve(0), quote, *model.values())
        option = ql.VanillaOption(vanilla("put", 100), ql.EuropeanExercise(TODAY + days))
        return value(option, ql.AnalyticHestonEngine(ql.HestonModel(heston), 1e-12, 100000))

    terms = {"strike": 100, "maturity": days / 365, "fixings": "continuous", "barrier": level}
    return case(
        "Heston barrier",
        put(100) - 100 / level * put(level**2 / 100),
        1e-8,
        market={"spot": 100},
        model={"kind": "heston", **model},
        option={"kind": "barrier", "right": "put", **terms},
    )


def variance_gamma_geometric() -> Table:
    """Lewis's integral, of a cumulant function that is itself an integral over time."""
    theta, sigma, nu = uniform(-0.3, 0.1), uniform(0.1, 0.3), uniform(0.05, 0.3)
    years, strike = uniform(1, 10), uniform(85, 115)
    drift = math.log(1 - (theta + sigma**2 / 2) * nu) / nu
    # The integrand turns sharply near 0 at high frequencies, so the nodes crowd there.
    roots, weights = np.polynomial.legendre.leggauss(200)
    shares, weights = ((roots + 1) / 2) ** 3, 1.5 * ((roots + 1) / 2) ** 2 * weights

    def transform(z: complex) -> complex:
        w = z * shares
        rate = drift * w - np.log(1 - (theta + sigma**2 * w / 2) * w * nu) / nu
        return complex(np.exp(years * np.sum(weights * rate)))

    def integrand(u: float) -> float:
        wave = np.exp(-1j * u * math.log(strike / 100))
        return float((wave * transform(0.5 + 1j * u)).real / (u * u + 0.25))

    integral = quad(integrand, 0, 3000, points=[1, 10, 100], epsabs=1e-13, limit=2000)[0]
    return case(
        "variance-gamma geometric",
        100 * transform(1).real - math.sqrt(100 * strike) * integral / math.pi,
        1e-8,
        market={"spot": 100},
        model={"kind": "variance-gamma", "theta": theta, "sigma": sigma, "nu": nu},
        option={
            "kind": "geometric-asian",
            "strike": strike,
            "maturity": years,
            "fixings": "continuous",
        },
    )


def cases() -> Iterator[Table]:
    counts = {
        dated_asian: 30,
        barrier: 24,
        double_barrier: 12,
        lookback: 12,
        lookback_between_barriers: 8,
        geometric: 6,
        barrier_on_curves: 6,
        asian_with_barrier: 12,
        heston_barrier: 4,
        variance_gamma_geometric: 4,
    }
    return (make() for make, count in counts.items() for _ in range(count))


if __name__ == "__main__":
    for line in cases():
        print(json.dumps(line, separators=(",", ":")))

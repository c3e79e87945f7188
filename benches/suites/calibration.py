"""Calibrating Heston to 13 strikes by 8 maturities: SciPy on `quasipath.reference`, and QuantLib.

The quotes are the implied volatilities of a known model, by QuantLib. Both sides start from the
same guess, use MINPACK's Levenberg-Marquardt with differences, and must find that model again.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import QuantLib as ql
import quasipath
from harness import Row, nanoseconds
from numpy.typing import NDArray
from scipy.optimize import least_squares

Floats = NDArray[np.float64]

SPOT, RATE, DIVIDEND = 100.0, 0.03, 0.01
DAYS = np.array([30, 61, 91, 182, 273, 365, 730, 1095])
YEARS: Floats = DAYS[:, None] / 365
# From 1.5 deviations below the spot to as many above, at a volatility of 20%.
STRIKES: Floats = SPOT * np.exp(0.2 * np.sqrt(YEARS) * np.linspace(-1.5, 1.5, 13))
NAMES = ("v0", "kappa", "theta", "sigma", "rho")
TRUTH = np.array([0.04, 1.5, 0.06, 0.6, -0.7])
GUESS = np.array([0.06, 1.0, 0.04, 0.4, -0.4])

TOLERANCE = 1e-8
# How near both must come to the true parameters.
NEAR = 1e-4

TODAY = ql.Date(4, 1, 2027)
CURVES = [
    ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, ql.Actual365Fixed()))
    for rate in (RATE, DIVIDEND)
]


def peer_model(parameters: Floats) -> Any:
    spot = ql.QuoteHandle(ql.SimpleQuote(SPOT))
    return ql.HestonModel(ql.HestonProcess(*CURVES, spot, *parameters))


def helpers(volatilities: Floats, engine: Any, error: int) -> list[Any]:
    """QuantLib's quotes, maturity by maturity."""
    made = []
    for (row, column), volatility in np.ndenumerate(volatilities):
        term = ql.Period(int(DAYS[row]), ql.Days)
        quote = ql.QuoteHandle(ql.SimpleQuote(volatility))
        terms = (term, ql.NullCalendar(), SPOT, STRIKES[row, column], quote)
        made.append(ql.HestonModelHelper(*terms, *CURVES, error))
        made[-1].setPricingEngine(engine)
    return made


def quotes() -> Floats:
    engine = ql.AnalyticHestonEngine(peer_model(TRUTH), 1e-12, 100_000)
    made = helpers(np.full(STRIKES.shape, 0.2), engine, ql.BlackCalibrationHelper.PriceError)
    implied = [it.impliedVolatility(it.modelValue(), 1e-12, 200, 0.01, 2.0) for it in made]
    return np.reshape(implied, STRIKES.shape)


def theirs(volatilities: Floats, engine: Callable[[Any], Any], error: int) -> Floats:
    model = peer_model(GUESS)
    method = ql.LevenbergMarquardt(1e-8, TOLERANCE, TOLERANCE)
    stop = ql.EndCriteria(400, 40, TOLERANCE, TOLERANCE, TOLERANCE)
    model.calibrate(helpers(volatilities, engine(model), error), method, stop)
    return np.array([getattr(model, name)() for name in NAMES])


def surface(parameters: Floats) -> Floats:
    study = {
        "market": {"spot": SPOT, "rate": RATE, "dividend": DIVIDEND},
        "model": {"kind": "heston", **dict(zip(NAMES, parameters, strict=True))},
        "option": {"kind": "european"},
    }
    return quasipath.reference(study, STRIKES, YEARS).implied_volatility


def ours(volatilities: Floats) -> Floats:
    def misfit(parameters: Floats) -> Floats:
        return (surface(parameters) - volatilities).ravel()

    tolerances = dict.fromkeys(["ftol", "xtol", "gtol"], TOLERANCE)
    return np.asarray(least_squares(misfit, GUESS, method="lm", **tolerances).x)


def milliseconds(calibrate: Callable[[], Floats]) -> float:
    """The time of a calibration, which is infinite if it misses the true parameters."""
    is_right = np.allclose(calibrate(), TRUTH, rtol=NEAR, atol=0)
    return nanoseconds(calibrate, 10**6) if is_right else np.inf


def rows() -> Iterator[Row]:
    ql.Settings.instance().evaluationDate = TODAY
    volatilities = quotes()
    cost = milliseconds(partial(ours, volatilities))
    assert np.isfinite(cost), "the calibration has missed the true parameters"

    kinds = ql.BlackCalibrationHelper
    errors = [kinds.RelativePriceError, kinds.PriceError, kinds.ImpliedVolError]

    def best(*engines: Callable[[Any], Any]) -> float:
        settings = itertools.product(engines, errors)
        return min(milliseconds(partial(theirs, volatilities, *it)) for it in settings)

    def laguerre(order: int) -> Callable[[Any], Any]:
        return lambda model: ql.AnalyticHestonEngine(model, order)

    def cosine(terms: int) -> Callable[[Any], Any]:
        return lambda model: ql.COSHestonEngine(model, 12, terms)

    case = "Heston on 104 quotes"
    yield Row(case, "QuantLib, its default engine", best(ql.AnalyticHestonEngine), cost, 1, "ms")
    tuned = best(*map(laguerre, (16, 24, 32, 48, 64)), *map(cosine, (64, 128)))
    yield Row(case, "QuantLib, its quickest engine that finds the model", tuned, cost, 1, "ms")
    one = nanoseconds(partial(surface, TRUTH), 1, repeats=20)
    yield Row.alone("104 implied volatilities", one)

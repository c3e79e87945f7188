"""Time to accuracy: the variance of a price times the CPU seconds that it took, on one thread."""

import time
from collections.abc import Callable, Iterator
from statistics import fmean, variance

import command
import double_gamma
import pyfeng
import QuantLib as ql
from harness import Row

POINTS = 2**16
SEEDS = range(4)

# Prices with their own errors: Fourier integrals for the Europeans, recursions for the Asians.
HESTON_ASIAN = (7.7547397, 2e-7)
HESTON_EUROPEAN = (13.0846701370, 1e-9)
OUSV_EUROPEAN = (13.2149200175, 1e-9)
VG_ASIAN = (5.724821795, 2e-9)


def ours(example: str, kind: str, truth: tuple[float, float]) -> float:
    """The mean over a few seeds of whole runs of 32 replicates, each right within its error."""
    products = []
    for seed in SEEDS:
        changes: dict[str, object] = {"option.kind": kind, "sampling.points": POINTS, "seed": seed}
        outcome = command.run(example, changes | {"sampling.reference": "false"})
        price, error = outcome.result["price"], outcome.result["std_error"]
        if abs(price - truth[0]) > 4 * (error + truth[1]):
            raise RuntimeError(f"{example}, {kind}: {price} +- {error} is not {truth[0]}")
        products.append(error**2 * outcome.cpu_seconds)
    return fmean(products)


def replicated(price: Callable[[int], float], replicates: int = 32) -> float:
    """Variance times seconds for a peer that gives one price a seed."""
    start = time.process_time()
    prices = [price(seed) for seed in range(1, replicates + 1)]
    return variance(prices) / replicates * (time.process_time() - start)


def quantlib_asian() -> float:
    today, days = ql.Date(1, 1, 2025), ql.Actual360()
    ql.Settings.instance().evaluationDate = today
    curves = [ql.YieldTermStructureHandle(ql.FlatForward(today, r, days)) for r in (0.05, 0.0)]
    spot = ql.QuoteHandle(ql.SimpleQuote(100.0))
    process = ql.HestonProcess(*curves, spot, 0.09, 1.0, 0.09, 1.0, -0.3)
    fixings = [today + 30 * month for month in range(1, 13)]
    payoff, exercise = (
        ql.PlainVanillaPayoff(ql.Option.Call, 100.0),
        ql.EuropeanExercise(fixings[-1]),
    )
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0, 0, fixings, payoff, exercise)
    settings = {"timeSteps": 36, "requiredSamples": 8 * POINTS, "controlVariate": True, "seed": 1}
    start = time.process_time()
    option.setPricingEngine(ql.MCDiscreteArithmeticAPHestonEngine(process, "pr", **settings))
    return float(option.errorEstimate()) ** 2 * (time.process_time() - start)


def pyfeng_heston(seed: int) -> float:
    settings = {"n_path": POINTS, "dt": None, "rn_seed": seed, "kk": 8}
    model = pyfeng.HestonMcChoiKwok2023PoisGe(0.04, vov=1, rho=-0.9, mr=0.5, theta=0.04, **settings)
    return float(model.price(100, 100, 10))


def pyfeng_ousv(seed: int) -> float:
    settings = {"n_path": POINTS, "dt": None, "rn_seed": seed, "n_sin": 6, "intr": 0.09531}
    model = pyfeng.OusvMcChoi2025KL(0.2, vov=0.1, rho=-0.7, mr=4, theta=0.2, **settings)
    return float(model.price(100, 100, 1))


def rows() -> Iterator[Row]:
    def row(case: str, peer: str, theirs: float, our: float, target: float) -> Row:
        return Row(case, peer, theirs, our, target, unit="s")

    our = ours("heston-asian", "asian", HESTON_ASIAN)
    yield row("`heston-asian`", "QuantLib, control variate, 36 steps", quantlib_asian(), our, 2000)
    our, theirs = (
        ours("heston-long-asian", "european", HESTON_EUROPEAN),
        replicated(pyfeng_heston, 128),
    )
    yield row("Heston European, 10 years", "PyFENG, Poisson expansion, 8 terms", theirs, our, 300)
    our, theirs = ours("ousv-asian", "european", OUSV_EUROPEAN), replicated(pyfeng_ousv, 128)
    yield row("OUSV European, 1 year", "PyFENG, KL, 6 terms", theirs, our, 3000)
    our = ours("vg-asian", "asian", VG_ASIAN)
    theirs = replicated(lambda seed: double_gamma.replicate(POINTS, seed))
    yield row("`vg-asian`", "SciPy, double-gamma bridge", theirs, our, 10000)

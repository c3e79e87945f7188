"""Python functions as payoffs and integrands."""

import contextvars
import math
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import quasipath
from support import SMALL, bits, black_scholes

QUICK: dict[str, Any] = {"points": 1024, "baseline_paths": 4096}


def test_a_power_payoff_has_its_closed_form_price() -> None:
    study = black_scholes() | {"option": {"maturity": 1, "fixings": [0.25, 0.5]}}
    (result,) = quasipath.run(study, payoff=lambda s: s[:, 1] ** 2).results
    # E[S(t)^2] = S^2 exp((2 r + sigma^2) t), discounted from maturity.
    assert result.price == pytest.approx(1e4 * math.exp(0.07 - 0.05), abs=4 * result.std_error)
    assert result.vrf is not None and result.vrf.estimate > 20


def test_an_asian_payoff_has_the_same_bits_on_any_threads() -> None:
    def asian(prices: Any) -> Any:
        prices -= 101
        return np.maximum(prices.mean(axis=1), 0)

    one, four = (quasipath.run("vg-asian", set=SMALL, payoff=asian, threads=n) for n in (1, 4))
    assert bits(one) == bits(four)
    # The built-in conditional estimator, whose error is far smaller.
    exact = quasipath.run("vg-asian", set=SMALL).results[0].price
    assert one.results[0].price == pytest.approx(exact, abs=4 * one.results[0].std_error)
    assert quasipath.converge("vg-asian", set=SMALL, payoff=asian).results[0].levels
    assert quasipath.explain("vg-asian", set=SMALL, payoff=asian).results[0].shares


def test_a_payoff_may_see_the_variance() -> None:
    changes = SMALL | {"model.v0": 0.2, "market.rate": 0, "option.fixings": 2}
    report = quasipath.run(
        "heston-asian", set=changes, payoff=lambda s, v: v[:, -1], with_states=True
    )
    # E[v(T)] = theta + (v0 - theta) exp(-kappa T).
    mean, (result,) = 0.09 + 0.11 * math.exp(-1), report.results
    assert result.price == pytest.approx(mean, abs=4 * result.std_error)
    with pytest.raises(ValueError, match="no variance"):
        quasipath.run(black_scholes(), payoff=lambda s, v: v[:, -1], with_states=True)


def test_a_checkpoint_of_another_payoff_is_refused(tmp_path: Path) -> None:
    study = black_scholes() | {"method": [{"ordering": "bridge", "control": "none"}]}
    quasipath.run(study, payoff=lambda s: s[:, 0] ** 2, checkpoint=tmp_path / "work")
    with pytest.raises(ValueError, match="another"):
        quasipath.run(study, payoff=lambda s: s[:, 0] ** 3, checkpoint=tmp_path / "work")


def test_an_integral_and_its_variance_reduction() -> None:
    integral = quasipath.integrate(lambda u: np.exp(u.sum(axis=1)), 3, **QUICK)
    assert integral.estimate == pytest.approx((math.e - 1) ** 3, abs=4 * integral.std_error)
    assert integral.interval[0] < integral.estimate < integral.interval[1]
    assert integral.vrf is not None and integral.vrf.interval[0] > 100
    assert integral.baseline is not None
    # The variance of the integrand is ((e^2 - 1) / 2)^3 - (e - 1)^6.
    variance = ((math.e**2 - 1) / 2) ** 3 - (math.e - 1) ** 6
    assert integral.baseline.std_error == pytest.approx(math.sqrt(variance / 4096), rel=0.1)


def test_several_outputs_a_lattice_and_a_tolerance() -> None:
    powers = np.arange(1, 33)
    integrals = quasipath.integrate(
        lambda u: u**powers, 1, outputs=32, point_set="korobov", points=31, tolerance=2e-3
    )
    assert [integral.estimate for integral in integrals] == pytest.approx(
        1 / (powers + 1), abs=4e-3
    )
    assert all(integral.tolerance_met for integral in integrals)


def test_the_integrand_sees_the_points_of_each_replicate() -> None:
    integral = quasipath.integrate(lambda u: u[:, 0] < u[:, 1], 2, points=64, seed=5, replicates=3)
    replicates = [quasipath.points(2, 64, seed=5, replicate=r) for r in range(3)]
    assert integral.replicate_means == [np.mean(u[:, 0] < u[:, 1]) for u in replicates]


def both(function: Any, columns: int = 4) -> list[Any]:
    study = black_scholes(fixings=columns)
    return [
        lambda: quasipath.run(study, payoff=function, threads=4),
        lambda: quasipath.integrate(function, columns, threads=4, **QUICK),
    ]


@pytest.mark.parametrize("after", [0, 100])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, StopIteration])
def test_an_exception_comes_back_as_itself(kind: type[BaseException], after: int) -> None:
    calls: list[None] = []
    error = kind("mine")

    def failing(rows: Any) -> Any:
        calls.append(None)
        if len(calls) > after:
            raise error
        return rows[:, 0]

    for call in both(failing):
        calls.clear()
        with pytest.raises(kind) as caught:
            call()
        assert caught.value is error and len(calls) == after + 1
        assert "failing" in [frame.name for frame in traceback.extract_tb(caught.tb)]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: x, r"returned shape \(\d+, 4\)"),
        (lambda x: x.mean(), r"returned shape \(\)"),
        (lambda x: None, "None, but must be real"),
        (lambda x: x[:, 0] * 1j, "must be real"),
        (lambda x: np.ma.masked_greater(x[:, 0], 0), "masked"),
        (lambda x: x[:, 0] * np.nan, r"is NaN at \[\d"),
        (lambda x: np.where(x[:, 0] % 1 > 0.99, np.inf, 0), r"is inf at \[\d+\.99"),
        ("mean", "must be a function"),
    ],
)
def test_a_bad_result_is_named(function: Any, message: str) -> None:
    for call in both(function):
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("columns", [32, 128, 256])
def test_the_wrong_axis_is_caught_whatever_the_block_width(columns: int) -> None:
    for call in both(lambda x: x.mean(axis=0), columns):
        with pytest.raises(ValueError, match="returned shape"):
            call()


@pytest.mark.parametrize(
    "options",
    [
        {"points": 0},
        {"points": 2**50},
        {"replicates": 1},
        {"confidence": 95},
        {"tolerance": -1},
        {"tolerance": 10**400},
        {"outputs": 0},
        {"randomize": "none"},
        {"point_set": "halton"},
        {"seed": -1},
    ],
)
def test_a_bad_setting_is_named(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match=next(iter(options))):
        quasipath.integrate(lambda u: u[:, 0], 2, **options)


def test_calls_never_overlap_and_may_use_the_package() -> None:
    inside: list[None] = []

    def nested(u: Any) -> Any:
        inside.append(None)
        time.sleep(0.001)
        inner = quasipath.integrate(lambda v: v[:, 0], 1, points=32, replicates=2, baseline_paths=0)
        assert len(inside) == 1
        inside.clear()
        return quasipath.quantile("normal", u[:, 0]) ** 2 + 0 * inner.estimate

    integral = quasipath.integrate(nested, 1, points=256, baseline_paths=0, threads=4)
    assert integral.estimate == pytest.approx(1, abs=4 * integral.std_error)


def test_runs_on_several_python_threads_agree() -> None:
    with ThreadPoolExecutor(4) as pool:
        reports = list(pool.map(lambda call: call(), both(lambda x: x.max(axis=1))[:1] * 4))
    assert all(bits(report) == bits(reports[0]) for report in reports)


def test_the_function_runs_in_the_callers_context() -> None:
    level = contextvars.ContextVar("level", default=0)
    level.set(7)
    assert quasipath.integrate(lambda u: np.full(len(u), level.get()), 1, **QUICK).estimate == 7

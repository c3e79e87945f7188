"""Prices with no simulation, their implied volatilities, and calibration on them."""

import datetime
import json
import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
import quasipath
from scipy.optimize import least_squares
from scipy.stats import norm

HESTON = {"v0": 0.04, "kappa": 1.5, "theta": 0.06, "sigma": 0.6, "rho": -0.7}
STRIKES, YEARS = np.linspace(85, 115, 7), np.array([[0.1], [0.5], [2.0]])


def european(kind: str = "heston", **parameters: float) -> dict[str, Any]:
    return {
        "market": {"spot": 100, "rate": 0.03, "dividend": 0.01},
        "model": {"kind": kind, **(parameters or HESTON)},
        "option": {"kind": "european"},
    }


def black_scholes(sigma: Any) -> Any:
    forward, deviation = 100 * np.exp(0.02 * YEARS), sigma * np.sqrt(YEARS)
    d = np.log(forward / STRIKES) / deviation + deviation / 2
    return np.exp(-0.03 * YEARS) * (forward * norm.cdf(d) - STRIKES * norm.cdf(d - deviation))


def test_a_report_is_like_the_others() -> None:
    report = quasipath.reference("vg-asian", set={"sampling.tolerance": 1e-7})
    result = report.results[0]
    # By a cosine recursion in NumPy, to 2e-9.
    assert abs(result.reference - 5.724821795) <= result.error + 2e-9 and result.error <= 1e-7
    assert (result.engine, result.tolerance_met) == ("recursion", True)
    assert quasipath.verify(report) and pickle.loads(pickle.dumps(report)) == report
    again: quasipath.Report[quasipath.Reference] = quasipath.Report(json.loads(report.to_json()))
    for text in [repr(again), again._repr_html_(), again.to_text(), again.to_csv()]:
        assert "5.72482" in text
    assert "5.72482" in again.to_html()
    assert report.to_pandas().reference[0] == result.reference


def test_arrays_broadcast_and_give_the_bits_of_single_prices() -> None:
    surface = quasipath.reference(european(), STRIKES, YEARS)
    assert surface.reference.shape == surface.error.shape == surface.engine.shape == (3, 7)
    changes = {"option.strike": STRIKES[2], "option.maturity": 0.5}
    single = quasipath.reference(european(), set=changes).results[0]
    assert (single.reference, single.engine) == (surface.reference[1, 2], surface.engine[1, 2])
    assert single.implied_volatility == surface.implied_volatility[1, 2]
    pairs = quasipath.reference(european(), STRIKES[[6, 0, 3]], [2, 0.1, 2])
    assert pairs.reference.tolist() == surface.reference[[2, 0, 2], [6, 0, 3]].tolist()
    assert quasipath.reference(european(), 95, 0.5).reference == single.reference
    assert quasipath.reference(european(), [], 1).reference.shape == (0,)


def test_an_implied_volatility_gives_the_price_back() -> None:
    surface = quasipath.reference(european(), STRIKES, YEARS)
    assert np.allclose(black_scholes(surface.implied_volatility), surface.reference, 0, 1e-12)
    flat = quasipath.reference(european("black-scholes", sigma=0.3), STRIKES, YEARS)
    assert np.all(np.abs(flat.reference - black_scholes(0.3)) <= flat.error)
    assert np.all(np.abs(flat.implied_volatility - 0.3) <= flat.implied_volatility_error)
    assert flat.implied_volatility_error.max() < 1e-11


def test_a_price_that_tells_no_volatility_says_so() -> None:
    surface = quasipath.reference(european(), [0, 100, 1e4], 0.1)
    with pytest.warns(quasipath.QuasipathWarning, match="2 of 3") as caught:
        assert np.isnan(surface.implied_volatility).tolist() == [True, False, True]
    assert getattr(caught[0].message, "code", None) == "no-implied-volatility"
    with pytest.raises(ValueError, match="european"):
        _ = quasipath.reference("vg-asian", [100]).implied_volatility


def test_maturities_may_be_dates() -> None:
    dated = {"market.valuation_date": "2027-01-04"}
    expected = quasipath.reference(european(), 100, [146 / 365, 73 / 365]).reference.tolist()
    dates = pd.to_datetime(["2027-05-30", "2027-03-18"])
    mixed = [datetime.date(2027, 5, 30), 73 / 365]
    for given in [dates, dates.to_numpy(), pd.Series(dates), list(dates.date), mixed]:
        assert quasipath.reference(european(), 100, given, set=dated).reference.tolist() == expected


def test_path_options_take_arrays_too() -> None:
    surface = quasipath.reference("vg-asian", [95, 101], [[1], [2]], threads=2)
    assert abs(surface.reference[0, 1] - 5.724821795) <= surface.error[0, 1] + 2e-9 < 2e-6
    assert np.all(np.diff(surface.reference, axis=0) > 1)
    bonds = quasipath.reference("cir-bond", maturities=[1, 2, 5]).reference
    assert 1 > bonds[0] > bonds[1] > bonds[2] > 0


def test_a_warning_comes_once_for_all_maturities() -> None:
    with pytest.warns(quasipath.QuasipathWarning) as caught:
        changes = {"sampling.tolerance": 1e-20, "greeks": ["delta"]}
        surface = quasipath.reference(european(), STRIKES, YEARS, set=changes)
    assert [it.code for it in surface.warning_details] == ["tolerance-not-met", "ignored-key"]
    assert len(caught) == 2


@pytest.mark.parametrize(
    ("strikes", "maturities", "words"),
    [
        (STRIKES, YEARS.ravel(), "must broadcast"),
        ([100, np.nan], 1, "option.strike is NaN"),
        ([-1], 1, "option.strike is -1"),
        (["a"], 1, "strikes is"),
        (100, [1, 0], "option.maturity is 0"),
        (100, [1, np.nan], "option.maturity"),
        (100, [[1], [1, 2]], "not an array"),
        (100, ["soon"], "maturities"),
        (100, ["2027-01-04"], "valuation_date"),
        (100, None, "option.maturity is missing"),
        (None, 1, "option.strike is missing"),
    ],
)
def test_bad_arrays_are_refused(strikes: Any, maturities: Any, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        quasipath.reference(european(), strikes, maturities)


def test_scipy_finds_a_model_from_its_smiles() -> None:
    def smiles(values: Any) -> Any:
        study = european(**dict(zip(HESTON, values, strict=True)))
        return quasipath.reference(study, STRIKES, YEARS).implied_volatility.ravel()

    quotes = smiles(HESTON.values())
    bounds = ([0, 0, 0, 0, -1], [1, 20, 1, 5, 1])
    found = least_squares(lambda x: smiles(x) - quotes, [0.09, 1, 0.09, 0.3, -0.2], bounds=bounds)
    assert np.allclose(found.x, list(HESTON.values()), rtol=1e-4)

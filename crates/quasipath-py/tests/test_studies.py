"""The forms of a study, and of its report."""

import copy
import json
import pickle
import typing
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import quasipath
from support import SMALL, bits, black_scholes

# Black and Scholes's formula at S = K = 100, r = 0.05, sigma = 0.2 and T = 1.
CALL, DELTA = 10.450583572185565, 0.6368306511756191

CIR = {
    "model": {"kind": "cir", "x0": 0.04, "kappa": 0.5, "theta": 0.04, "sigma": 0.3},
    "option": {"kind": "bond", "maturity": 1},
    "sampling": {"points": 256, "replicates": 4},
    "method": [{"scheme": "exact", "point_set": "random"}],
}


@pytest.fixture(scope="module")
def reports() -> list[quasipath.Report[Any]]:
    study = black_scholes(kind="asian", fixings=4, strike=[95, 105])
    study["method"] = [{"estimator": "plain"}, {"point_set": "random"}]
    analyses = [quasipath.run, quasipath.converge, quasipath.explain]
    return [*(analyse(study) for analyse in analyses), quasipath.fit(CIR)]


def test_a_call_has_its_closed_form_price_and_delta() -> None:
    (result,) = quasipath.run(black_scholes(), set={"greeks": ["delta"]}).results
    assert result.price == pytest.approx(CALL, abs=4 * result.std_error + 1e-9)
    assert result.reference == pytest.approx(CALL, rel=1e-12)
    assert result.greeks.delta.estimate == pytest.approx(DELTA, abs=1e-3)
    assert isinstance(result.greeks.delta, quasipath.Estimate)


def test_every_form_of_a_study_gives_the_same_bits(tmp_path: Path) -> None:
    report = quasipath.run("vg-asian", set=SMALL)
    text, file = quasipath.example("vg-asian"), tmp_path / "étude.toml"
    file.write_text(text, encoding="utf-16")
    study = report.study
    for form in [text, text.encode(), file, str(file), study, study.to_dict(), study.to_json()]:
        assert bits(quasipath.run(form, set=SMALL).results) == bits(report.results)
    assert bits(quasipath.run(report, threads=3).results) == bits(report.results)


def test_numpy_and_pandas_values_stand_for_plain_ones() -> None:
    plain = black_scholes(kind="asian", strike=[90, 100], fixings=[0.5, 1]) | {"seed": 2**64 - 1}
    mixed = copy.deepcopy(plain) | {"seed": np.uint64(2**64 - 1), "title": None}
    mixed["market"] = {"spot": np.array(100, np.int8), "rate": Decimal("0.05")}
    mixed["model"] = {"kind": np.str_("black-scholes"), "sigma": np.longdouble(0.2)}
    mixed["option"] |= {"strike": pd.Series([90, 100]), "fixings": np.float32([1, 0, 0.5])[::-2]}
    expected = bits(quasipath.run(plain))
    assert bits(quasipath.run(mixed)) == expected
    assert bits(quasipath.run(plain, set={"option.strike": range(90, 101, 10)})) == expected


def test_set_takes_tables_text_and_none() -> None:
    title = 'a "b" \\ = \N{GRINNING FACE}'
    changes = {"title": title, "market.rate": None, "method": [{"point_set": "random"}]}
    study = quasipath.run(black_scholes(), set=changes).study
    assert (study.title, study.market.rate, study.method[0].point_set) == (title, 0, "random")


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        ("vg-asain", {}, "vg-asian"),
        ("missing.toml", {}, "missing.toml"),
        ("", {}, "empty"),
        ({}, {}, "empty"),
        ("[model\n", {}, "not valid TOML"),
        (7, {}, "the study is 7"),
        (black_scholes(strik=1), {}, "strike"),
        (black_scholes(strike=float("nan")), {}, "option.strike"),
        (black_scholes(strike=np.array([1, np.inf])), {}, "option.strike"),
        (black_scholes(strike=np.ones((2, 2))), {}, "option.strike"),
        (black_scholes(strike=1j), {}, "1j"),
        (black_scholes(maturity=np.timedelta64(1, "ns")), {}, "a real number"),
        ("vg-asian", {"set": {"model.nu": -1}}, "model.nu"),
        ("vg-asian", {"set": ["seed=1"]}, "set is"),
        ("vg-asian", {"threads": 0}, "threads is 0"),
        ("vg-asian", {"threads": 1.5}, "threads is 1.5"),
        ("vg-asian", {"checkpoint": 3}, "checkpoint is 3"),
        ("vg-asian", {"executor": "dask"}, "executor is 'dask'"),
        ("vg-asian", {"in_flight": 3}, "needs an executor"),
        ("vg-asian", {"with_states": True}, "needs a payoff"),
    ],
)
def test_bad_input_is_a_value_error(study: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        quasipath.run(study, **options)


def test_reports_survive_json_and_pickle(reports: list[quasipath.Report[Any]]) -> None:
    for report in reports:
        assert json.loads(report.to_json()) == report.to_dict()
        for other in [pickle.loads(pickle.dumps(report)), quasipath.Report(report.to_dict())]:
            assert other == report
            assert repr(other) == repr(report)
            assert type(other.results[0]) is type(report.results[0])
        assert quasipath.verify(report).compared > 10


def test_every_typed_field_is_in_the_json(reports: list[quasipath.Report[Any]]) -> None:
    seen = set()

    def visit(value: Any) -> None:
        if isinstance(value, quasipath.Record):
            seen.add(type(value).__name__)
            assert set(typing.get_type_hints(type(value))) - {"comparisons"} <= set(value)
            value = list(value.values())
        for item in value if isinstance(value, list) else []:
            visit(item)

    visit([*reports, quasipath.verify(reports[0].to_dict() | {"command": "run", "extra": 1})])
    assert {"Price", "Factor", "Comparison", "Level", "Share", "CdfPoint", "Difference"} <= seen


def test_a_new_field_appears_by_itself(reports: list[quasipath.Report[Any]]) -> None:
    fields = reports[0].to_dict()
    fields["results"][0]["novel"] = {"depth": 3}
    report: quasipath.Report[Any] = quasipath.Report(fields)
    assert report.results[0].novel.depth == report.to_pandas()["novel.depth"][0] == 3
    with pytest.raises(AttributeError, match="read-only"):
        report.results[0].price = 0


def test_tables(reports: list[quasipath.Report[Any]]) -> None:
    run, converge, explain, fit = (report.to_pandas() for report in reports)
    assert list(run.price) == [result.price for result in reports[0].results]
    assert list(run["method.point_set"]) == ["sobol", "sobol", "random", "random"]
    assert run["vrf.interval.high"][1] == reports[0].results[1].vrf.interval[1]
    assert list(converge.points) == [lv.points for r in reports[1].results for lv in r.levels]
    assert list(explain.total) == [s.total for r in reports[2].results for s in r.shares]
    assert list(fit.ks) == [reports[3].results[0].ks]


def test_views_escape_text_and_cut_long_tables(reports: list[quasipath.Report[Any]]) -> None:
    fields = reports[0].to_dict()
    fields["study"]["title"] = "<b>P&L</b>\x1b[2J"
    fields["warnings"] = ["<i>"]
    fields["results"] *= 100
    report: quasipath.Report[Any] = quasipath.Report(fields)
    page = report._repr_html_()
    assert "&lt;b&gt;P&amp;L" in page and "<b>" not in page and "<i>" not in page
    assert page.count("<tr>") == 62
    assert f"{report.results[0].price:.8g}" in repr(report) and "\x1b" not in repr(report)


def test_views_say_that_theta_and_rho_are_model_parameters() -> None:
    changes = SMALL | {"option.fixings": 2, "greeks": ["theta", "rho"]}
    report = quasipath.run("heston-asian", set=changes)
    for view in (repr(report), report._repr_html_()):
        assert "ask for the Greek time" in view and "ask for the Greek rate" in view
    assert "ask for" not in repr(quasipath.run(black_scholes() | {"greeks": ["delta", "rate"]}))


def test_verify_finds_one_changed_bit(reports: list[quasipath.Report[Any]], tmp_path: Path) -> None:
    saved = tmp_path / "result.json"
    saved.write_text(reports[0].to_json())
    assert quasipath.verify(saved)
    fields = reports[0].to_dict()
    fields["results"][1]["price"] = np.nextafter(fields["results"][1]["price"], 0)
    verdict = quasipath.verify(fields)
    assert not verdict
    assert [difference.key for difference in verdict.differences] == ["results[1].price"]
    with pytest.raises(ValueError, match="not a result"):
        quasipath.verify(black_scholes())


def test_a_doubt_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(quasipath.QuasipathWarning, match="power of") as caught:
        report = quasipath.run(black_scholes(), set={"sampling.points": 1000})
    assert caught[0].filename == __file__
    assert [str(warning.message) for warning in caught] == report.warnings


def test_what_is_no_report_is_refused() -> None:
    with pytest.raises(ValueError, match="the JSON of run"):
        quasipath.Report({"format": 1})

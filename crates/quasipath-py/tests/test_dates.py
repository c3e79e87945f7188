"""Dates, and Series by date, stand for the text and the tables of a study file."""

import datetime as dt
import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import quasipath
from support import bits, black_scholes
from test_command import command

FIXINGS = ["2026-11-30", "2026-12-15", "2027-01-29", "2027-02-26"]
NODES = ["2027-01-04", "2027-03-01"]

STUDY = f"""
[market]
valuation_date = 2026-12-21
spot = 78.4
rate = {{ times = {NODES}, values = [0.038, 0.035] }}
forwards = {{ times = {NODES}, values = [78.9, 77.5] }}

[model]
kind = "black-scholes"
sigma = {{ times = {NODES}, values = [0.38, 0.31] }}

[option]
kind = "asian"
strike = 78
maturity = 2027-02-26
payment = 2027-03-05
fixings = {{ times = {FIXINGS}, prices = [77.25, 79.5] }}
weights = [1, 2, 3, 4]

[sampling]
points = 256
baseline_paths = 0
"""

EAST, WEST = (dt.timezone(dt.timedelta(hours=hours)) for hours in (13, -11))


def by_date(values: list[Any], dates: list[str], **options: Any) -> Any:
    return pd.Series(values, pd.to_datetime(dates), **options)


@pytest.fixture(scope="module")
def expected(tmp_path_factory: pytest.TempPathFactory) -> Any:
    """The command's result."""
    file: Path = tmp_path_factory.mktemp("dates") / "study.toml"
    file.write_text(STUDY)
    return bits(json.loads(command("run --json", str(file))))


def test_a_dict_of_dates_and_series_has_the_commands_bits(expected: Any) -> None:
    study = {
        "market": {
            "valuation_date": dt.date(2026, 12, 21),
            "spot": 78.4,
            "rate": by_date([0.038, 0.035], NODES),
            "forwards": by_date([78.9, 77.5], NODES).tz_localize(EAST),
        },
        "model": {
            "kind": "black-scholes",
            "sigma": pd.Series([0.38, 0.31], map(dt.date.fromisoformat, NODES)),
        },
        "option": {
            "kind": "asian",
            "strike": by_date([78], FIXINGS[-1:]),
            "maturity": np.datetime64("2027-02-26"),
            "payment": pd.Timestamp("2027-03-05 16:30"),
            "fixings": by_date([77.25, 79.5, np.nan, np.nan], FIXINGS),
            "weights": by_date([1, 2, 3, 4], FIXINGS),
        },
        "sampling": {"points": 256, "baseline_paths": 0},
    }
    report = quasipath.run(study)
    assert bits(report) == expected
    assert quasipath.verify(report)
    changes = {
        f"{table}.{key}": value for table, keys in study.items() for key, value in keys.items()
    }
    assert bits(quasipath.run("seed = 0\n", set=changes)) == expected


@pytest.mark.parametrize(
    "date",
    [
        dt.date(2026, 12, 21),
        dt.datetime(2026, 12, 21, 23, 59, 59),
        # In UTC these two are on the days before and after.
        dt.datetime(2026, 12, 21, 1, tzinfo=EAST),
        pd.Timestamp("2026-12-21 23:00", tz=WEST),
        *(np.datetime64("2026-12-21T18:30", unit) for unit in ["D", "h", "s", "us", "ns"]),
        np.array("2026-12-21", "M8[D]"),
    ],
    ids=repr,
)
def test_each_kind_of_date(date: Any, expected: Any) -> None:
    assert bits(quasipath.run(STUDY, set={"market.valuation_date": date})) == expected


@pytest.mark.parametrize(
    ("date", "day"),
    [
        (np.datetime64("2026"), "2026-01-01"),
        (np.datetime64("2026-12"), "2026-12-01"),
        (np.datetime64("2026-12-17", "W"), "2026-12-17"),
        (np.datetime64("1970-01-02T12:00", "ps"), "1970-01-02"),
        (np.datetime64(-1, "as"), "1969-12-31"),
    ],
    ids=repr,
)
def test_the_coarsest_and_finest_units(date: Any, day: str) -> None:
    report = quasipath.run(black_scholes(), set={"market.valuation_date": date})
    assert report.study.market.valuation_date == day


def test_each_kind_of_list_of_dates(expected: Any) -> None:
    index = pd.to_datetime(FIXINGS)
    lists = [
        index,
        index.tz_localize(EAST),
        index.to_series(),
        pd.Series(index).dt.tz_localize(EAST),
        index.date,
        index.to_numpy().astype("M8[m]"),
        index.to_numpy().astype(">M8[D]"),
        np.array([FIXINGS[0], index[1], index[2].date(), index[3].to_datetime64()], object),
        tuple(index),
    ]
    for times in lists:
        fixings = {"times": times, "prices": [77.25, 79.5]}
        assert bits(quasipath.run(STUDY, set={"option.fixings": fixings})) == expected


def test_each_kind_of_missing_price(expected: Any) -> None:
    for missing, dtype in [(np.nan, "float32"), (pd.NA, "Float64"), (None, object)]:
        fixings = by_date([77.25, 79.5, missing, missing], FIXINGS, dtype=dtype)
        assert bits(quasipath.run(STUDY, set={"option.fixings": fixings})) == expected


def test_fixings_that_are_all_to_come_or_all_past() -> None:
    def price(fixings: Any, **changes: Any) -> float:
        keys = {"option.fixings": fixings, "option.weights": None} | changes
        return quasipath.run(STUDY, set=keys).results[0].price

    coming = FIXINGS[2:]
    assert price(by_date([np.nan] * 2, coming)) == price(pd.to_datetime(coming).to_series())
    paid = price(by_date([79, 81], FIXINGS[:2]), **{"market.rate": 0})
    assert paid == pytest.approx(2, abs=1e-12)


def test_without_a_valuation_date_a_series_of_fixings_holds_their_times() -> None:
    times = [0.25, 0.5, 0.75, 1]
    plain, series = (
        black_scholes(kind="asian", fixings=f) for f in (times, by_date(times, FIXINGS))
    )
    assert bits(quasipath.run(series)) == bits(quasipath.run(plain))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("option.maturity", pd.NaT, "missing date"),
        ("option.maturity", np.datetime64("NaT"), "missing date"),
        ("option.fixings", pd.to_datetime([FIXINGS[3], None]), "missing date"),
        ("option.fixings", pd.to_datetime([FIXINGS[3], None], utc=True), "missing date"),
        ("option.fixings", np.ma.array(np.array(FIXINGS, "M8"), mask=[0, 0, 0, 1]), "missing date"),
        ("market.rate", pd.Series([0.1, 0.2], pd.to_datetime([NODES[0], None])), "missing date"),
        ("option.maturity", dt.timedelta(30), "duration"),
        ("option.maturity", pd.Timedelta(days=30), "duration"),
        ("option.maturity", np.timedelta64(30, "D"), "duration"),
        ("option.fixings", pd.to_timedelta([1, 2], "D"), "duration"),
        ("option.fixings", by_date([77, np.nan, 79, np.nan], FIXINGS), "no price for 2026-12-15"),
    ],
    ids=repr,
)
def test_what_is_no_date_is_refused_by_its_key(key: str, value: Any, message: str) -> None:
    with pytest.raises(ValueError, match=f"{key} .*{message}"):
        quasipath.run(STUDY, set={key: value})
    table, name = key.split(".")
    study = black_scholes()
    study[table][name] = value
    with pytest.raises(ValueError, match=f"{key} .*{message}"):
        quasipath.run(study)

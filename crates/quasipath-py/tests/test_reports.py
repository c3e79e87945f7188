"""A report's text, CSV and page are the command's, and its warnings have codes."""

import copy
import csv
import json
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import quasipath
from support import REPOSITORY, SMALL, black_scholes
from test_command import command

SETTINGS = [
    "title=P&L <b>",
    "option.fixings=2",
    "option.strike=[90, 100]",
    "greeks=theta",
    "sampling.points=200",
    "sampling.replicates=8",
    "sampling.baseline_paths=1000",
    "method.1.scheme=qe",
    "method.2.point_set=random",
]


@pytest.mark.parametrize("analysis", ["run", "converge", "explain", "fit"])
def test_a_reopened_report_has_the_commands_output(analysis: str, tmp_path: Path) -> None:
    saved, table, page = (tmp_path / f"report.{end}" for end in ("json", "csv", "html"))
    flags = [f"--set={setting}" for setting in SETTINGS]
    flags += [f"--out={saved}", f"--out={table}", f"--html={page}"]
    text = command(f"{analysis} --example heston-asian", *flags)
    report = pickle.loads(pickle.dumps(quasipath.Report(json.loads(saved.read_bytes()))))
    assert report.to_text() == text
    assert report.to_csv() == table.read_text("utf-8")
    assert report.to_html(threads=2) == page.read_text("utf-8")


def test_the_results_of_the_first_release_are_shown() -> None:
    files = sorted((REPOSITORY / "tests" / "released").glob("*/*.json"))
    saved = [fields for file in files if "results" in (fields := json.loads(file.read_bytes()))]
    assert len(saved) > 30
    for fields in saved:
        report: quasipath.Report[Any] = quasipath.Report(fields)
        assert report.study.model.kind in report.to_text()
        rows = list(csv.DictReader(report.to_csv().splitlines()))
        assert rows[0]["scheme"] == report.results[0].method.scheme
        if report.command == "run":
            assert [float(row["price"]) for row in rows] == [it.price for it in report.results]


@pytest.fixture(scope="module")
def fields() -> dict[str, Any]:
    return quasipath.run(black_scholes(kind="asian", fixings=4)).to_dict()


def test_the_baselines_time(fields: dict[str, Any]) -> None:
    report: quasipath.Report[quasipath.Price] = quasipath.Report(fields)
    seconds = report.results[0].timing.baseline_cpu_seconds
    assert seconds is not None and seconds > 0
    assert f"{seconds:.3f} s for the baseline" in " ".join(report.to_text().split())
    (row,) = csv.DictReader(report.to_csv().splitlines())
    assert float(row["baseline_cpu_seconds"]) == seconds

    older = copy.deepcopy(fields)
    del older["results"][0]["timing"]["baseline_cpu_seconds"], older["warning_details"]
    report = quasipath.Report(older)
    assert report.results[0].timing.baseline_cpu_seconds is None
    assert "baseline" not in report.to_text()


def test_a_file_name_is_no_formula(fields: dict[str, Any]) -> None:
    edited = copy.deepcopy(fields)
    for method in (edited["study"]["method"][0], edited["results"][0]["method"]):
        method["file"] = '=HYPERLINK("x","y")'
    (row,) = csv.DictReader(quasipath.Report(edited).to_csv().splitlines())
    assert row["file"] == '\'=HYPERLINK("x","y")'


def test_the_page_of_your_own_payoff_says_what_it_cannot_replay() -> None:
    report = quasipath.run(black_scholes(), payoff=lambda prices: prices[:, 0] ** 0.5)
    assert "custom" in report.to_text()
    assert "no rate here" in report.to_html()


def test_a_damaged_report_is_refused_by_its_key(fields: dict[str, Any]) -> None:
    edited = copy.deepcopy(fields)
    edited["results"][0]["vrf"]["interval"][1] = "high"
    with pytest.raises(ValueError, match=r"results\[0\].vrf.interval\[1\] must be a number"):
        quasipath.Report(edited).to_text()


def test_reports_and_paths_have_the_details_of_their_warnings() -> None:
    study = black_scholes()
    study["method"] = [{"terms": 3}]
    calls: list[Callable[[Any], Any]] = [quasipath.run, quasipath.paths]
    for call in calls:
        with pytest.warns(quasipath.QuasipathWarning) as caught:
            result = call(study)
        details = result.warning_details
        assert all(isinstance(detail, quasipath.WarningDetail) for detail in details)
        assert [detail.message for detail in details] == result.warnings
        assert (details[0].code, details[0].key) == ("ignored-key", "method.terms")
        issued: list[Any] = [pickle.loads(pickle.dumps(it.message)) for it in caught]
        assert [(it.code, it.key, str(it)) for it in issued] == [
            (detail.code, detail.key, detail.message) for detail in details
        ]


def integrate(power: float = 2, **options: Any) -> None:
    quasipath.integrate(lambda u: u[:, 0] ** power, dimension=1, **options)


@pytest.mark.parametrize(
    ("call", "code", "key"),
    [
        (lambda: quasipath.points(2, 100), "unbalanced-points", "count"),
        (lambda: quasipath.Sobol(2, rng=0).random(100), "unbalanced-points", "n"),
        (lambda: integrate(points=100), "unbalanced-points", "points"),
        (lambda: integrate(-0.49), "skewed-replicates", "replicates"),
        (
            lambda: integrate(points=64, tolerance=1e-15, max_evaluations=4096),
            "tolerance-not-met",
            "tolerance",
        ),
        (
            lambda: quasipath.run("vg-asian", set=SMALL | {"sampling.replicates": 2}),
            "few-replicates",
            "sampling.replicates",
        ),
    ],
)
def test_every_warning_has_a_code(call: Callable[[], object], code: str, key: str) -> None:
    with pytest.warns(quasipath.QuasipathWarning) as caught:
        call()
    issued: list[Any] = [it.message for it in caught]
    assert (code, key) in [(it.code, it.key) for it in issued]

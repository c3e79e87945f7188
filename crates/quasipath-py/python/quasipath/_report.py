"""A report, and its views as tables and as a page."""

import html
import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from . import _native
from ._checks import refusal, thread_count
from ._record import Record, Table
from ._results import Comparison, Convergence, Explanation, Fit, Price, Reference
from ._warnings import WarningDetail

if TYPE_CHECKING:
    import pandas

Result = TypeVar("Result", bound=Record, covariant=True)

# A longer table shows its two ends.
_MAX_ROWS = 60


class _Layout(NamedTuple):
    kind: type[Record]
    # The list in a result that has a row of the pandas table for each item.
    rows: str | None
    # The fields that are shown, each with its format.
    shown: dict[str, str]


_LAYOUTS = {
    "run": _Layout(
        Price,
        None,
        {
            "strike": ".10g",
            "price": ".8g",
            "std_error": ".2g",
            "interval": ".8g",
            "reference": ".8g",
            "vrf": ".3g",
        },
    ),
    "reference": _Layout(
        Reference,
        None,
        {
            "strike": ".10g",
            "reference": ".12g",
            "error": ".2g",
            "engine": "s",
            "implied_volatility": ".8g",
        },
    ),
    "converge": _Layout(
        Convergence, "levels", {"strike": ".10g", "rate": ".2f", "rate_interval": ".2f"}
    ),
    "explain": _Layout(
        Explanation,
        "shares",
        {"strike": ".10g", "dimension": "d", "truncation_dimension": "d", "mean_dimension": ".2f"},
    ),
    "fit": _Layout(
        Fit,
        None,
        {"paths": "d"} | dict.fromkeys(["ks", "cvm", "ad", "mean_t", "variance_t"], ".3g"),
    ),
}


class Report(Record, Generic[Result]):
    """The results of a command, such as `run` or `reference`, and the study that gives them again.

    Results come method by method, then strike by strike. Only `run` has `comparisons`.
    `Report(json.loads(text))` opens a saved one, which has the keys that it was saved with.
    """

    format: int
    version: str
    command: str
    study: Table
    results: list[Result]
    comparisons: list[Comparison]
    warnings: list[str]
    warning_details: list[WarningDetail]

    def __init__(self, fields: Mapping[str, Any]) -> None:
        if fields.get("command") not in _LAYOUTS or "results" not in fields:
            raise refusal("the report", fields, "the JSON of " + ", ".join(_LAYOUTS))
        kind = _LAYOUTS[fields["command"]].kind
        super().__init__({**fields, "results": [kind(result) for result in fields["results"]]})

    def to_text(self) -> str:
        """The tables that the command prints. Like those, it leaves out the `warnings`."""
        return self._render("text", threads=1)

    def to_csv(self) -> str:
        """The tidy table of the command's `--out FILE.csv`, with every digit."""
        return self._render("csv", threads=1)

    def to_html(self, *, threads: int | None = None) -> str:
        """The self-contained page of the command's `--html`, to be saved as UTF-8.

        The page of `run` also charts convergence, variance by coordinate and sample paths. It
        simulates for them, on `threads`, up to four times as much as the run did.
        """
        return self._render("html", thread_count(threads))

    def _render(self, form: str, threads: int | None) -> str:
        return _native.render(self.command, json.dumps(self.to_dict()), form, threads)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each result; for `converge`, for each level; for `explain`, for each share.

        Nested keys are joined by dots, as in `vrf.interval.low`. Other lists are left out.
        """
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: pip install pandas") from error
        nested = _LAYOUTS[self.command].rows
        rows = []
        for result in self.results:
            own = dict(_cells(result))
            items = result[nested] if nested else []
            rows += [own | dict(_cells(item)) for item in items] or [own]
        return pandas.DataFrame(rows)

    def _heading(self) -> str:
        study = self.study
        title = study.get("title") or f"{study.option.kind} under {study.model.kind}"
        seed = f", seed {study.seed}" if study.method else ""
        return f"{title} ({self.command}{seed})"

    def _grid(self) -> list[list[str]]:
        """The header and the rows that are shown."""
        shown = _LAYOUTS[self.command].shown
        keys = [key for key in shown if any(result[key] is not None for result in self.results)]
        greeks = list(self.results[0].get("greeks", ()))
        distinct = _distinct_keys(self.study.method)
        labelled = ["method"] if self.study.method else []

        def row(result: Record) -> list[str]:
            return [
                *(_label(result[key], distinct) for key in labelled),
                *(_formatted(result[key], shown[key]) for key in keys),
                *(_formatted(result["greeks"][name], ".6g") for name in greeks),
            ]

        header, end = [*labelled, *keys, *greeks], _MAX_ROWS // 2
        if len(self.results) <= _MAX_ROWS:
            return [header, *map(row, self.results)]
        gap = ["..."] * len(header)
        return [header, *map(row, self.results[:end]), gap, *map(row, self.results[-end:])]

    def _remarks(self) -> list[str]:
        notes = dict.fromkeys(result["note"] for result in self.results if result.get("note"))
        notes |= dict.fromkeys(filter(None, map(_native.greek_note, self.study.get("greeks", ()))))
        return [f"note: {note}" for note in notes] + [f"warning: {w}" for w in self.warnings]

    def __repr__(self) -> str:
        grid = self._grid()
        first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
        table = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in grid]
        lines = [self._heading(), *table, *self._remarks()]
        # A study's text must not steer the terminal.
        return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        def tagged(tag: str, texts: list[str]) -> str:
            return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

        header, *rows = self._grid()
        body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows)
        # The classes keep MathJax from reading a title's dollar signs.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<table>{tagged('caption', [self._heading()])}"
            f"<thead><tr>{tagged('th', header)}</tr></thead><tbody>{body}</tbody></table>"
            f"{tagged('p', self._remarks())}</div>"
        )


def _cells(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, Record):
            yield from _cells(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            yield prefix + key, value
        elif key.endswith(("interval", "bounds")):
            yield from zip([f"{prefix}{key}.low", f"{prefix}{key}.high"], value, strict=True)


def _distinct_keys(methods: list[Table]) -> set[str]:
    """The keys in which the methods differ."""
    keys = {key for method in methods for key in method} - {"file_digest"}
    return {key for key in keys if len({method.get(key) for method in methods}) > 1}


def _label(method: Table, distinct: set[str]) -> str:
    keys = {"scheme", *(distinct or ["point_set", "estimator"])}
    return ", ".join(
        v if isinstance(v, str) else f"{k}={v}" for k, v in method.items() if k in keys
    )


def _formatted(value: Any, spec: str) -> str:
    if isinstance(value, Record):
        error = f" +/- {value['std_error']:.2g}" if "std_error" in value else ""
        return format(value["estimate"], spec) + error
    if isinstance(value, list):
        return "[" + ", ".join(format(item, spec) for item in value) + "]"
    return "" if value is None else format(value, spec)

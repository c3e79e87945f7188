"""Option pricing and integration by randomised quasi-Monte Carlo.

>>> import quasipath
>>> round(quasipath.run("vg-asian").results[0].price, 3)
5.725
"""

from typing import TYPE_CHECKING

from ._integrate import integrate
from ._native import VERSION as _VERSION
from ._points import points
from ._quantile import quantile
from ._record import Record, Table
from ._reference import Surface, reference
from ._report import Report
from ._results import (
    CdfPoint,
    Comparison,
    Convergence,
    CriticalValues,
    Difference,
    Efficiency,
    Estimate,
    Explanation,
    Factor,
    Fit,
    Greeks,
    Integral,
    Level,
    Paths,
    Price,
    PriceTiming,
    Reference,
    ReferenceTiming,
    Share,
    Timing,
    Verdict,
)
from ._studies import converge, example, examples, explain, fit, paths, run, verify
from ._warnings import QuasipathWarning, WarningDetail

__version__: str = _VERSION

# `Sobol` is left out, so that a star import does not need SciPy.
__all__ = [
    "CdfPoint",
    "Comparison",
    "Convergence",
    "CriticalValues",
    "Difference",
    "Efficiency",
    "Estimate",
    "Explanation",
    "Factor",
    "Fit",
    "Greeks",
    "Integral",
    "Level",
    "Paths",
    "Price",
    "PriceTiming",
    "QuasipathWarning",
    "Record",
    "Reference",
    "ReferenceTiming",
    "Report",
    "Share",
    "Surface",
    "Table",
    "Timing",
    "Verdict",
    "WarningDetail",
    "converge",
    "example",
    "examples",
    "explain",
    "fit",
    "integrate",
    "paths",
    "points",
    "quantile",
    "reference",
    "run",
    "verify",
]

if TYPE_CHECKING:
    from ._engine import Sobol as Sobol
else:

    def __getattr__(name: str) -> object:
        if name != "Sobol":
            raise AttributeError(f"module 'quasipath' has no attribute {name!r}")
        from ._engine import Sobol

        return Sobol

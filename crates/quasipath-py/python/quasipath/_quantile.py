"""Quantiles of arrays."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, floats
from ._checks import refusal, text

_PARAMETERS = {
    "normal": [],
    "gamma": ["shape"],
    "beta": ["a", "b"],
    "poisson": ["mean"],
    "bessel": ["nu", "z"],
    "noncentral-chi2": ["dof", "noncentrality"],
    "inverse-gaussian": ["mean", "shape"],
}


def quantile(
    law: str, u: ArrayLike, *, upper: bool = False, tabulated: bool = False, **parameters: ArrayLike
) -> Floats:
    """The quantile of each probability in `u`, which is broadcast with the parameters.

    Args:
        law: "normal", "gamma" (`shape`), "beta" (`a`, `b`), "poisson" (`mean`), "bessel" (`nu`,
            `z`), "noncentral-chi2" (`dof`, `noncentrality`) or "inverse-gaussian" (`mean`,
            `shape`). The normal law is standard, and the gamma law has scale 1.
        upper: Takes each `u` as the probability above the quantile.
        tabulated: Uses the routines of the simulations, which trade a few digits for speed. Then
            `a`, `b`, `nu` and `dof` must be single numbers.

    Returns:
        float64 values, counts too. If every argument is a scalar, so is the result.
    """
    name = text("law", law).strip().lower().replace("_", "-")
    if name not in _PARAMETERS:
        raise refusal("law", law, "one of " + ", ".join(_PARAMETERS))
    if sorted(parameters) != sorted(keys := _PARAMETERS[name]):
        wanted, given = (" and ".join(each) or "no parameter" for each in (keys, parameters))
        raise ValueError(f"the {name} law takes {wanted}, but was given {given}")
    if upper and tabulated:
        raise ValueError("upper and tabulated cannot be combined: the tables take lower tails only")
    probabilities = floats("u", u)
    values = [floats(key, parameters[key]) for key in keys]
    shapes = [array.shape for array in [probabilities, *values]]
    try:
        shape = np.broadcast_shapes(*shapes)
    except ValueError:
        names = ", ".join(["u", *keys])
        raise ValueError(f"{names} have the shapes {shapes}, which do not broadcast") from None

    def column(array: Floats) -> Floats:
        return np.broadcast_to(array, shape).ravel()

    out = np.empty(shape)
    columns = [value.ravel() if value.size == 1 else column(value) for value in values]
    _native.quantiles(
        name, columns, column(probabilities), bool(upper), bool(tabulated), out.reshape(-1)
    )
    return out[()]

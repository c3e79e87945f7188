"""Sobol' points as a SciPy engine. This module is imported at the first use of `Sobol`."""

import functools
import numbers
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats
from ._checks import refusal, text, whole
from ._points import native_set
from ._warnings import warn_if_unbalanced

try:
    from scipy.stats.qmc import QMCEngine
except ImportError as error:
    raise ImportError("quasipath.Sobol needs SciPy: pip install scipy") from error

Seed = (
    int
    | np.integer[Any]
    | Sequence[int]
    | NDArray[np.integer[Any]]
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | np.random.RandomState
    | None
)

_MAX_BITS = 64


def _as_number(seed: Seed) -> int:
    """A seed of 64 bits is itself. Anything else that seeds NumPy is drawn from once."""
    if isinstance(seed, np.random.RandomState):
        return int.from_bytes(seed.bytes(8), "little")
    if isinstance(seed, numbers.Real) and not (isinstance(seed, int) and seed >= 2**64):
        return whole("seed", seed)
    try:
        generator = np.random.default_rng(seed)
    except (TypeError, ValueError):
        allowed = "whole numbers, a SeedSequence, a BitGenerator or a NumPy generator"
        raise refusal("seed", seed, allowed) from None
    return int.from_bytes(generator.bytes(8), "little")


class Sobol(QMCEngine):  # type: ignore[misc, unused-ignore]
    """Sobol' points in SciPy's order, for use wherever a `scipy.stats.qmc.QMCEngine` is expected.

    Args:
        d: The dimension, up to 21,201.
        scramble: "lms" or `True`, "digital-shift", "owen", or `False` for the raw points.
        bits: As in SciPy, at most `2**bits` points can be drawn. Unlike there, it does not round
            them: they are the same for any `bits`.
        rng: A number below `2**64` gives the points of `quasipath.points` for that seed. Anything
            else that `numpy.random.default_rng` takes, such as a generator, a `BitGenerator` or a
            `SeedSequence`, is drawn from once. As in SciPy, `None` takes fresh entropy. The
            attribute `seed` holds the number that was used.
        seed: Another name for `rng`.
        optimization: As in SciPy.
    """

    num_generated: int

    def __init__(
        self,
        d: int,
        *,
        scramble: bool | str = True,
        bits: int | None = None,
        rng: Seed = None,
        seed: Seed = None,
        optimization: Literal["random-cd", "lloyd"] | None = None,
    ) -> None:
        if rng is not None and seed is not None:
            raise ValueError("rng and seed are both given, but are two names for one argument")
        if isinstance(scramble, bool | np.bool_):
            scramble = "lms" if scramble else "none"
        self.scramble = text("scramble", scramble)
        self.seed = _as_number(seed if rng is None else rng)
        super().__init__(d=whole("d", d, 1), optimization=optimization, rng=self.seed)
        most = self._set.capacity
        self.bits = most.bit_length() - 1 if bits is None else whole("bits", bits, 1, _MAX_BITS)
        self.maxn: int = min(most, 2**self.bits)
        # `qmc_quad` makes its further engines from this, and they must differ from each other.
        is_raw = scramble.strip().lower() == "none"
        self._init_quad = {
            "d": d,
            "scramble": is_raw or scramble,
            "bits": bits,
            "optimization": optimization,
        }

    @functools.cached_property
    def _set(self) -> _native.PointSet:
        return native_set(self.d, ("n", 1), "sobol", self.scramble)

    @functools.cached_property
    def _points(self) -> _native.Points:
        return self._set.replicate(self.seed, 0, self._set.capacity)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_set", "_points")}

    def _within_reach(self, n: int) -> int:
        return whole("n", n, 0, self.maxn - self.num_generated)

    def _random(self, n: int = 1, *, workers: int = 1) -> Floats:
        out = np.empty((n, self.d))
        self._points.fill(self.num_generated, out)
        if n and not self.num_generated:
            warn_if_unbalanced("n", self._set.doubt(n))
        return out

    def random(self, n: int = 1, *, workers: int = 1) -> Floats:
        """The next `n` points, in an array of shape `(n, d)`. `workers` has no effect."""
        sample: Floats = super().random(self._within_reach(n), workers=workers)
        return sample

    def random_base2(self, m: int) -> Floats:
        """The next `2**m` points, which must bring the number drawn to a power of two."""
        n = 1 << whole("m", m, 0, self.maxn.bit_length() - 1)
        if (total := self.num_generated + n).bit_count() != 1:
            raise ValueError(
                f"m is {m}, which would bring the points drawn to {total}, but they are balanced "
                "only at a power of 2; random() draws any number"
            )
        return self.random(n)

    def reset(self) -> "Sobol":
        """Goes back to the first point."""
        super().reset()
        return self

    def fast_forward(self, n: int) -> "Sobol":
        """Passes over `n` points, in constant time."""
        self.num_generated += self._within_reach(n)
        return self

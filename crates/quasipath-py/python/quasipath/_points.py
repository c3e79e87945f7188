"""Point sets as arrays."""

import numpy as np

from . import _native
from ._arrays import Floats
from ._checks import PathLike, path, text, whole
from ._warnings import warn_if_unbalanced


def native_set(
    dimension: int,
    size: tuple[str, int],
    point_set: str | None,
    randomize: str | None,
    generator: int | None = None,
    file: PathLike | None = None,
) -> _native.PointSet:
    """`size` is what to call the number of points in an error, and that number."""
    return _native.PointSet(
        whole("dimension", dimension, 1, 2**32 - 1),
        size,
        None if point_set is None else text("point_set", point_set),
        None if randomize is None else text("randomize", randomize),
        None if generator is None else whole("generator", generator),
        None if file is None else path("file", file),
    )


def points(
    dimension: int,
    count: int,
    *,
    point_set: str | None = None,
    randomize: str | None = None,
    seed: int = 0,
    replicate: int = 0,
    skip: int = 0,
    generator: int | None = None,
    file: PathLike | None = None,
) -> Floats:
    """Points of the unit cube, in an array of shape `(count, dimension)`.

    Args:
        point_set: "sobol" (the default), "korobov", "lattice", "burley" or "random".
        randomize: For a net "lms" (the default), "digital-shift" or "owen". For a lattice
            "shift-baker" (the default) or "shift". "none" gives the raw points, origin first;
            all others lie strictly between 0 and 1.
        seed: With `replicate`, it picks one of many independent randomisations.
        skip: The points to pass over first, at no cost. A lattice has `skip + count` points.
        generator: The multiplier of a Korobov lattice. Without it, a good one is found.
        file: A generating vector or generating matrices.
    """
    count, skip = whole("count", count, 0, 2**63 - 1), whole("skip", skip, 0, 2**63 - 1)
    name, end = "skip + count" if skip else "count", max(skip + count, 1)
    chosen = native_set(dimension, (name, end), point_set, randomize, generator, file)
    source = chosen.replicate(whole("seed", seed), whole("replicate", replicate), end)
    out = np.empty((count, int(dimension)))
    source.fill(skip, out)
    if count:
        warn_if_unbalanced("count", chosen.doubt(count))
    return out

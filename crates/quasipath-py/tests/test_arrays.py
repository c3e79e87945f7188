"""Points, quantiles and paths."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
import quasipath
from scipy import special, stats
from support import black_scholes

U = np.linspace(0.0005, 0.9995, 1500)


def test_raw_sobol_points_are_scipys() -> None:
    expected = stats.qmc.Sobol(40, scramble=False).random(8192)
    assert np.array_equal(quasipath.points(40, 8192, randomize="none"), expected)
    assert np.array_equal(quasipath.points(40, 2, randomize="none", skip=77), expected[77:79])
    assert quasipath.points(3, 0).shape == (0, 3)


@pytest.mark.parametrize("randomize", ["lms", "digital-shift", "OWEN"])
def test_a_scrambled_net_has_one_point_in_each_cell(randomize: str) -> None:
    points = quasipath.points(2, 256, randomize=randomize, seed=9)
    assert len(np.unique(np.floor(16 * points), axis=0)) == 256
    assert not np.any(points == quasipath.points(2, 256, randomize=randomize, seed=9, replicate=1))


def test_lattices(tmp_path: Path) -> None:
    expected = np.outer(np.arange(101), [1, 12, 144]) % 101 / 101
    korobov = quasipath.points(3, 101, generator=12, randomize="none")
    assert np.allclose(korobov, expected, rtol=0, atol=1e-15)
    file = tmp_path / "lattice.txt"
    file.write_text("# lattice\n3\n101\n1\n12\n43\n")
    assert np.array_equal(quasipath.points(3, 101, file=file, randomize="none"), korobov)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dimension": 0}, "dimension is 0"),
        ({"dimension": 10**6}, "dimension"),
        ({"count": -1}, "count is -1"),
        ({"count": 2.5}, "count is 2.5"),
        ({"count": 2**17, "point_set": "burley"}, "count is 131072"),
        ({"skip": 2**62}, r"skip \+ count"),
        ({"point_set": "sobel"}, "point_set.*sobol"),
        ({"point_set": "sobol", "randomize": "shift"}, "randomize"),
        ({"point_set": "random", "randomize": "none"}, "random"),
        ({"file": "missing.txt"}, "missing.txt"),
    ],
)
def test_bad_points_are_refused(options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        quasipath.points(**({"dimension": 2, "count": 4} | options))


VARYING = np.array([[0.3], [2.0], [45.0]])


@pytest.mark.parametrize("tabulated", [False, True])
@pytest.mark.parametrize(
    ("law", "parameters", "scipy_law"),
    [
        ("normal", {}, stats.norm()),
        ("gamma", {"shape": 0.3}, stats.gamma(0.3)),
        ("gamma", {"shape": VARYING}, stats.gamma(VARYING)),
        ("beta", {"b": 3, "a": 0.5}, stats.beta(0.5, 3)),
        ("poisson", {"mean": VARYING}, stats.poisson(VARYING)),
        ("noncentral_chi2", {"dof": 1.5, "noncentrality": VARYING}, stats.ncx2(1.5, VARYING)),
        ("Inverse-Gaussian", {"mean": VARYING, "shape": 4}, stats.invgauss(VARYING / 4, scale=4)),
    ],
)
def test_quantiles_invert_scipys_laws(
    law: str, parameters: dict[str, Any], scipy_law: Any, tabulated: bool
) -> None:
    x = quasipath.quantile(law, U, tabulated=tabulated, **parameters)
    if law == "poisson":
        assert np.array_equal(x, scipy_law.ppf(U))
    else:
        assert np.abs(scipy_law.cdf(x) - U).max() < (1e-8 if tabulated else 1e-11)


@pytest.mark.parametrize("tabulated", [False, True])
def test_bessel_quantiles_follow_the_sum_of_the_masses(tabulated: bool) -> None:
    n, nu = np.arange(100), 0.5
    masses = (VARYING / 2) ** (2 * n + nu) / special.gamma(n + 1) / special.gamma(n + nu + 1)
    expected = [np.searchsorted(cdf, U) for cdf in masses.cumsum(axis=1) / special.iv(nu, VARYING)]
    x = quasipath.quantile("bessel", U, nu=nu, z=VARYING, tabulated=tabulated)
    assert np.array_equal(x, expected)


def test_tails_and_scalars() -> None:
    tail = quasipath.quantile("normal", 1e-300, upper=True)
    assert isinstance(tail, float) and tail == pytest.approx(stats.norm.isf(1e-300), rel=1e-13)
    for tabulated in (False, True):
        ends = quasipath.quantile("normal", [0, 1e-300, 1], tabulated=tabulated)
        assert ends.tolist() == [-np.inf, -tail, np.inf]


def test_any_layout_and_type_of_array() -> None:
    u = (np.arange(24).reshape(2, 3, 4) + 1) / 32
    unaligned = np.frombuffer(b"\0" + u.tobytes(), offset=1).reshape(u.shape)
    layouts = [
        u.T,
        u[::-1, :, ::2],
        u[:0],
        u[0, 0, ::-1],
        np.broadcast_to(u[0, 0, 0], 5),
        unaligned,
    ]
    types = [u.astype(kind) for kind in ("f2", "f4", ">f8", np.longdouble, object)]
    for given in [*layouts, *types, u.tolist(), np.array([True, False]), np.uint8([0, 1])]:
        expected = special.ndtri(np.asarray(given, float))
        np.testing.assert_allclose(
            quasipath.quantile("normal", given), expected, 1e-13, strict=True
        )
    shapes = np.arange(1, 25).reshape(4, 3, 2).T
    expected = special.gammaincinv(shapes, u)
    np.testing.assert_allclose(quasipath.quantile("gamma", u, shape=shapes), expected, 1e-12)


@pytest.mark.parametrize(
    ("law", "u", "options", "message"),
    [
        ("cauchy", 0.5, {}, "one of normal"),
        ("gamma", 0.5, {"a": 1}, "takes shape, but was given a"),
        ("gamma", [], {"shape": -1}, "shape must be"),
        ("gamma", 0.5, {"shape": [1, np.nan]}, "shape must be"),
        ("gamma", [0.5] * 3, {"shape": [1, 2]}, "do not broadcast"),
        ("normal", [0.5, np.nan], {}, "u is NaN"),
        ("normal", 1.5, {"tabulated": True}, "u is 1.5"),
        ("normal", "0.5", {}, "real numbers"),
        ("normal", 10**400, {}, "float64"),
        ("normal", [0.5j], {}, "real numbers"),
        ("normal", 0.5, {"upper": True, "tabulated": True}, "cannot be combined"),
        ("beta", 0.5, {"a": [1, 2], "b": 1, "tabulated": True}, "single numbers"),
        ("inverse-gaussian", 0.5, {"mean": [1, -1], "shape": [1, -1], "tabulated": True}, "-1"),
    ],
)
def test_bad_quantiles_are_refused(law: str, u: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        quasipath.quantile(law, u, **options)


def test_paths_have_the_lognormal_moments() -> None:
    paths = quasipath.paths(black_scholes(kind="asian", fixings=4), 2**14)
    assert paths.times.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert paths.states is None and np.asarray(paths) is paths.prices
    assert paths.shape == (len(paths), 5) and np.array_equal(paths[:, -1], paths.prices[:, 4])
    assert paths.prices.mean(axis=0) == pytest.approx(100 * np.exp(0.05 * paths.times), rel=1e-3)
    assert np.log(paths).var(axis=0) == pytest.approx(0.04 * paths.times, abs=4e-4)


def test_any_stretch_of_paths_can_be_had() -> None:
    study = black_scholes(kind="asian", fixings=64) | {"method": [{}, {"point_set": "random"}]}
    whole = quasipath.paths(study, 5000, method=2, threads=3)
    assert whole.study.method[0].point_set == "random"
    part = quasipath.paths(study, 999, skip=1001, method=2, threads=1)
    assert np.array_equal(part.prices, whole.prices[1001:2000])
    assert quasipath.paths(study).prices.shape == (1024, 65)
    assert quasipath.paths(study, 0).prices.shape == (0, 65)
    with pytest.raises(ValueError, match="in stretches"):
        quasipath.paths(study, 10**12)
    with pytest.raises(ValueError, match="method 3"):
        quasipath.paths(study, method=3)

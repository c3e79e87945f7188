"""The Sobol' engine, where SciPy expects one of its own."""

import math
import pickle

import numpy as np
import pytest
import quasipath
from scipy.integrate import qmc_quad
from scipy.stats import qmc


def test_it_moves_through_the_sequence_as_scipys_does() -> None:
    ours, theirs = quasipath.Sobol(7, scramble=False), qmc.Sobol(7, scramble=False)
    assert isinstance(ours, qmc.QMCEngine)
    for step in [
        lambda engine: engine.random_base2(3),
        lambda engine: engine.random_base2(3),
        lambda engine: engine.random(5),
        lambda engine: engine.fast_forward(1000).random(),
        lambda engine: engine.random(0),
        lambda engine: engine.reset().integers(10, n=16),
    ]:
        assert np.array_equal(step(ours), step(theirs))
        assert ours.num_generated == theirs.num_generated


def test_seeds() -> None:
    engine = quasipath.Sobol(3, scramble="owen", rng=4).fast_forward(2**39)
    expected = quasipath.points(3, 8, randomize="owen", seed=4, skip=2**39)
    assert np.array_equal(engine.random(4), expected[:4])
    assert np.array_equal(pickle.loads(pickle.dumps(engine)).random(4), expected[4:])
    fresh = quasipath.Sobol(3)
    assert np.array_equal(fresh.random(4), quasipath.Sobol(3, seed=fresh.seed).random(4))
    assert fresh.seed != quasipath.Sobol(3).seed
    for make in (np.random.default_rng, np.random.RandomState):
        shared = make(1)
        first, second, again = (quasipath.Sobol(3, rng=rng) for rng in (shared, shared, make(1)))
        assert first.seed == again.seed != second.seed


def test_it_takes_every_seed_that_scipys_does() -> None:
    for make in (np.random.SeedSequence, np.random.PCG64, lambda n: [n, 2], lambda n: n << 100):
        qmc.Sobol(3, rng=make(1))
        first, again, other = (quasipath.Sobol(3, rng=make(n)).random(4) for n in (1, 1, 2))
        assert np.array_equal(first, again) and not np.array_equal(first, other)
    children = np.random.SeedSequence(1).spawn(8)
    assert len({quasipath.Sobol(3, seed=child).seed for child in children}) == 8
    shared = np.random.PCG64(1)
    assert quasipath.Sobol(3, rng=shared).seed != quasipath.Sobol(3, rng=shared).seed
    for seed in (-1, 1.5, "1", [-1], True):
        with pytest.raises(ValueError, match="seed is"):
            quasipath.Sobol(3, rng=seed)  # type: ignore[arg-type]


def test_bits_bound_the_points_as_in_scipy() -> None:
    ours, theirs = quasipath.Sobol(3, scramble=False, bits=4), qmc.Sobol(3, scramble=False, bits=4)
    assert (ours.bits, ours.maxn) == (theirs.bits, theirs.maxn)
    assert np.array_equal(ours.random(16), theirs.random(16))
    with pytest.raises(ValueError, match="n is 1"):
        ours.random()
    expected = quasipath.points(3, 8, seed=1)
    for bits in (3, 30, 64):
        assert np.array_equal(quasipath.Sobol(3, bits=bits, rng=1).random(8), expected)
    with pytest.raises(ValueError, match="bits is 65"):
        quasipath.Sobol(3, bits=65)


@pytest.mark.parametrize("scramble", [True, False, "owen"])
def test_qmc_quad(scramble: bool | str) -> None:
    engine = quasipath.Sobol(2, scramble=scramble, rng=0)
    result = qmc_quad(lambda x: np.exp(x[0] + x[1]), [0, 0], [1, 2], qrng=engine, n_estimates=16)
    assert 0 < result.standard_error < 2e-3
    exact = (math.e - 1) * (math.e**2 - 1)
    assert result.integral == pytest.approx(exact, abs=4 * result.standard_error)


def test_multivariate_normal() -> None:
    mean, covariance = [1, -2], [[2, 0.6], [0.6, 1]]
    sampler = qmc.MultivariateNormalQMC(mean, covariance, engine=quasipath.Sobol(2, rng=0))
    sample = sampler.random(4096)
    assert sample.mean(axis=0) == pytest.approx(mean, abs=2e-3)
    assert np.cov(sample.T) == pytest.approx(np.array(covariance), abs=1e-2)


def test_refusals_leave_the_engine_where_it_was() -> None:
    engine = quasipath.Sobol(2, rng=0)
    with pytest.warns(quasipath.QuasipathWarning, match="power of"):
        engine.random(3)
    for method in (engine.random, engine.fast_forward, engine.random_base2):
        for n in (-1, 2**63):
            with pytest.raises(ValueError, match=f"is {n}"):
                method(n)
    with pytest.raises(ValueError, match="power of 2"):
        engine.random_base2(2)
    assert engine.num_generated == 3
    with pytest.raises(ValueError, match="scramble is None"):
        quasipath.Sobol(2, scramble=None)  # type: ignore[arg-type]
    with pytest.raises(ValueError, match="dimension"):
        quasipath.Sobol(21202)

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

"""Normal, gamma and beta quantiles beside SciPy's special functions, a variate."""

from collections.abc import Callable, Iterator

import numpy as np
from harness import Row, nanoseconds, rust_timings
from scipy import special

COUNT = 1 << 16
GAMMA_SHAPES = [0.04, 0.5, 3.33, 1000]
BETA_SHAPES = [(0.02, 0.02), (0.21, 0.21), (1.67, 1.67), (30, 1000)]


def rows() -> Iterator[Row]:
    ours = rust_timings("quantiles")
    rng = np.random.default_rng(1)
    u = rng.random(COUNT)

    def beside(
        peer: Callable[..., object], parameters: tuple[object, ...], targets: dict[str, float]
    ) -> Iterator[Row]:
        cost = nanoseconds(lambda: peer(*parameters, u), COUNT)
        for case, target in targets.items():
            yield Row(case, f"SciPy {peer.__name__}", cost, ours[case], target)

    yield from beside(special.ndtri, (), {"normal, batch": 4, "normal, direct": 1})
    for a in GAMMA_SHAPES:
        targets = {f"gamma {a}, table": 100.0, f"gamma {a}, direct": 1}
        yield from beside(special.gammaincinv, (a,), targets)
    for a, b in BETA_SHAPES:
        targets = {f"beta {a} {b}, table": 100.0, f"beta {a} {b}, direct": 1}
        yield from beside(special.betaincinv, (a, b), targets)
    shapes = (1 + rng.random(COUNT)) * 2.0 ** rng.integers(-13, 17, COUNT)
    yield from beside(special.gammaincinv, (shapes,), {"gamma, shapes from 1e-4 to 1e5": 15})

"""How much sooner the best method that could be named is than `auto`'s choice."""

from collections.abc import Iterator

from harness import Row, rust_timings

LIMITS = {"median": 1.5, "worst": 5.0}


def rows() -> Iterator[Row]:
    for name, regret in rust_timings("regret").items():
        yield Row(f"The {name} of 24 studies", "the best method", 1, regret, 1 / LIMITS[name], "x")

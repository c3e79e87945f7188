"""How whole runs of `auto` scale. The peer is a limit, or the command at another size."""

from collections.abc import Iterator

import command
from harness import Row

EXAMPLES = ["vg-asian", "heston-asian", "heston-long-asian", "ousv-asian"]


Settings = tuple[dict[str, object], int]


def milliseconds(example: str, *settings: Settings, rounds: int = 5) -> list[float]:
    """The least time of each set of changes and threads. They take turns, to share any noise."""
    times = [
        [command.run(example, changes, threads).wall_seconds for changes, threads in settings]
        for _ in range(rounds)
    ]
    return [1e3 * min(column) for column in zip(*times, strict=True)]


def size(points: int, replicates: int = 32, **option: int) -> dict[str, object]:
    changes = {f"option.{key}": value for key, value in option.items()}
    return {"sampling.points": points, "sampling.replicates": replicates, **changes}


def rows() -> Iterator[Row]:
    for example in EXAMPLES:
        name = f"`{example}`"
        (small,) = milliseconds(example, (size(1024, 8), 1))
        yield Row(f"{name}, 1,024 points by 8", "the limit", 30, small, 1, "ms")

        one, two = milliseconds(example, (size(2**19, 2), 1), (size(2**19, 2), 2))
        yield Row(f"{name}, 2 replicates on 2 threads", "1 thread", one, two, 1.8, "ms")

        few, many = milliseconds(example, (size(2**14), 1), (size(10 * 2**14), 1), rounds=3)
        yield Row(f"{name}, 10 times the points", "13 times the time", 13 * few, many, 1, "ms")

        dates = [(size(1024, 8, fixings=count), 1) for count in (252, 2520)]
        few, many = milliseconds(example, *dates)
        yield Row(f"{name}, 2,520 fixings", "13 times 252", 13 * few, many, 1, "ms")

        few, many = (command.peak_mebibytes(example, size(n)) for n in (2**16, 10 * 2**16))
        yield Row(f"{name}, memory at 10 times the points", "2^16 points", few, many, None, "MiB")

"""How whole runs of `auto` scale. The peer is a limit, or the command at another size."""

from collections.abc import Iterator

import command
from harness import Row

EXAMPLES = ["vg-asian", "heston-asian", "heston-long-asian", "ousv-asian"]


def milliseconds(example: str, changes: dict[str, object], threads: int = 1) -> float:
    return 1e3 * min(command.run(example, changes, threads).wall_seconds for _ in range(3))


def size(points: int, replicates: int = 32) -> dict[str, object]:
    return {"sampling.points": points, "sampling.replicates": replicates}


def rows() -> Iterator[Row]:
    for example in EXAMPLES:
        name = f"`{example}`"
        small = milliseconds(example, size(1024, 8))
        yield Row(f"{name}, 1,024 points by 8", "the limit", 30, small, 1, "ms")

        one, two = (milliseconds(example, size(2**20, 2), threads) for threads in (1, 2))
        yield Row(f"{name}, 2 replicates on 2 threads", "1 thread", one, two, 1.8, "ms")

        few, many = (milliseconds(example, size(points)) for points in (2**13, 10 * 2**13))
        yield Row(f"{name}, 10 times the points", "13 times the time", 13 * few, many, 1, "ms")

        dates = ({**size(2**10), "option.fixings": count} for count in (252, 2520))
        few, many = (milliseconds(example, changes) for changes in dates)
        yield Row(f"{name}, 2,520 fixings", "13 times 252", 13 * few, many, 1, "ms")

        few, many = (command.peak_mebibytes(example, size(n)) for n in (2**16, 10 * 2**16))
        yield Row(f"{name}, memory at 10 times the points", "2^16 points", few, many, None, "MiB")

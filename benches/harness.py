"""What every suite shares: timing a peer, running the Rust half, and one row of the table."""

import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"


@dataclass(frozen=True)
class Row:
    """Two costs in one unit, and the least ratio of the peer's to ours that is aimed at."""

    case: str
    peer: str
    peer_cost: float
    our_cost: float
    target: float | None = None
    unit: str = "ns"

    @staticmethod
    def alone(case: str, cost: float) -> "Row":
        """A cost that no peer has a match for."""
        return Row(case, "", 1.0, cost)

    def ratio(self) -> float:
        return self.peer_cost / self.our_cost


def nanoseconds(work: Callable[[], object], items: int, repeats: int = 3) -> float:
    """The nanoseconds an item of the fastest of a few runs of `work`, which handles `items`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times) * 1e9 / items


def rust_timings(program: str) -> dict[str, float]:
    """Runs a program of `src/bin` and returns its nanoseconds by name."""
    output = subprocess.run([RELEASE / program], check=True, stdout=subprocess.PIPE, text=True)
    lines = (line.split("\t") for line in output.stdout.splitlines())
    return {name: float(value) for name, value in lines}

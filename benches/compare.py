"""Prints each suite's ratios to the peers as a Markdown table. `benches/run` sets it up."""

import argparse
import importlib
from collections.abc import Iterator
from pathlib import Path

from harness import Row

SUITES = sorted(path.stem for path in (Path(__file__).parent / "suites").glob("*.py"))


def line(row: Row) -> str:
    missed = row.target is not None and row.ratio() < row.target
    target = "" if row.target is None else f"{row.target:,g}" + (" MISSED" if missed else "")
    theirs, ours = (f"{cost:.4g} {row.unit}" for cost in (row.peer_cost, row.our_cost))
    cells = [row.peer, theirs, ours, f"{row.ratio():,.2f}"] if row.peer else ["", "", ours, ""]
    return f"| {' | '.join([row.case, *cells, target])} |"


def median_rows(suite: str, runs: int) -> Iterator[Row]:
    """Each row from the run in which its ratio is the median, or the lower of the middle two."""
    module = importlib.import_module(f"suites.{suite}")
    for rows in zip(*(list(module.rows()) for _ in range(runs)), strict=True):
        yield sorted(rows, key=Row.ratio)[(runs - 1) // 2]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(SUITES)}; default all")
    parser.add_argument("--runs", type=int, choices=range(1, 10), default=1, help="take a median")
    arguments = parser.parse_args()
    chosen = arguments.suite or SUITES
    if unknown := [name for name in chosen if name not in SUITES]:
        parser.error(f"no suite {unknown[0]!r}; there are {', '.join(SUITES)}")
    for name in chosen:
        print(f"\n## {name}\n\n| Case | Peer | Theirs | Ours | Ratio | Target |\n{'|---' * 6}|")
        for row in median_rows(name, arguments.runs):
            print(line(row), flush=True)


if __name__ == "__main__":
    main()

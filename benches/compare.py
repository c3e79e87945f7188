"""Prints each suite's ratios to the peers as a Markdown table. `benches/run` sets it up."""

import argparse
import importlib
from pathlib import Path

from harness import Row

SUITES = sorted(path.stem for path in (Path(__file__).parent / "suites").glob("*.py"))


def line(row: Row) -> str:
    ratio = row.peer_cost / row.our_cost
    missed = row.target is not None and ratio < row.target
    target = "" if row.target is None else f"{row.target:,g}" + (" MISSED" if missed else "")
    costs = [f"{cost:.4g} {row.unit}" for cost in (row.peer_cost, row.our_cost)]
    return f"| {' | '.join([row.case, row.peer, *costs, f'{ratio:,.2f}', target])} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parser.add_argument("suite", nargs="*", help=f"any of {', '.join(SUITES)}; default all")
    chosen = parser.parse_args().suite or SUITES
    if unknown := [name for name in chosen if name not in SUITES]:
        parser.error(f"no suite {unknown[0]!r}; there are {', '.join(SUITES)}")
    for name in chosen:
        print(f"\n## {name}\n\n| Case | Peer | Theirs | Ours | Ratio | Target |\n{'|---' * 6}|")
        for row in importlib.import_module(f"suites.{name}").rows():
            print(line(row), flush=True)


if __name__ == "__main__":
    main()

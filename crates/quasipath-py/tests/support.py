"""What the test modules share."""

import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import quasipath

PACKAGE = Path(__file__).resolve().parents[1]
REPOSITORY = PACKAGE.parents[1]

SMALL = {"sampling.points": 1024, "sampling.baseline_paths": 4096}

# A run that would take days.
ENDLESS = {"sampling.points": 2**36, "method.scheme": "dgbs", "method.estimator": "plain"}


def black_scholes(**option: Any) -> dict[str, Any]:
    return {
        "market": {"spot": 100, "rate": 0.05},
        "model": {"kind": "black-scholes", "sigma": 0.2},
        "option": {"kind": "european", "strike": 100, "maturity": 1} | option,
        "sampling": {"points": 1024, "baseline_paths": 4096},
    }


def bits(value: Any) -> Any:
    """A result without its timing, and with each float spelt exactly."""
    if isinstance(value, quasipath.Record | dict):
        return {key: bits(item) for key, item in value.items() if key != "timing"}
    if isinstance(value, list):
        return [bits(item) for item in value]
    return value.hex() if isinstance(value, float) else value


def python(script: str) -> str:
    """What a fresh interpreter prints. One that hangs fails the test, and not the whole suite."""
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=120, cwd=Path(__file__).parent
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()

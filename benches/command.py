"""Runs the `quasipath` command as a whole process, and measures it from outside."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import RELEASE, ROOT

BINARY = RELEASE / "quasipath"


@dataclass(frozen=True)
class Outcome:
    result: dict[str, Any]
    cpu_seconds: float
    wall_seconds: float


def released() -> Path:
    """Builds the command of the last release."""
    commit = (ROOT / "tests/released/commit").read_text().strip()
    folder = RELEASE.parent / "released" / commit
    if not folder.exists():
        folder.mkdir(parents=True)
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "-x"], cwd=folder, check=True, input=archive.stdout)
    build = ["cargo", "build", "--release", "--quiet", "--target-dir=target"]
    subprocess.run(build, cwd=folder, check=True)
    return folder / "target/release/quasipath"


def arguments(
    example: str, changes: dict[str, object], threads: int, binary: Path = BINARY
) -> list[str]:
    """The command line for a built-in study with changes, without a baseline."""
    settings = {"sampling.baseline_paths": 0, **changes}
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    return [str(binary), "run", f"--example={example}", "--json", f"--threads={threads}", *flags]


def run(
    example: str, changes: dict[str, object], threads: int = 1, binary: Path = BINARY
) -> Outcome:
    line = arguments(example, changes, threads, binary)
    start = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status != 0:
        raise RuntimeError(f"{' '.join(line)} failed")
    return Outcome(json.loads(output)["results"][0], usage.ru_utime + usage.ru_stime, wall)


def peak_mebibytes(example: str, changes: dict[str, object]) -> float:
    """The peak resident memory, on Linux. `wait4` would count this interpreter's, from the fork."""
    peak = 0
    line = arguments(example, changes, threads=2)
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with open(f"/proc/{process.pid}/status") as status:
                peaks = [int(row.split()[1]) for row in status if row.startswith("VmHWM")]
            peak = peaks[0] if peaks else peak
            time.sleep(0.002)
    return peak / 1024

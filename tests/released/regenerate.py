"""Writes the results and checkpoints of the studies in this folder, with the released command.

    python3 tests/released/regenerate.py QUASIPATH

QUASIPATH is the command as built from the commit that the file `commit` names. Beside STUDY.toml go
STUDY.ANALYSIS.json, STUDY.ANALYSIS.checkpoint and, from a run that was killed part of the way,
STUDY.ANALYSIS.partial.
"""

import argparse
import os
import signal
import subprocess
import time
from pathlib import Path

FOLDER = Path(__file__).resolve().parent

# The analyses of a study, by its name. Any other study is only run.
ANALYSES = {
    "black-scholes": ["run", "converge", "explain"],
    "variance-gamma": ["run", "converge", "explain"],
    "heston": ["run", "converge", "explain", "fit"],
    "ousv": ["run", "converge", "explain"],
    "cir": ["run", "converge", "explain", "fit"],
    "black-scholes-points": ["run", "converge"],
    "heston-long": ["run", "converge"],
    "variance-gamma-long": ["run", "converge"],
}

# The result of `fit` lists up to 201 points of its sample, so a small one keeps the file short.
FIT_SIZE = ["--set", "sampling.points=8"]

# The tag, the format, the study's fingerprint, the head of one job and the checksum.
CHECKPOINT_WITHOUT_WORK = 8 + 16 + 64 + 32


def write_result(command: Path, study: Path, analysis: str) -> None:
    """Saves the result, and the whole checkpoint of an analysis that has one."""
    flags: list[str | Path] = ["--out", study.with_suffix(f".{analysis}.json")]
    if analysis in ("run", "converge"):
        flags += ["--checkpoint", study.with_suffix(f".{analysis}.checkpoint")]
    if analysis == "fit":
        flags += FIT_SIZE
    subprocess.run([command, analysis, study, *flags], check=True, stdout=subprocess.DEVNULL)


def write_partial_checkpoint(command: Path, study: Path, analysis: str) -> None:
    """Kills the analysis once it has saved some work.

    It saves once a second, so it is slowed by portable code, and paused most of the time.
    """
    partial = study.with_suffix(f".{analysis}.partial")
    with subprocess.Popen(
        [command, analysis, study, "--threads", "1", "--checkpoint", partial],
        env=os.environ | {"QUASIPATH_CPU": "portable"},
        stdout=subprocess.DEVNULL,
    ) as process:
        while process.poll() is None and size(partial) <= CHECKPOINT_WITHOUT_WORK:
            process.send_signal(signal.SIGCONT)
            time.sleep(0.002)
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.05)
        process.kill()
    if not CHECKPOINT_WITHOUT_WORK < size(partial) < size(partial.with_suffix(".checkpoint")):
        raise SystemExit(f"{analysis} of {study} ended before it was killed: give it more points")


def size(file: Path) -> int:
    return file.stat().st_size if file.exists() else 0


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes the released results and checkpoints.")
    parser.add_argument("command", type=Path, help="the released quasipath command")
    command = parser.parse_args().command.resolve()
    for suffix in ("json", "checkpoint", "partial"):
        for written in FOLDER.glob(f"*/*.{suffix}"):
            written.unlink()
    for study in sorted(FOLDER.glob("*/*.toml")):
        for analysis in ANALYSES.get(study.stem, ["run"]):
            write_result(command, study, analysis)
            if study.stem.endswith("-long"):
                write_partial_checkpoint(command, study, analysis)


if __name__ == "__main__":
    main()

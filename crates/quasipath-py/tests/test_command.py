"""Python and the command give the same bits."""

import io
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import quasipath
from support import REPOSITORY, bits


def command(line: str, *more: str) -> str:
    built = os.environ.get("QUASIPATH_COMMAND")
    cargo = ["cargo", "run", "-q", "--release", "-p", "quasipath-cli", "--"]
    words = [*([os.path.abspath(built)] if built else cargo), *line.split(), *more]
    done = subprocess.run(words, capture_output=True, text=True, cwd=REPOSITORY)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_vg_asian(tmp_path: Path) -> None:
    report = quasipath.run("vg-asian")
    assert bits(report) == bits(json.loads(command("run --example vg-asian --json")))
    saved = tmp_path / "result.json"
    saved.write_text(report.to_json())
    command("verify", str(saved))


def test_points() -> None:
    printed = command("points --dimension 5 --count 64 --skip 64 --seed 3 --randomize owen")
    points = quasipath.points(5, 64, skip=64, seed=3, randomize="owen")
    assert np.array_equal(points, np.loadtxt(io.StringIO(printed), delimiter=","))


@pytest.mark.parametrize("tabulated", [False, True])
def test_quantiles(tabulated: bool) -> None:
    u = [0, 1e-30, 0.2, 0.9, 1]
    printed = command("quantile gamma --shape 0.3" + " --tabulated" * tabulated, *map(str, u))
    quantiles = quasipath.quantile("gamma", u, shape=0.3, tabulated=tabulated)
    assert quantiles.tolist() == [float(line) for line in printed.split()]


def test_paths(tmp_path: Path) -> None:
    command("paths --example heston-asian --count 3000 --out", str(tmp_path / "paths.csv"))
    table = np.loadtxt(tmp_path / "paths.csv", delimiter=",", skiprows=1)
    paths = quasipath.paths("heston-asian", 3000)
    assert paths.states is not None
    assert np.array_equal(table[:, 2:].T, [paths.prices.ravel(), paths.states.ravel()])

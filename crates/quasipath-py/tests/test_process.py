"""The package within its process: signals, the GIL, imports, and what it ships."""

import importlib.metadata
import importlib.resources
import re
from pathlib import Path

import pytest
import quasipath
from support import PACKAGE, REPOSITORY, python


def test_ctrl_c_ends_every_kind_of_endless_work(tmp_path: Path) -> None:
    # The signal comes from a Python thread, which can run only if the GIL is released.
    script = f"""
        import signal, threading, time
        from concurrent.futures import Future
        import numpy as np, quasipath
        from support import ENDLESS, SMALL

        class Idle(list):
            def submit(self, function, task):
                self.append(Future())
                return self[-1]

        signal.signal(signal.SIGINT, signal.default_int_handler)
        idle, file = Idle(), {str(tmp_path / "work")!r}
        slow = np.linspace(1e3, 1e4, 2**24)
        for work in [
            lambda: quasipath.run("vg-asian", set=ENDLESS, checkpoint=file),
            lambda: quasipath.converge("vg-asian", set=ENDLESS, threads=1),
            lambda: quasipath.run("vg-asian", set=ENDLESS, executor=idle),
            lambda: quasipath.run("vg-asian", set=ENDLESS, payoff=lambda s: s[:, 0]),
            lambda: quasipath.integrate(lambda u: u[:, 0], 1, points=2**40),
            lambda: quasipath.quantile("noncentral-chi2", 0.3, dof=3, noncentrality=slow),
            lambda: quasipath.integrate(lambda u: time.sleep(1e6), 1),
        ]:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            try:
                work()
            except KeyboardInterrupt:
                print("stopped")
        assert idle and all(future.cancelled() for future in idle)
        assert quasipath.run("vg-asian", set=SMALL).results
    """
    assert python(script).split() == ["stopped"] * 7
    assert (tmp_path / "work").stat().st_size > 0


def test_optional_packages_are_optional() -> None:
    script = """
        import sys
        sys.modules.update(scipy=None, pandas=None, dask=None, distributed=None)
        from quasipath import *
        import quasipath
        from support import SMALL

        report = run("vg-asian", set=SMALL)
        for needy in (report.to_pandas, lambda: quasipath.Sobol):
            try:
                needy()
            except ImportError as error:
                print(str(error).split()[-1])
    """
    assert python(script).split() == ["pandas", "scipy"]


def test_the_installed_package_has_its_types_and_licences() -> None:
    files = importlib.resources.files("quasipath")
    assert (files / "py.typed").is_file() and (files / "_native.pyi").is_file()
    distribution = importlib.metadata.distribution("quasipath")
    assert distribution.version == quasipath.__version__
    # A wheel can take licences from its own folder only, so that holds copies.
    for original in ["LICENSE-APACHE", "LICENSE-MIT", "crates/qmc-points/data/LICENSE-JOE-KUO"]:
        shipped = distribution.read_text(f"licenses/{Path(original).name}")
        assert shipped == (REPOSITORY / original).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [PACKAGE / "README.md", REPOSITORY / "docs" / "python.md"])
def test_the_examples_in_the_docs_run(page: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})

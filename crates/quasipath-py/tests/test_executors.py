"""Runs on executors have the local run's bits."""

import multiprocessing
import os
import signal
import time
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest
import quasipath
from distributed import Client, LocalCluster
from support import ENDLESS, SMALL, bits, black_scholes, python

LONG = {"sampling.points": 2**17, "method.scheme": "dgbs", "method.estimator": "plain"}


class Stalling:
    """Computes its first few tasks at once, fails the next, and never starts the rest."""

    def __init__(self, good: int, error: BaseException | None = None) -> None:
        self.good, self.error = good, error
        self.futures: list[Future[bytes]] = []

    def submit(self, function: Any, task: bytes) -> Future[bytes]:
        future: Future[bytes] = Future()
        if len(self.futures) < self.good:
            future.set_result(function(task))
        elif len(self.futures) == self.good:
            future.set_exception(self.error)
        self.futures.append(future)
        return future


def test_a_thread_pool() -> None:
    study = black_scholes(kind="asian", fixings=8, strike=[90, 110]) | {"greeks": ["delta"]}
    study["method"] = [{}, {"point_set": "korobov", "points": 1021}]
    with ThreadPoolExecutor(3) as pool:
        for analyse in (quasipath.run, quasipath.converge):
            assert bits(analyse(study, executor=pool, in_flight=5)) == bits(analyse(study))
        with pytest.raises(ValueError, match="without an executor"):
            quasipath.run(black_scholes(), payoff=lambda s: s[:, 0], executor=pool)
    with pytest.raises(RuntimeError, match="after shutdown"):
        quasipath.run(study, executor=pool)


def test_a_spawned_process_pool() -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        remote = quasipath.run("vg-asian", set=SMALL, executor=pool)
    assert bits(remote) == bits(quasipath.run("vg-asian", set=SMALL))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_pool_forked_after_a_local_run() -> None:
    script = """
        import multiprocessing, quasipath
        from concurrent.futures import ProcessPoolExecutor
        from support import SMALL, bits

        local = quasipath.run("vg-asian", set=SMALL)
        quasipath.paths("vg-asian")
        with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
            remote = quasipath.run("vg-asian", set=SMALL, executor=pool)
            whole = pool.submit(quasipath.run, "vg-asian", set=SMALL).result()
            paths = pool.submit(quasipath.paths, "vg-asian").result()
        print(bits(local) == bits(remote) == bits(whole), len(paths.prices))
    """
    assert python(script) == "True 16384"


@pytest.mark.parametrize("error", [OSError("lost"), TimeoutError("slow"), KeyboardInterrupt()])
def test_futures_are_bounded_and_cancelled_on_an_error(error: BaseException) -> None:
    executor = Stalling(0, error)
    with pytest.raises(type(error)) as caught:
        quasipath.run("vg-asian", set=ENDLESS, executor=executor, in_flight=7)
    assert caught.value is error
    assert [future.cancelled() for future in executor.futures] == [False] + [True] * 6


def test_a_checkpoint_keeps_the_work_of_a_failed_run(tmp_path: Path) -> None:
    options: dict[str, Any] = {"set": {"sampling.baseline_paths": 0}, "in_flight": 32}
    study, file = black_scholes(kind="asian", fixings=4), tmp_path / "work"
    whole, rest = Stalling(10**6), Stalling(10**6)
    expected = quasipath.run(study, executor=whole, **options)
    with pytest.raises(OSError, match="lost"):
        quasipath.run(study, executor=Stalling(10, OSError("lost")), checkpoint=file, **options)
    assert bits(quasipath.run(study, executor=rest, checkpoint=file, **options)) == bits(expected)
    assert len(rest.futures) == len(whole.futures) - 10
    with pytest.raises(ValueError, match="another study"):
        quasipath.run(study | {"seed": 1}, checkpoint=file)


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Any]:
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            # Dask serves health checks even without a dashboard, by default on every interface.
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_dask_forgets_the_tasks_of_an_interrupted_run(
    client: Any, monkeypatch: pytest.MonkeyPatch
) -> None:
    submit, futures = client.submit, []

    def interrupted(*arguments: Any, **options: Any) -> Any:
        if len(futures) == 20:
            raise KeyboardInterrupt
        futures.append(submit(*arguments, **options))
        return futures[-1]

    monkeypatch.setattr(client, "submit", interrupted)
    with pytest.raises(KeyboardInterrupt):
        quasipath.run("vg-asian", set=ENDLESS, executor=client)
    assert all(future.cancelled() for future in futures)
    deadline = time.monotonic() + 60
    while client.cluster.scheduler.tasks:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_equal_runs_on_dasks_executor_share_no_task(
    client: Any, monkeypatch: pytest.MonkeyPatch
) -> None:
    submit, keys = client.submit, []

    def recorded(*arguments: Any, **options: Any) -> Any:
        future = submit(*arguments, **options)
        keys.append(future.key)
        return future

    monkeypatch.setattr(client, "submit", recorded)
    expected = bits(quasipath.run("vg-asian", set=SMALL))
    for _ in range(2):
        assert (
            bits(quasipath.run("vg-asian", set=SMALL, executor=client.get_executor())) == expected
        )
    assert len(set(keys)) == len(keys) >= 2


def test_dask_survives_the_loss_of_a_worker(client: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    submit, submitted, killed = client.submit, [], []

    def submit_then_kill(*arguments: Any, **options: Any) -> Any:
        submitted.append(submit(*arguments, **options))
        # Half of the tasks are out, and the worker holds an outcome that is not merged yet.
        if len(submitted) == 32:
            submitted[0].exception()
            holders = client.who_has(submitted[:1])[submitted[0].key]
            nannies = client.cluster.workers.values()
            nanny = next(n for n in nannies if n.worker_address in holders)
            killed.append(nanny.worker_address)
            os.kill(nanny.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        return submitted[-1]

    monkeypatch.setattr(client, "submit", submit_then_kill)
    remote = quasipath.run("vg-asian", set=LONG, executor=client)
    assert bits(remote) == bits(quasipath.run("vg-asian", set=LONG))
    assert len(killed) == 1 and killed[0] not in client.nthreads()

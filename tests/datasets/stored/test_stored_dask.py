"""`executor=dask` on real clusters of this machine, with the faults that a user's cluster has."""

import asyncio
import time
from functools import partial
from pathlib import Path

import pytest

from synthplants import SynthplantsError
from synthplants.config.paths import command_folder, user_path, working_for
from synthplants.datasets.executors.dask import DaskExecutor

distributed = pytest.importorskip("distributed")

LOCAL = {
    **{"n_workers": 1, "threads_per_worker": 1, "processes": False, "host": "127.0.0.1", "protocol": "tcp"},
    **{"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}},
}
# A scheduler with one worker, in a process that cannot import synthplants.
WITHOUT_SYNTHPLANTS = f"""
import sys, threading
sys.modules["synthplants"] = None
from distributed import LocalCluster

with LocalCluster(**{LOCAL}) as cluster:
    print(cluster.scheduler_address, *cluster.scheduler.workers, flush=True)
    threading.Event().wait()
"""


@pytest.fixture
def cluster():
    patience = {"distributed.comm.timeouts.connect": "2s"}  # of its own parts, for a scheduler that a test has closed
    with pytest.importorskip("dask").config.set(patience), distributed.LocalCluster(**LOCAL) as cluster:
        yield cluster


def test_the_timeout_holds_if_the_last_worker_dies_while_its_result_is_fetched(cluster):
    (worker,) = cluster.workers.values()
    results = DaskExecutor(cluster.scheduler_address, 0.5).map(abs, [-1, -2, -3])
    assert next(results) == 1
    while sum(task.state == "memory" for task in worker.state.tasks.values()) < 2:
        time.sleep(0.01)
    time.sleep(0.1)  # for the news to reach the client that the next result is ready
    asked = []

    async def die(comm, **_):
        asked.append(True)
        comm.abort()
        worker._ongoing_background_tasks.call_soon(worker.close)
        await asyncio.sleep(0.2)

    worker.handlers["get_data"] = die
    with pytest.raises(SynthplantsError, match="no worker for 0.5 s"):
        next(results)
    assert asked


def test_a_slow_fetch_is_not_cut_short(cluster):
    (worker,) = cluster.workers.values()
    get_data = worker.handlers["get_data"]

    async def slowly(comm, **arguments):
        await asyncio.sleep(1.2)
        return await get_data(comm, **arguments)

    worker.handlers["get_data"] = slowly
    assert list(DaskExecutor(cluster.scheduler_address, 1).map(abs, [-1])) == [1]


def test_tasks_are_named_for_the_program_and_not_for_their_config(cluster):
    results = DaskExecutor(cluster.scheduler_address, 30).map(partial(max, "config"), "xy")
    assert next(results) == "x" and list(cluster.scheduler.task_prefixes) == ["synthplants"]
    results.close()


def test_a_lost_scheduler_is_reported(cluster):
    def close_the_scheduler(_):
        worker = distributed.get_worker()
        worker.loop.add_callback(worker.scheduler.terminate)
        time.sleep(1)

    with pytest.raises(SynthplantsError, match="(?s)cluster at .* failed.*same command again"):
        list(DaskExecutor(cluster.scheduler_address, 1).map(close_the_scheduler, [0]))


def test_a_worker_without_synthplants_is_named_and_lives_and_the_scheduler_needs_none(
    tmp_path, start, render_command, refused
):
    address, worker = start("-c", WITHOUT_SYNTHPLANTS).stdout.readline().split()
    command = render_command(tmp_path / "set", "n=1", "executor=dask", f"executor.address={address}")
    said = refused(*command)
    assert f"worker {worker} cannot import" in said and "Install synthplants" in said and "Traceback" not in said

    async def with_a_sound_worker():
        async with distributed.Client(address, asynchronous=True, set_as_default=False) as client:
            assert list(await client.nthreads()) == [worker]
            async with distributed.Worker(address, host="127.0.0.1", dashboard_address="127.0.0.1:0", dashboard=False):
                await client.retire_workers([worker])
                executor = DaskExecutor(address, 30)
                assert await asyncio.to_thread(list, executor.map(lambda _: command_folder(), [0])) == [Path.cwd()]
                with pytest.raises(SynthplantsError, match="On the Dask worker .*: executor=dask needs"):
                    await asyncio.to_thread(list, executor.map(DaskExecutor.check, [DaskExecutor(None, 1)]))

    asyncio.run(with_a_sound_worker())


def test_a_relative_path_is_sought_in_the_commands_folder_and_then_in_the_workers(tmp_path, monkeypatch):
    for folder in ("command/both", "worker/both", "worker/copied"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "worker")
    with working_for(tmp_path / "command"):
        found = [user_path(name).relative_to(tmp_path).as_posix() for name in ("both", "copied", "neither")]
    assert found == ["command/both", "worker/copied", "command/neither"]
    assert user_path("both") == tmp_path / "worker/both"


@pytest.mark.parametrize("scheme", ["tls", "wss"])
def test_an_encrypted_address_without_its_settings_names_them(cluster, scheme):
    with pytest.raises(SynthplantsError, match="DASK_DISTRIBUTED__COMM__TLS__CA_FILE"):
        DaskExecutor(cluster.scheduler_address.replace("tcp", scheme), 0.2).check()

"""Workers of a running Dask cluster."""

import asyncio
import logging
import pickle
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from uuid import uuid4

import synthplants
from synthplants.config.paths import working_for
from synthplants.config.settings import constant, text
from synthplants.errors import ConfigError, SynthplantsError

_TASKS_PER_THREAD = 4  # in flight at once
_RESULTS_PER_RECOUNT = 16  # the workers are counted again after this many, since they come and go
_POLL_S = 1.0  # how often a waiting command checks that the cluster still has a worker
_LEAST_REPLY_S = 5.0  # a busy scheduler may take this long to reply, however short `timeout` is
_TLS_ADVICE = (
    "An encrypted address needs Dask's own settings: set DASK_DISTRIBUTED__COMM__TLS__CA_FILE, "
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY to their files."
)


@dataclass(frozen=True)
class DaskExecutor:
    address: str | None = text("The scheduler, as tcp://HOST:PORT", optional=True)
    timeout: float = constant(0.1, 86_400, "Seconds to wait for the scheduler, and for it to have a worker")

    def check(self) -> None:
        with self._connected():
            pass  # it may have no worker yet: a cluster that scales from zero waits for tasks

    def map(self, function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
        import cloudpickle
        from distributed import KilledWorker

        tasks = iter(tasks)
        pending: deque[Any] = deque()
        folder = str(Path.cwd())
        with self._connected() as client:
            try:
                for given in count():
                    if given % _RESULTS_PER_RECOUNT == 0:
                        window = _TASKS_PER_THREAD * max(self._threads(client), 1)
                    for task in islice(tasks, max(window - len(pending), 0)):
                        call = pickle.dumps(_RemoteCall(cloudpickle.dumps((function, task)), folder))
                        pending.append(client.submit(pickle.loads, call, key=f"synthplants-{uuid4().hex}"))
                    if not pending:
                        return
                    yield self._result(client, pending.popleft())
            except KilledWorker:
                raise SynthplantsError(
                    f"Workers at {self.address} keep dying, perhaps for lack of memory. "
                    "Give each more, or lower `size`."
                ) from None
            except (CancelledError, OSError) as error:
                reason = " ".join(str(error).split()) or "its scheduler does not reply."
                raise SynthplantsError(
                    f"The Dask cluster at {self.address} failed: {reason}\nRun the same command again to go on."
                ) from None

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        if self.address is None:
            raise ConfigError("executor=dask needs the scheduler's address: add executor.address=tcp://HOST:PORT.")
        from distributed import Client

        try:
            client = Client(self.address, timeout=self.timeout, set_as_default=False)
        except Exception as error:  # each of Dask's protocols fails in its own way when it is not set up
            advice = f"\n{_TLS_ADVICE}" if self.address.startswith(("tls://", "wss://")) else ""
            raise ConfigError(f"executor.address={self.address}: no Dask scheduler answers. {error}{advice}") from None
        try:
            yield client
        finally:
            _close(client)

    def _threads(self, client: Any) -> int:
        if client.scheduler is None:
            raise ConnectionError("the connection to its scheduler was lost.")
        return sum(client.nthreads(callback_timeout=max(self.timeout, _LEAST_REPLY_S)).values())

    def _result(self, client: Any, future: Any) -> Any:
        """The scheduler hands a lost worker's tasks to the others; this only notices when there is none.

        A finished task becomes unfinished again if its worker dies before the result is fetched. So the fetch runs in
        the client's own thread, for as long as it needs, while this thread watches the workers.
        """
        fetching = asyncio.run_coroutine_threadsafe(_fetch(future), client.loop.asyncio_loop)
        last_seen = time.monotonic()
        try:
            while not wait([fetching], min(self.timeout, _POLL_S)).done and not fetching.cancelled():
                if self._threads(client):
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen >= self.timeout:
                    raise SynthplantsError(
                        f"The Dask scheduler at {self.address} has had no worker for {self.timeout:g} s. "
                        "Start one, or raise executor.timeout, and run the same command again."
                    )
            result, refusal = pickle.loads(fetching.result())
        except ImportError as error:
            raise self._not_installed(client, error) from None
        except AttributeError as error:
            if _run_on_worker.__name__ not in str(error):
                raise
            raise self._not_installed(client, error) from None  # an older synthplants lacks that function
        finally:
            fetching.cancel()
        if refusal is not None:
            raise refusal
        return result

    def _not_installed(self, client: Any, error: Exception) -> SynthplantsError:
        """The error for a task whose code a worker could not import. It names a worker at fault, if it can."""
        versions = {}
        with suppress(Exception):  # the advice holds without a name
            versions = client.run(
                resolve_name, "synthplants:__version__", on_error="return", callback_timeout=_LEAST_REPLY_S
            )
        at_fault = sorted(address for address, version in versions.items() if version != synthplants.__version__)
        worker = f"The Dask worker {at_fault[0]}" if at_fault else f"A Dask worker of {self.address}"
        return SynthplantsError(
            f"{worker} cannot import what this command needs: {error}. Install synthplants {synthplants.__version__} "
            "and any code of your own on every worker, and run the same command again."
        )


def _close(client: Any) -> None:
    """Closing a client whose scheduler is lost makes Dask log tracebacks, which would bury our own message."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        client.close()
    except OSError:
        client.status = "closed"  # or Dask waits for the scheduler once more when the client is collected
    finally:
        log.disabled = was_disabled


async def _fetch(future: Any) -> bytes:
    return await future


@dataclass(frozen=True)
class _RemoteCall:
    """Unpickling this runs a task, so Dask is only asked to call `pickle.loads` on some bytes.

    Dask unpickles a task's function and arguments in the scheduler, and in each worker's main loop. If they named our
    code, the scheduler would need synthplants too, and a worker that lacked it would exit instead of reporting that.
    call: the pickled function and its argument. folder: the command's working folder.
    """

    call: bytes
    folder: str

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_on_worker, (self.call, self.folder)


def _run_on_worker(call: bytes, folder: str) -> bytes:
    """The pickled result and error, one of them None. As bytes, they pass through a scheduler that lacks our code."""
    import cloudpickle
    from distributed import get_worker

    try:
        with working_for(Path(folder)):
            function, task = pickle.loads(call)
            return cloudpickle.dumps((function(task), None))
    except SynthplantsError as error:
        error.args = (f"On the Dask worker {get_worker().address}: {error}",)
        return cloudpickle.dumps((None, error))

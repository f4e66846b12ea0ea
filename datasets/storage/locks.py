"""Keeps runs that write into one folder apart.

The work folder holds a lock file for the turn to change the manifest, and one for each run's claim on some samples.
They are the system's own locks, which work across machines on a shared file system and vanish with their process.
Where there are none, marker files stand in.
"""

import errno
import logging
import os
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from synthplants.datasets.storage.paths import LABELS, MANIFEST, WORK, check_writable, contents, refuse_occupied
from synthplants.errors import SynthplantsError
from synthplants.runtime.files import writing_to

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "only soft file lock")
    from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)
_VANISHED = (errno.ENOENT, errno.ESTALE)  # a finishing run removed the work folder meanwhile
_CLAIM = re.compile(r"claim-(?:all|(\d+)-(\d+))-[0-9a-f]+\.(?:lock|marker)")
_IF_STALE = " If no run is alive, delete {}."  # a marker outlives a run that was killed on another machine
_PATIENCE = 10  # seconds of waiting for the turn before saying so


class FolderLock:
    """Makes the folder and its work folder, and waits for the turn. Closing it gives up everything.

    native: whether the folder has the system's own locks.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.work = folder, folder / WORK
        self.native = not issubclass(FileLock, SoftFileLock)
        self._turn: BaseFileLock | None = None
        self._claims: list[BaseFileLock] = []
        if self.work.is_symlink():
            refuse_occupied(folder, WORK)
        self.take_turn()

    def take_turn(self) -> None:
        said = False
        while self._turn is None:
            try:
                self.work.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise SynthplantsError(f"out={self.folder} must be a writable folder: {error.strerror}.") from None
            turn = self._lock("turn")
            try:
                turn.acquire(timeout=_PATIENCE)
                self._turn = turn
            except Timeout:
                if not said:
                    remedy = "" if self.native else _IF_STALE.format(turn.lock_file)
                    logging.getLogger("synthplants").warning(
                        f"synthplants: waiting for another run in {self.folder}.{remedy}"
                    )
                said = True
            except OSError as error:
                if self.native and error.errno in _NO_LOCKS:
                    self.native = False
                elif error.errno not in _VANISHED:
                    raise SynthplantsError(
                        f"out={self.folder} cannot be locked: {error.strerror}. "
                        "Write to a folder on a local disk, and copy it afterwards."
                    ) from None

    def end_turn(self) -> None:
        if self._turn is not None:
            self._turn.release()
        self._turn = None

    def try_claim(self, samples: range | None = None) -> bool:
        """Claim some samples, or all, unless another run holds any of them. For a run that has the turn."""
        return self._claim_or_rival(samples) is None

    def claim(self, samples: range | None = None) -> None:
        if rival := self._claim_or_rival(samples):
            remedy = "" if self.native and rival.suffix == ".lock" else _IF_STALE.format(rival)
            raise SynthplantsError(
                f"Another run is writing to {self.folder}. Wait for it, or choose another folder.{remedy}"
            )

    def remove_work(self) -> None:
        """For a run that has the turn and all samples. The turn's file goes last: a newcomer may make another."""
        assert self._turn is not None
        turn = Path(self._turn.lock_file)
        self._release_claims()
        for entry in list(self.work.iterdir()):
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry.name != turn.name:
                entry.unlink(missing_ok=True)  # macOS's ._NAME goes with NAME
        if self.native:
            with suppress(PermissionError):  # Windows removes it on release, as markers are everywhere
                turn.unlink()
        self.end_turn()  # NFS keeps an open file under another name
        with suppress(OSError):
            self.work.rmdir()

    def close(self) -> None:
        self._release_claims()  # first, so that whoever gets the turn next finds this run gone
        self.end_turn()

    def _release_claims(self) -> None:
        while self._claims:
            self._claims.pop().release()

    def _lock(self, stem: str) -> BaseFileLock:
        if self.native:
            return FileLock(self.work / f"{stem}.lock", thread_local=False, fallback_to_soft=False)
        return SoftFileLock(self.work / f"{stem}.marker", thread_local=False)

    def _claim_or_rival(self, samples: range | None) -> Path | None:
        """None if the claim was made, else the file of the claim in its way."""
        own = {Path(claim.lock_file).name for claim in self._claims}
        for path in list(self.work.iterdir()):
            found = _CLAIM.fullmatch(path.name)
            if found is None or path.name in own:
                continue
            apart = (
                samples is not None
                and found[1] is not None
                and max(samples.start, int(found[1])) >= min(samples.stop, int(found[2]))
            )
            if not apart and self._is_held(path):
                return path
        extent = "all" if samples is None else f"{samples.start}-{samples.stop}"
        claim = self._lock(f"claim-{extent}-{uuid4().hex}")
        claim.acquire()
        self._claims.append(claim)
        return None

    def _is_held(self, path: Path) -> bool:
        probe = self._lock(path.stem)
        if Path(probe.lock_file).suffix != path.suffix:  # from a machine that mounts the folder otherwise
            return True
        # A first try may only clear away the marker of a process that has died on this machine.
        for _ in range(2):
            with suppress(Timeout), probe.acquire(blocking=False):
                return False
        return True


@contextmanager
def fresh_folder(folder: Path) -> Iterator[Path]:
    """A place to write whose contents move into the new or empty `folder` if all goes well."""
    check_writable(folder)
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    if not made:
        refuse_occupied(folder, next(contents(folder), None))
    lock = FolderLock(folder)
    try:
        lock.claim()
        lock.end_turn()
        try:
            refuse_occupied(folder, next(contents(folder), None))
            draft = lock.work / "draft"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            with _named_as_in(folder, draft):
                yield draft
            _move_contents(draft, folder)
            made = []
        finally:
            lock.take_turn()
            lock.remove_work()
            with suppress(OSError):
                for path in made:
                    path.rmdir()
    finally:
        lock.close()


@contextmanager
def _named_as_in(folder: Path, draft: Path) -> Iterator[None]:
    """An error names a file by the place that it was to have, since the draft is gone when the user reads it."""
    try:
        with writing_to(folder):
            yield
    except OSError as error:
        for root in (draft, draft.resolve()):
            if isinstance(error.filename, str | Path) and Path(error.filename).is_relative_to(root):
                error.filename = str(folder / Path(error.filename).relative_to(root))
                break
        raise


def _move_contents(source: Path, target: Path) -> None:
    """Tables go last, so that a reader never finds one that lists files still to come."""
    tables = []
    for name in contents(source):
        if name in (LABELS, MANIFEST) or name.endswith((".json", ".yaml", ".csv")):
            tables.append(name)
        else:
            os.rename(source / name, target / name)
    for name in sorted(tables):
        os.rename(source / name, target / name)

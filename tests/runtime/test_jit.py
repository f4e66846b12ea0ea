import os
import subprocess
import sys

KERNELS = """
from synthplants.runtime.jit import kernel

__name__ = "synthplants.trial"  # the notice is for our own kernels
__import__("sys").modules[__name__] = __import__("sys").modules["trial"]

@kernel
def double(x):
    return 2 * x

@kernel
def triple(x):
    return 3 * x
"""
CALL = "import trial; print(trial.double(2), trial.triple(2), len(trial.double.stats.cache_hits))"


def python(folder, script, **variables):
    if not (folder / "trial.py").exists():
        (folder / "trial.py").write_text(KERNELS)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache"), **variables}
    done = subprocess.run([sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), done.stderr


def test_compiling_is_announced_once_and_only_when_it_happens(tmp_path):
    workers = f"import multiprocessing as m; [m.Process(target=exec, args=({CALL!r},)).start() for _ in range(2)]"
    assert python(tmp_path, workers, NUMBA_CACHE_DIR=str(tmp_path / "other"))[1].count("compiling") <= 1
    printed, said = python(tmp_path, CALL)
    assert printed == ["4", "6", "0"] and said.count("compiling") == 1
    assert python(tmp_path, CALL) == (["4", "6", "1"], "")


def test_two_cpus_that_fill_one_cache_at_once_keep_their_own_code(tmp_path):
    """The worst race: a second machine read the index before the first wrote it, and the first's index wins."""
    python(tmp_path, CALL)
    first = {path: path.read_bytes() for path in tmp_path.glob("cache/*/*")}
    for path in first:
        if path.suffix == ".nbi":
            path.unlink()
    python(tmp_path, CALL, NUMBA_CPU_NAME="generic")
    assert python(tmp_path, CALL, NUMBA_CPU_NAME="generic")[0] == ["4", "6", "1"]
    code = {path: data for path, data in first.items() if path.suffix == ".nbc"}
    assert len(code) == 2 and all(path.read_bytes() == data for path, data in code.items())
    assert len(list(tmp_path.glob("cache/*/*.nbc"))) == 4


def test_damaged_files_are_compiled_again_and_replaced(tmp_path):
    """Each kernel's cache is damaged in another way. A kernel's hits say whether it was loaded from disk."""
    harms = [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: bytes(len(data)),
        lambda data: data.replace(b"ELF", b"\0\0\0").replace(b".nbc", b".\0\0\0") + b"\0" * (b"ELF" not in data),
    ]
    cases = [(suffix, harm) for suffix in ("nbi", "nbc") for harm in harms]
    kernels = "".join(f"@kernel\ndef add{k}(x):\n    return x + {k}\n" for k in range(len(cases)))
    (tmp_path / "trial.py").write_text(f"from synthplants.runtime.jit import kernel\n{kernels}")
    calls = f"[print(f(0), len(f.stats.cache_hits)) for k in range({len(cases)}) for f in [vars(trial)[f'add{{k}}']]]"
    python(tmp_path, f"import trial; {calls}")
    for k, (suffix, harm) in enumerate(cases):
        (file,) = tmp_path.glob(f"cache/*/trial.add{k}-*.{suffix}")
        file.write_bytes(harm(file.read_bytes()))
    printed, _ = python(tmp_path, f"import importlib, trial; {calls}; importlib.reload(trial); {calls}")
    assert printed == [str(word) for hits in (0, 1) for k in range(len(cases)) for word in (k, hits)]


def test_helpers_prepare_every_kernel_that_a_first_sample_needs_after_its_plant(tmp_path):
    """A helper that called a kernel with other types would compile for nothing."""
    script = """
import gc, numba, synthplants
from synthplants.warm_up import JOBS

def loaded():
    kernels = [item for item in gc.get_objects() if type(item) is numba.core.registry.CPUDispatcher]
    return sum(len(kernel.signatures) for kernel in kernels if kernel.stats.cache_path)

pipeline = synthplants.Pipeline(["camera.effects.low_resolution=0"])
pipeline._scene(0)
for job in JOBS.values():
    job()
before = loaded()
pipeline.sample(0).organs
print(before > 20, loaded() - before, gc.isenabled())
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "0", "True"], done.stderr

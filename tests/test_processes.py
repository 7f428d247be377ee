"""Start-up and Ctrl-C, each in a fresh interpreter."""

import errno
import fcntl
import os
import signal
import subprocess
import sys
import time

import pytest
from folders import hourglass, write_outlines

from hourglass.errors import plain_ctrl_c
from hourglass.pipeline.job.locks import lock

HEAVY = {
    "numpy",
    "numba",
    "pandas",
    "pyarrow",
    "scipy",
    "snakemake",
    "matplotlib",
    "gudhi",
    "shapely",
}


def imported(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip() for line in lines}


def test_help_and_the_snakefile_import_no_heavy_library():
    assert "argparse" in (modules := imported("-m", "hourglass.cli", "run", "--help"))
    assert not modules & HEAVY
    assert imported("-c", "import hourglass.pipeline.runner.wiring") & HEAVY == {"snakemake"}


@pytest.mark.slow
def test_a_second_start_compiles_nothing(tmp_path):
    files = sorted(write_outlines(tmp_path, "ab").iterdir())
    for _ in range(2):
        log = hourglass("distance", *files, env={**os.environ, "NUMBA_DEBUG_CACHE": "1"}).stdout
    assert "data loaded" in log
    assert "saved" not in log


@pytest.mark.parametrize(
    "call",
    [
        "hg.pht(nest)",
        "hg.distance_matrix([nest, nest], n_jobs=2)",
        "hg.distance(*dust)",
        "hg.distance_matrix(specks[:1], specks[1:] * 5000)",
        "hg.distance_matrix(specks[:1], specks[1:] * 5000, metric='wasserstein-1')",
        "hg.bounds(*specks, rotations='any', tolerance=1e-4)",
        "hg.bounds(*balls, 'max', tolerance=1e-3)",
    ],
)
@pytest.mark.slow
def test_ctrl_c_stops_a_long_call(call):
    program = f"""
import signal, numpy as np, hourglass as hg
signal.signal(signal.SIGINT, signal.default_int_handler)
turn = np.arange(1, 300_000)
nest = hg.Shape.from_outline(np.c_[turn * np.cos(turn), turn * np.sin(turn)], closed=False)
cloud = np.random.default_rng(0).random((2, 30_000, 2))
dust = [hg.pht(hg.Shape(points, [])) for points in cloud if "dust" in {call!r}]
specks = [hg.pht(hg.Shape(points[:300], [])) for points in cloud]
balls = [hg.Shape(points.reshape(-1, 3)[:300], []) for points in cloud]
metric = "wasserstein-1" if "wasserstein" in {call!r} else "bottleneck"
hg.distance(hg.Shape([[0, 0]], []), hg.Shape([[1, 0]], []), metric=metric)
print(flush=True)
{call}
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1].endswith("KeyboardInterrupt\n")
        finally:
            process.kill()


def test_a_ctrl_c_that_numba_wraps_is_unwrapped_and_no_other_error_is():
    def fail(cause):
        inner = SystemError("a helper returned a result with an exception set")
        inner.__cause__ = cause
        with plain_ctrl_c():
            raise SystemError("the kernel did too") from inner

    with pytest.raises(KeyboardInterrupt):
        fail(KeyboardInterrupt())
    with pytest.raises(SystemError):
        fail(MemoryError())


@pytest.mark.parametrize("number", [524, errno.ENOLCK, errno.EINVAL])
def test_a_file_system_without_locks_stops_nothing(tmp_path, monkeypatch, number):
    def flock(*_):
        raise OSError(number, "no locks here")

    monkeypatch.setattr(fcntl, "flock", flock)
    with (tmp_path / "lock").open("w") as file:
        assert lock(file, wait=True) is False


def test_each_kind_of_processor_compiles_for_itself(tmp_path):
    program = "from hourglass.jit.compiled import cache_folder; print(cache_folder())"
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    folders = {
        subprocess.check_output([sys.executable, "-c", program], env=env | more)
        for more in ({}, {"NUMBA_CPU_NAME": "generic"})
    }
    assert len(folders) == 2

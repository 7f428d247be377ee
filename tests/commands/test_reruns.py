"""Nothing lost and nothing stale, through the command and Snakemake."""

import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import psutil
import pytest
from folders import (
    COMMAND,
    Stages,
    hourglass,
    read_json,
    read_matrix,
    write_outline,
    write_outlines,
)
from samples import pixel_outline

import hourglass as hg
from hourglass.settings.load import workflow_root

pytestmark = pytest.mark.slow
QUICK = ["--cores", "2", "--config", "block_size=2", "flight_plans.pairs=0"]


def stamps(out, pattern="blocks/[!.]*"):
    return {file.name: file.stat().st_mtime_ns for file in out.glob(pattern)}


def expected(source, normalize=True, **options):
    shapes = [hg.normalize(s) if normalize else s for s in hg.read_shapes(source)]
    return hg.distance_matrix(shapes, **options)


def test_a_change_reruns_what_it_affects(tmp_path):
    source, out = write_outlines(tmp_path / "in", "abc"), tmp_path / "out"

    def run(*options):
        """Return the number of pairs that were computed."""
        done = hourglass("run", source, "--out", out, *QUICK, *options)
        assert done.returncode == 0, done.stderr
        assert "Validated" in done.stdout
        assert (read_matrix(out).values == expected(source, "--raw" not in options)).all()
        return read_json(out / "run.json")["pairs_computed"]

    assert run() == 3
    everything = stamps(out, "*.*")
    os.utime(source / "a.csv")
    run()
    assert stamps(out, "[!.]*.*").items() <= everything.items()

    checks = stamps(out, "validate/*") | stamps(out, ".hourglass/prepared/*") | stamps(out)
    assert run("labels.pattern=(.)") == 0
    assert checks == stamps(out, "validate/*") | stamps(out, ".hourglass/prepared/*") | stamps(out)
    assert list(pd.read_parquet(out / "ingest/shapes.parquet").label) == [*"abc"]
    assert run("validation.pairs=2") == 0
    assert read_json(out / "validation.json")["pairs_checked"] == 2

    write_outline(source / "0.csv", pixel_outline(7))
    assert run() == 3
    old = (source / "a.csv").stat()
    write_outline(source / "a.csv", pixel_outline(8))
    os.utime(source / "a.csv", ns=(old.st_atime_ns, old.st_mtime_ns))
    assert run() == 3
    for name in "c0":
        (source / f"{name}.csv").unlink()
    assert run() == 0
    assert len(stamps(out)) == 1
    assert run("--raw") == 1


def test_a_long_run_says_so_until_it_has_exemplars(tmp_path):
    np.save(tmp_path / "many.npy", np.random.default_rng(0).random((3000, 3, 2)))
    words = ["run", tmp_path / "many.npy", "--out", tmp_path / "out", "--rotations", "any"]
    done = hourglass(*words, "--reflections", "--until", "read")
    assert (done.returncode, "--exemplars 64" in done.stderr) == (0, True)
    done = hourglass(*words, "--reflections", "--exemplars", 8, "--until", "read")
    assert (done.returncode, done.stderr) == (0, "")
    planned = hourglass(*words, "--reflections", "--exemplars", 8, "--dry-run").stdout
    assert "3,000 shapes and 23,964 pairs take an estimated" in planned
    assert "validate_shapes" in planned


def start_and_wait_for(source, out, pattern):
    command = [*COMMAND, "run", source, "--out", out, *QUICK]
    process = subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        # A shell ignores SIGINT in background jobs, and the tests may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not any(out.glob(pattern)):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)
    return process


def end(process, signal_number):
    """Signal the command alone, and see that it takes its descendants with it."""
    descendants = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(signal_number)
    errors = process.communicate(timeout=60)[1]
    for _ in range(600):
        if not any(map(is_running, descendants)):
            return errors
        time.sleep(0.05)
    pytest.fail("a process outlived the command")


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_resumes_after_a_kill_in_every_stage(tmp_path):
    source, out = write_outlines(tmp_path / "in"), tmp_path / "out"
    for pattern in ("logs/read/*", "logs/prepare/*", "logs/vines/*"):
        end(start_and_wait_for(source, out, pattern), signal.SIGKILL)

    shutil.rmtree(out / "logs")  # The last run may have come that far before it was killed.
    process = start_and_wait_for(source, out, "logs/hourglass/*")
    # On a busy machine, the first run could otherwise finish before the second has started.
    (snakemake,) = psutil.Process(process.pid).children()
    snakemake.suspend()
    second = hourglass("run", source, "--out", out, *QUICK)
    snakemake.resume()
    assert (second.returncode, "in use by another run" in second.stderr) == (1, True)
    assert end(process, signal.SIGINT).endswith("Interrupted.\n")
    assert process.returncode == 130

    end(start_and_wait_for(source, out, "blocks/[!.]*"), signal.SIGHUP)
    end(start_and_wait_for(source, out, "logs/validate/*"), signal.SIGKILL)
    finished = stamps(out)
    end(start_and_wait_for(source, out, "logs/assemble/*"), signal.SIGKILL)
    assert hourglass("run", source, "--out", out, *QUICK).returncode == 0
    assert (len(finished), stamps(out)) == (5, finished)
    assert (read_matrix(out).values == expected(source)).all()


@pytest.mark.parametrize(
    "table", ["ingest/shapes.parquet", "vines/*", "blocks/*", "pairs.parquet", "run.json"]
)
def test_a_truncated_file_is_named_and_nothing_is_deleted(tmp_path, table):
    source = write_outlines(tmp_path / "in", "ab")
    out = Stages(source, tmp_path / "out").run()
    file = next(out.glob(table))
    os.truncate(file, file.stat().st_size // 2)
    done = hourglass("run", source, "--out", out)
    assert done.returncode == 1
    assert done.stderr.startswith(f"error: {file}: truncated or damaged")
    assert (out / "distances_max.csv").exists()


def test_other_options_go_to_snakemake(tmp_path):
    source, out = write_outlines(tmp_path / "in"), tmp_path / "out"
    done = hourglass("run", source, "--out", out, "--dry-run")
    assert (done.returncode, "dry-run" in done.stdout, (out / "ingest").exists()) == (
        0,
        True,
        False,
    )
    (line,) = hourglass("run", source, "--out", out, "--rwa").stderr.splitlines()
    assert "unrecognized arguments: --rwa" in line


def test_a_read_only_install_without_a_home_and_jobs_that_start_together(tmp_path):
    """A file in a folder's place stops root too, which permissions do not."""
    package = tmp_path / "site" / "hourglass"
    shutil.copytree(hg.__path__[0], package, ignore=shutil.ignore_patterns("__pycache__"))
    if not (package / "bundled").exists():
        shutil.copytree(workflow_root() / "workflow", package / "bundled" / "workflow")
        shutil.copy(workflow_root() / "Snakefile", package / "bundled")
    for folder in {file.parent for file in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    env = {key: value for key, value in os.environ.items() if not key.startswith(("XDG", "NUMBA"))}
    env |= {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(package.parent)}
    installed = set(package.rglob("*"))
    source, out = write_outlines(tmp_path / "in", "abcd"), tmp_path / "out"
    done = hourglass("run", source, "--out", out, *QUICK, "--cores", 6, "--reflections", env=env)
    assert done.returncode == 0, done.stderr
    assert np.array_equal(
        np.load(out / "distances_integral.npy"), expected(source, reflections=True)
    )
    assert set(package.rglob("*")) == installed
    for kernel in ("sweep.lazy_hourglass", "signature.largest_gaps", "index.moved_entries"):
        assert len(list(out.glob(f".hourglass/cache/hourglass/*/*/{kernel}*.nbc"))) == 1

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

from hourglass.settings.load import workflow_root


@pytest.fixture(scope="session", autouse=True)
def _one_thread_each():
    """The tests already use every core. Threads that wait for a busy one make small sums crawl."""
    import scipy.linalg  # noqa: F401  Only libraries that are loaded can be limited.

    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("HOURGLASS_DATA")
    if not folder:
        pytest.skip("HOURGLASS_DATA does not point at the public data sets")
    return Path(folder)


@pytest.fixture
def snakemake(tmp_path):
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(workflow_root() / name, tmp_path)
    shutil.copytree(workflow_root() / "workflow", tmp_path / "workflow")
    return lambda *options: subprocess.run(
        [sys.executable, "-m", "snakemake", "--cores", "2", *options],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )

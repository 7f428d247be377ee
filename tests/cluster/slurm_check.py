"""The workflow on a real one-node Slurm. `make test-cluster` runs this; `make test` does not.

The daemons belong to this test: their own key, socket, ports and folder, all on this machine.
"""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from folders import COMMAND, hourglass, read_json, write_outlines

TIME_LIMIT = 600
# Without accounting there is no sacct to ask, and Snakemake would wait for ever.
OPTIONS = ["--profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"]
OPTIONS += ["--slurm-init-seconds-before-status-checks=2", "--seconds-between-status-checks=2"]
CONFIG = """\
ClusterName=hourglass
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/jobs.txt
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes={host} Default=YES MaxTime=INFINITE State=UP
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def wait_until(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not happen"
        time.sleep(0.3)


@pytest.fixture
def slurm():
    if os.geteuid() or not all(map(shutil.which, ("slurmctld", "slurmd", "sbatch", "munged"))):
        pytest.fail("needs root, and Debian's slurmctld slurmd slurm-client munge")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        host, ports = socket.gethostname().partition(".")[0], (free_port(), free_port())
        (folder / "slurm.conf").write_text(CONFIG.format(host=host, ports=ports, folder=folder))
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        env = {**os.environ, "SLURM_CONF": str(folder / "slurm.conf")}
        # The plugin clears SLURM_ variables before it calls srun. This hands the configuration
        # back, so that nothing needs writing to Slurm's default place.
        srun = f'#!/bin/sh\nSLURM_CONF={folder}/slurm.conf exec {shutil.which("srun")} "$@"\n'
        (folder / "srun").write_text(srun)
        (folder / "srun").chmod(0o755)
        env["PATH"] = f"{folder}:{env['PATH']}"
        munge = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        stack.enter_context(running(["munged", "-F", f"--socket={folder}/munge.socket", *munge]))
        wait_until((folder / "munge.socket").exists, "munge's start")
        for daemon in ("slurmctld", "slurmd"):
            stack.enter_context(running([daemon, "-D"], env=env))
        state = ["sinfo", "--noheader", "--format=%t"]
        wait_until(
            lambda: subprocess.run(state, env=env, capture_output=True).stdout == b"idle\n",
            "Slurm's start",
        )
        stack.callback(subprocess.run, ["scancel", "--partition=main"], env=env)
        yield env, folder / "jobs.txt"


def test_slurm_gives_the_local_matrices(slurm, tmp_path):
    env, jobs = slurm
    source, settings = write_outlines(tmp_path / "in", "abcdef"), ["--config", "block_size=3"]
    assert hourglass("run", source, "--out", tmp_path / "local", *settings).returncode == 0

    command = [*COMMAND, "run", source, "--out", tmp_path / "cluster", *settings, *OPTIONS]
    with running(command, env=env) as process:
        assert process.wait(TIME_LIMIT) == 0

    assert jobs.read_text().count("JobState=COMPLETED") >= 9
    assert read_json(tmp_path / "cluster" / "validation.json")["passed"]
    for name in ("distances_integral.csv", "distances_max.csv"):
        assert (tmp_path / "cluster" / name).read_bytes() == (
            tmp_path / "local" / name
        ).read_bytes()


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGINT, signal.SIGKILL])
def test_no_job_outlives_the_command(slurm, tmp_path, ending):
    """The partition is down, so the first job waits until someone cancels it."""
    env, jobs = slurm
    subprocess.run(["scontrol", "update", "PartitionName=main", "State=DOWN"], env=env, check=True)

    def queue():
        return subprocess.check_output(["squeue", "--noheader"], env=env)

    command = [
        *COMMAND,
        "run",
        write_outlines(tmp_path / "in"),
        "--out",
        tmp_path / "out",
        *OPTIONS,
    ]
    with running(command, env=env) as process:
        wait_until(queue, "a submission")
        time.sleep(1)  # Snakemake can cancel only what sbatch has answered for.
        process.send_signal(ending)
        process.wait(TIME_LIMIT)
    wait_until(lambda: not queue(), "cancelling")
    assert "JobState=CANCELLED" in jobs.read_text()

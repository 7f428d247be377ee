"""The workflow on a Slurm of two nodes. `make test-cluster` runs this; `make test` does not."""

import os
import signal
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from subprocess import Popen

import psutil
import pytest
from folders import COMMAND, hourglass, read_json, write_outlines
from private_slurm import NODES, Cluster, Ending, Job, private_cluster, wait_for

TIME_LIMIT = 1800  # seconds, after which a run is taken to hang
# Without accounting there is no sacct to ask, and Snakemake would wait for ever.
OPTIONS = ["--profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"]
OPTIONS += ["--slurm-init-seconds-before-status-checks=2", "--seconds-between-status-checks=2"]
THREE_BLOCKS = ["--config", "block_size=3"]  # of six shapes
MATRICES = [f"distances_{total}.{kind}" for total in ("integral", "max") for kind in ("csv", "npy")]

# The test gives up first, since it can say what it was waiting for.
pytestmark = pytest.mark.timeout(3 * TIME_LIMIT)


@dataclass(frozen=True)
class Sweep:
    """A job of the rule `hourglass` that is at work on its block."""

    job: Job
    node: str
    process: psutil.Process  # that does the work


def held_sweep(cluster: Cluster, node: str, out: Path) -> Sweep | None:
    """Stop the node's sweep, if it has one. A stage begins by printing to its rule's log."""
    for process in cluster.processes(node):
        with suppress(psutil.NoSuchProcess, FileNotFoundError, ProcessLookupError):
            log = Path(os.readlink(f"/proc/{process.pid}/fd/1"))
            if log.is_relative_to(out / "logs/hourglass") and "cross_check" not in log.name:
                process.suspend()
                job = cluster.jobs("RUNNING")[process.environ()["SLURM_JOB_ID"]]
                return Sweep(job, node, process)
    return None


def hold_a_sweep_on_each_node(cluster: Cluster, run: Popen[bytes], out: Path) -> list[Sweep]:
    """Each is stopped as it starts, so that it cannot finish before its fault."""
    held: dict[str, Sweep | None] = dict.fromkeys(NODES)

    def all_are_held() -> bool:
        assert run.poll() is None, "the run ended before both nodes had a job of the rule hourglass"
        for node in NODES:
            held[node] = held[node] or held_sweep(cluster, node, out)
        return all(held.values())

    wait_for(all_are_held, "a job of the rule hourglass on each node", TIME_LIMIT)
    return list(held.values())


def nodes_with_completed_jobs(endings: list[Ending]) -> set[str]:
    return {ending.node for ending in endings if ending.state == "COMPLETED"}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return write_outlines(tmp_path_factory.mktemp("in"), "abcdef")


@pytest.fixture(scope="module")
def local(source, tmp_path_factory):
    out = tmp_path_factory.mktemp("local")
    done = hourglass("run", source, "--out", out, *THREE_BLOCKS)
    assert done.returncode == 0, done.stderr
    return out


@pytest.mark.parametrize("requeue", [True, False], ids=["slurm requeues", "snakemake resubmits"])
def test_a_dead_node_and_a_failed_job_leave_the_local_matrices(source, local, tmp_path, requeue):
    out = tmp_path / "out"
    with private_cluster(requeue) as cluster:
        run = cluster.start(*COMMAND, "run", source, "--out", out, *THREE_BLOCKS, *OPTIONS)
        sweeps = hold_a_sweep_on_each_node(cluster, run, out)
        # The node that dies has to leave finished work behind, for the other to build on.
        proven = nodes_with_completed_jobs(cluster.endings())
        failed, lost = sorted(sweeps, key=lambda sweep: sweep.node in proven)
        cluster.kill_node(lost.node)
        failed.process.kill()  # as the kernel does when memory runs out
        assert run.wait(TIME_LIMIT) == 0
        endings = cluster.endings()
        assert cluster.node_states()[lost.node].startswith("down")

    assert nodes_with_completed_jobs(endings) == set(NODES)
    assert all(sweep.job.work.startswith("rule_hourglass_") for sweep in sweeps)
    death, restart = (ending for ending in endings if ending.job.work == lost.job.work)
    assert death == Ending(lost.job, "NODE_FAIL", lost.node)
    assert (restart.state, restart.node) == ("COMPLETED", failed.node)
    assert (restart.job.id == lost.job.id) == requeue

    failure, retry = (ending for ending in endings if ending.job.work == failed.job.work)
    assert failure == Ending(failed.job, "FAILED", failed.node)
    assert retry.state == "COMPLETED"
    assert retry.job.megabytes == 2 * failed.job.megabytes
    assert {ending for ending in endings if ending.state != "COMPLETED"} == {death, failure}

    assert read_json(out / "validation.json")["passed"]
    for name in MATRICES:
        assert (out / name).read_bytes() == (local / name).read_bytes(), name


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGINT, signal.SIGKILL])
def test_no_job_outlives_the_command(source, tmp_path, ending):
    """The partition is down, so the first job waits until someone cancels it."""
    with private_cluster() as cluster:
        cluster.ask("scontrol", "update", "PartitionName=main", "State=DOWN")
        run = cluster.start(*COMMAND, "run", source, "--out", tmp_path / "out", *OPTIONS)
        wait_for(lambda: cluster.jobs("PENDING"), "a submission")
        time.sleep(1)  # Snakemake can cancel only what sbatch has answered for.
        run.send_signal(ending)
        run.wait(TIME_LIMIT)
        wait_for(lambda: not cluster.jobs("PENDING"), "the job to be cancelled")
        assert {record.state for record in cluster.endings()} == {"CANCELLED"}

"""A Slurm cluster of two nodes on this machine, which belongs to one test.

It has its own key, folder and network namespace, so nothing outside can reach its ports. Each
daemon has its own namespace of processes. Whatever a node starts therefore stays among that node's
descendants, even `slurmstepd`, which leaves its parent, and none of it outlives the test.
"""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil

PROGRAMS = ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare", "nsenter", "setpriv")
NODES = ("node1", "node2")
# A dead node is noticed after SlurmdTimeout, and a requeued job waits for cred_expire.
CONFIG = """\
ClusterName=hourglass
SlurmctldHost=head(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/endings.txt
JobRequeue={requeue:d}
MinJobAge=3600
SlurmdTimeout=10
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=2
SlurmdParameters=config_overrides
NodeName=node1 NodeAddr=127.0.0.2 Port=6821 CPUs=4 RealMemory=16000
NodeName=node2 NodeAddr=127.0.0.3 Port=6822 CPUs=4 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE OverSubscribe=EXCLUSIVE State=UP
"""
# The C library resolves no address, not even a numeric one, while 127.0.0.1 is the only one.
NETWORK = "ip link set lo up && ip address add 127.0.0.2/8 dev lo && echo up && exec cat"
ENDS_WITH_THE_TEST = ("setpriv", "--pdeathsig", "KILL")  # even if that is killed

Found = TypeVar("Found")


@dataclass(frozen=True)
class Job:
    id: str
    work: str  # the rule and its wildcards, which the plugin puts in the job's comment
    megabytes: int  # that it asked for


@dataclass(frozen=True)
class Ending:
    """A line of Slurm's log of completions. A job that was requeued has several."""

    job: Job
    state: str
    node: str


def wait_for(find: Callable[[], Found | None], what: str, seconds: float = 60) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return found


class Cluster:
    def __init__(self, folder: Path, network: int, stack: ExitStack) -> None:
        """`network` is the id of a process in the network namespace."""
        self.folder = folder
        self.stack = stack
        self.inside = ["nsenter", f"--net=/proc/{network}/ns/net"]
        self.environment = os.environ | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": f"{folder}:{os.environ['PATH']}",
        }
        self.hosts: dict[str, psutil.Process] = {}

    def ask(self, *command: str) -> str:
        return subprocess.check_output([*self.inside, *command], env=self.environment, text=True)

    def start(self, *command: object) -> subprocess.Popen[bytes]:
        """Start a command on the cluster's network. It is killed when the cluster stops."""
        # A shell's background job ignores SIGINT, nohup ignores SIGHUP, and children inherit that.
        signals = ["env", "--default-signal=INT,HUP"]
        words = [*ENDS_WITH_THE_TEST, *self.inside, *signals, *map(str, command)]
        process = self.stack.enter_context(subprocess.Popen(words, env=self.environment))
        self.stack.callback(process.kill)
        return process

    def start_host(self, name: str, *daemon: str) -> None:
        namespaces = ["unshare", "--uts", "--pid", "--mount-proc", "--kill-child"]
        # The shell stays as the namespace's first process, which has to reap the orphans.
        script = 'echo "$0" > /proc/sys/kernel/hostname && "$@"; exit'
        process = self.start(*namespaces, "sh", "-c", script, name, *daemon)
        self.hosts[name] = psutil.Process(process.pid)

    def processes(self, node: str) -> list[psutil.Process]:
        """Parents come before their children."""
        return self.hosts[node].children(recursive=True)

    def kill_node(self, node: str) -> None:
        """End a node as a power cut does. All of it stops first, so that no part reports."""
        processes = self.processes(node)
        for end in (psutil.Process.suspend, psutil.Process.kill):
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    end(process)
        wait_for(lambda: not any(p.is_running() for p in processes), f"the end of {node}")

    def node_states(self) -> dict[str, str]:
        lines = self.ask("sinfo", "--noheader", "--Node", "--format=%N %T").splitlines()
        return dict(line.split() for line in lines)

    def jobs(self, states: str = "all") -> dict[str, Job]:
        lines = self.ask("squeue", "--noheader", f"--states={states}", "--format=%i %m %k")
        jobs = {}
        for line in lines.splitlines():
            number, memory, work = line.split(maxsplit=2)
            megabytes = float(memory[:-1]) * {"M": 1, "G": 1024}[memory[-1]]
            jobs[number] = Job(number, work, round(megabytes))
        return jobs

    def endings(self) -> list[Ending]:
        lines = (self.folder / "endings.txt").read_text().splitlines()
        records = [dict(word.partition("=")[::2] for word in line.split()) for line in lines]
        jobs = self.jobs()
        return [Ending(jobs[r["JobId"]], r["JobState"], r["NodeList"]) for r in records]


def processes_in(namespace: str) -> list[int]:
    found = []
    for process in psutil.pids():
        with suppress(OSError):  # It has ended.
            if os.readlink(f"/proc/{process}/ns/net") == namespace:
                found.append(process)
    return found


def write_files(folder: Path, requeue: bool) -> None:
    folder.chmod(0o755)
    (folder / "slurm.conf").write_text(CONFIG.format(folder=folder, requeue=requeue))
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    # The plugin clears SLURM_ variables before it calls srun. This hands the configuration
    # back, so that nothing needs writing to Slurm's default place.
    srun = f'#!/bin/sh\nSLURM_CONF={folder}/slurm.conf exec {shutil.which("srun")} "$@"\n'
    (folder / "srun").write_text(srun)
    (folder / "srun").chmod(0o755)


@contextmanager
def private_cluster(requeue: bool = True) -> Iterator[Cluster]:
    """Each node runs one job at a time. With `requeue`, Slurm itself restarts a dead node's job."""
    assert os.geteuid() == 0, "needs root"
    assert all(map(shutil.which, PROGRAMS)), (
        "needs Debian's slurmctld slurmd slurm-client munge iproute2"
    )
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        write_files(folder, requeue)
        # This process holds the namespace until its input is closed.
        network = subprocess.Popen(
            ["unshare", "--net", "sh", "-c", NETWORK], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        stack.enter_context(network)
        assert network.stdout.readline() == b"up\n", "could not make a network namespace"
        namespace = os.readlink(f"/proc/{network.pid}/ns/net")
        stack.callback(
            wait_for, lambda: processes_in(namespace) == [network.pid], "every process to end"
        )
        cluster = Cluster(folder, network.pid, stack)

        munge = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        munge += [f"--socket={folder}/munge.socket", "--origin=127.0.0.1"]
        cluster.start_host("munge", "munged", "-F", *munge)
        wait_for((folder / "munge.socket").exists, "munge to start")
        cluster.start_host("head", "slurmctld", "-D")
        for node in NODES:
            cluster.start_host(node, "slurmd", "-D", "-N", node)
        idle = dict.fromkeys(NODES, "idle")
        wait_for(lambda: cluster.node_states() == idle, "the nodes to start")
        yield cluster

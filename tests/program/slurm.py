"""The `slurm` fixture: a private one-node Slurm on loopback, with all its state in one folder."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch", "srun", "scontrol", "scancel")
PATH = f"{os.environ['PATH']}:/usr/sbin"
ENDED = ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT")

CONFIGURATION = """\
ClusterName=courant
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault={pmi}
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4 State=IDLE
PartitionName=main Nodes=node Default=YES State=UP
"""


def free_ports(count):
    with contextlib.ExitStack() as stack:
        listeners = [stack.enter_context(socket.create_server(("127.0.0.1", 0)))
                     for _ in range(count)]
        return [listener.getsockname()[1] for listener in listeners]


def process_interface():
    """How srun must talk to the MPI under test."""
    version = subprocess.run([os.environ.get("MPIEXEC", "mpirun"), "--version"],
                             capture_output=True, text=True).stdout
    return "pmi2" if "HYDRA" in version else "pmix"


class Slurm:
    """A program finds this cluster if `variables` are in its environment."""

    def __init__(self, folder):
        self.folder = folder
        # An older Slurm does not tell Open MPI 5 that its ranks share memory, so they need TCP.
        self.variables = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH,
                          "OMPI_MCA_btl": "self,vader,tcp", "OMPI_MCA_btl_tcp_if_include": "lo"}
        self.environment = {**os.environ, **self.variables}
        self.daemons = []

    def __call__(self, *words, check=True):
        """What one of Slurm's commands prints."""
        done = subprocess.run(words, env=self.environment, capture_output=True, text=True,
                              timeout=30)
        assert not check or done.returncode == 0, f"{words}\n{done.stderr}"
        return done.stdout

    def job(self, number):
        """What scontrol says of a job, by name."""
        return dict(re.findall(r"(\w+)=(\S*)", self("scontrol", "show", "job", number)))

    def wait_for_end(self, number):
        self.wait_until(lambda: self.job(number)["JobState"] in ENDED)
        return self.job(number)

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            if time.monotonic() > deadline or any(d.poll() is not None for d in self.daemons):
                pytest.fail("waited in vain\n" + (self.folder / "daemons.log").read_text())
            time.sleep(0.1)

    def start(self):
        folder, key = self.folder, self.folder / "munge.key"
        folder.chmod(0o755)  # munged wants its socket within everyone's reach
        key.write_bytes(os.urandom(128))
        key.chmod(0o600)
        (folder / "slurm.conf").write_text(CONFIGURATION.format(
            folder=folder, ports=free_ports(2), pmi=process_interface(),
            host=socket.gethostname().split(".")[0]))
        self._launch("munged", "--foreground", f"--key-file={key}",
                     f"--socket={folder}/munge.socket", f"--pid-file={folder}/munge.pid",
                     f"--seed-file={folder}/munge.seed")
        self.wait_until((folder / "munge.socket").exists)
        self._launch("slurmctld", "-D")
        self._launch("slurmd", "-D", "-N", "node")
        self.wait_until(lambda: "SlurmdStartTime=2" in self("scontrol", "show", "node",
                                                            check=False))

    def cancel_jobs(self):
        self("scancel", "--partition=main")
        self.wait_until(lambda: not self("squeue", "--noheader"))

    def stop(self):
        for daemon in reversed(self.daemons):
            daemon.terminate()
            try:
                daemon.wait(timeout=5)
            except subprocess.TimeoutExpired:
                daemon.kill()
                daemon.wait()

    def _launch(self, *words):
        with open(self.folder / "daemons.log", "a") as log:
            self.daemons.append(subprocess.Popen(words, env=self.environment, cwd=self.folder,
                                                 stdin=subprocess.DEVNULL, stdout=log, stderr=log))


@pytest.fixture(scope="session")
def slurm():
    if os.geteuid() != 0:
        pytest.skip("a private Slurm must be started by root")
    if missing := [name for name in PROGRAMS if not shutil.which(name, path=PATH)]:
        pytest.skip(f"no {', '.join(missing)}; run cmake/install-dependencies tests")
    # Pytest's own folders are private, and too long for the names of sockets.
    with tempfile.TemporaryDirectory(prefix="slurm-") as folder, contextlib.ExitStack() as stack:
        cluster = Slurm(Path(folder))
        stack.callback(cluster.stop)
        cluster.start()
        yield cluster
        cluster.cancel_jobs()

"""A real SLURM of one node, which lives in a scratch folder and listens on loopback only."""

import contextlib
import getpass
import ipaddress
import os
import socket
import subprocess
from pathlib import Path
from typing import Iterator

from launch import Word, environment, wait_until

CONFIGURATION = """\
ClusterName=qdos
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
TmpFS={folder}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=test Nodes={host} Default=YES State=UP
"""


def free_ports(count: int) -> list[int]:
    servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [server.getsockname()[1] for server in servers]
    for server in servers:
        server.close()
    return ports


class Slurm:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.environment = environment(folder) | {
            "SLURM_CONF": str(folder / "slurm.conf"),
            "PATH": os.environ["PATH"] + ":/usr/sbin",
        }

    def attempt(self, *command: Word) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(command, env=self.environment, cwd=self.folder, text=True,
                              capture_output=True, stdin=subprocess.DEVNULL, check=False)

    def ask(self, *command: Word) -> str:
        done = self.attempt(*command)
        if done.returncode != 0:
            raise AssertionError(f"{command} failed: {done.stderr}")
        return done.stdout.strip()

    def submit(self, name: str, *words: Word) -> str:
        return self.ask("sbatch", "--parsable", f"--job-name={name}", *words)

    def log(self, name: str) -> str:
        return "".join(log.read_text() for log in sorted(self.folder.glob(f"{name}-*.log")))

    def states(self, job: str) -> set[str]:
        """Of the job, or of all the tasks of an array."""
        return set(self.ask("squeue", "-h", "--states=all", "-o", "%T", "-j", job).split())

    @contextlib.contextmanager
    def daemon(self, name: str, *flags: Word) -> Iterator["subprocess.Popen[bytes]"]:
        with open(self.folder / f"{name}.out", "w") as log:
            process = subprocess.Popen([name, *flags], env=self.environment, cwd=self.folder,
                                       stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            yield process
        finally:
            process.terminate()
            process.wait()

    def require_loopback(self, process: int) -> None:
        lines = self.ask("ss", "--no-header", "-ltnp").splitlines()
        addresses = [line.split()[3] for line in lines if f"pid={process}," in line]
        if not addresses or not all(address.startswith("127.") for address in addresses):
            raise AssertionError(f"a daemon listens on {addresses}, not on loopback alone")

    def cancel_all(self) -> None:
        self.attempt("scancel", "--partition=test")
        wait_until(lambda: not self.attempt("squeue", "-h").stdout, "jobs to end", pause=0.3)


@contextlib.contextmanager
def one_node(folder: Path) -> Iterator[Slurm]:
    host = socket.gethostname()
    # SLURM can only be told to listen on the address of the host's name.
    if not ipaddress.ip_address(socket.gethostbyname(host)).is_loopback:
        raise AssertionError(f"the name {host} must stand for a loopback address in /etc/hosts")
    slurm = Slurm(folder)
    for name in ("state", "spool"):
        (folder / name).mkdir()
    (folder / "slurm.conf").write_text(CONFIGURATION.format(
        host=host.split(".")[0], ports=free_ports(2), user=getpass.getuser(), folder=folder))
    slurm.ask("mungekey", "--create", f"--keyfile={folder}/munge.key")

    with contextlib.ExitStack() as stack:
        munge = stack.enter_context(slurm.daemon(
            "munged", "--foreground", "--force", f"--key-file={folder}/munge.key",
            f"--socket={folder}/munge.socket", f"--pid-file={folder}/munge.pid",
            f"--seed-file={folder}/munge.seed"))
        wait_until(lambda: (folder / "munge.socket").exists() or munge.poll() is not None, "munge")
        servers = [stack.enter_context(slurm.daemon(name, "-D"))
                   for name in ("slurmctld", "slurmd")]

        def is_up() -> bool:
            if any(process.poll() is not None for process in (munge, *servers)):
                logs = "".join(log.read_text() for log in sorted(folder.glob("*.out")))
                raise AssertionError(f"SLURM did not start:\n{logs}")
            return slurm.attempt("sinfo", "-h", "-o", "%T").stdout.strip() == "idle"

        wait_until(is_up, "the node", pause=0.3)
        for server in servers:
            slurm.require_loopback(server.pid)
        stack.callback(slurm.cancel_all)
        yield slurm

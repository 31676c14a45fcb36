"""Starts qdos alone or under mpirun, as root or not, with all its litter in a scratch folder."""

import os
import select
import signal
import subprocess
import time
from pathlib import Path
from typing import Callable, Mapping, Optional, Sequence, Union

Word = Union[str, Path]
RESULT_FILES = ("dos.h5", "dos.csv", "thermo.csv", "windows.csv", "methods.txt")
# Seconds after which something is taken to hang.
PATIENCE = 240 * int(os.environ.get("QDOS_TEST_SLOWNESS", "1"))


def environment(scratch: Path) -> dict[str, str]:
    """The caller's environment without its SLURM job, and with MPI kept to this machine."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith(("SLURM", "SBATCH_", "PMI", "OMPI_COMM"))}
    return kept | {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_MCA_hwloc_base_binding_policy": "none",
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        "PRTE_MCA_hwloc_default_binding_policy": "none",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,vader",
        "OMPI_MCA_oob_tcp_if_include": "127.0.0.0/8",
        "OMPI_MCA_btl_vader_backing_directory": str(scratch),
        "OMPI_MCA_odls_base_sigkill_timeout": "0",
        "UCX_TLS": "self,sm",  # For Debian's MPICH.
        "TMPDIR": str(scratch),
        "ASAN_OPTIONS": "detect_leaks=0",  # OpenMPI never frees what its plug-ins allocate.
    }


def wait_until(condition: Callable[[], object], what: str, pause: float = 0.01) -> None:
    end = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(pause)


def require(condition: object, claim: str, evidence: str = "") -> None:
    if not condition:
        raise AssertionError(f"it is not so that {claim}\n{evidence}")
    print(f"ok: {claim}", flush=True)


def has_ended(folder: Path) -> bool:
    return (folder / "dos.h5").exists() or (folder / "thermo.csv").exists()


def results(folder: Path) -> dict[str, bytes]:
    """The bytes of every result file of a finished run, or a study's curves."""
    if not has_ended(folder):
        raise FileNotFoundError(f"{folder} has no results")
    return {name: (folder / name).read_bytes() for name in RESULT_FILES if (folder / name).exists()}


class Job:
    """A running command."""

    def __init__(self, command: Sequence[Word], scratch: Path, extra: Mapping[str, str]) -> None:
        self.process = subprocess.Popen(
            command, cwd=scratch, env=environment(scratch) | dict(extra), text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.heard = b""

    def has_said(self, words: str) -> bool:
        """Whether they have come on stderr so far."""
        stream = self.process.stderr
        if stream and select.select([stream], [], [], 0)[0]:
            self.heard += os.read(stream.fileno(), 1 << 16)
        return words.encode() in self.heard

    def running(self) -> bool:
        return self.process.poll() is None

    def ranks(self) -> list[int]:
        """The process ids of the ranks below mpirun, or of qdos itself if it runs alone."""
        children: dict[int, list[int]] = {}
        for name in filter(str.isdecimal, os.listdir("/proc")):
            try:
                parent = int(Path("/proc", name, "stat").read_text().rpartition(")")[2].split()[1])
            except OSError:
                continue  # That process has just ended.
            children.setdefault(parent, []).append(int(name))

        def leaves(process: int) -> list[int]:
            """MPICH's mpirun has a proxy between itself and the ranks."""
            return [leaf for child in children.get(process, []) for leaf in leaves(child)
                    ] or [process]

        return sorted(leaves(self.process.pid))

    def kill(self, processes: Optional[Sequence[int]] = None) -> None:
        """Sends SIGKILL to these processes of the job, or to all."""
        if not self.running():
            return
        for process in processes or {*self.ranks(), self.process.pid}:
            try:
                os.kill(process, signal.SIGKILL)
            except ProcessLookupError:
                continue

    def finish(self) -> "subprocess.CompletedProcess[str]":
        try:
            out, err = self.process.communicate(timeout=PATIENCE)
        finally:
            self.kill()
        return subprocess.CompletedProcess(self.process.args, self.process.returncode, out,
                                           self.heard.decode(errors="replace") + err)


class Launcher:
    def __init__(self, qdos: Path, scratch: Path, mpirun: Optional[str] = None) -> None:
        self.qdos = qdos.resolve()
        self.mpirun = mpirun or os.environ.get("MPIEXEC") or "mpirun"
        self.scratch = scratch

    def start(self, *words: Word, ranks: int = 1, **extra: str) -> Job:
        """Without mpirun for one rank. Keywords are added to the environment."""
        mpirun = [self.mpirun, "-n", str(ranks)] if ranks > 1 else []
        return Job([*mpirun, self.qdos, *words], self.scratch, extra)

    def run(self, *words: Word, ranks: int = 1, code: int = 0,
            **extra: str) -> "subprocess.CompletedProcess[str]":
        """Raises AssertionError unless qdos exits with `code`."""
        done = self.start(*words, ranks=ranks, **extra).finish()
        if done.returncode != code:
            raise AssertionError(f"{done.args} gave {done.returncode}, not {code}:\n{done.stderr}")
        return done

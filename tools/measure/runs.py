"""Runs programs for the benchmark and the validation, and reads their level tables."""

import csv
import io
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterable, Mapping, Optional, Sequence

ROOT = Path(__file__).resolve().parents[2]
REFERENCE = ROOT / "tests/reference"
CORES = len(os.sched_getaffinity(0))
MPIEXEC = os.environ.get("MPIEXEC", "mpirun")
# Runs the command that follows a name, and prints that name with its peak memory in KiB.
PRINT_PEAK = ("import os, subprocess, sys; job = subprocess.Popen(sys.argv[2:], close_fds=False);"
              "os.write(1, f'{sys.argv[1]} {os.wait4(job.pid, 0)[2].ru_maxrss} '.encode())")


@dataclass(frozen=True)
class Model:
    dimension: int
    size: int
    alpha: Optional[float] = None  # None: nearest neighbours.
    couplings: Optional[Path] = None  # An edge list of `size` spins.
    more: Mapping[str, object] = field(default_factory=dict)  # Further keys of the input.

    def __str__(self) -> str:
        more = "".join(f", {key}: {value}" for key, value in self.more.items())
        if self.couplings:
            return f"edge list, {self.size} spins{more}"
        kind = "short-range" if self.alpha is None else f"α = {self.alpha}"
        if "shape" in self.more:
            return kind + more
        shape = "×".join([str(self.size)] * self.dimension)
        return f"{kind}, {'N = ' if self.dimension == 1 else ''}{shape}{more}"

    def keys(self) -> dict[str, object]:
        if self.couplings:
            return {"couplings": self.couplings, **self.more}
        keys: dict[str, object] = dict(self.more)
        if "shape" not in keys:
            keys.update(dimension=self.dimension, size=self.size)
        if self.alpha is None:
            return {"interaction": "short-range", **keys}
        return {"interaction": "long-range", "alpha": self.alpha, **keys}

    def words(self) -> list[str]:
        """As the baselines take it."""
        alpha = "nn" if self.alpha is None else self.alpha
        return [str(self.dimension), str(self.size), str(alpha)]

    @property
    def ln_states(self) -> float:
        return float(self.size**self.dimension) * math.log(2)


@dataclass
class Run:
    cpu: float  # Seconds, over all processes.
    wall: float
    megabytes: float  # The peak of the largest process.
    output: str
    messages: str
    setbacks: dict[str, int] = field(default_factory=dict)  # By check of the evidence.
    planned: Optional[float] = None  # The seconds that `qdos plan` gave.

    def rows(self) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.output)))

    def column(self, name: str, kind: type = float) -> dict[int, float]:
        return {int(row["bin"]): kind(row[name]) for row in self.rows()}


def timed(command: Sequence[object], allowed: Sequence[int] = ()) -> Run:
    """Exits unless the command's exit code is 0 or an allowed one."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start = time.monotonic()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        wall = time.monotonic() - start
        output.seek(0)
        messages.seek(0)
        if process.returncode not in (0, *allowed):
            sys.exit(f"{command[0]} failed:\n{messages.read()}")
        return Run(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, output.read(),
                   messages.read())


def write_input(path: Path, model: Model, method: Mapping[str, object]) -> Path:
    lines = []
    for section, keys in {"model": model.keys(), "method": {"name": "how"} | dict(method)}.items():
        lines += [f"{section}:"] + [f"  {key}: {value}" for key, value in keys.items()]
    path.write_text("\n".join(lines) + "\n")
    return path


class Qdos:
    def __init__(self, program: Path) -> None:
        self.program = program

    def python(self, script: str, *words: object) -> list[object]:
        """The command for a script that uses the package with this program."""
        return ["env", f"PYTHONPATH={ROOT}/python", f"QDOS_PROGRAM={self.program}", sys.executable,
                "-B", "-c", script, *words]

    def memory(self, model: Model, folder: Path) -> list[float]:
        """The peak megabytes of the root and their plan, and the same for a second rank, in a run
        of at most a minute."""
        source = write_input(folder / "memory.yaml", model, {"target_error": 0.1})
        plan = timed([self.program, "plan", source]).output
        with tempfile.TemporaryDirectory() as out:
            command = [self.program, "run", source, "--output", out, "--time-limit", "1m"]
            peaks = timed([MPIEXEC, "-n", 1, sys.executable, "-c", PRINT_PEAK, "root", *command,
                           ":", "-n", 1, sys.executable, "-c", PRINT_PEAK, "rank", *command]).output
        figures = []
        for name in ("root", "rank"):
            value, unit = re.findall(rf"{name} memory: +([\d.]+) ([kMG])B", plan)[0]
            figures += [float(re.findall(rf"{name} (\d+)", peaks)[0]) * 1.024e-3,
                        float(value) * {"k": 1e-3, "M": 1, "G": 1e3}[unit]]
        return figures

    def run_in(self, out: Path, model: Model, ranks: int, method: Mapping[str, object]) -> Run:
        """A whole `qdos run`. The output is its dos.csv."""
        source = write_input(out.parent / f"{out.name}.yaml", model, method)
        launcher = [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []
        run = timed([*launcher, self.program, "run", source, "--output", out])
        run.output = (out / "dos.csv").read_text()
        checks = re.findall(r"(\w+): \{.*setbacks: (\d+)", (out / "status.yaml").read_text())
        run.setbacks = {name: int(count) for name, count in checks}
        plan = timed([self.program, "plan", source]).output
        if found := re.search(r"time: +about ([\d.]+) (s|min|h)\b", plan):
            run.planned = float(found[1]) * {"s": 1, "min": 60, "h": 3600}[found[2]]
        return run

    def run(self, model: Model, ranks: int = 1, command: Sequence[str] = (),
            **method: object) -> Run:
        """In a scratch folder. With a command and its flags, the output is what that prints."""
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "out")
            run = self.run_in(out, model, ranks, method)
            if command:
                run.output = timed([self.program, *command, out]).output
            return run

    def run_all(self, jobs: Sequence[tuple[Model, Mapping[str, object]]],
                command: Sequence[str] = ()) -> list[Run]:
        """Each on one rank, and one on each core at a time."""
        def one(job: tuple[Model, Mapping[str, object]]) -> Run:
            run = self.run(job[0], 1, command, **job[1])
            setbacks = {name: count for name, count in run.setbacks.items() if count}
            misfit = "" if command else "closure {:+.3f} ± {:.3f}, ".format(*closure(run, job[0]))
            print(f"{job[0]}, {dict(job[1])}: {run.cpu:.1f} s, {misfit}setbacks {setbacks}",
                  file=sys.stderr, flush=True)
            return run

        with ThreadPoolExecutor(CORES) as pool:
            return list(pool.map(one, jobs))


def cpu_of(run: Run) -> float:
    return run.cpu


def stated_cost(run: Run) -> float:
    """Of a program that prints it."""
    return float(run.rows()[0]["cost"])


def median_trial(trial: Callable[[int], Run], by: Callable[[Run], float] = cpu_of) -> Run:
    """The middle one of three, which get the seeds 1 to 3 and a core each."""
    with ThreadPoolExecutor(CORES) as pool:
        return sorted(pool.map(trial, (1, 2, 3)), key=by)[1]


def ln_sum(values: Iterable[float]) -> float:
    terms = list(values)
    peak = max(terms)
    return peak + math.log(math.fsum(math.exp(term - peak) for term in terms))


def mean(values: Iterable[float]) -> float:
    terms = list(values)
    return math.fsum(terms) / len(terms)


def rms(values: Iterable[float]) -> float:
    return math.sqrt(mean(value * value for value in values))


def closure(run: Run, model: Model) -> tuple[float, float]:
    """ln ΣΩ − N ln 2, and its error, for which that of the fullest bin stands."""
    ln_omega = run.column("ln_omega")
    fullest = max(ln_omega, key=lambda key: ln_omega[key])
    return ln_sum(ln_omega.values()) - model.ln_states, run.column("ln_omega_error")[fullest]


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    if columns:
        row(*columns)
        row(*["---"] * len(columns))


def row(*cells: object) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("| " + " | ".join(texts) + " |", flush=True)

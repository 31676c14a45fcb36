"""Tries qdos under srun, typed by hand."""

import os
import pty
import signal
import subprocess

from launch import PATIENCE, Job, require, wait_until
from slurm_node import Slurm

SMALL = "model: {interaction: short-range, dimension: 2, size: 4}\nmethod: {name: enumerate}\n"


class Steps:
    """The program is the environment's QDOS."""

    def __init__(self, slurm: Slurm) -> None:
        self.slurm = slurm
        self.folder = slurm.folder
        (self.folder / "step.yaml").write_text(SMALL)

    def each_task(self, flags: str, script: str) -> Job:
        return Job(["srun", *flags.split(), "bash", "-c", script], self.folder,
                   self.slurm.environment)

    def at_a_terminal(self, command: list[str], typed: str = "") -> None:
        ours, theirs = pty.openpty()
        with subprocess.Popen(command, env=self.slurm.environment, cwd=self.folder, stdin=theirs,
                              stdout=theirs, stderr=theirs) as srun:
            try:
                os.write(ours, typed.encode())
                srun.wait(PATIENCE)
            finally:
                srun.terminate()
                os.close(ours)
                os.close(theirs)

    def ran_on(self, ranks: str, name: str, claim: str) -> None:
        log = (self.folder / f"{name}.err").read_text()
        require(f"on {ranks}," in log and "finished" in log, claim, log)

    def interactive_shells(self) -> None:
        for mpi, tasks in (("pmix", 2), ("pmix", 1), ("none", 2)):
            name = f"{mpi}{tasks}"
            run = f'"$QDOS" run step.yaml --wait-limit 30s --output {name}-$1 2>>{name}-$1.err'
            (self.folder / "wrapper").write_text(f"#!/bin/bash\n{run}\n")
            (self.folder / "wrapper").chmod(0o755)
            (self.folder / "typed").write_text(
                f"set first; {run}\nset second; {run}\n"
                "sbatch --ntasks=1 wrapper batch\n"
                "mpirun -n 2 ./wrapper mpirun\n"
                f"srun --overlap --mpi=pmix --ntasks={tasks} ./wrapper srun\n")
            self.at_a_terminal(["srun", f"--mpi={mpi}", f"--ntasks={tasks}", "--pty", "bash",
                                "--norc", "+o", "history"], "source typed; exit\n")
            wait_until(lambda: not self.slurm.ask("squeue", "-h"), "the batch job", pause=0.3)
            shell = f"in a shell of srun --pty --mpi={mpi} --ntasks={tasks}"
            self.ran_on("1 rank", f"{name}-first", f"{shell}, plain qdos runs on one rank")
            self.ran_on("1 rank", f"{name}-second", "  and so it does a second time")
            self.ran_on("1 rank", f"{name}-batch", "  and in a batch script submitted from there")
            self.ran_on("2 ranks", f"{name}-mpirun", "  mpirun there joins its ranks")
            self.ran_on("2 ranks" if tasks == 2 else "1 rank", f"{name}-srun", "  and so does srun")
        self.at_a_terminal(["srun", "--mpi=pmix", "--ntasks=2", "--pty", "./wrapper", "direct"])
        self.ran_on("2 ranks", f"{name}-direct", "srun --pty of a wrapper script joins its tasks")

    def one_task_twice(self) -> None:
        done = self.each_task("--mpi=pmix --ntasks=1", "set -e; for name in once twice; do "
                              '"$QDOS" run step.yaml --output $name; done').finish()
        require(done.returncode == 0, "the only task of a step may run qdos twice", done.stderr)

    def lone_copies(self) -> None:
        run = '"$QDOS" run step.yaml --output lone'
        done = self.each_task("--mpi=none --ntasks=3", run).finish()
        require(done.returncode == 2 and done.stderr.count("--mpi=pmix") == 1
                and not (self.folder / "lone").exists(),
                "srun without PMIx is refused, once", done.stderr)

    def separate_runs(self) -> None:
        run = '"$QDOS" run step.yaml --output task$SLURM_PROCID'
        done = self.each_task("--mpi=pmix --ntasks=2", run).finish()
        require(done.returncode == 2 and done.stderr.count("'task1' where") == 1
                and not (self.folder / "task0").exists(),
                "tasks whose arguments differ are refused, once", done.stderr)
        done = self.each_task("--mpi=pmix --ntasks=2", f"{run} --alone").finish()
        require(done.returncode == 0 and done.stderr.count("on 1 rank,") == 2,
                "with --alone they make a run each", done.stderr)

    def hung_start(self) -> None:
        job = self.each_task("--mpi=pmix --ntasks=2", '((SLURM_PROCID == 0)) || exit 0; '
                             'echo $$ >pid.tmp; mv pid.tmp pid; exec "$QDOS" run step.yaml')
        wait_until((self.folder / "pid").exists, "the task")
        task = int((self.folder / "pid").read_text())
        wait_until(lambda: len(os.listdir(f"/proc/{task}/task")) > 3, "the threads of MPI")
        os.kill(task, signal.SIGTERM)
        done = job.finish()
        require("ended on SIGTERM while waiting for the other ranks" in done.stderr,
                "SIGTERM ends a task that waits for one that never comes", done.stderr)

    def silent_rank(self) -> None:
        job = self.each_task(
            "--mpi=pmix --kill-on-bad-exit=0 --ntasks=2",
            'echo $$ >pid$SLURM_PROCID; exec "$QDOS" run step.yaml --set model.size=7 '
            "--output silent --wait-limit 10s")
        wait_until(lambda: (self.folder / "silent/status.yaml").exists() or not job.running(),
                   "the run")
        os.kill(int((self.folder / "pid1").read_text()), signal.SIGSTOP)
        done = job.finish()
        require(done.returncode != 0 and "waited 10 s for the other ranks;" in done.stderr,
                "a rank that falls silent ends the step", done.stderr)

    def run_all(self) -> None:
        self.lone_copies()
        self.separate_runs()
        self.one_task_twice()
        self.hung_start()
        self.silent_rank()
        self.interactive_shells()

"""Other people's mounts and launchers. tools/slurm-test has what needs a real SLURM."""

import os
import signal
from pathlib import Path

import h5py
from case import AT_ONCE, Case
from launch import Job, wait_until


def catches(process, number):
    """Whether the process is qdos, and has a handler for the signal."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process}/status").read_text()
                  .splitlines())
    return status["Name"].strip() == "qdos" and int(status["SigCgt"], 16) >> (number - 1) & 1


class Mounts(Case):
    def assert_saves_and_resumes(self, output, **extra):
        stderr = self.run_input("huge", *AT_ONCE, output=output, ranks=2, code=75, **extra)
        self.assertNotIn("warning", stderr)
        with h5py.File(self.scratch / output / "checkpoint.h5") as file:
            self.assertGreater(file["tasks/state"].size, 0)
        stderr = self.run_input("huge", *AT_ONCE, output=output, code=75, **extra)
        self.assertIn("resuming", stderr)
        self.assertNotIn("warning", stderr)

    def test_a_mount_without_locks(self):
        self.assert_saves_and_resumes("no-locks", LD_PRELOAD=os.environ["NO_LOCKS"],
                                      ASAN_OPTIONS="detect_leaks=0:verify_asan_link_order=0")

    def test_a_colon_in_the_path_is_no_file_system(self):
        other = self.scratch / "out/checkpoint.h5.tmp"
        other.parent.mkdir()
        other.write_text("another run's")
        self.assert_saves_and_resumes("ufs:out")
        self.assertEqual(other.read_text(), "another run's")


class Launches(Case):
    def start_ranks(self, *scripts):
        """One rank for each shell script, in which $0 is qdos."""
        ranks = [word for script in scripts
                 for word in (":", "-n", "1", "sh", "-c", script, self.launcher.qdos)]
        job = Job([self.launcher.mpirun, *ranks[1:]], self.scratch, {})
        self.addCleanup(job.finish)
        self.addCleanup(job.kill)
        return job

    def test_ranks_with_different_commands_are_refused(self):
        (self.scratch / "other").mkdir()
        run = 'exec "$0" run how.yaml --output out'
        for second, words in [(f"{run}2", ["'out2'", "'out'"]), (f"{run} --typo", ["'--typo'"]),
                              (f"cd other; {run}", ["/other, but rank 0"])]:
            with self.subTest(second):
                done = self.start_ranks(run, second).finish()
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assert_one_error(done.stderr, "rank 1", "--alone", *words)
                self.assertFalse(self.out.exists())

    def test_alone_each_rank_makes_its_own_run(self):
        done = self.start_ranks(*(f'"$0" run enumerate.yaml --alone --output {name}'
                                  for name in "ab")).finish()
        self.assertEqual(done.stderr.count("on 1 rank,"), 2, done.stderr)
        self.assertEqual([self.status(name)["state"] for name in "ab"], ["finished"] * 2)

    def test_the_only_task_of_a_step_needs_no_mpi(self):
        self.run_input("enumerate", PMIX_RANK="0", PMIX_NAMESPACE="slurm.pmix.7.0",
                       SLURM_STEP_ID="0", SLURM_STEP_NUM_TASKS="1", OMPI_MCA_pml="absent")

    def test_sigterm_ends_a_start_up_that_hangs(self):
        os.mkfifo(self.scratch / "never.yaml")
        reading = self.launcher.start("run", "never.yaml")
        self.addCleanup(reading.kill)
        meeting = self.start_ranks('exec "$0" run how.yaml', "exec sleep 200")
        for job in (reading, meeting):
            wait_until(lambda: any(catches(rank, signal.SIGTERM) for rank in job.ranks()), "qdos")
            os.kill(next(rank for rank in job.ranks() if catches(rank, signal.SIGTERM)),
                    signal.SIGTERM)
        self.assertIn("ended on SIGTERM while reading the input", reading.finish().stderr)
        self.assertEqual(reading.process.returncode, -signal.SIGTERM)
        self.assertIn("ended on SIGTERM while waiting for the other ranks", meeting.finish().stderr)

    def test_a_rank_that_never_starts_ends_the_job(self):
        job = self.start_ranks('exec "$0" run how.yaml --wait-limit 200ms', "exec sleep 200")
        done = job.finish()
        self.assertNotEqual(done.returncode, 0)
        self.assert_one_error(done.stderr, "waited 0.2 s for the other ranks to start")

    def test_squeue_is_asked_again_and_without_the_users_filters(self):
        squeue = self.scratch / "squeue"
        squeue.write_text('#!/bin/sh\n! mkdir asked && [ -z "$SQUEUE_PARTITION" ] && echo 7 0:00\n')
        squeue.chmod(0o755)
        stderr = self.run_input("huge", "--time-limit", "1m", code=75, SLURM_JOB_ID="7",
                                SQUEUE_PARTITION="other",
                                PATH=f"{self.scratch}:{os.environ['PATH']}")
        self.assertIn("ahead of the end of the SLURM job", stderr)

"""The commands, their files and their refusals."""

import math
import os
import pty
import subprocess

import h5py
from case import AT_ONCE, Case, rows, snapshot, worst_error
from launch import environment, results

N20 = "dos_long_d1_L20_alpha0.8"


class Run(Case):
    def test_writes_the_files_of_a_finished_run(self):
        self.qdos("run", "enumerate.yaml", "--set", "thermodynamics.q=1",
                  "--set", "thermodynamics.temperatures=1e9")
        folder = self.scratch / "runs/enumerate"
        self.assertEqual(set(snapshot(folder)), {"dos.h5", "dos.csv", "thermo.csv", "checkpoint.h5",
                                                 "methods.txt", "resolved.yaml", "status.yaml"})
        table = (folder / "dos.csv").read_text()
        self.assert_counts(rows(table), N20)
        for source in (folder, folder / "dos.h5"):
            self.assertEqual(self.qdos("dos", source).stdout, table)
        [hot] = rows((folder / "thermo.csv").read_text())
        self.assertAlmostEqual(float(hot["S"]), 20 * math.log(2), places=6)
        self.assertEqual(self.status(folder)["state"], "finished")

        self.qdos("run", folder / "resolved.yaml", "--output", "again")
        self.assertEqual(results(self.scratch / "again"), results(folder))

    def test_dos_h5_opens_in_plain_h5py(self):
        self.assertIn("closure", self.run_input("how"))
        with h5py.File(self.out / "dos.h5") as file:
            self.assertEqual(file.attrs["file_type"], b"dos")
            self.assertEqual(file.attrs["format_version"], 3)
            self.assertEqual(file.attrs["boundary"], b"periodic")
            self.assertEqual(file.attrs["input"], (self.out / "resolved.yaml").read_bytes())
            self.assertIn(file.attrs["commit"].decode(), self.qdos("--version").stdout)
            spread = (file["deviations/ln_omega"][:] ** 2).sum(axis=0) ** 0.5
            self.assertLess(abs(spread - file["levels/ln_omega_error"][:]).max(), 1e-12)
            self.assertEqual(len(file["windows/steps"]),
                             len(rows((self.out / "windows.csv").read_text())))

    def test_a_list_of_sizes_runs_in_subfolders(self):
        self.run_input("enumerate", "--set", "model.size=[20,9]", ranks=2)
        self.assert_counts(rows(self.qdos("dos", "out/N20").stdout), N20)
        self.assertEqual(sum(int(row["count"]) for row in rows(self.qdos("dos", "out/N9").stdout)),
                         2**9)
        self.assertEqual(self.qdos("status", "out").stdout.count("finished"), 2)
        self.assert_one_error(self.qdos("dos", "out", code=2).stderr, "out/N20")

        stderr = self.run_input("enumerate", "--set", "model.size=[8,9]", "--set", "model.alpha=1",
                                code=2)
        self.assert_one_error(stderr, "model.alpha", "N9")
        self.assertFalse((self.out / "N8").exists())

    def test_a_huge_enumeration_says_how_long_it_takes(self):
        self.assertRegex(self.run_input("huge", *AT_ONCE, code=75), r"takes about [\d.]+ (min|h)")

    def test_progress_is_a_bar_on_a_terminal_even_behind_mpirun(self):
        for prefix in ([], [os.environ["MPIEXEC"], "-n", "2"]):
            ours, theirs = pty.openpty()
            process = subprocess.Popen(
                [*prefix, self.launcher.qdos, "run", "endless.yaml", "--time-limit", "1m"],
                cwd=self.scratch, env=environment(self.scratch) | {"TERM": "xterm"},
                stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs)
            os.close(theirs)
            shown = b""
            try:
                while b"] " not in shown:
                    shown += os.read(ours, 1000)  # Raises once the program has ended.
            finally:
                process.terminate()
                try:
                    process.wait(timeout=15)
                except subprocess.TimeoutExpired:  # Open MPI 5's mpirun can outlive its ranks.
                    process.kill()
                    process.wait()
                os.close(ours)
            self.assertRegex(shown, rb"\r\[[#.]{20}\] ")


class Refusals(Case):
    def test_mistakes_exit_2_with_one_message_before_any_work(self):
        for words, expected in [
            (["statsu", "out"], "did you mean status?"),
            (["run", "how.yaml", "--time", "1h"], "--time"),
            (["run", "how.yaml", "--time-limit", "-1"], "--time-limit"),
            (["run", "how.yaml", "--checkpoint-every", "0s"], "--checkpoint-every"),
            (["run", "how.yaml", "out"], "one INPUT"),
            (["run", "missing.yaml"], "missing.yaml"),
            (["dos", "missing"], "missing"),
            (["dos", "how.yaml"], "how.yaml"),
            (["dos", "."], "not a run folder"),
            (["status", "."], "no run"),
            ([], "--help"),
        ]:
            with self.subTest(words):
                done = self.qdos(*words, code=2)
                self.assert_one_error(done.stderr, expected)
                self.assertEqual(done.stdout, "")
        for flags, expected in [(["--set", "model.alhpa=1"], "alpha"), (["--out", "x"], "output")]:
            self.assert_one_error(self.qdos("run", "how.yaml", *flags, ranks=3, code=2).stderr,
                                  expected)
        self.assertFalse((self.scratch / "runs").exists())

    def test_lone_copies_under_srun_are_told_what_to_do(self):
        stderr = self.run_input("how", code=2, SLURM_STEP_NUM_TASKS="4", SLURM_PROCID="0")
        self.assert_one_error(stderr, "4 copies", "--mpi=pmix")
        self.assertFalse(self.out.exists())

    def test_a_failed_write_to_stdout_is_an_error(self):
        self.run_input("enumerate")
        with open("/dev/full", "w") as full:
            done = subprocess.run([self.launcher.qdos, "dos", self.out], stdout=full, text=True,
                                  stderr=subprocess.PIPE, env=environment(self.scratch))
        self.assertEqual(done.returncode, 1)
        self.assert_one_error(done.stderr, "standard output")


class Others(Case):
    def test_every_command_has_help_with_an_example(self):
        overview = self.qdos("--help").stdout
        for command in ("run", "plan", "status", "dos", "ground", "thermo", "zeros", "merge"):
            self.assertIn(f"\n  {command} ", overview)
            self.assertIn(f"\n  qdos {command} ", self.qdos(command, "--help").stdout)

    def test_plan_writes_nothing_and_needs_no_mpi(self):
        before = set(self.scratch.iterdir())
        plan = self.qdos("plan", "how.yaml", "--set", "model.size=1000", PMIX_RANK="0",
                         OMPI_MCA_pml="absent").stdout
        self.assertRegex(plan, r"spins: +1000\n")
        self.assertRegex(plan, r"\ntime: +about [\d.]*[1-9]")
        for name in ("bins", "windows", "tasks", "most ranks", "rank memory"):
            self.assertRegex(plan, rf"\n{name}: +[\d.]*[1-9]")
        self.assertEqual(set(self.scratch.iterdir()), before)

    def test_merge_pools_seeds_and_refuses_to_count_one_twice(self):
        for seed in "123":
            self.run_input("how", "--set", f"method.seed={seed}", output=seed)
        self.qdos("merge", "1", "2/dos.h5", "--output", "12")
        self.qdos("merge", "12", "3", "--output", "123")
        tables = {name: rows(self.qdos("dos", name).stdout) for name in ("1", "2", "3", "123")}
        self.assert_within_errors(tables["123"], N20)
        self.assertLess(worst_error(tables["123"]),
                        0.8 * max(worst_error(tables[seed]) for seed in "123"))
        self.assertEqual(self.status("123")["state"], "finished")

        self.run_input("how", "--set", "model.alpha=0.9", "--set", "method.seed=4", output="other")
        before = snapshot(self.scratch / "3")
        for words, expected in [
            (["1", "1", "--output", "x"], "seed 1"),
            (["123", "2", "--output", "x"], "seed 2"),
            (["1", "other", "--output", "x"], "model.alpha"),
            (["1", "--output", "x"], "two runs"),
            (["1", "2"], "--output"),
            (["1", "2", "--output", "3"], "would be lost"),
        ]:
            self.assert_one_error(self.qdos("merge", *words, code=2).stderr, expected)
        self.assert_one_error(self.run_input("how", output="12", code=2), "would be lost")
        self.assertEqual(snapshot(self.scratch / "3"), before)
        self.assertFalse((self.scratch / "x").exists())

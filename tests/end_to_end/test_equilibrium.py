"""Models on which single flips from one start give wrong tables with small errors."""

import csv
import math
import random
import signal

import h5py

from case import TESTS, Case, reference, rows
from launch import wait_until


def rms(values):
    return math.sqrt(sum(value * value for value in values) / len(values))


class Sampling(Case):
    def sample(self, model, seed=1, method="target_error: 0.3", **options):
        """Returns the run's folder, and what it said."""
        (self.scratch / "model.yaml").write_text(
            f"model: {{{model}}}\nmethod: {{name: how, seed: {seed}, {method}}}\n")
        name = f"run{len(list(self.scratch.glob('run*')))}"
        return self.scratch / name, self.run_input("model", output=name, **options)

    def write_bonds(self, bonds):
        (self.scratch / "bonds.txt").write_text("".join(f"{i} {j} {J}\n" for i, j, J in bonds))
        return "couplings: bonds.txt"

    def misfits(self, model, exact, seeds):
        """For each seed, misfit / error from the lowest level up. None may be missing before the
        peak."""
        found = []
        for seed in seeds:
            table = rows((self.sample(model, seed)[0] / "dos.csv").read_text())
            energies = [float(row["energy"]) for row in table]
            needed = [energy for energy in sorted(exact) if energy <= max(exact, key=exact.get)]
            self.assertEqual(energies[:len(needed)], needed)
            found.append([(float(row["ln_omega"]) - exact[energy]) / float(row["ln_omega_error"])
                          for energy, row in zip(energies, table)
                          if float(row["ln_omega_error"]) > 1e-9])
        return found

    def assert_true_errors(self, misfits):
        # The errors of one table go together, so a few seeds fix these to about a third.
        self.assertLess(rms([value for run in misfits for value in run]), 1.6)
        self.assertGreater(rms([value for run in misfits for value in run]), 0.5)
        self.assertLess(rms([value for run in misfits for value in run[:5]]), 2)


class Atlas(Sampling):
    def test_the_closure_holds_without_being_enforced(self):
        misfits, sent_back = [], []
        for dimension, size, alpha in ((1, 500, 1.5), (1, 500, 2), (1, 400, 3), (1, 200, 6),
                                       (1, 200, 0.2), (2, 18, 3.5), (3, 6, 4.5)):
            folder, _ = self.sample(f"interaction: long-range, dimension: {dimension}, "
                                    f"size: {size}, alpha: {alpha}")
            with h5py.File(folder / "dos.h5") as file:
                misfits.append(file.attrs["closure"] / file.attrs["closure_error"])
                self.assertLess(abs(misfits[-1]), 3, (dimension, size, alpha))
                if "checks" in file.attrs:
                    place = file.attrs["checks"].decode().split().index("closure")
                    sent_back.append(file["evidence/setbacks"][place])
        self.assertLess(rms(misfits), 1.6)
        self.assertEqual(sent_back, [0] * len(misfits))


class ExactTables(Sampling):
    def test_a_square_lattice_as_an_edge_list_of_either_sign(self):
        side = 24
        (self.scratch / "exact.yaml").write_text(
            f"model: {{interaction: short-range, dimension: 2, size: {side}}}\n"
            "method: {name: exact}\n")
        self.run_input("exact")
        levels = rows((self.out / "dos.csv").read_text())
        misfits = []
        for sign, seeds in ((1, (1, 2, 3)), (-1, (4, 5, 6))):
            model = self.write_bonds(
                (x + side * y, other, sign) for x in range(side) for y in range(side)
                for other in ((x + 1) % side + side * y, x + side * ((y + 1) % side)))
            exact = {sign * float(row["energy"]): float(row["ln_omega"]) for row in levels}
            misfits += self.misfits(model, exact, seeds)
        self.assert_true_errors(misfits)

    def test_two_cliques_have_the_level_of_their_one_bond(self):
        model = self.write_bonds([(0, 30, 1)] + [(start + i, start + j, 1) for start in (0, 30)
                                                 for i in range(30) for j in range(i)])
        table = rows((self.sample(model)[0] / "dos.csv").read_text())
        self.assertEqual([float(row["energy"]) for row in table[:4]], [0, 2, 58, 60])
        for row, states in zip(table, (2, 2, 120, 120)):
            self.assertAlmostEqual(float(row["ln_omega"]), math.log(states),
                                   delta=4 * float(row["ln_omega_error"]) + 1e-9)

    def test_a_glass(self):
        exact = {float(row["energy"]): float(row["ln_omega"])
                 for row in reference("dos_glass_12x24")}
        edges = TESTS / "reference/glass_12x24.edges"
        self.assert_true_errors(self.misfits(f"couplings: '{edges}'", exact, (1, 2)))


def cubic_glass(side):
    draw = random.Random(1)
    return [(site, site + stride * (1 - side if site // stride % side == side - 1 else 1),
             draw.choice((1, -1)))
            for site in range(side**3) for stride in (1, side, side**2)]


class BestSoFar(Sampling):
    def test_a_run_shows_its_lowest_state_while_it_works_and_once_stopped(self):
        bonds = cubic_glass(10)
        (self.scratch / "model.yaml").write_text(f"model: {{{self.write_bonds(bonds)}}}\n")
        # The ground state has about -1.79 for each spin, less the sum of the couplings.
        low = sum(coupling for _, _, coupling in bonds) - 1700

        def shown():
            [ground] = rows(self.qdos("ground", "out").stdout)
            self.assertEqual((ground["proven"], ground["ln_degeneracy"]), ("0", ""))
            self.assertEqual(float(ground["energy"]),
                             sum(2 * coupling for i, j, coupling in bonds
                                 if ground["state"][i] != ground["state"][j]))
            return float(ground["energy"])

        job = self.start_input("model")
        wait_until(lambda: float(self.status()["lowest E"]) < low, "a low state")
        early = shown()
        self.assertFalse((self.out / "checkpoint.h5").exists())
        self.assertLess(early, low)
        job.process.send_signal(signal.SIGTERM)
        job.finish()
        self.assertEqual(self.status()["state"], "stopped")
        self.assertLessEqual(shown(), early)
        self.assertEqual(float(self.status()["lowest E"]), shown())


class GivingUp(Sampling):
    def test_it_says_where_keeps_its_table_and_can_be_told_to_go_on(self):
        model = self.write_bonds(cubic_glass(10))
        folder, stderr = self.sample(model, method="target_error: 0.3, patience: 0.001", code=1)
        self.assert_one_error(stderr, "gave up", "from E = -", "method.patience=0.01")
        status = self.status(folder)
        self.assertEqual(status["state"], "failed")
        self.assertIn("FAILS", status["families"] + status["finders"])
        table = self.qdos("dos", folder)
        self.assertIn("unfinished", table.stderr)
        self.assertEqual({row["unfinished"] for row in rows(table.stdout)}, {"1"})
        with h5py.File(folder / "dos.h5") as file:
            self.assertEqual(file.attrs["finished"], 0)
            self.assertIn(0, file["evidence/holds"][:])
        with open(folder / "windows.csv") as file:
            self.assertTrue(all(float(row["samples"]) >= 1 for row in csv.DictReader(file)))

        (folder / "status.yaml").unlink()
        self.assertEqual(self.status(folder)["state"], "failed")
        self.assert_one_error(self.run_input("model", output=folder, code=1), "gave up")
        self.assertIn("resuming", self.run_input("model", "--set", "method.patience=1",
                                                 "--time-limit", "1ms", output=folder, code=75))

"""The kept files of each format must stay readable, and their runs finish with right answers."""

import functools
import math
import shutil
from collections import Counter

import numpy as np

from case import TESTS, Case, reference, rows, worst_error

N20 = "dos_long_d1_L20_alpha0.8"
N34 = "dos_long_d1_L34_alpha0.8"
GLASS = "dos_glass_12x12"


@functools.cache
def energies_of_n20():
    """Of every state with its last spin up."""
    words = np.arange(2**19)
    spins = [(words >> site & 1).astype(np.int8) for site in range(20)]
    return sum(2 * min(gap, 20 - gap)**-0.8
               * sum(spins[i] ^ spins[i + gap] for i in range(20 - gap))
               for gap in range(1, 20))


def boltzmann_energy(temperature):
    return np.average(energies_of_n20(), weights=np.exp(-energies_of_n20() / temperature))


def boltzmann_rows():
    return [row for row in reference("thermo_long_d1_L34_alpha0.8")
            if row["averages"] == "escort" and float(row["q"]) == 1]


def boltzmann_curve(case, source):
    temperatures = ",".join(row["T"] for row in boltzmann_rows())
    curve = rows(case.qdos("thermo", source, "--q", "1", "--temperatures", temperatures).stdout)
    case.assertEqual(len(curve), len(boltzmann_rows()))
    return zip(curve, boltzmann_rows())


class AnyFormat:
    """`kept` is the folder that write_fixtures.py wrote, and its runs go on on so many `ranks`."""

    def resume(self, name, *flags):
        shutil.copytree(self.kept / name, self.out)
        self.assertEqual(self.status()["state"], "stopped")
        stderr = self.qdos("run", self.kept / name / "resolved.yaml", "--output", "out", *flags,
                           ranks=self.ranks).stderr
        self.assertIn("resuming", stderr)
        self.assertNotIn("damaged", stderr)
        return rows(self.qdos("dos", "out").stdout)

    def test_exact(self):
        table = self.resume("exact")
        n = 44**2
        # No flip, one flip, a pair of neighbours; then two apart, three in a chain, or a square.
        lowest = [2, 2 * n, 4 * n, n * (n - 5) + 12 * n + 2 * n]
        for row, count in zip(table, lowest):
            self.assertAlmostEqual(float(row["ln_omega"]), math.log(count), places=10)
        total = sum(math.exp(float(row["ln_omega"]) - n * math.log(2)) for row in table)
        self.assertAlmostEqual(total, 1, places=9)

    def test_metropolis(self):
        self.resume("metropolis")
        curve = rows((self.out / "thermo.csv").read_text())
        self.assertEqual([float(row["T"]) for row in curve], [2, 6, 20])
        # At T = 2 the chains have too seldom left the ground state for an error.
        self.assertEqual(curve[0]["U_error"], "")
        self.assertAlmostEqual(float(curve[0]["U"]), boltzmann_energy(2), delta=0.05)
        for row in curve[1:]:
            self.assertAlmostEqual(float(row["U"]), boltzmann_energy(float(row["T"])),
                                   delta=4 * float(row["U_error"]))

    def test_a_sampled_table(self):
        self.assert_within_errors(rows(self.qdos("dos", self.kept / "dos-how.h5").stdout), N20)
        [point] = rows(self.qdos("thermo", self.kept / "dos-how.h5", "--q", "1",
                                 "--temperatures", "6").stdout)
        self.assertGreater(float(point["U_error"]), 0)
        self.assertAlmostEqual(float(point["U"]), boltzmann_energy(6),
                               delta=4 * float(point["U_error"]))


class Format1(AnyFormat, Case):
    kept, ranks = TESTS / "format1", 2

    def extend(self, name, target):
        """To a target just beyond what the kept counts give, so that it has to work on."""
        table = self.resume(name, "--set", f"method.target_error={target}")
        status = self.status()
        self.assertLessEqual(float(status["error"].split()[0]), target)
        for check in ("sides", "mixing", "closure"):
            self.assertIn("holds", status[check])
        return table

    def test_enumerate(self):
        self.assert_counts(self.resume("enumerate"), N34)
        for row, right in boltzmann_curve(self, "out"):
            # The reference itself is good to 2e-5.
            self.assertAlmostEqual(float(row["U"]), float(right["U"]),
                                   delta=float(row["U_error"]) + 2e-5)

    def test_how(self):
        self.assert_within_errors(self.extend("how", 0.012), N20)

    def test_how_on_the_square_lattice(self):
        self.assert_within_errors(self.extend("how-square", 0.02), "dos_short_d2_L8")

    def test_a_target_that_the_old_counts_meet_does_not_spare_them_the_evidence(self):
        kept = rows(self.qdos("dos", self.kept / "how").stdout)
        self.assertEqual({row["ln_omega_error"] for row in kept}, {""})
        for row, right in zip(kept, reference(N20), strict=True):
            self.assertAlmostEqual(float(row["ln_omega"]), math.log(int(right["count"])),
                                   delta=0.05)
        self.assert_within_errors(self.resume("how", "--set", "method.target_error=1"), N20)
        self.assertIn("holds", self.status()["sides"])

    def test_classic(self):
        # Unweighted windows cannot count the two states of the top bin.
        self.assert_within_errors(self.resume("classic"), N34, omitted=1)

    def test_an_enumerated_table(self):
        self.assert_counts(rows(self.qdos("dos", self.kept / "dos-enumerate.h5").stdout), N34)
        for row, right in boltzmann_curve(self, self.kept / "dos-enumerate.h5"):
            # Format 1 did not record its bias from binning, which is at most this.
            self.assertAlmostEqual(float(row["U"]), float(right["U"]), delta=0.003)

    def test_a_finished_run_keeps_its_table_until_its_target_is_tightened(self):
        shutil.copytree(TESTS / "inputs/glass-format1", self.out)
        before = rows(self.qdos("dos", "out").stdout)
        self.assertEqual(self.status()["state"], "finished")
        again = self.qdos("run", self.out / "resolved.yaml", "--output", "out").stderr
        self.assertIn("no evidence of equilibrium", again)
        self.assertIn("done by earlier runs", (self.out / "methods.txt").read_text())
        after = rows(self.qdos("dos", "out").stdout)
        self.assertEqual(len(after), len(before))
        for old, new in zip(before, after):
            for column, value in old.items():
                if column in ("m_signed", "m2", "m4"):
                    self.assertEqual((value, new[column]), ("", ""))
                else:
                    self.assertAlmostEqual(float(new[column]), float(value), places=6)

        self.qdos("run", self.out / "resolved.yaml", "--output", "out",
                  "--set", f"method.target_error={0.9 * worst_error(before)}")
        self.assertIn("holds", self.status()["finders"])
        self.assertIn("population annealing", (self.out / "methods.txt").read_text())
        self.qdos("run", self.out / "resolved.yaml", "--output", "exact",
                  "--set", "method.name=enumerate")
        sampled, exact = (rows(self.qdos("ground", run).stdout)[0] for run in ("out", "exact"))
        self.assertEqual(sampled["energy"], exact["energy"])


class Format2(AnyFormat, Case):
    kept, ranks = TESTS / "format2", 1

    def assert_glass(self, table, errors=0):
        """It has the reference's levels up to its own last one, which is past the peak."""
        exact = reference(GLASS)
        self.assertGreater(len(table), len(exact) / 2)
        for row, right in zip(table, exact):
            self.assertEqual(float(row["energy"]), float(right["energy"]))
            self.assertAlmostEqual(float(row["ln_omega"]), float(right["ln_omega"]),
                                   delta=errors * float(row["ln_omega_error"]) + 1e-9)

    def assert_whole_glass(self, table):
        self.assertEqual(len(table), len(reference(GLASS)))
        self.assert_glass(table)
        # Over all states, the mean of M² is N.
        self.assertAlmostEqual(sum(math.exp(float(row["ln_omega"])) / 2**144 * float(row["m2"])
                                   for row in table), 144)

    def test_enumerate(self):
        # With n spins down, E = 2n (31 - n), and a bin is a quarter of a flip of 60.
        counts = Counter()
        for down in range(32):
            counts[2 * down * (31 - down) // 15] += math.comb(31, down)
        self.assertEqual({int(row["bin"]): int(row["count"]) for row in self.resume("enumerate")},
                         counts)

    def test_transfer(self):
        self.assert_whole_glass(self.resume("transfer"))

    def test_how(self):
        self.assert_within_errors(self.resume("how"), N20)

    def test_how_on_the_square_lattice(self):
        self.assert_within_errors(self.resume("how-square"), "dos_short_d2_L8")

    def test_how_on_a_glass(self):
        self.assert_glass(self.resume("how-glass"), errors=4)

    def test_classic(self):
        self.assert_within_errors(self.resume("classic"), N20)

    def test_an_enumerated_table(self):
        self.assert_counts(rows(self.qdos("dos", self.kept / "dos-enumerate.h5").stdout), N34)
        for row, right in boltzmann_curve(self, self.kept / "dos-enumerate.h5"):
            # The reference itself is good to 2e-5.
            self.assertAlmostEqual(float(row["U"]), float(right["U"]),
                                   delta=float(row["U_error"]) + 2e-5)

    def test_a_table_with_moments_and_a_ground_state(self):
        self.assert_whole_glass(rows(self.qdos("dos", self.kept / "dos-transfer.h5").stdout))
        [ground] = rows(self.qdos("ground", self.kept / "dos-transfer.h5").stdout)
        spin = dict(zip(ground["labels"].split(), ground["state"]))
        bonds = map(str.split, (TESTS / "reference/glass_12x12.edges").read_text().splitlines())
        energy = sum(2 * int(coupling) for i, j, coupling in bonds if spin[i] != spin[j])
        self.assertEqual((energy, float(ground["energy"]), ground["proven"]),
                         (float(reference(GLASS)[0]["energy"]), energy, "1"))


class Format3(Format2):
    kept, ranks = TESTS / "format3", 2

    def assert_potts(self, table):
        """Against the 3^16 states of the 4×4 torus, by `enumerate`."""
        self.run_keys({"interaction": "short-range", "dimension": 2, "size": 4, "kind": "potts",
                       "states": 3}, output="exact", name="enumerate")
        exact = {row["energy"]: float(row["ln_omega"]) for row in self.table("dos", "exact")}
        self.assertGreater(len(table), len(exact) / 2)
        for row in table:
            self.assertAlmostEqual(float(row["ln_omega"]), exact[row["energy"]],
                                   delta=4 * float(row["ln_omega_error"]) + 1e-9)

    def test_how_on_potts_sites(self):
        self.assert_potts(self.resume("how-potts"))

    def test_a_table_with_an_observable(self):
        self.assert_potts(self.table("dos", self.kept / "dos-potts.h5"))
        [point] = self.table("thermo", self.kept / "dos-potts.h5", "--temperatures", "2")
        self.assertGreater(float(point["staggered"]), 10 * float(point["staggered_error"]))

    def test_a_joint_table(self):
        lines = self.table("dos", self.kept / "dos-joint.h5", "--joint")
        weights = [math.exp(float(line["ln_omega"])) / 2**36 for line in lines]
        self.assertAlmostEqual(sum(weights), 1)
        self.assertAlmostEqual(sum(weight * float(line["m"])**2
                                   for weight, line in zip(weights, lines)), 36)

    def test_a_study(self):
        shutil.copytree(self.kept / "study", self.out)
        states = {row["state"] for row in self.table("runs", "out")}
        self.assertEqual(states, {"finished", "pending"})
        stderr = self.qdos("run", self.kept / "study/input.yaml", "--output", "out").stderr
        self.assertNotIn("warning", stderr)
        for run in self.table("runs", "out"):
            # A ring of nine bonds has 2 C(9, k) states with k of them broken.
            bonds = self.qdos("couplings", run["source"]).stdout.splitlines()
            couplings = [float(line.split()[2]) for line in bonds]
            lowest = 2 * sum(min(coupling, 0) for coupling in couplings)
            for row in self.table("dos", run["source"]):
                broken = round((float(row["energy"]) - lowest) / 2 / abs(couplings[0]))
                self.assertAlmostEqual(float(row["ln_omega"]), math.log(2 * math.comb(9, broken)),
                                       delta=4 * float(row["ln_omega_error"]) + 1e-9)

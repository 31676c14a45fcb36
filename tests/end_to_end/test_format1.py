"""The files in tests/format1 must stay readable, and their runs must finish with right answers."""

import functools
import math
import shutil

import numpy as np

from case import TESTS, Case, reference, rows, worst_error

KEPT = TESTS / "format1"
N20 = "dos_long_d1_L20_alpha0.8"
N34 = "dos_long_d1_L34_alpha0.8"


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


class Checkpoints(Case):
    def resume(self, name, *flags):
        shutil.copytree(KEPT / name, self.out)
        self.assertEqual(self.status()["state"], "stopped")
        stderr = self.qdos("run", KEPT / name / "resolved.yaml", "--output", "out", *flags,
                           ranks=2).stderr
        self.assertIn("resuming", stderr)
        self.assertNotIn("damaged", stderr)
        return rows(self.qdos("dos", "out").stdout)

    def extend(self, name):
        """To a target just beyond the kept table's, so that it has to work on."""
        target = 0.7 * worst_error(rows(self.qdos("dos", KEPT / name).stdout))
        table = self.resume(name, "--set", f"method.target_error={target}")
        self.assertLessEqual(worst_error(table), target)
        status = self.status()
        for check in ("sides", "drift", "closure"):
            self.assertIn("holds", status[check])
        return table

    def test_enumerate(self):
        self.assert_counts(self.resume("enumerate"), N34)
        for row, right in boltzmann_curve(self, "out"):
            # The reference itself is good to 2e-5.
            self.assertAlmostEqual(float(row["U"]), float(right["U"]),
                                   delta=float(row["U_error"]) + 2e-5)

    def test_exact(self):
        table = self.resume("exact")
        n = 44**2
        # No flip, one flip, a pair of neighbours; then two apart, three in a chain, or a square.
        lowest = [2, 2 * n, 4 * n, n * (n - 5) + 12 * n + 2 * n]
        for row, count in zip(table, lowest):
            self.assertAlmostEqual(float(row["ln_omega"]), math.log(count), places=10)
        total = sum(math.exp(float(row["ln_omega"]) - n * math.log(2)) for row in table)
        self.assertAlmostEqual(total, 1, places=9)

    def test_how(self):
        self.assert_within_errors(self.extend("how"), N20)

    def test_how_on_the_square_lattice(self):
        self.assert_within_errors(self.extend("how-square"), "dos_short_d2_L8")

    def test_a_target_that_the_old_counts_meet_does_not_spare_them_the_evidence(self):
        kept = rows(self.qdos("dos", KEPT / "how").stdout)
        self.assert_within_errors(kept, N20)
        self.assertLess(worst_error(kept), 1)
        self.assert_within_errors(self.resume("how", "--set", "method.target_error=1"), N20)
        self.assertIn("holds", self.status()["sides"])

    def test_classic(self):
        # Unweighted windows cannot count the two states of the top bin.
        self.assert_within_errors(self.resume("classic"), N34, omitted=1)

    def test_metropolis(self):
        self.resume("metropolis")
        curve = rows((self.out / "thermo.csv").read_text())
        self.assertEqual([float(row["T"]) for row in curve], [2, 6, 20])
        for row in curve:
            self.assertAlmostEqual(float(row["U"]), boltzmann_energy(float(row["T"])),
                                   delta=4 * float(row["U_error"]))


class Tables(Case):
    def test_an_enumerated_table(self):
        self.assert_counts(rows(self.qdos("dos", KEPT / "dos-enumerate.h5").stdout), N34)
        for row, right in boltzmann_curve(self, KEPT / "dos-enumerate.h5"):
            # Format 1 did not record its bias from binning, which is at most this.
            self.assertAlmostEqual(float(row["U"]), float(right["U"]), delta=0.003)

    def test_a_sampled_table(self):
        self.assert_within_errors(rows(self.qdos("dos", KEPT / "dos-how.h5").stdout), N20)
        [point] = rows(self.qdos("thermo", KEPT / "dos-how.h5", "--q", "1",
                                 "--temperatures", "6").stdout)
        self.assertGreater(float(point["U_error"]), 0)
        self.assertAlmostEqual(float(point["U"]), boltzmann_energy(6),
                               delta=4 * float(point["U_error"]))

    def test_a_finished_run_keeps_its_table_until_its_target_is_tightened(self):
        shutil.copytree(TESTS / "inputs/glass-format1", self.out)
        before = rows(self.qdos("dos", "out").stdout)
        self.assertEqual(self.status()["state"], "finished")
        again = self.qdos("run", self.out / "resolved.yaml", "--output", "out").stderr
        self.assertIn("no evidence of equilibrium", again)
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
        self.qdos("run", self.out / "resolved.yaml", "--output", "exact",
                  "--set", "method.name=enumerate")
        sampled, exact = (rows(self.qdos("ground", run).stdout)[0] for run in ("out", "exact"))
        self.assertEqual(sampled["energy"], exact["energy"])

"""The files in tests/format1 must stay readable, and their runs must finish with right answers."""

import math
import shutil

from case import TESTS, Case, reference, rows, worst_error

KEPT = TESTS / "format1"
N20 = "dos_long_d1_L20_alpha0.8"
N34 = "dos_long_d1_L34_alpha0.8"


def boltzmann_energy(name, temperature):
    levels = [(float(row["energy"]), int(row["count"])) for row in reference(name)]
    weights = [count * math.exp(-energy / temperature) for energy, count in levels]
    return sum(energy * weight for (energy, _), weight in zip(levels, weights)) / sum(weights)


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
        """To a target just beyond the kept table's, so that the round under way is needed."""
        target = 0.7 * worst_error(rows(self.qdos("dos", KEPT / name).stdout))
        table = self.resume(name, "--set", f"method.target_error={target}")
        self.assertLessEqual(worst_error(table), target)
        return table

    def test_enumerate(self):
        self.assert_counts(self.resume("enumerate"), N34)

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

    def test_classic(self):
        self.assert_within_errors(self.resume("classic"), N34)

    def test_metropolis(self):
        self.resume("metropolis")
        curve = rows((self.out / "thermo.csv").read_text())
        self.assertEqual([float(row["T"]) for row in curve], [2, 6, 20])
        for row in curve:
            # The reference is binned, which alone is worth a few tenths.
            self.assertAlmostEqual(float(row["U"]), boltzmann_energy(N20, float(row["T"])), delta=1)


class Tables(Case):
    def test_an_enumerated_table(self):
        self.assert_counts(rows(self.qdos("dos", KEPT / "dos-enumerate.h5").stdout), N34)
        expected = [row for row in reference("thermo_long_d1_L34_alpha0.8")
                    if row["averages"] == "escort" and float(row["q"]) == 1]
        temperatures = ",".join(row["T"] for row in expected)
        curve = rows(self.qdos("thermo", KEPT / "dos-enumerate.h5", "--q", "1", "--temperatures",
                               temperatures).stdout)
        self.assertEqual(len(curve), len(expected))
        for row, right in zip(curve, expected):
            self.assertAlmostEqual(float(row["U"]), float(right["U"]), delta=0.01)

    def test_a_sampled_table(self):
        self.assert_within_errors(rows(self.qdos("dos", KEPT / "dos-how.h5").stdout), N20)
        [point] = rows(self.qdos("thermo", KEPT / "dos-how.h5", "--q", "1",
                                 "--temperatures", "6").stdout)
        self.assertGreater(float(point["U_error"]), 0)
        self.assertAlmostEqual(float(point["U"]), boltzmann_energy(N20, 6), delta=1)

"""Scans, samples of disorder, their averages and their exponents."""

import math
import statistics

from case import AT_ONCE, Case, snapshot

CHAIN = {"interaction": "long-range", "size": [10, 12]}
SCAN = {"model.alpha": [1.2, 1.6], "model.field": "0:0.5:0.5"}
OPEN_CHAIN = {"interaction": "short-range", "size": 9, "boundary": "open"}
SQUARE = {"interaction": "short-range", "dimension": 2}
GLASS = {**SQUARE, "size": 4, "disorder": {"couplings": "plus-minus", "samples": 3}}


def with_samples(model, **disorder):
    return {**model, "disorder": {**model.get("disorder", {}), **disorder}}


def gaussian_mean(function):
    steps = [k / 50 for k in range(-400, 401)]
    return sum(function(x) * math.exp(-x * x / 2) for x in steps) / 50 / math.sqrt(2 * math.pi)


class Runs(Case):
    def dos(self, source):
        return self.qdos("dos", source).stdout

    def test_each_run_of_a_scan_has_the_bits_of_that_run_alone(self):
        method = dict(name="how", target_error=0.2)
        self.run_keys(CHAIN, scan=SCAN, ranks=3, **method)
        listed = self.table("runs", "out")
        self.assertEqual([(row["alpha"], row["field"], row["N"]) for row in listed],
                         [(alpha, field, size) for alpha in ("1.2", "1.6")
                          for field in ("0", "0.5") for size in ("10", "12")])
        self.run_keys({**CHAIN, "size": 12, "alpha": 1.6, "field": 0.5}, output="alone", **method)
        self.assertEqual(self.dos(listed[-1]["source"]), self.dos("alone"))
        curves = self.table("thermo", "out/alpha=1.6", "--temperatures", "2")
        self.assertEqual([row["source"] for row in curves], [row["source"] for row in listed[4:]])

    def test_stops_ranks_and_extensions_change_no_bit(self):
        method = dict(name="how", target_error=0.3)
        self.run_keys(GLASS, output="whole", **method)
        self.run_keys(with_samples(GLASS, samples=2), *AT_ONCE, code=75, ranks=2, **method)
        self.assertEqual(self.status()["state"], "stopped")
        self.run_keys(with_samples(GLASS, samples=2), **method)
        self.assertIn("3 runs, of which 2 had ended", self.run_keys(GLASS, ranks=2, **method))
        self.assertEqual(self.status()["state"], "finished")
        tables = [[self.dos(f"{folder}/N16/sample{k}") for k in (1, 2, 3)]
                  for folder in ("out", "whole")]
        self.assertEqual(tables[0], tables[1])
        self.assertEqual(len(set(tables[0])), 3)

    def test_a_samples_couplings_give_its_table(self):
        disorder = {"couplings": "gaussian", "fields": "plus-minus", "field_strength": 0.5,
                    "dilution": 0.25, "samples": 2}
        self.run_keys({**SQUARE, "size": 4, "strength": 2, "disorder": disorder})
        text = self.qdos("couplings", "out/N16/sample2").stdout
        lines = [line.split() for line in text.splitlines()]
        self.assertEqual({line[2] for line in lines if line[0] == line[1]}, {"0.5", "-0.5"})
        self.assertIn(len(lines) - 16, range(17, 32))
        (self.scratch / "sample.txt").write_text(text)
        self.run_keys({"couplings": "sample.txt"}, output="alone")
        self.assertEqual(self.dos("out/N16/sample2"), self.dos("alone"))

    def test_another_model_is_refused_and_changes_nothing(self):
        self.run_keys(GLASS)
        before = snapshot(self.out)
        for model, word in ((with_samples(GLASS, seed=2), "model.disorder.seed is 2"),
                            ({**GLASS, "size": 3, "field": 1}, "model.field is 1"),
                            ({**SQUARE, "size": 4}, "holds a study")):
            self.assert_one_error(self.run_keys(model, code=2), word)
        self.assertEqual(snapshot(self.out), before)

    def test_a_damaged_table_is_made_again(self):
        self.run_keys(GLASS)
        expected = self.table("thermo", "out", "--temperatures", "1")
        file = self.out / "tables1.h5"
        file.write_bytes(file.read_bytes()[:1000])
        self.assertIn("is damaged", self.run_keys(GLASS))
        self.assertEqual(self.table("thermo", "out", "--temperatures", "1"), expected)

    def test_mistakes_name_their_key(self):
        for model, scan, words in (
                (CHAIN, {"model.alpah": [1, 2]}, "did you mean"),
                (CHAIN, {"model.alpha": [1, 1.0]}, "twice"),
                (CHAIN, {"model.alpha": [1, -1]}, "model.alpha: '-1' must be 0 or more"),
                (CHAIN, {"method.seed": [1, 2]}, "cannot be scanned"),
                (CHAIN, {"model.alpha": "1:1000:1", "model.field": "1:1000:1"}, "limited to 10000"),
                (with_samples({**GLASS, "size": [3, 4]}, samples=600_000), None, "is 1000000"),
                (with_samples(GLASS, dilution=1), None, "model.disorder.dilution"),
                (with_samples(OPEN_CHAIN, samples=2), None, "nothing is drawn")):
            self.assert_one_error(self.run_keys(model, scan=scan, code=2), words)
            self.assertFalse(self.out.exists())


class Averages(Case):
    def test_open_gaussian_chains_have_their_closed_form(self):
        self.run_keys(with_samples(OPEN_CHAIN, couplings="gaussian", samples=400),
                      observables=["overlap"])
        for row in self.table("thermo", "out", "--average", "--temperatures", "0.3,1,4"):
            t = float(row["T"])
            square = gaussian_mean(lambda j: math.tanh(j / t) ** 2)
            exact = {
                "U": -8 * gaussian_mean(lambda j: j * math.tanh(j / t)),
                "F": -t * (9 * math.log(2)
                           + 8 * gaussian_mean(lambda j: math.log(math.cosh(j / t)))),
                "C": 8 * gaussian_mean(lambda j: (j / t / math.cosh(j / t)) ** 2),
                "overlap2": sum(square ** abs(i - j) for i in range(9) for j in range(9)) / 81}
            self.assertEqual(row["samples"], "400")
            for name, value in exact.items():
                self.assertAlmostEqual(float(row[name]), value,
                                       delta=3 * float(row[f"{name}_error"]), msg=(name, t))
            spread = gaussian_mean(lambda j: (j - j * math.tanh(j / t) - exact["U"] / 8) ** 2)
            self.assertAlmostEqual(float(row["U_error"]) / math.sqrt(8 * spread / 400), 1,
                                   delta=0.2)

    def test_a_cumulant_is_that_of_the_mean_moments(self):
        self.run_keys(with_samples(GLASS, samples=40))
        each = self.table("thermo", "out", "--temperatures", "1")
        (mean,) = self.table("thermo", "out", "--temperatures", "1", "--average")

        def cumulant(rows):
            m2, m4 = (statistics.fmean(float(row[name]) for row in rows) for name in ("M2", "M4"))
            return 1 - m4 / (3 * m2 * m2)

        left_out = [cumulant(each[:k] + each[k + 1:]) for k in range(40)]
        self.assertAlmostEqual(float(mean["binder"]), cumulant(each), places=9)
        error = statistics.pstdev(left_out) * math.sqrt(39)
        self.assertAlmostEqual(float(mean["binder_error"]) / error, 1, delta=0.1)

    def test_equal_samples_have_the_critical_points_of_one(self):
        model = {**SQUARE, "size": [3, 4, 5]}
        self.run_keys(with_samples(model, dilution=0, samples=2))
        self.run_keys(model, output="pure")
        means, pure = ({(row["N"], row["quantity"]): row
                        for row in self.table("thermo", *words, "--critical") if row["T"]}
                       for words in (["out", "--average"], ["pure"]))
        self.assertEqual(len(means), 8)
        for key, row in means.items():
            for name in ("T", "value"):
                self.assertAlmostEqual(float(row[name]) / float(pure[key][name]), 1, delta=1e-3)

    def test_the_errors_of_samples_that_are_alike_are_those_of_their_sampling(self):
        model = {"interaction": "short-range", "size": 12, "disorder": {"dilution": 0}}
        self.run_keys(with_samples(model, samples=12), name="how", target_error=0.3)
        each = self.table("thermo", "out", "--temperatures", "2")
        (mean,) = self.table("thermo", "out", "--temperatures", "2", "--average")
        expected = math.hypot(*(float(row["U_error"]) for row in each)) / 12
        self.assertAlmostEqual(float(mean["U_error"]) / expected, 1, delta=0.6)

    def test_no_sample_counts_twice(self):
        for name, keys in (("a", {}), ("b", {"first": 3}), ("c", {"first": 4}), ("d", {"seed": 2})):
            self.run_keys(with_samples({**SQUARE, "size": 3}, couplings="gaussian", samples=3,
                                       **keys), output=name)
        for command in (["thermo", "--average"], ["thermo", "--average", "--critical"],
                        ["exponents"]):
            self.assert_one_error(self.qdos(*command, "a", "b", code=2).stderr,
                                  "a/N9/sample3 and b/N9/sample3 have the same draws")
            self.assert_one_error(self.qdos(*command, "a", "a", code=2).stderr, "named twice")
        (mean,) = self.table("thermo", "a", "c", "d", "--average", "--temperatures", "1")
        self.assertEqual(mean["samples"], "9")

    def test_a_sample_that_gave_up_is_named_and_counted(self):
        model = with_samples({**SQUARE, "size": 3, "dimension": 1}, dilution=0.6, samples=12)
        stderr = self.run_keys(model, code=1)
        failed = [row["source"] for row in self.table("runs", "out") if row["state"] == "failed"]
        self.assertIn(len(failed), range(1, 7))
        self.assert_one_error(stderr, f"{len(failed)} of 12 runs gave up")
        done = self.qdos("thermo", "out", "--average", "--temperatures", "1")
        for source in failed:
            self.assertIn(source.removeprefix("out/"), done.stderr)
        (mean,) = self.table("thermo", "out", "--average", "--temperatures", "1")
        self.assertEqual(int(mean["samples"]), 12 - len(failed))


class Exponents(Case):
    def test_small_tori_come_within_their_errors_of_onsager(self):
        self.run_keys({**SQUARE, "size": [6, 9, 12, 18]}, name="how", target_error=0.05)
        exact = {"T_c": 2 / math.asinh(1), "nu": 1, "gamma_over_nu": 1.75, "beta_over_nu": 0.125}
        fits = self.table("exponents", "out")
        self.assertEqual([row["quantity"] for row in fits], list(exact))
        for row in fits:
            error, value = float(row["value_error"]), exact[row["quantity"]]
            self.assertAlmostEqual(float(row["value"]), value, delta=3 * error, msg=row)
            self.assertLess(error, 0.15 * value)
        self.assert_one_error(self.qdos("exponents", "out/N36", "out/N81", code=2).stderr,
                              "three sizes")

    def test_the_errors_of_a_long_range_chain_allow_for_its_slow_corrections(self):
        self.run_keys({"interaction": "long-range", "alpha": 1.7, "images": "all",
                       "size": [32, 64, 128]}, name="how", target_error=0.03)
        fits = {row["quantity"]: row for row in self.table("exponents", "out")}
        for name, value in (("gamma_over_nu", 0.7), ("beta_over_nu", 0.15)):  # From η = 3 − α.
            misfit = abs(float(fits[name]["value"]) - value) / float(fits[name]["value_error"])
            self.assertTrue(0.4 < misfit < 2, fits[name])

    def test_a_size_without_the_mean_of_abs_m_is_read_as_the_others_are(self):
        for kept in ("full", "moments"):
            self.run_keys({**SQUARE, "size": [4, 5, 6]}, output=kept, name="transfer",
                          magnetization=kept)
        mixed = self.table("exponents", "full/N16", "full/N25", "moments/N36")
        for row, alike in zip(mixed, self.table("exponents", "moments"), strict=True):
            self.assertAlmostEqual(float(row["value"]), float(alike["value"]), places=6)
        self.assertAlmostEqual(float(mixed[-1]["value"]), 0.125, delta=0.04)

    def test_a_chain_has_none(self):
        self.run_keys({"interaction": "short-range", "size": [8, 12, 16]})
        self.assert_one_error(self.qdos("exponents", "out", code=2).stderr, "do not cross")

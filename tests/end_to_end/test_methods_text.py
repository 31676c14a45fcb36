"""methods.txt tells what was done for this model, and cites only that."""

import re

from case import Case

CHAIN = {"interaction": "long-range", "alpha": 0.8, "size": 12}
SQUARE = {"interaction": "short-range", "dimension": 2, "size": 4}


class MethodsText(Case):
    def text(self, folder="out"):
        """Each reference is cited, and they are numbered in the order of the text."""
        whole = (self.scratch / folder / "methods.txt").read_text()
        body = whole.split("\n[1] ")[0]
        cited = re.findall(r"\d+", " ".join(re.findall(r"\[[\d, ]+\]", body)))
        self.assertEqual(list(dict.fromkeys(cited)), re.findall(r"^\[(\d+)\] ", whole, re.M))
        return whole

    def test_a_sampled_run_and_a_merge(self):
        for seed in (7, 9):
            self.run_keys(CHAIN, output=f"seed{seed}", seed=seed, target_error=0.3)
        text = self.text("seed7")
        for words in ("long-range Ising", "12 sites", "seed was 7", "Machta", "Fukui", "xoshiro"):
            self.assertIn(words, text)
        self.assertRegex(text, "equilibrium hold: .*sides")
        self.qdos("merge", "seed7", "seed9", "--output", "out")
        self.assertIn("seeds 7, 9 were pooled", self.text())
        self.assertNotIn("annealing", self.text())  # An operand may be of any variant or release.

    def test_an_exact_run_cites_no_sampling(self):
        self.run_keys(SQUARE, "--set", "thermodynamics.q=1.2", name="exact")
        self.assertEqual(re.findall(r"^\[\d+\] (?:\w\. )+(\w+)", self.text(), re.M),
                         ["Kaufman", "Beale", "Tsallis", "Salazar"])

    def test_a_study_counts_its_runs(self):
        self.run_keys({**SQUARE, "disorder": {"couplings": "gaussian", "samples": 3}},
                      name="enumerate")
        self.assertIn("`enumerate` made 3 of the runs", self.text())

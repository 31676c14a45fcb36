"""qdos-plot on real runs."""

import contextlib
import io
import math
import os
import shutil
import xml.etree.ElementTree as xml

import matplotlib
import numpy as np

from qdos.plot.cli import main
from qdos.plot.labels import common_title
from qdos.plot.picture import Picture
from qdos.plot.request import Request
from qdos.sources import find_sources
from qdos.table import Table
from support import QDOS, TESTS, InScratchFolder, call

INPUTS = {
    "chains": "model: {interaction: short-range, size: [34, 1500]}\nmethod: {name: exact}\n"
              "thermodynamics: {q: [0.2, 1.8], temperatures: [1]}\n",
    "square": "model: {interaction: short-range, dimension: 2, size: 4}\nmethod: {name: exact}\n",
    "kac": "model: {interaction: long-range, alpha: 0, strength: kac, size: [20, 60]}\n"
           "method: {name: exact}\n",
    "anti": "model: {interaction: long-range, alpha: 0, strength: -1, shape: [2, 6], "
            "boundary: open}\nmethod: {name: exact}\n",
    "sampled": "model: {interaction: short-range, size: 40}\n"
               "method: {name: how, target_error: 0.2}\n",
}


class Command(InScratchFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        for name, text in INPUTS.items():
            (cls.folder / "input.yaml").write_text(text)
            call(QDOS, "run", "input.yaml", "--output", name, cwd=cls.folder).check_returncode()
        cls.chain = cls.folder / "chains" / "N34"

    def panels(self, path, names, scaled=False, **changes):
        runs = find_sources(self.folder / path)
        return Picture(runs, ["run"] * len(runs), Request(changes), scaled).draw(names, None).axes

    def plot(self, *words):
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            return main([str(word) for word in words]), out.getvalue(), err.getvalue()

    def texts(self, *words):
        file = self.folder / "text.svg"
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            self.assertEqual(self.plot(*words, "--output", file), (0, f"{file}\n", ""))
        return ["".join(node.itertext()) for node in xml.parse(file).findall(".//{*}text")]

    def test_the_launcher_draws_the_main_picture(self):
        (self.folder / "csv.py").write_text("raise SystemExit('a file of the user was run')")
        done = call(QDOS.with_name("qdos-plot"), "chains", "--dpi", "40", cwd=self.folder,
                    env={"PATH": os.environ["PATH"], "HOME": os.environ.get("HOME", ""),
                         "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "")})
        self.assertEqual((done.returncode, done.stdout), (0, "chains/plot.png\n"), done.stderr)
        self.assertTrue((self.folder / "chains/plot.png").read_bytes().startswith(b"\x89PNG"))

    def test_lines_follow_the_reference(self):
        omega, energy = self.panels(self.chain, ["omega", "U"])
        np.testing.assert_allclose(omega.lines[0].get_ydata(),
                                   [math.log10(2 * math.comb(34, 2 * k)) for k in range(18)])
        self.assertEqual([text.get_text() for text in energy.get_legend().get_texts()],
                         ["$q$ = 0.2", "$q$ = 1.8"])
        reference = Table.read(TESTS / "reference/thermo_short_d1_L34.csv")
        rows = reference.having("averages", "escort").having("q", "0.2")
        np.testing.assert_allclose(np.interp(rows.log10("T"), *energy.lines[0].get_data()),
                                   rows.numbers("U"), atol=0.2)

    def test_temperatures_past_a_float_are_drawn_and_collapse(self):
        cold, hot = self.panels("chains/N1500", ["U"])[0].lines
        self.assertLess(np.interp(750, cold.get_ydata(), cold.get_xdata()), -330)
        self.assertGreater(np.interp(750, hot.get_ydata(), hot.get_xdata()), 330)
        self.assertGreater(cold.get_xdata()[-1], 330)
        (scaled,) = self.panels("chains/N1500", ["U"], scaled=True)
        self.assertLess(np.ptp(scaled.get_xlim()), 10, "only the rise of U should fill the axis")
        x, y = scaled.lines[1].get_data()
        self.assertAlmostEqual(np.interp(math.log10(0.25), x, y), 0.5, delta=0.02)

    def test_a_range_sets_the_axis_and_the_line_fills_it(self):
        runs = find_sources(self.folder / "square")
        for linear, limits, ends in ((False, ("1e-400", "1e400"), (-400, 400)),
                                     (True, ("0", "1e6"), (0, 1e6))):
            (axes,) = Picture(runs, [""], Request(), False, linear, limits).draw(["U"], None).axes
            self.assertEqual(axes.get_xlim(), ends)
            self.assertAlmostEqual(axes.lines[0].get_xdata()[-1] / ends[1], 1)

    def test_a_loop_has_its_maxwell_line(self):
        (axes,) = self.panels(self.chain, ["loops"], q="0.6")
        (t, below), (same_t, above) = axes.collections[0].get_segments()[0]
        raw_t = axes.lines[0].get_xdata()
        self.assertEqual(t, same_t)
        self.assertGreater(above - below, 30)
        self.assertGreaterEqual(np.count_nonzero(np.diff(raw_t > t)), 3)

    def test_only_sampled_curves_have_bands(self):
        self.assertTrue(all(axes.collections for axes in self.panels("sampled", ["omega", "U"])))
        self.assertFalse(any(axes.collections for axes in self.panels("square", ["omega", "U"])))

    def test_the_cumulants_cross_at_their_mark(self):
        def direct(spins, t):
            m = spins - 2.0 * np.arange(spins + 1)
            counts = [float(math.comb(spins, k)) for k in range(spins + 1)]
            weights = counts * np.exp(m**2 / (2 * (spins - 1) * t))
            first, second, fourth = (np.average(abs(m)**k, weights=weights) for k in (1, 2, 4))
            return (second - first**2) / t, 1 - fourth / (3 * second**2)

        chi, binder = self.panels("kac", ["chi", "binder"])
        [[x, y]] = binder.lines[2].get_xydata()
        for k, spins in enumerate((20, 60)):
            right = direct(spins, 10**x)
            self.assertAlmostEqual(y, right[1], places=9)
            for axes, value in zip((chi, binder), right):
                self.assertAlmostEqual(np.interp(x, *axes.lines[k].get_data()) / value, 1, places=2)

    def test_an_antiferromagnets_cumulant_stays_in_view_and_the_title_names_the_model(self):
        (axes,) = self.panels("anti", ["binder"])
        self.assertTrue(-2.5 < axes.get_ylim()[0] < 0)
        self.assertEqual(common_title(find_sources(self.folder / "anti")),
                         r"long-range 1:3 lattice, $\alpha$ = 0, open, strength -1, $N$ = 12")

    def test_the_marks_are_zeros_of_the_partition_function(self):
        with contextlib.redirect_stderr(io.StringIO()) as err:
            (axes,) = self.panels("square", ["zeros"])
        self.assertIn("mirror and repeat", err.getvalue())
        levels = Table.read(self.folder / "square/dos.csv")
        self.assertEqual(len(axes.lines[0].get_xydata()), 4)
        for real, imaginary in axes.lines[0].get_xydata():
            terms = np.exp(levels.numbers("ln_omega")
                           - complex(real, imaginary) * levels.numbers("energy"))
            self.assertLess(abs(terms.sum()), 1e-12 * abs(terms).sum())

    def test_windows(self):
        count = len(Table.read(self.folder / "sampled/windows.csv").rows)
        panels = self.panels("sampled", ["windows"])
        self.assertEqual([len(axes.collections[0].get_segments()) for axes in panels[1:]],
                         [count] * 5)

    def test_every_quantity_in_a_pdf(self):
        file = self.folder / "all.PDF"
        status = self.plot(self.folder / "chains/N1500", "--show", "s,F,M,sigma,C", "--output",
                           file)
        self.assertEqual(status, (0, f"{file}\n", ""))
        self.assertTrue(file.read_bytes().startswith(b"%PDF"))

    def test_users_text_stays_text(self):
        names = ["_a$b^{$c", r"-x\$ & y_1"]
        for name in names:
            shutil.copytree(self.folder / "square", self.folder / name)
        texts = self.texts(*(self.folder / name for name in names), "--show", "omega", "--title",
                           "$5 or $6_")
        self.assertLessEqual({*names, "$5 or $6_"}, set(texts))

    def test_curves_from_a_csv(self):
        file = self.folder / "curves.csv"
        file.write_text(call(QDOS, "thermo", self.chain, "--q", "0.9,1,1.1").stdout)
        self.assertEqual(len(self.panels(file, ["U"])[0].lines), 3)

    def test_mistakes_get_one_message(self):
        square = self.folder / "square"
        for words, message in (
                ([self.folder / "absent"], "absent: no such folder"),
                ([self.folder], "not a run folder"),
                ([square, "--show", "omega,X"], "unknown panel 'X'"),
                ([square, "--show", "M"], "M is not known"),
                ([square, "--show", "binder"], "binder is not known"),
                ([square, "--show", "zeros", "--count", "0"], "--count"),
                ([square, "--show", "windows"], "no windows.csv"),
                ([square, "--show", "C", "--scaled"], "no scaled form of C"),
                ([square, "--q=-1"], "q"),
                ([square, "--output", "a.gif"], "must end in .png"),
                ([square, "--output", square / "no/a.png"], "there is no folder"),
                ([square, "--label", "a", "--label", "b"], "2 labels for 1 runs"),
                ([square, "--range", "0,5"], "above 0 unless --linear"),
                ([square, "--range", "5"], "two temperatures"),
                ([square / "dos.csv"], "holds no curves"),
                ([square, "--show", "loops", "--ensemble", "microcanonical"], "no Maxwell"),
                ([square, "--dpi", "0"], "--dpi"),
                ([square, "--out", "a.png"], "unrecognized")):
            with self.subTest(words):
                status, out, err = self.plot(*words)
                self.assertEqual((status, out, err.count("\n")), (2, "", 1), err)
                self.assertIn(message, err)
        self.assertFalse((square / "plot.png").exists())

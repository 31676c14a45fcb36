"""Studies and observables, from Python and in pictures."""

import warnings

import numpy as np

import qdos
from support import InScratchFolder

SQUARE = dict(interaction="short-range", dimension=2)


class Studies(InScratchFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.scan = qdos.run(model=dict(SQUARE, size=[3, 4, 5]), scan={"model.strength": [1, 2]},
                            output=cls.folder / "scan", progress=False)
        cls.glass = qdos.run(
            model=dict(SQUARE, size=[3, 4], disorder=dict(couplings="plus-minus", samples=5)),
            observables=["overlap"], output=cls.folder / "glass", progress=False)

    def test_a_study_is_a_list_of_its_runs(self):
        self.assertEqual(len(qdos.load(self.glass.path)), 10)
        run = self.glass[7]
        self.assertEqual((run.spins, run.input["model"]["disorder"]["first"]), (16, 3))
        self.assertEqual(run.input["observables"], ["overlap"])
        self.assertAlmostEqual(np.exp(run.levels["ln_omega"]).sum(), 2**16)
        self.assertEqual(self.glass.runs["sample"].tolist(), [1, 2, 3, 4, 5] * 2)
        with self.assertRaisesRegex(qdos.InputError, "there are 10"):
            self.glass.levels

    def test_the_average_is_that_of_the_runs(self):
        each = [run.thermo(temperatures=1)["U"][0] for run in self.glass]
        mean = self.glass.thermo(temperatures=1, average=True)
        np.testing.assert_allclose(mean["U"], np.reshape(each, (2, 5)).mean(axis=1))
        self.assertEqual(mean["samples"].tolist(), [5, 5])

    def test_an_order_may_be_named_order(self):
        run = qdos.run(model=dict(SQUARE, size=4), output=self.folder / "order", progress=False,
                       observables=[dict(name="order", wave_vector=[0, 0])])
        curve = run.thermo(temperatures=2)
        np.testing.assert_allclose(curve["order"], curve["M"])

    def test_t_c_grows_with_the_strength(self):
        fits = self.scan.exponents()
        t_c = fits["value"][fits["quantity"] == "T_c"]
        self.assertAlmostEqual(t_c[1] / t_c[0], 2, places=4)
        (axes,) = self.scan.plot("Tc").axes
        np.testing.assert_allclose(axes.lines[0].get_xydata(), [[1, t_c[0]], [2, t_c[1]]])

    def test_a_figure_has_letters_one_legend_and_a_journals_width(self):
        figure = self.glass.plot(["U", "overlap_binder"], per_spin=True, width="double")
        self.assertEqual(figure.get_figwidth(), 7)
        self.assertEqual([axes.get_title("left") for axes in figure.axes], ["(a)", "(b)"])
        self.assertEqual(figure.axes[0].get_ylabel(), "$U/N$")
        (legend,) = filter(None, (axes.get_legend() for axes in figure.axes))
        self.assertEqual([text.get_text() for text in legend.get_texts()], ["$L$ = 3", "$L$ = 4"])

    def test_sizes_collapse(self):
        for axes in qdos.load(self.scan.path / "strength=1").plot("collapse").axes:
            middle = [np.interp([-0.5, 0, 0.5], *line.get_xydata().T) for line in axes.lines]
            fall = middle[0][0] - middle[0][2]
            self.assertLess(np.ptp(middle, axis=0).max(), fall / 3)

    def test_one_run_gives_m_of_h_and_f_of_m(self):
        run = self.scan[1]
        self.assertAlmostEqual(np.exp(run.joint["ln_omega"]).sum(), 2**16)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            of_h, of_m = run.plot(["M-h", "F-M"], field="-1:1:0.5", temperatures=1,
                                  per_spin=True).axes
        np.testing.assert_allclose(of_h.lines[0].get_ydata(), [-1, -1, 0, 1, 1], atol=1e-3)
        m, free = of_m.lines[0].get_xydata().T
        np.testing.assert_allclose(free[np.abs(m) == 1], 0, atol=1e-9)

"""tools/figures in its quick mode."""

import matplotlib.image
import numpy as np

from qdos.table import Table
from support import QDOS, TESTS, InScratchFolder, call


class Figures(InScratchFolder):
    def figures(self, *words):
        return call(TESTS.parent / "tools/figures", "--quick", "--bin", QDOS.parent, "--ranks=1",
                    "--output", self.folder / "with space", *words)

    def test_all_are_drawn(self):
        done = self.figures("--dpi", "40")
        self.assertEqual(done.returncode, 0, done.stderr)
        files = done.stdout.splitlines()
        self.assertEqual(len(files), 17)
        for file in files:
            # Axes and text are grey, so colour can only be curves and their legend.
            pixels = matplotlib.image.imread(file)[:, :, :3]
            self.assertGreater(np.count_nonzero(np.ptp(pixels, axis=2) > 0.1), 100, file)

    def test_a_wrong_figure_is_refused_before_any_work(self):
        done = self.figures("18")
        self.assertEqual(done.returncode, 2)
        self.assertEqual(done.stderr, "figures: there is no figure 18; the paper has 17\n")

    def test_a_flip_moves_the_short_range_chain_by_at_most_one_level(self):
        done = call(QDOS.with_name("flip-jumps"), TESTS.parent / "tools/paper/short.yaml", "5")
        self.assertEqual(Table.parse("flip-jumps", done.stdout).cells("bin"), ["4", "5", "6"])

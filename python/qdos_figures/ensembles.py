"""Figures 16 and 17: the microcanonical ensemble, and the fluctuations that set it apart."""

from matplotlib.axes import Axes

from qdos.plot.canvas import Canvas
from qdos.plot.quantities import TEMPERATURE, linear
from qdos.plot.style import Pen

from .chains import FIVE_Q, Chain, Key, curves, for_both_chains, q_colours, q_entries, size_label
from .scaling import collapse_of_sizes

MOST_SYMBOLS = 40


@for_both_chains
def figure_16(axes: Axes, chain: Chain) -> Key:
    run = chain.sizes()[1]
    canvas = Canvas(axes, TEMPERATURE, linear("U"))
    isolated = curves(run, FIVE_Q, "--ensemble", "microcanonical")
    loops = zip(curves(run, FIVE_Q, "--branches"), curves(run, FIVE_Q, "--transitions"))
    for (branches, jumps), points, colour in zip(loops, isolated, q_colours(FIVE_Q)):
        canvas.draw_loop(branches, jumps, Pen(colour))
        count = len(points.rows)
        stride = 1 + count // MOST_SYMBOLS
        canvas.draw(points.where(row % stride == 0 for row in range(count)),
                    Pen(colour, marker="."))
    return q_entries(FIVE_Q) + [("microcanonical", Pen("0.4", marker="."))], size_label(run)


@for_both_chains
def figure_17(axes: Axes, chain: Chain) -> Key:
    return collapse_of_sizes(axes, chain, "sigma")

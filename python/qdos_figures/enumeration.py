"""Figures 1 and 2: exact curves of a small chain."""

import numpy as np
from matplotlib.axes import Axes

from qdos.plot.canvas import Canvas, Scale
from qdos.plot.quantities import TEMPERATURE, linear
from qdos.plot.style import Pen
from qdos.table import Table

from .chains import Chain, Key, curves, for_both_chains, inset, q_colours, q_entries, size_label

QS = ("0.6", "0.8", "1", "1.2", "1.4")


def free_energy_inset(axes: Axes, branches: Table, jumps: Table, colour: str) -> Canvas:
    """The branches of F near their crossing, which fixes the Maxwell line."""
    canvas = Canvas(axes, Scale("T", "$T$"), linear("F"))
    canvas.draw(branches, Pen(colour))
    widest = np.argmax(jumps.numbers("U_jump"))
    t, jump = jumps.numbers("T")[widest], jumps.numbers("U_jump")[widest]
    axes.axvline(t, color=colour, linestyle="dotted", linewidth=0.8)
    axes.set(xlim=(0, 2.2 * t), ylim=(-0.5 * jump, jump))
    axes.locator_params(nbins=2)
    return canvas


@for_both_chains
def figure_1(axes: Axes, chain: Chain) -> Key:
    run = chain.run("exact")
    branches, jumps = curves(run, QS, "--branches"), curves(run, QS, "--transitions")
    canvas = Canvas(axes, TEMPERATURE, linear("U"))
    for raw, own_jumps, colour in reversed(list(zip(branches, jumps, q_colours(QS)))):
        canvas.draw_loop(raw, own_jumps, Pen(colour))
    axes.set_xlim(right=axes.get_xlim()[1] + 4)
    free_energy_inset(inset(axes, (0.74, 0.2, 0.23, 0.4)), branches[0], jumps[0], q_colours(QS)[0])
    return q_entries(QS), size_label(run)


@for_both_chains
def figure_2(axes: Axes, chain: Chain) -> Key:
    run = chain.run("exact")
    canvas = Canvas(axes, Scale("T_prime", r"$T\,$′", logarithmic=True), TEMPERATURE)
    for raw, colour in zip(curves(run, QS, "--branches"), q_colours(QS)):
        canvas.draw(raw, Pen(colour))
    return q_entries(QS), size_label(run)

"""Figures 13 to 15: standard averages, and their mapping to escort averages at 1/q."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qdos.plot.canvas import Canvas, Scale
from qdos.plot.style import Pen, add_legend, new_figure

from .chains import (FIVE_Q, Chain, Key, curves, for_both_chains, q_colours, q_entries, short_range,
                     size_label)
from .windows import energy_of_sizes

SYMBOLS_A_CURVE = 6


def figure_13(folder: Path) -> Figure:
    """Lines are the paper's G_q. Symbols pair the entropies of two separate solutions."""
    qs = ("0.5", "0.8", "1", "1.25", "2")
    run = short_range(folder).run("tiny")
    figure, (axes,) = new_figure(1, 1)
    canvas = Canvas(axes, Scale("S", "$S_3(q)$"), Scale("S", "$S_1(1/q)$"))
    for text, escort, colour in zip(qs, curves(run, qs, "--branches"), q_colours(qs)):
        q, entropy = float(text), escort.numbers("S")
        x = np.linspace(0, 6.2 if q <= 1 else min(6.2, 0.999 / (q - 1)), 400)
        mapped = x if q == 1 else q / (1 - q) * (1 - (1 + (1 - q) * x) ** (-1 / q))
        canvas.draw_points(x, mapped, Pen(colour))
        aims = np.linspace(entropy.min(), entropy.max(), SYMBOLS_A_CURVE)
        rows = sorted({int(np.argmin(np.abs(entropy - aim))) for aim in aims})
        temperatures = ",".join(escort.cells("T_dual")[row] for row in rows)
        standard = curves(run, [f"{1 / q:g}"], "--averages", "standard", "--temperatures",
                          temperatures)[0]
        canvas.draw_points(entropy[rows], standard.numbers("S"), Pen(colour, marker="o"))
    axes.set(xlim=(0, 6.2), ylim=(0, 6.2))
    add_legend(axes, q_entries(qs) + [(f"chain, {size_label(run)}", Pen("0.4", marker="o"))])
    return figure


@for_both_chains
def figure_14(axes: Axes, chain: Chain) -> Key:
    return energy_of_sizes(axes, chain, "standard")


@for_both_chains
def figure_15(axes: Axes, chain: Chain) -> Key:
    run = chain.sizes()[1]
    canvas = Canvas(axes, Scale("T_dual", "$T_1(1/q)$", logarithmic=True),
                    Scale("T", "$T_3(q)$", logarithmic=True))
    for raw, colour in zip(curves(run, FIVE_Q, "--branches"), q_colours(FIVE_Q)):
        canvas.draw(raw, Pen(colour))
    return q_entries(FIVE_Q), size_label(run)

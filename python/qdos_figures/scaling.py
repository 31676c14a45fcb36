"""Figures 10 to 12: the scaling laws."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qdos.plot.canvas import Canvas, Scale
from qdos.plot.quantities import SCALING, linear, parameter_label
from qdos.plot.style import COLOURS, Pen, add_legend, dashes, new_figure

from .chains import (THREE_Q, Chain, Key, for_both_chains, inset, long_range, q_colours, q_entries,
                     short_range, size_entries, size_label, wide_curves)

BELOW, ABOVE = ("0.2", "0.4", "0.6", "0.8"), ("1.2", "1.4", "1.6", "1.8")
SPAN = (-3.5, 1.5)
ENTROPY_SPAN = (-4.0, 4.0)


def collapse_of_sizes(axes: Axes, chain: Chain, quantity: str) -> Key:
    runs = chain.sizes()
    canvas = Canvas(axes, SCALING[quantity][0], linear(quantity, scaled=True))
    for index, run in enumerate(reversed(runs)):
        curves = wide_curves(run, THREE_Q, canvas.x.column, SPAN)
        for curve, colour in zip(curves, q_colours(THREE_Q)):
            canvas.draw(curve, Pen(colour, dashes(index)))
    axes.set_xlim(SPAN)
    return q_entries(THREE_Q) + size_entries(runs[::-1]), None


@for_both_chains
def figure_10(axes: Axes, chain: Chain) -> Key:
    return collapse_of_sizes(axes, chain, "U")


def collapse_of_q(chain: Chain) -> Figure:
    run = chain.sizes()[-1]
    pens = {q: Pen(COLOURS[0], dashes(index)) for index, q in enumerate(BELOW)}
    pens["1"] = Pen()
    pens.update({q: Pen(COLOURS[4], dashes(index)) for index, q in enumerate(ABOVE)})
    figure, grid = new_figure(1, 3)
    figure.suptitle(f"{chain.title}, {size_label(run)}", fontsize=10)
    energy, magnetization, entropy = (
        Canvas(axes, SCALING[quantity][0], linear(quantity, scaled=True))
        for axes, quantity in zip(grid, ("U", "M", "S")))
    all_entropies = Canvas(inset(grid[2], (0.62, 0.15, 0.34, 0.34)), entropy.x,
                           Scale(entropy.y.column, ""))
    for canvas in (energy, magnetization, entropy, all_entropies):
        qs = ABOVE if canvas is entropy else list(pens)
        span = SPAN if canvas in (energy, magnetization) else ENTROPY_SPAN
        for q, curve in zip(qs, wide_curves(run, qs, canvas.x.column, span)):
            canvas.draw(curve, pens[q])
        canvas.axes.set_xlim(span)
    add_legend(grid[2], [(parameter_label("q", q), pen) for q, pen in pens.items()])
    return figure


def figure_11(folder: Path) -> Figure:
    return collapse_of_q(short_range(folder))


def figure_12(folder: Path) -> Figure:
    return collapse_of_q(long_range(folder))

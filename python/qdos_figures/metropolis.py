"""Figures 8 and 9: Metropolis sampling at fixed T', and the integral that gives T."""

from matplotlib.axes import Axes

from qdos.plot.canvas import Canvas, Scale
from qdos.plot.quantities import TEMPERATURE, linear
from qdos.plot.style import COLOURS, Pen
from qdos.table import Table

from .chains import Chain, Key, curves, for_both_chains, inset, size_label
from .enumeration import free_energy_inset

Q = "0.6"
EXACT, SAMPLED = Pen(), Pen(COLOURS[4], marker="o")


def sampled_points(chain: Chain) -> Table:
    return Table.read(chain.run("metropolis").folder / "thermo.csv")


def key(chain: Chain) -> Key:
    title = f"{size_label(chain.run('exact'))}, $q$ = {Q}"
    return [("exact", EXACT), ("Metropolis", SAMPLED)], title


@for_both_chains
def figure_8(axes: Axes, chain: Chain) -> Key:
    exact = curves(chain.run("exact"), [Q], "--branches")[0]
    canvas = Canvas(axes, linear("U"), Scale("integrand", r"$1\,/\,[T\,$′$ - (1-q)\,U]$"))
    canvas.draw(exact, EXACT)
    canvas.draw(sampled_points(chain), SAMPLED)
    energy, integrand = exact.numbers("U"), exact.numbers("integrand")
    axes.fill_between(energy, integrand, color="0.9", linewidth=0)
    axes.set(xlim=(0, None), ylim=(0, 1.15 * integrand[energy > 0.02 * energy.max()].max()))
    return key(chain)


@for_both_chains
def figure_9(axes: Axes, chain: Chain) -> Key:
    run, sampled = chain.run("exact"), sampled_points(chain)
    branches, jumps = curves(run, [Q], "--branches")[0], curves(run, [Q], "--transitions")[0]
    canvas = Canvas(axes, TEMPERATURE, linear("U"))
    canvas.draw_loop(branches, jumps, EXACT)
    canvas.draw(sampled, SAMPLED)
    free_energy = free_energy_inset(inset(axes, (0.64, 0.45, 0.32, 0.36)), branches, jumps, "black")
    free_energy.draw(sampled, SAMPLED)
    return key(chain)

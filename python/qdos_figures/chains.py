"""The runs that tools/figures makes of each chain, and the two-panel layout they share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qdos.plot.quantities import parameter_label
from qdos.plot.style import COLOURS, Pen, add_legend, dashes, new_figure
from qdos.plot.widening import Span, widened
from qdos.sources import Source, find_sources
from qdos.table import Table

Drawing = Callable[[Path], Figure]
Key = tuple[list[tuple[str, Pen]], Optional[str]]  # The entries and the title of a legend.
FIVE_Q = ("0.8", "0.9", "1", "1.1", "1.2")
THREE_Q = ("0.9", "1", "1.1")


@dataclass(frozen=True)
class Chain:
    folder: Path
    name: str
    title: str

    def run(self, kind: str) -> Source:
        return find_sources(self.folder / f"{self.name}-{kind}")[0]

    def sizes(self) -> list[Source]:
        """The sampled runs, from the smallest up."""
        return find_sources(self.folder / f"{self.name}-how")


def short_range(folder: Path) -> Chain:
    return Chain(folder, "short", "short-range")


def long_range(folder: Path) -> Chain:
    return Chain(folder, "long", r"long-range, $\alpha$ = 0.8")


def for_both_chains(panel: Callable[[Axes, Chain], Key]) -> Drawing:
    """Panels (a) and (b), with one legend for both."""
    def draw(folder: Path) -> Figure:
        figure, grid = new_figure(1, 2)
        for letter, axes, chain in zip("ab", grid, (short_range(folder), long_range(folder))):
            axes.set_title(f"({letter}) {chain.title}")
            key = panel(axes, chain)
        add_legend(grid[-1], *key)
        return figure

    return draw


def curves(run: Source, qs: Sequence[str], *options: str, errors: bool = False) -> list[Table]:
    """One table for each q, in their order."""
    table = run.thermo("--q", ",".join(qs), *options, *([] if errors else ["--no-errors"]))
    own = table.numbers("q")
    return [table.where(own == float(q)) for q in qs]


def wide_curves(run: Source, qs: Sequence[str], column: str, span: Span,
                *options: str) -> list[Table]:
    """Canonical curves whose `column` covers the span."""
    return [widened(curve, run, [*options, "--no-errors"], column, span)
            for curve in curves(run, qs, *options)]


def q_colours(qs: Sequence[str]) -> list[str]:
    """Cool below q = 1, black at it, warm above. The list is symmetric about its middle."""
    return list(COLOURS[:5] if len(qs) == 5 else COLOURS[:5:2])


def q_entries(qs: Sequence[str]) -> list[tuple[str, Pen]]:
    return [(parameter_label("q", q), Pen(colour)) for q, colour in zip(qs, q_colours(qs))]


def size_label(run: Source) -> str:
    return f"$N$ = {run.spins()}"


def size_entries(runs: Sequence[Source]) -> list[tuple[str, Pen]]:
    return [(size_label(run), Pen("0.4", dashes(index))) for index, run in enumerate(runs)]


def inset(axes: Axes, box: tuple[float, float, float, float]) -> Axes:
    small = axes.inset_axes(box)
    small.tick_params(labelsize=6, pad=1.5, length=2)
    for axis in (small.xaxis, small.yaxis):
        axis.label.set_fontsize(7)
        axis.get_offset_text().set_fontsize(6)
        axis.labelpad = 1
    return small

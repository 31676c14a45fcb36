"""The look of every picture, and its way into a file."""

import contextlib
import io
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional, Sequence

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..errors import InputError

FORMATS = ("png", "pdf", "svg")
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#009E73", "#000000", "#E69F00", "#D55E00", "#CC79A7", "#56B4E9")
DASHES = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)), (0, (9, 2)),
          (0, (4, 1.2, 1, 1.2, 1, 1.2)))
MARKERS = "os^Dvp"
PANEL_INCHES = (3.5, 2.8)  # One column of a two-column journal.
WIDTH_INCHES = {"single": 3.375, "double": 7.0}  # The columns of the Physical Review.
LEGEND_INCHES = 0.9
LEGEND_ROWS = 14
NOTEBOOK_DPI = 120

SETTINGS = {
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "font.size": 10,
    "axes.titlesize": 10, "legend.fontsize": 8, "legend.frameon": False,
    "legend.labelspacing": 0.25, "lines.linewidth": 1.2, "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.7, "axes.linewidth": 0.6, "xtick.direction": "in",
    "ytick.direction": "in", "xtick.top": True, "ytick.right": True, "xtick.labelsize": 9,
    "ytick.labelsize": 9, "axes.formatter.use_mathtext": True, "pdf.fonttype": 42,
    "legend.title_fontsize": 8, "legend.handlelength": 1.8, "text.usetex": False,
}


@dataclass(frozen=True)
class Pen:
    """With a marker, points are drawn with error bars; without, a line with an error band."""

    colour: Any = "black"
    dashes: Any = "-"
    marker: Optional[str] = None

    def keywords(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": "none" if self.marker else self.dashes,
                "marker": self.marker, "markerfacecolor": "none"}


def colours(count: int) -> list[Any]:
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    return [matplotlib.colormaps["viridis"](0.9 * index / (count - 1)) for index in range(count)]


def dashes(index: int) -> Any:
    return DASHES[index % len(DASHES)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def literal(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text)
    return shown.replace("$", r"\$")


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Pictures are built and drawn within this, which leaves the user's own settings alone."""
    with matplotlib.rc_context(SETTINGS):
        yield


class StyledFigure(Figure):
    """Keeps its look whenever it is drawn, and shows itself in a notebook."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        # The entries and title of each panel's legend, which does not give its pens back.
        self.legend_of: dict[Axes, tuple[Sequence[tuple[str, Pen]], Optional[str]]] = {}

    @styled()
    def draw(self, renderer: Any) -> None:
        super().draw(renderer)

    @styled()
    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=NOTEBOOK_DPI)
        return picture.getvalue()


def new_figure(rows: int, columns: int) -> tuple[Figure, list[Axes]]:
    figure = StyledFigure((PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows),
                          constrained_layout=True)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def add_legend(axes: Axes, entries: Sequence[tuple[str, Pen]], title: Optional[str] = None) -> None:
    """Beside the panel, since curves that span it leave no place free."""
    axes.figure.legend_of[axes] = (entries, title)
    # Labels are set afterwards, since a legend drops those that start with an underscore.
    legend = axes.legend([Line2D([], [], **pen.keywords()) for _, pen in entries],
                         ["label"] * len(entries), title=title, loc="center left",
                         bbox_to_anchor=(1, 0.5), ncol=math.ceil(len(entries) / LEGEND_ROWS))
    for text, (label, _) in zip(legend.get_texts(), entries):
        text.set_text(label)


def share_legends(figure: Figure) -> None:
    """Of the legends with the same entries one stays, at the end of their top row."""
    alike: dict[tuple[tuple[str, Pen], ...], list[Axes]] = {}
    for axes in figure.axes:
        if axes.get_legend():
            alike.setdefault(tuple(figure.legend_of[axes][0]), []).append(axes)
            axes.get_legend().remove()
    for entries, own in alike.items():
        rows = [axes.get_subplotspec().rowspan.start for axes in own]
        title = max(figure.legend_of[axes][1] or "" for axes in own)
        add_legend(own[rows.count(rows[0]) - 1], entries, title or None)


def make_room(figure: Figure) -> Figure:
    """For the legends, once all are there."""
    legends = {axes.get_subplotspec().colspan.start for axes in figure.axes if axes.get_legend()}
    figure.set_figwidth(figure.get_figwidth() + LEGEND_INCHES * len(legends))
    return figure


def check_output(file: Path) -> None:
    if file.suffix[1:].lower() not in FORMATS:
        raise InputError(f"{file}: the name must end in .png, .pdf or .svg")
    if not file.parent.is_dir():
        raise InputError(f"{file}: there is no folder {file.parent}")
    if file.is_dir():
        raise InputError(f"{file}: this is a folder")
    if not os.access(file.parent, os.W_OK):
        raise InputError(f"{file}: cannot write in {file.parent}; choose a place with --output")


def save(figure: Figure, file: Path, dpi: int) -> None:
    """An earlier picture stays whole until the new one is complete."""
    draft = file.with_name(f".qdos-plot-{os.getpid()}{file.suffix}")
    try:
        figure.savefig(draft, dpi=dpi)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)

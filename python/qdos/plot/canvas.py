"""Draws one column of a table against another, with its errors."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..table import Array, Table
from .decades import use_decades
from .style import Pen

LARGEST_LINEAR = 1e300  # Past this, matplotlib overflows in placing ticks.
JUMP_LN_WIDTH = 1e-7  # The rows at the two ends of a Maxwell jump lie this close to it.
BAND = {"alpha": 0.25, "linewidth": 0}


@dataclass(frozen=True)
class Scale:
    """A column along an axis. A logarithmic axis shows the values that have the given sign."""

    column: str
    label: str
    logarithmic: bool = False
    sign: int = 1

    def positions(self, table: Table) -> Array:
        if not self.logarithmic:
            values = table.numbers(self.column)
            if np.any(np.abs(values) > LARGEST_LINEAR):
                raise InputError(f"{self.column} is too large for a linear axis")
            return values
        exponents = table.log10(self.column)
        exponents[np.signbit(table.numbers(self.column)) != (self.sign < 0)] = np.nan
        return exponents

    def band(self, table: Table, error_column: str) -> tuple[Array, Array]:
        """One standard error below and above; on a logarithmic axis, at most a decade."""
        if self.logarithmic:
            relative = 10 ** np.minimum(table.log10(error_column) - table.log10(self.column), 1)
            width = np.minimum(np.nan_to_num(relative) / np.log(10), 1)
        else:
            width = np.nan_to_num(table.numbers(error_column))
        centre = self.positions(table)
        return centre - width, centre + width


def is_given(table: Table, error_column: str) -> bool:
    """Whether the table has such errors, other than the zeros of an exact result."""
    return table.has(error_column) and not np.all(np.isnan(table.log10(error_column)))


class Canvas:
    """Axes that know their two columns."""

    def __init__(self, axes: Axes, x: Scale, y: Scale) -> None:
        self.axes, self.x, self.y = axes, x, y
        for axis, scale in ((axes.xaxis, x), (axes.yaxis, y)):
            axis.set_label_text(scale.label)
            if scale.logarithmic:
                use_decades(axis)

    def draw(self, table: Table, pen: Pen, errors: bool = True) -> None:
        """Errors are those of the column <y>_error, where the table has them."""
        error_column = f"{self.y.column}_error"
        known = errors and is_given(table, error_column)
        band = self.y.band(table, error_column) if known else None
        x, y = self.x.positions(table), self.y.positions(table)
        if band and not pen.marker and is_given(table, "ln_T_transition_error"):
            # The error of a jump lies in its temperature, so its band is sideways.
            distance = np.abs(table.numbers("ln_T") - table.numbers("ln_T_transition"))
            ends, error = distance < JUMP_LN_WIDTH, table.numbers("ln_T_transition_error")
            width = error[ends] / np.log(10) if self.x.logarithmic else error[ends] * x[ends]
            self.axes.fill_betweenx(y[ends], x[ends] - width, x[ends] + width, color=pen.colour,
                                    **BAND)
            band = (np.where(distance < 4 * error, np.nan, band[0]), band[1])
        self.draw_points(x, y, pen, band)

    def draw_points(self, x: Array, y: Array, pen: Pen,
                    band: Optional[tuple[Array, Array]] = None) -> None:
        if len(x) == 1 and not pen.marker:
            pen = Pen(pen.colour, marker="o")
        self.axes.plot(x, y, **pen.keywords())
        if band is not None and pen.marker:
            self.axes.vlines(x, *band, colors=[pen.colour], linewidth=0.7)
        elif band is not None:
            limits = self.axes.dataLim.frozen()  # Lines alone set the range.
            self.axes.fill_between(x, *band, color=pen.colour, **BAND)
            self.axes.dataLim.set(limits)

    def fit_height(self) -> None:
        """To the lines' points that lie within the ends of the other axis."""
        low, high = self.axes.get_xlim()
        points = np.concatenate([line.get_xydata() for line in self.axes.lines])
        seen = points[(low <= points[:, 0]) & (points[:, 0] <= high) & np.isfinite(points[:, 1]), 1]
        if len(seen) > 0 and np.ptp(seen) > 0:
            margin = self.axes.margins()[1] * np.ptp(seen)
            self.axes.set_ylim(seen.min() - margin, seen.max() + margin)

    def draw_loop(self, branches: Table, jumps: Table, pen: Pen) -> None:
        """U against T: the equilibrium curve in full, the rest of each loop thin, jumps dotted."""
        x, y = self.x.positions(branches), self.y.positions(branches)
        stable = np.array(branches.cells("branch")) == "stable"
        self.axes.plot(x, y, color=pen.colour, linestyle=pen.dashes, linewidth=0.5)
        self.draw_points(x, np.where(stable, y, np.nan), pen)
        self.axes.vlines(self.x.positions(jumps), jumps.numbers("U_below"),
                         jumps.numbers("U_above"), colors=[pen.colour], linestyles="dotted")

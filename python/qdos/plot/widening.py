"""Carries curves on to the ends of a common axis. Each one's own grid covers only its rise."""

import math
from typing import Iterable, Sequence

import numpy as np

from ..sources import Source
from ..table import Table
from .canvas import Scale

Span = tuple[float, float]  # Decimal exponents.
ADDED_POINTS = 80
UNSEEN_SHARE = 0.003  # Of a curve's height: about the width of its line.


def common_span(curves: Iterable[Table], column: str, y: Scale) -> Span:
    """Of `column`, over which some curve is seen to change along `y`, and a little more."""
    ends = []
    for curve in curves:
        x, heights = curve.log10(column), y.positions(curve)
        x, heights = x[~np.isnan(heights)], heights[~np.isnan(heights)]
        if len(x) > 0:
            unseen = UNSEEN_SHARE * np.ptp(heights)
            ends += [x[np.abs(heights - heights[0]) >= unseen].min(),
                     x[np.abs(heights - heights[-1]) >= unseen].max()]
    low, high = float(min(ends, default=0)), float(max(ends, default=0))
    margin = 0.3 + 0.04 * (high - low)
    return low - margin, high + margin


def widened(curve: Table, run: Source, options: Sequence[str], column: str, span: Span) -> Table:
    """The canonical curve that `options` gave, with further rows so that `column` covers `span`."""
    exponents = np.linspace(*span, ADDED_POINTS) + (curve.log10("T")[0] - curve.log10(column)[0])
    temperatures = ",".join(f"{10 ** (x % 1):.9f}e{math.floor(x)}" for x in exponents)
    name = "kappa" if curve.has("kappa") else "q"
    value = curve.rows[0][name]
    if column != "T":  # Else all curves share these temperatures, and so one answer.
        options = [*(word for word in options if not word.startswith(f"--{name}=")),
                   f"--{name}={value}"]
    added = run.thermo(*options, f"--temperatures={temperatures}").having(name, value)
    return Table(curve.origin, curve.rows + added.rows).sorted_by("ln_T")

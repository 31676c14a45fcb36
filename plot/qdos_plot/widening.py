"""Carries curves on to the ends of a common axis. Each one's own grid covers only its rise."""

import math
from typing import Iterable, Sequence

import numpy as np

from .runs import Run
from .table import Table

Span = tuple[float, float]  # Decimal exponents.
POINTS_A_SIDE = 24


def common_span(curves: Iterable[Table], column: str) -> Span:
    exponents = np.concatenate([curve.log10(column) for curve in curves])
    return float(np.nanmin(exponents)), float(np.nanmax(exponents))


def widened(curve: Table, run: Run, options: Sequence[str], column: str, span: Span) -> Table:
    """The canonical curve that `options` gave, with further rows so that `column` covers `span`."""
    own = common_span([curve], column)
    shift = curve.log10("T")[0] - curve.log10(column)[0]
    steps = np.linspace(0, 1, POINTS_A_SIDE + 1)[1:] ** 2
    below = list(own[0] - steps[::-1] * (own[0] - span[0])) if span[0] < own[0] - 0.01 else []
    above = list(own[1] + steps * (span[1] - own[1])) if span[1] > own[1] + 0.01 else []
    if not below + above:
        return curve
    temperatures = ",".join(f"{10 ** ((x + shift) % 1):.9f}e{math.floor(x + shift)}"
                            for x in below + above)
    name = "kappa" if curve.has("kappa") else "q"
    others = [word for word in options if not word.startswith(f"--{name}=")]
    rows = run.thermo(*others, f"--{name}={curve.rows[0][name]}",
                      f"--temperatures={temperatures}").rows
    return Table(curve.origin, rows[:len(below)] + curve.rows + rows[len(below):])

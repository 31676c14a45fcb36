"""Carries curves on to the ends of a common axis. Each one's own grid covers only its rise."""

import math
from typing import Iterable, Sequence

import numpy as np

from .runs import Run
from .table import Table

Span = tuple[float, float]  # Decimal exponents.
ADDED_POINTS = 80


def common_span(curves: Iterable[Table], column: str) -> Span:
    exponents = np.concatenate([curve.log10(column) for curve in curves])
    return float(np.nanmin(exponents)), float(np.nanmax(exponents))


def widened(curve: Table, run: Run, options: Sequence[str], column: str, span: Span) -> Table:
    """The canonical curve that `options` gave, with further rows so that `column` covers `span`."""
    exponents = np.linspace(*span, ADDED_POINTS) + curve.log10("T")[0] - curve.log10(column)[0]
    temperatures = ",".join(f"{10 ** (x % 1):.9f}e{math.floor(x)}" for x in exponents)
    name = "kappa" if curve.has("kappa") else "q"
    others = [word for word in options if not word.startswith(f"--{name}=")]
    added = run.thermo(*others, f"--{name}={curve.rows[0][name]}", f"--temperatures={temperatures}")
    return Table(curve.origin, curve.rows + added.rows).sorted_by("ln_T")

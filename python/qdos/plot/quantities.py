"""The axes on which each thermodynamic quantity is drawn."""

from typing import Sequence

import numpy as np

from ..table import Table
from .canvas import Scale

TEMPERATURE = Scale("T", "$T$", logarithmic=True)
SYMBOLS = {"U": "U", "S": "S", "F": "F", "M": "|M|", "sigma": r"\sigma(H)", "C": "C",
           "chi": r"\chi", "binder": "U_4"}

SCALED_T = Scale("T_scaled_U", "$T/N$′$_U$", logarithmic=True)
# For each quantity that has a scaling law: its temperature, and its own symbol.
SCALING = {
    "U": (SCALED_T, r"U/N\tilde{N}"),
    "M": (SCALED_T, "|M|/N"),
    "sigma": (SCALED_T, r"\sigma(H)/N\tilde{N}"),
    "S": (Scale("T_scaled_S", "$T/N$′$_S$", logarithmic=True), "S/A_q"),
    "F": (Scale("T_scaled_F", "$T/N$′", logarithmic=True), r"F/N\tilde{N}"),
}


def linear(quantity: str, scaled: bool = False) -> Scale:
    if scaled:
        return Scale(f"{quantity}_scaled", f"${SCALING[quantity][1]}$")
    return Scale(quantity, f"${SYMBOLS[quantity]}$")


def fitting_scale(quantity: str, scaled: bool, curves: Sequence[Table]) -> Scale:
    """Logarithmic where the curves differ so much in size that a linear axis would hide some."""
    scale = linear(quantity, scaled)
    if quantity not in ("S", "F", "C", "chi"):
        return scale
    sizes = [curve.log10(scale.column) for curve in curves]
    tops = [np.nanmax(size) for size in sizes if not np.all(np.isnan(size))]
    if not tops or (max(tops) - min(tops) < 2 and max(np.abs(tops)) < 8):
        return scale
    if quantity == "F":
        return Scale(scale.column, f"$-{scale.label[1:]}", logarithmic=True, sign=-1)
    return Scale(scale.column, scale.label, logarithmic=True)


def parameter_label(name: str, value: str) -> str:
    symbol = r"\kappa" if name == "kappa" else name
    return f"${symbol}$ = {float(value):.10g}"

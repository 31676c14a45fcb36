"""Logarithmic axes whose data are the exponents themselves, so that they reach past any float."""

import math
from typing import Optional

from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, MaxNLocator


def decade_ticks(low: float, high: float, room: int) -> list[float]:
    """The exponents of about `room` round numbers between 10^low and 10^high."""
    start = math.floor(low)
    if high - low >= 2:
        ticks = MaxNLocator(room, integer=True, steps=[1, 2, 5, 10]).tick_values(low, high)
    elif high - low >= 0.8:
        digits = (1, 3) if high - low > 1.4 else (1, 2, 5)
        ticks = [start + step + math.log10(digit) for step in range(3) for digit in digits]
    else:
        values = MaxNLocator(min(room, 4), steps=[1, 2, 5, 10]).tick_values(
            10 ** (low - start), 10 ** (high - start))
        ticks = [start + math.log10(value) for value in values if value > 0]
    return [float(tick) for tick in ticks if low <= tick <= high]


def decade_label(exponent: float, plain: bool) -> str:
    whole = math.floor(exponent + 1e-9)
    mantissa = f"{10 ** (exponent - whole):.8g}"
    if plain:
        return f"{10 ** exponent:.8g}"
    return f"$10^{{{whole}}}$" if mantissa == "1" else rf"${mantissa}{{\times}}10^{{{whole}}}$"


class MajorDecades(Locator):
    def __call__(self) -> list[float]:
        low, high = sorted(self.axis.get_view_interval())
        return decade_ticks(low, high, min(max(self.axis.get_tick_space(), 3), 7))


class MinorDecades(Locator):
    def __call__(self) -> list[float]:
        low, high = sorted(self.axis.get_view_interval())
        if high - low > 25:
            return []
        digits = range(1, 10) if high - low <= 6 else [1]
        decades = range(math.floor(low), math.ceil(high) + 1)
        ticks = (decade + math.log10(digit) for decade in decades for digit in digits)
        return [tick for tick in ticks if low <= tick <= high]


class DecadeLabels(Formatter):
    def __call__(self, exponent: float, position: Optional[int] = None) -> str:
        low, high = sorted(self.axis.get_view_interval())
        return decade_label(exponent, plain=-3 < low and high < 4 and -4 < exponent < 5)


def use_decades(axis: Axis) -> None:
    axis.set_major_locator(MajorDecades())
    axis.set_minor_locator(MinorDecades())
    axis.set_major_formatter(DecadeLabels())

"""Which curves to draw: those of the run's own input, but for what the user changes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from ..errors import InputError
from ..sources import Source
from ..table import Table
from .widening import Span, widened

KEYS = ("q", "kappa", "entropy", "averages", "ensemble", "temperatures")


@dataclass(frozen=True)
class Request:
    """`changes` maps some of KEYS to the values of the flags of `qdos thermo`."""

    changes: dict[str, str] = field(default_factory=dict)
    errors: bool = True
    per_spin: bool = False

    def options(self, run: Source) -> list[str]:
        """A run's own few temperatures make no line, so the default grid stands in for them."""
        values = {key: ", ".join(run.setting("thermodynamics", key))
                  for key in KEYS if key != "temperatures"}
        if ("q" if values["kappa"] else "kappa") in self.changes:  # Another family of entropies.
            values.update(q="", kappa="", entropy="", averages="")
        values.update(self.changes)
        words = [f"--{key}={value}" for key, value in values.items() if value]
        return words + self.switches() + ["--average"] * run.has_samples()

    def switches(self) -> list[str]:
        return ["--no-errors"] * (not self.errors) + ["--per-spin"] * self.per_spin

    def on_own_grid(self, errors: bool = True) -> "Request":
        """Without the user's temperatures."""
        changes = {key: value for key, value in self.changes.items() if key != "temperatures"}
        return Request(changes, self.errors and errors, self.per_spin)

    def stored(self, run: Source) -> Optional[Path]:
        """The file whose curves to show, if any: a Metropolis run has integrated its own."""
        if self.changes or self.per_spin:
            return None
        if run.curves_only():
            return run.path
        return run.file("thermo.csv") if run.setting("method", "name") == ["metropolis"] else None

    def curves(self, run: Source) -> Table:
        file = self.stored(run)
        table = Table.read(file) if file else run.thermo(*self.options(run))
        if not table.has("T"):
            raise InputError(f"{table.origin}: holds no curves; they need the columns of "
                             "`qdos thermo`, with commas between them")
        return table

    def completed(self, curve: Table, run: Source, column: str, span: Span) -> Table:
        """One of curves(run), ready for a line along an axis that shows this span of `column`."""
        if "temperatures" in self.changes:
            return curve.sorted_by("ln_T")
        if self.stored(run) or run.has_samples() or curve.distinct("ensemble") != ["canonical"]:
            return curve
        return widened(curve, run, self.options(run), column, span)

    def loops(self, run: Source) -> tuple[Table, Table]:
        """The raw branches, and the Maxwell jumps."""
        options = self.on_own_grid(errors=False).options(run)
        if "--ensemble=microcanonical" in map(str.lower, options):
            raise InputError("--show loops: the microcanonical ensemble has no Maxwell "
                             "construction; --show U draws its whole curve")
        return run.thermo(*options, "--branches"), run.thermo(*options, "--transitions")


def split_curves(table: Table) -> dict[tuple[str, str], Table]:
    """By the parameter's name and value."""
    if table.has("N") and len(table.distinct("N")) > 1:
        raise InputError(f"{table.origin}: holds several sizes; give each a file of its own")
    name = "kappa" if table.has("kappa") else "q"
    return {(name, value): table.having(name, value) for value in table.distinct(name)}

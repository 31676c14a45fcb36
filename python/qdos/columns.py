"""Tables as users get them: numpy arrays, by the names of the CSV's columns."""

from collections.abc import Hashable
from decimal import Decimal
from string import ascii_letters, digits
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .errors import RangeWarning, warn
from .table import Array, Table, is_past_range

Column = NDArray[Any]
WHOLE = {"L", "L_min", "N", "N_next", "bin", "count", "dof", "first_bin", "index", "last_bin",
         "proven", "sample", "samples", "sizes", "steps", "unfinished", "unfinished_samples"}
TEXT = {"averages", "branch", "cause", "ensemble", "entropy", "labels", "method", "quantity",
        "source", "state"}
STATES = {"+": 1, "-": -1, **{letter: k for k, letter in enumerate(digits + ascii_letters)}}


def _column(name: str, cells: list[str]) -> Column:
    """A column that is not named above holds floats if it can."""
    try:
        if name in WHOLE and all(cell.removeprefix("-").isdecimal() for cell in cells):
            whole = [int(cell) for cell in cells]
            return np.array(whole, dtype=np.int64 if max(whole, default=0) < 2**63 else np.uint64)
        if name not in TEXT:
            return np.array([float(cell or "nan") for cell in cells], dtype=np.float64)
    except ValueError:
        pass
    return np.array(cells, dtype=np.str_)


class Columns(dict[str, Column]):
    """A dict of equally long arrays, which `pandas.DataFrame` takes as it is. An empty cell is NaN.
    `notes` holds what qdos remarked on the table."""

    def __init__(self, table: Table) -> None:
        super().__init__((name, _column(name, table.cells(name))) for name in table.header)
        self._table = table
        self.notes = list(table.notes)
        lost = [name for name, column in self.items()
                if column.dtype == np.float64 and any(map(is_past_range, table.cells(name)))]
        if lost:
            warn(f"values past the range of a double are inf or about 0 in {', '.join(lost)}; the "
                 f"table's log10({lost[0]!r}) and decimals({lost[0]!r}) have them in full",
                 RangeWarning)

    def log10(self, name: str) -> Array:
        """Of a column's magnitudes, however large or small. NaN for 0 or an empty cell."""
        return self._table.log10(name)

    def decimals(self, name: str) -> list[Decimal]:
        """A column just as qdos printed it, however large or small."""
        return [Decimal(cell or "nan") for cell in self._table.cells(name)]

    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"there is no column {name!r}, only {', '.join(self)}")

    def __repr__(self) -> str:
        return "\n".join([f"<{len(self._table.rows)} rows of {', '.join(self)}>", *self.notes])


class Ground(Columns):
    """The one row of `qdos ground`. Its values are also attributes, and `spins` maps the label of
    each site to its spin, or to the number of its state, from 0."""

    def __init__(self, table: Table, labels: list[Hashable]) -> None:
        super().__init__(table)
        self.energy = float(self["energy"][0])
        self.ln_degeneracy = float(self["ln_degeneracy"][0])
        self.ln_degeneracy_error = float(self["ln_degeneracy_error"][0])
        self.proven = bool(self["proven"][0])
        self.state = str(self["state"][0])
        self.spins = {label: STATES[letter] for label, letter in zip(labels, self.state)}
        self.pop("typed_labels", None)
        self["labels"] = np.empty(1, dtype=object)
        self["labels"][0] = labels

    def __repr__(self) -> str:
        degeneracy = "unknown" if np.isnan(self.ln_degeneracy) else f"{self.ln_degeneracy:.6g}"
        if np.isnan(self.ln_degeneracy_error) and not np.isnan(self.ln_degeneracy):
            degeneracy += " with an unknown error"
        elif self.ln_degeneracy_error > 0:
            degeneracy += f" +/- {self.ln_degeneracy_error:.2g}"
        return (f"<ground state of {len(self.state)} spins: energy {self.energy}, ln_degeneracy "
                f"{degeneracy}, {'proven' if self.proven else 'not proven'}>")

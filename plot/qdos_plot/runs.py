"""Run folders, and the tables that belong to them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from .errors import PlotError
from .program import qdos
from .table import Table


@dataclass(frozen=True)
class Run:
    """`source` is a run folder, a dos.h5, or a CSV that `qdos thermo` printed."""

    source: Path

    @property
    def folder(self) -> Path:
        return self.source if self.source.is_dir() else self.source.parent

    def file(self, name: str) -> Optional[Path]:
        """One of the run's files, if it is there. A table under another name has none."""
        belongs = self.source.is_dir() or self.source.name == "dos.h5"
        return self.folder / name if belongs and (self.folder / name).is_file() else None

    def setting(self, key: str) -> Optional[str]:
        """A value of the resolved input, which qdos writes one key to a line."""
        file = self.file("resolved.yaml")
        text = file.read_text(encoding="utf-8", errors="replace") if file else ""
        found = re.search(rf"^ +{key}: *(\S.*?) *$", text, re.MULTILINE)
        return found.group(1) if found else None

    def sides(self) -> list[int]:
        """An edge list has one, its number of spins. Empty if unknown."""
        size, dimension = self.setting("size") or "", self.setting("dimension") or "1"
        if size.isdecimal() and dimension.isdecimal():
            return [int(size)] * int(dimension)
        return [int(side) for side in re.findall(r"\d+", self.setting("shape") or "")]

    def spins(self) -> Optional[int]:
        sides = self.sides()
        return math.prod(sides) if sides else None

    def curves_only(self) -> bool:
        return self.source.is_file() and self.source.suffix.lower() == ".csv"

    def finished(self) -> bool:
        table = Table.read(self.source) if self.curves_only() else self.levels()
        return not table.has("unfinished") or table.distinct("unfinished") == ["0"]

    def levels(self) -> Table:
        return self._ask("dos")

    def thermo(self, *options: str) -> Table:
        return self._ask("thermo", *options)

    def zeros(self, *options: str) -> Table:
        return self._ask("zeros", *options, notes="")

    def windows(self) -> Table:
        file = self.file("windows.csv")
        if file is None:
            raise PlotError(f"{self.source}: there is no windows.csv; "
                            "only a finished run of method how has windows")
        return Table.read(file)

    def _ask(self, command: str, *options: str, notes: Optional[str] = None) -> Table:
        if self.curves_only():
            raise PlotError(f"{self.source}: a CSV gives its own curves and nothing else; "
                            "name the run folder instead")
        return qdos(command, str(self.source.absolute()), *options, notes=notes)


def find_runs(path: Path) -> list[Run]:
    """The run at this path, or those of a list of sizes in its subfolders N<spins>."""
    if not path.exists():
        raise PlotError(f"{path}: no such folder or file")
    if path.is_file() or any((path / name).exists() for name in ("dos.h5", "checkpoint.h5")):
        return [Run(path)]
    sizes = [sub for sub in path.iterdir() if sub.is_dir() and re.fullmatch(r"N\d+", sub.name)]
    if not sizes:
        raise PlotError(f"{path}: not a run folder: it has no dos.h5, checkpoint.h5 or N<spins>/")
    return [Run(sub) for sub in sorted(sizes, key=lambda sub: int(sub.name[1:]))]

"""Numbers the spins of couplings given in Python, and writes them as an edge list."""

import math
import numbers
import os
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .couplings import PLACE, Entry, read_couplings
from .errors import InputError
from .spin_labels import in_order, plain_label
from .values import is_list, path_of, scalar_text, unwrapped

HEADER = "i j J"  # Without it, three lines could pass for a matrix.


@dataclass(frozen=True)
class EdgeList:
    """Spin k is `labels[k]`. The values of the entries are text."""

    labels: list[Hashable]
    entries: list[Entry]

    def write(self, file: Path) -> None:
        number = {label: index for index, label in enumerate(self.labels)}
        lines = (f"{number[i]} {number[j]} {value}" for i, j, value in self.entries)
        file.write_text("\n".join([HEADER, *lines, ""]), encoding="utf-8")

    def place(self, line: int) -> str:
        """Of a line of the file, in the user's terms."""
        return f"{PLACE}: {self.entries[line - 2][:2]!r}"


def with_edge_list(model: Mapping[str, Any],
                   file: Path) -> tuple[dict[str, Any], Optional[EdgeList]]:
    """The keys of a model, with couplings that were given in Python moved into the file."""
    keys = {key: value for key, value in model.items() if value is not None}
    given = keys.get("couplings")
    own_fields = isinstance(keys.get("field"), Mapping) or is_list(keys.get("field"))
    if given is None or isinstance(given, (str, os.PathLike)):
        if own_fields:
            raise InputError("model.field: a field for each spin needs couplings that are given "
                             "in Python; here it must be one number")
        return keys if given is None else {**keys, "couplings": path_of(given)}, None
    repeats = str(keys.get("repeats", "")).lower()
    couplings = read_couplings(given, triangles_add=repeats == "add")
    entries = couplings.entries
    spins = [*couplings.spins, *(spin for i, j, _ in entries for spin in (i, j))]
    fields = keys.pop("field") if own_fields else {}
    if hasattr(fields, "items"):
        fields = {plain_label(spin): h for spin, h in fields.items()}
        spins += fields
    labels = _filled(in_order(spins), keys.get("size"))
    if not isinstance(fields, dict):
        fields = _by_label(list(fields), labels)
    entries = entries + [(spin, spin, h) for spin, h in fields.items() if not _is_zero(h)]
    if not entries:
        raise InputError(f"{PLACE}: there is no coupling")
    edges = EdgeList(labels, [(i, j, _number_text((i, j), value)) for i, j, value in entries])
    if repeats in ("", "same"):
        _refuse_repeats(edges.entries, unless_equal=bool(repeats))
    edges.write(file)
    return {**keys, "couplings": file, "format": "edges", "size": len(labels)}, edges


def _filled(labels: list[Hashable], size: Any) -> list[Hashable]:
    """With the free spins that a larger `size` adds to spins numbered from 0 or 1."""
    if size is None:
        return labels
    size = unwrapped(size)
    if isinstance(size, numbers.Real) and size % 1 == 0:
        if size == len(labels):
            return labels
        for first in (0, 1):
            every = range(first, first + math.floor(size))
            if all(isinstance(label, int) and label in every for label in labels):
                return list(every)
    raise InputError(f"model.size: {size!r} does not fit the couplings, which name {len(labels)} "
                     "spins; leave it out")


def _by_label(fields: list[Any], labels: list[Hashable]) -> dict[Hashable, Any]:
    if labels != list(range(len(fields))):
        raise InputError(f"model.field: a list of {len(fields)} fields needs just the spins 0 to "
                         f"{len(fields) - 1}; give a dict from labels to fields")
    return dict(zip(labels, fields))


def _is_zero(value: Any) -> bool:
    return isinstance(value, numbers.Real) and value == 0


def _refuse_repeats(entries: list[Entry], unless_equal: bool) -> None:
    """qdos would too, but in the package's numbers for the spins."""
    seen: dict[frozenset[Hashable], float] = {}
    for i, j, text in entries:
        pair, value = frozenset((i, j)), float(text)
        if pair in seen and not (unless_equal and seen[pair] == value):
            term = f"the field on {i!r}" if i == j else f"the pair {(i, j)!r}"
            same = "to same if that is one term, or " if seen[pair] == value else ""
            raise InputError(f"{PLACE}: {term} is given twice; give it once, or set model.repeats "
                             f"{same}to add if the two add up")
        seen[pair] = value


def _number_text(pair: tuple[Hashable, Hashable], value: Any) -> str:
    value = unwrapped(value)
    if isinstance(value, (bool, np.bool_)):
        return str(int(value))
    if not isinstance(value, (numbers.Real, Decimal)) or value != value or abs(value) == math.inf:
        raise InputError(f"{PLACE}: {pair!r}: expected a finite number, not {value!r}")
    return scalar_text(PLACE, value)

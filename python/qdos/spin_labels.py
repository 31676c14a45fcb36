"""The user's names for the spins that the package has numbered, kept beside the run."""

import json
import numbers
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, Optional

import numpy as np

from .errors import InputError, QdosError
from .settings import whole_or_word
from .sources import Source
from .table import Table

FILE_NAME = "labels.json"


def plain_label(label: Any) -> Hashable:
    """An equal label, of a type that the file can hold."""
    if isinstance(label, (np.generic, np.ndarray)) and label.ndim == 0:
        label = label.item()
    if isinstance(label, (tuple, list)):
        return tuple(map(plain_label, label))
    if isinstance(label, str):
        return label
    if isinstance(label, numbers.Integral) or isinstance(label, float) and label.is_integer():
        return int(label)
    if isinstance(label, float) and np.isfinite(label):
        return label
    raise InputError(f"model.couplings: {label!r} cannot label a spin; use numbers, strings or "
                     "tuples of them")


def _order(label: Any) -> tuple[int, Any]:
    if isinstance(label, tuple):
        return 2, tuple(map(_order, label))
    return int(isinstance(label, str)), label


def in_order(labels: Iterable[Hashable]) -> list[Hashable]:
    """Sorted, so that a graph gives the same run in whatever order it was built."""
    return sorted(set(labels), key=_order)


def stored_labels(source: Source) -> Optional[list[Hashable]]:
    file = source.file(FILE_NAME)
    if file is None:
        return None
    try:
        labels = [plain_label(label) for label in json.loads(file.read_bytes())]
    except (ValueError, TypeError):
        labels = []
    if not labels or source.spins() not in (None, len(set(labels))):
        raise QdosError(f"{file}: this is not a list with a label for each spin of the run; remove "
                        "it to get the spins' numbers")
    return labels


def store_labels(folder: Path, labels: Optional[list[Hashable]]) -> None:
    """None removes those of an earlier run."""
    file, draft = folder / FILE_NAME, folder / f"{FILE_NAME}.tmp"
    if labels is None:
        file.unlink(missing_ok=True)
    else:
        draft.write_text(json.dumps(labels) + "\n", encoding="utf-8")
        draft.replace(file)


def ground_labels(source: Source, ground: Table) -> list[Hashable]:
    """In the order of the state: those given in Python, or in a file, or else 0 to N - 1."""
    stored = stored_labels(source)
    if stored:
        return stored
    if not ground.has("labels"):
        return list(range(len(ground.cells("state")[0])))
    words = ground.cells("labels")[0].split(" ")
    wholes: list[Hashable] = list(map(whole_or_word, words))
    return wholes if all(isinstance(label, int) for label in wholes) else list(words)

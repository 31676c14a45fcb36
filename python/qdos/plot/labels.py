"""Words for runs, in legends and titles. All are ready for matplotlib."""

import math
from typing import Optional

from ..sources import Source
from .style import literal

LATTICES = {1: "chain", 2: "square lattice", 3: "cubic lattice"}
# The resolved input leaves these out at their defaults.
MODEL_KEYS = {"kind": "{}", "states": "$Q$ = {}", "crystal_field": r"$\Delta$ = {}",
              "alpha": r"$\alpha$ = {}", "shells": "$J$ = {}", "boundary": "{}",
              "images": "{} images",
              "strength": "strength {}", "field": "$h$ = {}"}


def run_labels(runs: list[Source]) -> list[str]:
    """By size where that tells the runs apart; else by as much of their paths as it takes."""
    sizes = [run.spins() for run in runs]
    if None not in sizes and len(set(sizes)) == len(runs) and len({*map(_model, runs)}) == 1:
        return [f"$N$ = {size}" for size in sizes]
    paths = [run.path.resolve().parts for run in runs]
    for depth in range(1, max(map(len, paths)) + 1):
        names = ["/".join(path[-depth:]) for path in paths]
        if len(set(names)) == len(set(paths)):
            break
    return [literal(name) for name in names]


def common_title(runs: list[Source]) -> Optional[str]:
    """What the runs' models share, and a warning if some run is not finished."""
    models, sizes = {_model(run) for run in runs}, {run.spins() for run in runs}
    words = [model for model in models if model and len(models) == 1]
    words += [f"$N$ = {size}" for size in sizes if size and len(sizes) == 1]
    if not all(run.finished() for run in runs):
        words.append("unfinished")
    return ", ".join(words) or None


def _setting(run: Source, key: str) -> str:
    values = run.setting("model", key)
    return f"[{', '.join(values)}]" if len(values) > 1 else "".join(values)


def _model(run: Source) -> Optional[str]:
    interaction, sides = _setting(run, "interaction"), run.sides()
    if interaction not in ("short-range", "long-range") or len(sides) not in LATTICES:
        return None
    proportions = ":".join(str(side // math.gcd(*sides)) for side in sides)
    shape = LATTICES[len(sides)] if len(set(sides)) == 1 else f"{proportions} lattice"
    for cell in run.setting("model", "lattice"):
        shape = f"{literal(cell)} lattice" if isinstance(cell, str) else "lattice"
    settings = ((form, _setting(run, key)) for key, form in MODEL_KEYS.items())
    return ", ".join([f"{interaction} {shape}",
                      *(form.format(literal(value)) for form, value in settings if value)])

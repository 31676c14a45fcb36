"""Crossings of Binder's cumulant, against published critical temperatures."""

import math
import sys
from pathlib import Path
from typing import Sequence

from runs import CORES, Model, Qdos, heading, row, timed

# The name, the sizes with their targets, and 1/T_c. docs/validation.md has the sources.
FAMILIES: Sequence[tuple[str, Sequence[tuple[Model, float]], float]] = (
    ("square", [(Model(2, size), target) for size, target in ((16, 0.01), (32, 0.03), (64, 0.1))],
     math.asinh(1) / 2),
    ("cubic", [(Model(3, size), target) for size, target in ((8, 0.02), (12, 0.05), (16, 0.1))],
     0.221654626),
    ("chain, α = 1.7, all images",
     [(Model(1, size, 1.7, more={"images": "all"}), target)
      for size, target in ((64, 0.01), (256, 0.03), (1024, 0.08), (4096, 0.2))],
     0.341247),
)


def crossings(qdos: Qdos, folder: Path) -> bool:
    heading("Binder crossings", "lattice", "N", "next N", "1/T", "cumulant", "published 1/T_c")
    passed = True
    for index, (name, sizes, published) in enumerate(FAMILIES):
        runs = [folder / f"crossing-{index}-{model.size}" for model, _ in sizes]
        for out, (model, target) in zip(runs, sizes):
            qdos.run_in(out, model, CORES, {"target_error": target, "seed": model.size})
        found = []
        for line in timed([qdos.program, "thermo", *runs, "--critical"]).rows():
            if line["quantity"] != "binder_crossing":
                continue
            if not line["T"]:
                sys.exit(f"{name}: the cumulants of N = {line['N']} and the next do not cross")
            beta = 1 / float(line["T"])
            found.append((beta, beta * float(line["ln_T_error"])))
            row(name, line["N"], line["N_next"], "{:.5f} ± {:.5f}".format(*found[-1]),
                f"{float(line['value']):.4f} ± {float(line['value_error']):.4f}",
                f"{published:.6f}")
        # What is left of the drift with size is taken to be no more than what was seen of it.
        (first, _), (last, error) = found[0], found[-1]
        passed &= abs(last - published) < 3 * error + abs(last - first)
    return passed

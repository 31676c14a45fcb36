"""Edge lists on which single flips fail, against their exact tables."""

import csv
import io
import math
import sys
from collections import Counter
from pathlib import Path
from typing import Iterable

from runs import REFERENCE, Model, Qdos, heading, mean, rms, row

# The lowest levels of a table err together, so that a run gives about one number for their RMS.
SEEDS = range(1, 33)
Table = dict[float, float]  # ln Ω by energy.


def listed(path: Path, spins: int, bonds: Iterable[tuple[int, int, float]]) -> Model:
    path.write_text("".join(f"{i} {j} {coupling}\n" for i, j, coupling in bonds))
    return Model(1, spins, couplings=path)


def table_of(lines: Iterable[str], sign: int = 1) -> Table:
    return {sign * float(line["energy"]): float(line["ln_omega"]) for line in csv.DictReader(lines)}


def square(folder: Path, side: int, sign: int) -> tuple[Model, Table]:
    bonds = [(x + side * y, other, sign) for x in range(side) for y in range(side)
             for other in ((x + 1) % side + side * y, x + side * ((y + 1) % side))]
    with open(REFERENCE / f"dos_short_d2_L{side}.csv") as file:
        return listed(folder / f"square{sign}.txt", side**2, bonds), table_of(file, sign)


def two_cliques(folder: Path, size: int) -> tuple[Model, Table]:
    """Joined by one bond. With n spins down, a clique has n (size − n) broken bonds."""
    bonds = [(start + i, start + j, 1) for start in (0, size) for i in range(size)
             for j in range(i)]
    halves = [(end, 2 * (down + end) * (size - down - end), math.comb(size - 1, down))
              for end in (0, 1) for down in range(size)]
    counts: Counter[int] = Counter()
    for end, energy, states in halves:
        for other_end, other_energy, other_states in halves:
            counts[energy + other_energy + 2 * (end != other_end)] += states * other_states
    return (listed(folder / "cliques.txt", 2 * size, [(0, size, 1), *bonds]),
            {float(energy): math.log(states) for energy, states in counts.items()})


def glass(length: int) -> tuple[Model, Table]:
    with open(REFERENCE / f"dos_glass_12x{length}.csv") as file:
        return (Model(1, 12 * length, couplings=REFERENCE / f"glass_12x{length}.edges"),
                table_of(file))


def misfits(name: str, output: str, exact: Table) -> list[float]:
    """Over the errors, from the lowest level up. Levels that are stated as exact must be so."""
    lines = list(csv.DictReader(io.StringIO(output)))
    energies = {float(line["energy"]) for line in lines}
    fullest = -math.inf
    for energy, ln_omega in sorted(exact.items()):
        if energy not in energies and ln_omega > fullest:
            sys.exit(f"{name}: the level at {energy} is missing, though none below it is as full")
        fullest = max(fullest, ln_omega)
    pairs = [(float(line["ln_omega"]) - exact[float(line["energy"])], float(line["ln_omega_error"]))
             for line in lines]
    return [misfit / max(error, 1e-7) for misfit, error in pairs if max(error, abs(misfit)) > 1e-7]


def graphs(qdos: Qdos, folder: Path) -> bool:
    heading("Edge lists against exact tables", "model", "seeds", "target",
            "RMS of misfit / error", "over the five lowest levels", "CPU s, mean")
    passed = True
    for index, (name, (model, exact), target) in enumerate((
        ("32×32, J = 1", square(folder, 32, 1), 0.3),
        ("32×32, J = −1", square(folder, 32, -1), 0.3),
        ("two cliques of 30", two_cliques(folder, 30), 0.1),
        ("±J cylinder, 12×12", glass(12), 0.15),
        ("±J cylinder, 12×24", glass(24), 0.15),
        ("±J cylinder, 12×48", glass(48), 0.15),
    )):
        runs = qdos.run_all([(model, {"target_error": target, "seed": 100 * index + seed})
                             for seed in SEEDS])
        found = [misfits(name, run.output, exact) for run in runs]
        overall, lowest = (rms(value for each in found for value in each[:end])
                           for end in (None, 5))
        row(name, len(SEEDS), target, overall, lowest, mean(run.cpu for run in runs))
        passed &= 0.7 < overall < 1.4 and 0.7 < lowest < 1.4
    return passed

"""The checks and measurements behind docs/transfer.md."""

import csv
import math
import random
import sys
from collections import defaultdict
from pathlib import Path

from graphs import glass, listed, table_of
from runs import REFERENCE, Model, Qdos, Run, heading, ln_sum, median_trial, row

Bonds = list[tuple[int, int, int]]
TOLERANCE = 1e-11
MOMENTS = {"m_signed": 1, "m2": 2, "m4": 4}


def renumbered(folder: Path, spins: int, bonds: Bonds) -> Model:
    number = random.Random(spins).sample(range(spins), spins)
    return listed(folder / f"renumbered{spins}.txt", spins,
                  [(number[i], number[j], coupling) for i, j, coupling in bonds])


def square_bonds(side: int, periodic: bool) -> Bonds:
    return [(x + side * y, (x + dx) % side + side * ((y + dy) % side), 1)
            for x in range(side) for y in range(side) for dx, dy in ((1, 0), (0, 1))
            if periodic or max(x + dx, y + dy) < side]


def chimera(folder: Path, side: int) -> Model:
    """A square of cells K(4,4), with couplings of ±1, renumbered."""
    pairs = []
    for spin in (8 * cell + k for cell in range(side**2) for k in range(4)):
        cell = spin // 8
        pairs += [(spin, 8 * cell + other) for other in range(4, 8)]
        pairs += [(spin, spin + 8 * side)] * (cell // side + 1 < side)
        pairs += [(spin + 4, spin + 12)] * (cell % side + 1 < side)
    draw = random.Random(1)
    return renumbered(folder, 8 * side**2, [(i, j, draw.choice((1, -1))) for i, j in pairs])


def joint_levels(name: str) -> dict[float, dict[str, float]]:
    """The columns of dos.csv by energy, from the counts by E and M ≥ 0."""
    counts: dict[float, dict[int, float]] = defaultdict(dict)
    with open(REFERENCE / f"{name}.csv") as file:
        for line in csv.DictReader(file):
            for sign in (1, -1):
                counts[float(line["energy"])][sign * int(line["m"])] = float(line["omega"])
    levels = {}
    for energy, by_m in counts.items():
        omega = math.fsum(by_m.values())
        levels[energy] = {column: math.fsum(count * m**power for m, count in by_m.items()) / omega
                          for column, power in MOMENTS.items()}
        levels[energy]["abs_m"] = math.fsum(count * abs(m) for m, count in by_m.items()) / omega
        levels[energy]["ln_omega"] = math.log(omega)
    return levels


def worst_misfit(run: Run, right: dict[float, dict[str, float]]) -> float:
    """Absolute in ln Ω, and relative in the means. Infinite if the levels differ."""
    found = {float(line["energy"]): line for line in run.rows()}
    if found.keys() != right.keys():
        return math.inf
    return max(abs(float(found[energy][column]) - value)
               / (1 if column == "ln_omega" else max(1, abs(value)))
               for energy, level in right.items() for column, value in level.items())


def references(qdos: Qdos, folder: Path) -> bool:
    heading("`transfer` against the reference tables", "model", "worst misfit", "renumbered")
    cases = []
    for length in (12, 24, 48):
        model, table = glass(length)
        with open(REFERENCE / f"glass_12x{length}.edges") as file:
            bonds = [(int(i), int(j), int(value)) for i, j, value in map(str.split, file)]
        cases.append((f"±J cylinder, 12×{length}", model, bonds, "none",
                      {energy: {"ln_omega": value} for energy, value in table.items()}))
    for side, boundary in ((6, "periodic"), (10, "open")):
        cases.append((f"{boundary} {side}×{side}, with M",
                      Model(2, side, more={"boundary": boundary}),
                      square_bonds(side, boundary == "periodic"), "full",
                      joint_levels(f"joint_{boundary}_{side}x{side}")))
    exact = table_of(qdos.run(Model(2, 10), name="exact").output.splitlines())
    cases.append(("periodic 10×10, against `exact`", Model(2, 10), square_bonds(10, True), "none",
                  {energy: {"ln_omega": value} for energy, value in exact.items()}))
    worst = 0.0
    for name, model, bonds, kept, right in cases:
        misfits = [worst_misfit(qdos.run(each, name="transfer", magnetization=kept), right)
                   for each in (model, renumbered(folder, model.size**model.dimension, bonds))]
        row(name, *misfits)
        worst = max(worst, *misfits)
    return worst < TOLERANCE


def costs(qdos: Qdos, folder: Path) -> None:
    heading("`transfer`", "model", "`magnetization`", "CPU s", "as planned", "MB")
    for name, model, choices in (
        ("open 12×12", Model(2, 12, more={"boundary": "open"}), ("none", "moments", "full")),
        ("open 16×16", Model(2, 16, more={"boundary": "open"}), ("none", "moments")),
        ("periodic 4×4×4", Model(3, 4), ("none", "moments")),
        ("±J Chimera, 128 spins", chimera(folder, 4), ("none", "moments")),
        ("±J cylinder, 12×48", glass(48)[0], ("none", "moments")),
    ):
        for kept in choices:
            run = median_trial(lambda _: qdos.run(model, name="transfer", magnetization=kept))
            if abs(ln_sum(run.column("ln_omega").values()) - model.ln_states) > TOLERANCE:
                sys.exit(f"{name}: the counts do not sum to 2^N")
            row(name, f"`{kept}`", run.cpu, run.planned, round(run.megabytes))

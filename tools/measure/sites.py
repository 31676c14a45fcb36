"""Potts and Blume-Capel sites and named lattices, against exact tables and published values."""

import csv
import math
from typing import Mapping

from runs import REFERENCE, Model, Qdos, heading, ln_sum, mean, rms, row

SEEDS = range(1, 9)
POTTS = {"kind": "potts"}
CYLINDERS: Mapping[str, Mapping[str, object]] = {
    "potts10_4x16": {**POTTS, "states": 10, "shape": [4, 16]},
    "potts3_6x24": {**POTTS, "states": 3, "shape": [6, 24]},
    "potts3_anti_6x24": {**POTTS, "states": 3, "shape": [6, 24], "strength": -1},
    "blume_capel_6x24": {"kind": "blume-capel", "crystal_field": 1.9, "shape": [6, 24]},
}
RELEVANT = 0.1  # The share of the states up to it from which the target binds a level.


def exact_levels(name: str) -> dict[float, float]:
    with open(REFERENCE / f"dos_{name}.csv") as file:
        return {float(line["energy"]): float(line["ln_omega"]) for line in csv.DictReader(file)}


def cylinders(qdos: Qdos) -> bool:
    heading("Potts and Blume-Capel cylinders at a target of 0.2, 8 seeds", "table",
            "RMS of misfit / error", "worst", "levels that matter and are missing", "CPU s, mean")
    passed = True
    for name, keys in CYLINDERS.items():
        exact = exact_levels(name)
        total, matter = -math.inf, set()
        for energy, ln_omega in exact.items():
            total = ln_sum([total, ln_omega])
            if ln_omega - total > math.log(RELEVANT):
                matter.add(energy)
        model = Model(2, 0, more={**keys, "boundary": "[periodic, open]"})
        runs = qdos.run_all([(model, {"target_error": 0.2, "seed": seed}) for seed in SEEDS],
                            ["dos"])
        misfits, missing = [], 0
        for run in runs:
            levels = {round(float(line["energy"]), 6): line for line in run.rows()}
            missing += len(matter - set(levels))
            misfits += [(float(line["ln_omega"]) - exact[energy]) / float(line["ln_omega_error"])
                        for energy, line in levels.items() if float(line["ln_omega_error"]) > 0]
        row(name, rms(misfits), max(abs(misfit) for misfit in misfits), missing,
            mean(run.cpu for run in runs))
        passed &= 0.7 < rms(misfits) < 1.3 and missing == 0
    return passed

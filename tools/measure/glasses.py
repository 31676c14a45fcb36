"""Spin glasses: the errors of their ground levels, and their cost beside an annealer's."""

import itertools
import math
import random
import re
import subprocess
import tempfile
import time
from pathlib import Path

from graphs import glass, listed
from runs import (REFERENCE, Model, Qdos, Run, heading, mean, median_trial, rms, row, stated_cost,
                  timed, write_input)

GAVE_UP_OR_STOPPED = (1, 75)


def cube(folder: Path, side: int, seed: int) -> Model:
    """Periodic, with each bond +1 or −1."""
    draw = random.Random(seed)
    bonds = [(site, site + stride * (1 - side if site // stride % side == side - 1 else 1),
              draw.choice((1, -1)))
             for site in range(side**3) for stride in (1, side, side**2)]
    return listed(folder / f"cube{side}_{seed}.txt", side**3, bonds)


def gaussian_cylinder(folder: Path, around: int, length: int, seed: int) -> Model:
    draw = random.Random(seed)
    spins = around * length
    pairs = [(site, site - site % around + (site + 1) % around) for site in range(spins)]
    pairs += [(site, site + around) for site in range(spins - around)]
    return listed(folder / f"cylinder{around}.txt", spins,
                  [(i, j, draw.normalvariate(0, 1)) for i, j in pairs])


def sherrington_kirkpatrick(folder: Path, spins: int) -> Model:
    draw = random.Random(1)
    return listed(folder / f"dense{spins}.txt", spins,
                  [(i, j, draw.normalvariate(0, spins**-0.5))
                   for i, j in itertools.combinations(range(spins), 2)])


def ground_of(qdos: Qdos, folder: Path) -> dict[str, str]:
    return timed([qdos.program, "ground", folder]).rows()[0]


def true_errors(qdos: Qdos, folder: Path) -> bool:
    def kept(number: int) -> Model:
        return Model(1, 216, couplings=REFERENCE / f"glass_6x6x6_{number}.edges")

    # The lowest energy, and ln of its degeneracy with the error of that. Those of the cubes are
    # from long runs of population annealing. Real couplings leave one ground state and its inverse.
    cases = {
        "±J 6×6×6, no. 11": (kept(11), -400, 14.37, 0.01),
        "±J 6×6×6, no. 12": (kept(12), -352, 8.99, 0.01),
        "±J 6×6×6, no. 13": (kept(13), -412, 14.37, 0.01),
        "±J 8×8×8": (cube(folder, 8, 100), -880, 11.276, 0.025),
        "Gaussian 10×20": (gaussian_cylinder(folder, 10, 20, 1), -285.9666805, math.log(2), 0),
    }
    heading("Glasses at a target of 0.3: misfit / error of ln Ω(E₀)", "instance", "seeds", "mean",
            "RMS", "CPU s, mean")
    passed = True
    everything: list[float] = []
    for name, (model, energy, ln_omega, error) in cases.items():
        runs = qdos.run_all([(model, {"target_error": 0.3, "seed": seed}) for seed in range(1, 21)],
                            ["ground"])
        lowest = [run.rows()[0] for run in runs]
        passed &= all(abs(float(line["energy"]) - energy) < 1e-6 for line in lowest)
        found = [(float(line["ln_degeneracy"]) - ln_omega)
                 / math.hypot(float(line["ln_degeneracy_error"]), error) for line in lowest]
        row(name, len(found), f"{mean(found):+.2f}", rms(found), mean(run.cpu for run in runs))
        passed &= abs(mean(found)) < 0.6
        everything += found
    row("all", len(everything), f"{mean(everything):+.2f}", rms(everything), "")
    return passed and 0.7 < rms(everything) < 1.3


def ground_cost(run: Run) -> float:
    return run.cpu * float(run.rows()[0]["ln_degeneracy_error"])**2


def against_annealers(qdos: Qdos, others: list[Path], folder: Path) -> None:
    heading("The cost of ln Ω(E₀) of ±J glasses", "instance", "CPU s", "ln Ω(E₀)", "cost",
            *(f"{other.name}'s annealer: {what}" for other in others
              for what in ("ln Ω(E₀)", "cost", "ours over that")))
    cases = [("12×48", glass(48)[0], (10, 4))]
    cases += [(f"8×8×8, no. {seed}", cube(folder, 8, seed), (30, 3)) for seed in (101, 102, 103)]
    for name, model, schedule in cases:
        run = median_trial(
            lambda seed: qdos.run(model, 1, ["ground"], target_error=0.04, seed=seed), ground_cost)
        cost = ground_cost(run)
        cells: list[object] = [run.cpu, degeneracy(run.rows()[0]), cost]
        for other in others:
            command = [other / "annealer", model.couplings, 2048, 150, *schedule, 24]
            theirs = median_trial(lambda seed: timed([*command, seed]), stated_cost)
            cells += [degeneracy(theirs.rows()[0]), stated_cost(theirs), cost / stated_cost(theirs)]
        row(name, *cells)


def degeneracy(line: dict[str, str]) -> str:
    if not line["ln_degeneracy_error"]:
        return "none"
    return f"{float(line['ln_degeneracy']):.3f} ± {float(line['ln_degeneracy_error']):.3f}"


def dense_costs(programs: dict[str, Qdos], folder: Path) -> None:
    heading("Sherrington-Kirkpatrick, to a target of 0.3 or for 5 min", "N", "program", "CPU s",
            "lowest energy", "ln Ω(E₀), which is ln 2", "cost")
    for spins in (100, 400):
        source = write_input(folder / "dense.yaml", sherrington_kirkpatrick(folder, spins),
                             {"target_error": 0.3})
        for index, (name, qdos) in enumerate(programs.items()):
            out = folder / f"dense{spins}-{index}"
            run = timed([qdos.program, "run", source, "--output", out, "--time-limit", "5m"],
                        GAVE_UP_OR_STOPPED)
            lines = timed([qdos.program, "ground", out], GAVE_UP_OR_STOPPED).rows()
            energy = f"{float(lines[0]['energy']):.4f}" if lines else "none"
            if "finished in" not in run.messages:
                row(spins, name, run.cpu, energy, "unfinished", "")
                continue
            row(spins, name, run.cpu, energy, degeneracy(lines[0]),
                run.cpu * float(lines[0]["ln_degeneracy_error"])**2)


def whole_runs(qdos: Qdos, inputs: list[Path], budget: float) -> None:
    heading(f"Whole runs, with a budget of {budget:.0f} s", "input", "s", "budgets",
            "lowest energy", "first shown after, s", "ln Ω(E₀)")
    for source in inputs:
        with tempfile.TemporaryDirectory() as folder:
            status = Path(folder, "status.yaml")
            first_shown: dict[str, float] = {}
            start = time.monotonic()
            with subprocess.Popen([qdos.program, "run", source, "--output", folder],
                                  stderr=subprocess.DEVNULL) as job:
                while job.poll() is None:
                    time.sleep(0.01)
                    for energy in re.findall(r"lowest_energy: (.*)",
                                             status.read_text() if status.exists() else ""):
                        first_shown.setdefault(energy, time.monotonic() - start)
            seconds = time.monotonic() - start
            ground = ground_of(qdos, Path(folder))
            row(source.stem, seconds, seconds / budget if job.returncode == 0 else "gave up",
                f"{float(ground['energy']):.10g}", max(first_shown.values(), default=seconds),
                degeneracy(ground))

"""The long checks behind docs/validation.md. Started by tools/validate."""

import random
import sys
import tempfile
from pathlib import Path
from typing import Callable

from atlas import atlas, blocks, models, wolff
from crossings import crossings
from glasses import true_errors
from graphs import graphs, listed
from published import continuous, first_order
from runs import Model, Qdos, heading, rms, row
from sites import cylinders
from studies import chain_exponents, exponents
from transfer import references
from zoo import zoo


def spin_glass(folder: Path, spins: int) -> Model:
    """A ring with as many random chords, each bond +1 or −1."""
    draw = random.Random(1)
    bonds = {(i, i + 1) for i in range(spins - 1)} | {(0, spins - 1)}
    while len(bonds) < 2 * spins:
        first, second = sorted(draw.sample(range(spins), 2))
        bonds.add((first, second))
    return listed(folder / "glass.txt", spins,
                  [(i, j, draw.choice((1, -1))) for i, j in sorted(bonds)])


def error_bars(qdos: Qdos, folder: Path) -> bool:
    heading("Errors against exact tables, 20 seeds", "model", "against", "target", "bins",
            "RMS of misfit / error")
    passed = True
    for model, method, target in (
        (Model(1, 34, 0.8), "enumerate", 0.05),
        (Model(2, 5, 1.6), "enumerate", 0.02),
        (Model(3, 3), "enumerate", 0.02),
        (spin_glass(folder, 28), "enumerate", 0.05),
        (Model(1, 200), "exact", 0.02),
        (Model(1, 1000), "exact", 0.1),
        (Model(2, 8), "exact", 0.02),
        (Model(2, 32), "exact", 0.05),
    ):
        exact = qdos.run(model, name=method).column("ln_omega")
        pulls = []
        jobs = [(model, {"target_error": target, "energy_range": "full", "seed": seed})
                for seed in range(1, 21)]
        for seed, run in enumerate(qdos.run_all(jobs), 1):
            ln_omega, errors = run.column("ln_omega"), run.column("ln_omega_error")
            if ln_omega.keys() != exact.keys():
                sys.exit(f"{model}, seed {seed}: wrong bins {ln_omega.keys() ^ exact.keys()}")
            # Bins that symmetry makes exact must be so, and do not count.
            pulls += [(ln_omega[key] - exact[key]) / max(errors[key], 1e-7) for key in exact
                      if errors[key] > 1e-7 or abs(ln_omega[key] - exact[key]) > 1e-7]
        row(model, f"`{method}`", target, len(exact), rms(pulls))
        passed &= 0.7 < rms(pulls) < 1.4
    return passed


def paper_chain(qdos: Qdos) -> bool:
    """At the default target, from nearly the ground state to disorder."""
    heading("The chain of 34 spins with α = 0.8 against `enumerate`, 20 seeds", "q",
            *(f"{name}: {what}" for name in "USM" for what in ("largest error", "RMS")))
    chain = Model(1, 34, 0.8)
    passed = True
    for q, lowest, highest in (("0.6", 0.002, 2), ("1", 2, 100), ("1.4", 5, 1e7)):
        temperatures = ",".join(f"{lowest * (highest / lowest)**(k / 30):.4g}" for k in range(31))
        flags = ["thermo", "--q", q, "--temperatures", temperatures]
        exact = qdos.run(Model(1, 34, 0.8, more={"bins_per_flip": 64}), 1, flags,
                         name="enumerate").rows()
        runs = qdos.run_all([(chain, {"seed": seed}) for seed in range(1, 21)], flags)
        cells = []
        for name in "USM":
            pairs = [(float(line[name]) - float(truth[name]), float(line[f"{name}_error"]))
                     for run in runs for line, truth in zip(run.rows(), exact, strict=True)]
            cells += [max(error for _, error in pairs),
                      rms(misfit / error for misfit, error in pairs if error > 1e-9)]
            passed &= 0.7 < cells[-1] < 1.3
        row(q, *cells)
    return passed


def heat_capacity_peak(qdos: Qdos) -> bool:
    heading("Heat-capacity peak of the 32×32 lattice", "table", "T", "C")
    flags = ["thermo", "--q", "1", "--temperatures", "2.25:2.35:0.0005"]
    peaks = []
    for name, run in (("exact", qdos.run(Model(2, 32), 1, flags, name="exact")),
                      ("how, to 0.01", qdos.run(Model(2, 32), 1, flags, target_error=0.01))):
        peak = max(run.rows(), key=lambda line: float(line["C"]))
        peaks.append((float(peak["T"]), float(peak["C"]), float(peak["C_error"] or 0)))
        row(name, f"{peaks[-1][0]:.4f}", "{:.1f} ± {:.1f}".format(*peaks[-1][1:]))
    (exact_t, exact_c, _), (t, c, error) = peaks
    return abs(t - exact_t) < 0.0011 and abs(c - exact_c) < 3 * error


def main() -> None:
    qdos = Qdos(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as folder:
        parts: dict[str, Callable[[], bool]] = {
            "atlas": lambda: atlas(qdos),
            "models": lambda: models(qdos, Path(folder)),
            "wolff": lambda: wolff(qdos),
            "blocks": lambda: blocks(qdos),
            "zoo": lambda: zoo(qdos),
            "glasses": lambda: true_errors(qdos, Path(folder)),
            "paper": lambda: paper_chain(qdos),
            "graphs": lambda: graphs(qdos, Path(folder)),
            "sites": lambda: cylinders(qdos),
            "published": lambda: continuous(qdos, Path(folder)),
            "potts": lambda: first_order(qdos, Path(folder)),
            "lattices": lambda: error_bars(qdos, Path(folder)),
            "peak": lambda: heat_capacity_peak(qdos),
            "crossings": lambda: crossings(qdos, Path(folder)),
            "exponents": lambda: exponents(qdos, Path(folder)),
            "chain-exponents": lambda: chain_exponents(qdos, Path(folder)),
            "transfer": lambda: references(qdos, Path(folder)),
        }
        if unknown := set(sys.argv[2:]) - set(parts):
            sys.exit(f"No such part: {', '.join(sorted(unknown))}. See tools/validate --help.")
        results = [parts[name]() for name in sys.argv[2:] or parts]
    if not all(results):
        sys.exit("A figure above is out of bounds.")


if __name__ == "__main__":
    main()

"""The checks behind docs/metropolis.md. Started by tools/validate-metropolis."""

import argparse
import csv
import io
import math
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Optional

from runs import REFERENCE, Model, Qdos, heading, rms, row, timed

Row = dict[str, str]
OPEN = {"boundary": "open"}
MODELS = [
    Model(2, 4, more={"field": 0.5}),
    Model(2, 4, more={"field": 0.03}),
    Model(2, 5, more=OPEN),
    Model(2, 0, more={"shape": [12, 2], **OPEN}),
    Model(2, 0, more={"shape": [4, 6], "strength": -1}),
    Model(1, 24, more={"field": 0.25, **OPEN}),
    Model(1, 20, 1.5, more=OPEN),
    Model(1, 20, 0.8, more={"strength": "kac", "field": 0.1}),
    Model(1, 20, 2, more={"images": "all"}),
]
# The reference is printed to 12 digits, and so is the T that it is asked for.
PRINTED = 2e-11


def rows_of(text: str) -> list[Row]:
    return list(csv.DictReader(io.StringIO(text)))


def sample(program: Path, model: Model, seed: int, request: str) -> tuple[list[Row], float]:
    """The rows of thermo.csv, and the CPU seconds that they took."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "input.yaml"), Path(folder, "out")
        keys = ", ".join(f"{key}: {value}" for key, value in model.keys().items())
        source.write_text(f"model: {{{keys}}}\nmethod: {{name: metropolis, seed: {seed}}}\n"
                          f"thermodynamics: {{{request}}}\n")
        run = timed([program, "run", source, "--output", out])
        return rows_of((out / "thermo.csv").read_text()), run.cpu


def pull(ours: Row, exact: Row, column: str, accuracy: float) -> Optional[float]:
    """Misfit / error, given the reference's accuracy. None for a value that is rightly exact."""
    if not exact[column]:
        return math.inf
    misfit = abs(float(ours[column]) - float(exact[column]))
    error = float(ours[f"{column}_error"])
    accuracy += PRINTED * abs(float(exact[column]))
    if error == 0:
        return None if misfit <= accuracy else math.inf
    return misfit / math.hypot(error, accuracy)


def check_chain(program: Path, model: Model, seed: int, table: str, accuracy: float) -> bool:
    reference = rows_of((REFERENCE / table).read_text())
    method = "exact" if model.alpha is None else "enumerate"
    flags = ["thermo", "--q", "0.6,0.8,1,1.2", "--temperatures", "1e30"]
    passed = True
    for hot in Qdos(program).run(model, command=flags, name=method).rows():
        wanted = [point for point in reference
                  if point["averages"] == "escort" and float(point["q"]) == float(hot["q"])]
        temperatures = ", ".join(point["T"] for point in wanted)
        curve, cpu = sample(program, model, seed, f"q: {hot['q']}, temperatures: [{temperatures}]")
        misfit = max(100 * abs(float(ours["U"]) - float(exact["U"])) / float(hot["U"])
                     for ours, exact in zip(curve, wanted))
        pulls = [pull(ours, exact, "U", accuracy) or 0.0
                 for ours, exact in zip(curve, wanted) if ours["U_error"]]
        shift = None
        if hot["ln_T_transition"]:
            shift = 100 * abs(float(curve[0]["T_transition"]) / float(hot["T_transition"]) - 1)
        row(model, hot["q"], misfit, len(pulls), max(pulls, default=math.inf),
            "none" if shift is None else shift, cpu)
        passed &= misfit < 1 and max(pulls, default=math.inf) < 4 and (shift or 0) < 3
    return passed


def chains(program: Path, seed: int) -> bool:
    heading(f"The chains of 34 spins, seed {seed}", "model", "q", "worst misfit of U, % of U(∞)",
            "rows with errors", "worst misfit / error", "misfit of the jump's T, %", "CPU s")
    return all([check_chain(program, Model(1, 34), seed, "thermo_short_d1_L34.csv", 0),
                check_chain(program, Model(1, 34, 0.8), seed, "thermo_long_d1_L34_alpha0.8.csv",
                            2e-5)])


def beside_enumeration(program: Path, model: Model, seeds: range) -> list[list[tuple[Row, Row]]]:
    """For each seed and q, the rows of the curve, each with the exact one at its T."""
    curves = []
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "out")
        Qdos(program).run_in(table, model, 1, {"name": "enumerate"})
        for seed in seeds:
            rows, _ = sample(program, model, seed, "q: [0.7, 1]")
            for q in ("0.7", "1"):
                curve = [ours for ours in rows if ours["q"] == q]
                exact = timed([program, "thermo", table, "--q", q, "--temperatures",
                               ",".join(ours["T"] for ours in curve)]).rows()
                curves.append(list(zip(curve, exact)))
    return curves


def models(program: Path, seed: int) -> bool:
    seeds = range(seed, seed + 5)
    curves = [curve for model in MODELS for curve in beside_enumeration(program, model, seeds)]
    values: dict[str, int] = defaultdict(int)
    pulls: dict[str, list[Optional[float]]] = defaultdict(list)
    for curve in curves:
        for column in (name for name in curve[0][0] if f"{name}_error" in curve[0][0]):
            # Every row repeats the jump.
            for ours, exact in curve[:1] if column == "ln_T_transition" else curve:
                values[column] += bool(ours[column])
                if ours[f"{column}_error"]:
                    accuracy = float(exact[f"{column}_error"] or 0)
                    pulls[column].append(pull(ours, exact, column, accuracy))

    heading(f"{len(curves)} curves of {values['U']} rows in all, seeds {seeds[0]} to {seeds[-1]}",
            "column", "RMS of misfit / error", "worst row", "rows with errors, %")
    # Errors must not pass by being left out.
    passed = all(len(pulls[column]) > 0.85 * values[column] for column in ("U", "S", "M"))
    for column, found in pulls.items():
        inexact = [each for each in found if each is not None]
        row(f"`{column}`", f"{rms(inexact):.2f}", f"{max(inexact):.1f}",
            round(100 * len(found) / values[column]))
        passed &= 0.7 <= rms(inexact) <= 1.3 and max(inexact) <= 5
    return passed


def main() -> None:
    parts = {"chains": chains, "models": models}
    parser = argparse.ArgumentParser(prog="tools/validate-metropolis")
    parser.add_argument("program", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("parts", nargs="*", default=list(parts))
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    if not all([parts[name](arguments.program, arguments.seed) for name in arguments.parts]):
        sys.exit("Some figure is out of bounds.")


if __name__ == "__main__":
    main()

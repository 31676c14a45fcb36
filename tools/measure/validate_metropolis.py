"""The checks behind docs/metropolis.md. Started by tools/validate-metropolis."""

import csv
import io
import math
import sys
import tempfile
from pathlib import Path

from runs import REFERENCE, Model, Qdos, heading, mean, rms, row, timed

Rows = list[dict[str, str]]
# What the reference itself is good to, and more than the weight that the cold end leaves out.
SLACK = 2e-5


def rows_of(text: str) -> Rows:
    return list(csv.DictReader(io.StringIO(text)))


def sample(program: Path, model: Model, q: float, seed: int, wanted: Rows) -> tuple[Rows, float]:
    """The integrated curve at the temperatures of some rows, and the CPU seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "input.yaml"), Path(folder, "out")
        keys = ", ".join(f"{key}: {value}" for key, value in model.keys().items())
        temperatures = ", ".join(point["T"] for point in wanted)
        source.write_text(f"model: {{{keys}}}\nmethod: {{name: metropolis, seed: {seed}}}\n"
                          f"thermodynamics: {{q: {q}, temperatures: [{temperatures}]}}\n")
        run = timed([program, "run", source, "--output", out])
        return rows_of((out / "thermo.csv").read_text()), run.cpu


def check(program: Path, model: Model, table: str, method: str, seeds: int) -> bool:
    reference = rows_of((REFERENCE / table).read_text())
    indices = (0.6, 0.8, 1.0, 1.2)
    flags = ["--q", ",".join(map(str, indices)), "--temperatures", "1e30"]
    passed = True
    for q, hot in zip(indices, rows_of(Qdos(program).run(model, thermo=flags, name=method).output)):
        wanted = [point for point in reference
                  if point["averages"] == "escort" and float(point["q"]) == q]
        misfits, pulls, shifts, seconds = [], [], [], []
        for seed in range(1, seeds + 1):
            curve, cpu = sample(program, model, q, seed, wanted)
            seconds.append(cpu)
            for ours, exact in zip(curve, wanted):
                misfit = abs(float(ours["U"]) - float(exact["U"]))
                misfits.append(100 * misfit / float(hot["U"]))
                if float(exact["U"]) > SLACK:
                    pulls.append(misfit / (float(ours["U_error"]) + SLACK))
            if hot["ln_T_transition"]:
                shift = float(curve[0]["ln_T_transition"]) - float(hot["ln_T_transition"])
                shifts.append(100 * abs(math.expm1(shift)))
        row(model, q, max(misfits), rms(pulls), max(pulls), max(shifts, default="none"),
            mean(seconds))
        passed &= max(misfits) < 1 and max(pulls) < 4 and max(shifts, default=0) < 3
    return passed


def main() -> None:
    program = Path(sys.argv[1])
    seeds = int(sys.argv[2]) if len(sys.argv) > 2 else 3
    heading(f"Metropolis against the reference, {seeds} seeds", "model", "q",
            "worst misfit of U, % of U(∞)", "RMS of misfit / error", "its worst",
            "worst misfit of the jump's T, %", "CPU s")
    passed = check(program, Model(1, 34), "thermo_short_d1_L34.csv", "exact", seeds)
    passed &= check(program, Model(1, 34, 0.8), "thermo_long_d1_L34_alpha0.8.csv", "enumerate",
                    seeds)
    if not passed:
        sys.exit("Some figure is out of bounds.")


if __name__ == "__main__":
    main()

"""Models that people study, against their exact averages."""

import csv
import math
import tempfile
from concurrent.futures import ThreadPoolExecutor

from runs import CORES, REFERENCE, Qdos, Run, heading, mean, rms, row, timed

ZOO = REFERENCE / "zoo"
SEEDS = range(1, 5)
GAVE_UP = 1


def misfits_of(ours: list[dict[str, str]], exact: list[dict[str, str]]) -> list[float]:
    """Over the errors. Values whose error is below the digits of the reference do not count,
    unless they miss it."""
    found = []
    for line, truth in zip(ours, exact, strict=True):
        for name in (name for name in ("U", "S", "M", "M_signed") if truth[name]):
            misfit, error = float(line[name]) - float(truth[name]), float(line[f"{name}_error"])
            digits = 1e-8 * (1 + abs(float(truth[name])))
            if max(error, abs(misfit)) > digits:
                found.append(misfit / math.hypot(error, digits))
    return found


def trial(qdos: Qdos, name: str, seed: int, exact: list[dict[str, str]]) -> tuple[Run, list[float]]:
    """No misfits if the run gives up."""
    with tempfile.TemporaryDirectory() as folder:
        run = timed([qdos.program, "run", ZOO / f"{name}.yaml", "--output", folder,
                     "--set", f"method.seed={seed}"], allowed=[GAVE_UP])
        if "gave up" in run.messages:
            return run, []
        curves = timed([qdos.program, "thermo", folder, "--q", "1",
                        "--temperatures", ",".join(line["T"] for line in exact)])
        return run, misfits_of(curves.rows(), exact)


def zoo(qdos: Qdos) -> bool:
    exact: dict[str, list[dict[str, str]]] = {}
    with open(ZOO / "exact.csv") as file:
        for line in csv.DictReader(file):
            exact.setdefault(line["model"], []).append(line)
    heading("The zoo: U, S and M at q = 1", "model", "finished", "CPU s, mean", "most",
            "RMS of misfit / error", "worst")
    everything: list[float] = []
    finished = 0
    with ThreadPoolExecutor(CORES) as pool:
        jobs = {name: [pool.submit(trial, qdos, name, seed, exact[name]) for seed in SEEDS]
                for name in exact}
        for name, futures in jobs.items():
            runs, each = zip(*(future.result() for future in futures))
            found = [abs(misfit) for misfits in each for misfit in misfits]
            row(name, sum(map(bool, each)), mean(run.cpu for run in runs),
                max(run.cpu for run in runs), *((rms(found), max(found)) if found else ("", "")))
            everything += found
            finished += all(each)
    row("all", finished, "", "", rms(everything), max(everything))
    return finished == len(exact) and 0.7 < rms(everything) < 1.3 and max(everything) < 5

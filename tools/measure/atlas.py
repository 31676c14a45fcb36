"""Models that have no exact table, against the closure and a Wolff simulation."""

import csv
import math
from pathlib import Path

from graphs import listed
from runs import CORES, REFERENCE, Model, Qdos, Run, closure, heading, mean, rms, row

ALPHAS = (0.2, 0.8, 1, 1.5, 2, 3, 6)
SEEDS = range(1, 5)
CASES = [
    *((Model(1, size, alpha), 0.3) for size in (200, 1000, 2000) for alpha in ALPHAS),
    *((Model(2, 32, alpha), 0.3) for alpha in (1.6, 3, 3.5, 6)),
    *((Model(3, 10, alpha), 0.3) for alpha in (2.4, 4.5, 6)),
    *((Model(1, 1000, alpha), 0.1) for alpha in ALPHAS),
    *((Model(1, 200, alpha), 0.02) for alpha in ALPHAS),
    (Model(1, 8192, 2), 1),
]


def summary(name: str, results: list[tuple[float, Run]]) -> bool:
    """Prints a row, and tells whether its mean and its RMS are what chance allows."""
    misfits = [misfit for misfit, _ in results]
    runs = [run for _, run in results]
    row(name, len(runs), f"{mean(misfits):+.2f}", f"{rms(misfits):.2f}",
        sum(run.setbacks.get("closure", 0) > 0 for run in runs),
        sum(run.setbacks.get("sides", 0) > 0 for run in runs),
        mean(run.cpu for run in runs))
    count = len(misfits)
    return (abs(mean(misfits)) < 3 / math.sqrt(count)
            and abs(rms(misfits) - 1) < 3 / math.sqrt(2 * count))


def begin_table(title: str) -> None:
    heading(title, "runs", "count", "mean", "RMS", "sent back by the closure", "by the sides",
            "CPU s, mean")


def atlas(qdos: Qdos) -> bool:
    # No two runs share a seed, so that all are independent.
    jobs = [(model, {"target_error": target, "seed": 10 * index + seed})
            for index, (model, target) in enumerate(CASES) for seed in SEEDS]
    groups: dict[str, list[tuple[float, Run]]] = {}
    everything = []
    for (model, method), run in zip(jobs, qdos.run_all(jobs)):
        misfit, error = closure(run, model)
        everything.append((misfit / error, run))
        shape = "×".join([str(model.size)] * model.dimension)
        names = [f"α = {model.alpha}, chains", f"N = {shape}, to {method['target_error']}"]
        for name in names if model.dimension == 1 else [shape, f"α = {model.alpha}, {shape}"]:
            groups.setdefault(name, []).append(everything[-1])

    begin_table("The atlas: closure / error")
    passed = all([summary(name, results) for name, results in groups.items()])
    summary("all", everything)
    ratios = [run.cpu / (run.planned or math.nan) for _, run in everything]
    print(f"\nCPU time over that of `qdos plan`: {min(ratios):.2f} to {max(ratios):.2f}")
    misfits = [misfit for misfit, _ in everything]
    sent_back = mean(run.setbacks["closure"] > 0 for _, run in everything)
    return passed and 0.7 < rms(misfits) < 1.3 and abs(mean(misfits)) < 0.3 and sent_back < 0.1


def models(qdos: Qdos, folder: Path) -> bool:
    """With ΣΩ = 2^N imposed, the entropy at T = 0 must be that of the known ground states."""
    ring = [(site, (site + 1) % 300, 1) for site in range(300)]
    fields = listed(folder / "fields.txt", 300,
                    ring + [(site, site, 1) for site in range(0, 300, 7)])
    cases = [
        (Model(2, 16, more={"field": 0.1}), 1),
        (Model(1, 300, 1.5, more={"field": -0.05}), 1),
        (fields, 1),
        (Model(2, 0, more={"shape": [12, 32]}), 2),
        (Model(2, 0, 3, more={"shape": [12, 24]}), 2),
        (Model(2, 20, more={"boundary": "open"}), 2),
        (Model(1, 300, 1.5, more={"boundary": "open"}), 2),
        (Model(1, 400, 1.7, more={"images": "all"}), 2),
        (Model(2, 16, 3.2, more={"images": "all"}), 2),
        (Model(2, 20, more={"strength": -1}), 2),
        (Model(1, 200, 1.5, more={"strength": -1}), 2),
        (Model(1, 400, 0.8, more={"strength": "kac"}), 2),
    ]
    begin_table("The atlas of model keys: closure / error")
    passed = True
    everything = []
    for index, (model, ground_states) in enumerate(cases):
        jobs = [(model, {"target_error": 0.3, "anchor": "total", "seed": 10 * index + seed})
                for seed in SEEDS]
        results = []
        for run in qdos.run_all(jobs, ["thermo", "--q", "1", "--temperatures", "0.001"]):
            cold = run.rows()[0]
            misfit = math.log(ground_states) - float(cold["S"])
            results.append((misfit / float(cold["S_error"]), run))
        passed &= summary(str(model), results)
        everything += results
    return summary("all", everything) and passed


def against_wolff(qdos: Qdos, model: Model, target: float) -> bool:
    with open(REFERENCE / f"wolff_long_d1_L{model.size}_alpha{model.alpha}.csv") as file:
        theirs = list(csv.DictReader(file))
    names = [name for name in theirs[0] if f"{name}_error" in theirs[0]]
    heading(f"Against Wolff sampling: {model}", "T",
            *(f"{name}, {method}" for name in names for method in ("`how`", "Wolff")))
    flags = ["thermo", "--q", "1", "--temperatures", ",".join(line["T"] for line in theirs)]
    ours = qdos.run(model, CORES, flags, target_error=target).rows()
    passed = True
    for pair in zip(ours, theirs):
        cells = []
        for name in names:
            both = [(float(line[name]), float(line[f"{name}_error"])) for line in pair]
            digits = 5 if name == "binder" else 1
            cells += [f"{value:.{digits}f} ± {error:.{digits}f}" for value, error in both]
            passed &= abs(both[0][0] - both[1][0]) < 3 * math.hypot(both[0][1], both[1][1])
        row(pair[1]["T"], *cells)
    return passed


def wolff(qdos: Qdos) -> bool:
    return against_wolff(qdos, Model(1, 1000, 2), 0.1)


def blocks(qdos: Qdos) -> bool:
    """Lattices that pool most of their cells, in the shortest runs that they allow."""
    passed = against_wolff(qdos, Model(1, 4096, 1.5), 0.2)
    cases = [Model(1, 4096, alpha) for alpha in (0.6, 0.8, 1.5, 2, 3)]
    cases += [Model(2, 64, 1.6), Model(2, 64, 3.5), Model(3, 16, 4.5)]
    jobs = [(model, {"target_error": 1, "seed": 10 * index + seed})
            for index, model in enumerate(cases) for seed in SEEDS[:2]]
    results = []
    for (model, _), run in zip(jobs, qdos.run_all(jobs)):
        misfit, error = closure(run, model)
        results.append((misfit / error, run))
    begin_table("Blocks: closure / error")
    return summary("4096 spins", results) and passed

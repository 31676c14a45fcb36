"""The measurements behind docs/performance.md. Started by tools/benchmark."""

import argparse
import io
import re
import sys
import tempfile
from pathlib import Path
from typing import Optional

import analyses
import glasses
import sites
import studies
import transfer
from graphs import glass, misfits, square, table_of
from runs import (Model, Qdos, Run, closure, heading, ln_sum, mean, median_trial, rms, row,
                  stated_cost, timed)
from zoo import ZOO

SEEDS = range(1, 9)
LONG_CHAIN = Model(1, 1000, 0.8)


class Benchmark:
    def __init__(self, folder: Path, others: list[Path], release: Optional[Path],
                 inputs: list[Path]) -> None:
        self.inputs = inputs
        self.release = release
        self.folder = folder
        self.others = others
        self.qdos = Qdos(folder / "qdos")
        self.baselines = {"baseline": f"{folder}/plain_"}
        self.baselines.update({other.name: f"{other}/" for other in others})

    def baseline(self, name: str, program: str, model: Model, *words: object) -> Run:
        return timed([self.baselines[name] + program, *model.words(), *words])

    def budget(self, name: str) -> float:
        """The seconds that a Wang-Landau program takes for 2e9 attempts on the long chain."""
        messages = self.baseline(name, "wang_landau", LONG_CHAIN, 10, 1).messages
        return 2 * float(re.findall(r"([\d.]+) ns per attempt", messages)[0])

    def budgets(self) -> dict[str, float]:
        return {name: self.budget(name) for name in self.baselines}

    def counted(self, model: Model) -> Run:
        run = median_trial(lambda _: self.qdos.run(model, name="enumerate"))
        if sum(run.column("count", int).values()) != 2**(model.size**model.dimension):
            sys.exit(f"the counts do not sum to 2^N: {model}")
        return run

    def enumeration(self) -> None:
        heading("Enumeration", "model", "program", "CPU s", "times slower than qdos")
        for model in (Model(1, 31, 0.8), Model(1, 34, 0.8), Model(2, 6, 0.8)):
            ours = self.counted(model)
            row(model, "qdos", ours.cpu, 1)
            for name in self.baselines:
                theirs = self.baseline(name, "enumerate", model, 4)
                if theirs.column("count", int) != ours.column("count", int):
                    sys.exit(f"qdos and {name} count differently: {model}")
                row(model, name, theirs.cpu, theirs.cpu / ours.cpu)
        large = Model(1, 40, 0.8)
        row(large, "qdos", self.counted(large).cpu, 1)

        heading("Enumeration of 36 spins", "model", "CPU s", "planned", "over the chain's")
        models = [Model(1, 36, 0.8), Model(2, 6, 0.8), Model(2, 6)]
        variations: list[dict[str, object]] = [
            {"shape": [6, 6], "strength": -1}, {"shape": [6, 6], "field": 0.371},
            {"shape": [4, 9]}, {"shape": [3, 3, 4]},
            {"shape": [6, 6], "boundary": ["periodic", "open"]},
            {"shape": [6, 6], "boundary": "open"}]
        models += [Model(1, 36, 0.8, more=more) for more in variations]
        runs = [self.counted(model) for model in models]
        for model, run in zip(models, runs):
            row(model, run.cpu, run.planned, run.cpu / runs[0].cpu)

    def analyses(self) -> None:
        analyses.report(self.qdos)

    def potts(self) -> None:
        sites.potts_costs(self.qdos, self.others)

    def cells(self) -> None:
        sites.cell_costs(self.qdos)

    def square(self) -> None:
        heading("Square lattice, full range", "L", "program", "CPU s", "RMS error", "cost",
                "times qdos's cost")
        for size, target, seconds in ((16, 0.005, 2), (32, 0.015, 5), (48, 0.04, 10)):
            model = Model(2, size)
            exact = self.qdos.run(model, name="exact").column("ln_omega")
            contenders = {"qdos": [self.qdos.run(model, target_error=target, energy_range="full",
                                                 seed=seed) for seed in SEEDS]}
            for name in self.baselines:
                contenders[name] = [self.baseline(name, "wang_landau", model, seconds, seed)
                                    for seed in SEEDS]
            if size <= 32:
                contenders["classic"] = [self.qdos.run(model, variant="classic", seed=seed,
                                                       energy_range="full") for seed in SEEDS]
            costs = {}
            for name, runs in contenders.items():
                error = rms(normalised_error(run, exact, model) for run in runs)
                cpu = mean(run.cpu for run in runs)
                costs[name] = cpu * error**2
                row(size, name, cpu, error, costs[name], costs[name] / costs["qdos"])

    def chains(self) -> None:
        heading("Chains", "case", "mean CPU s", "most", "share of 2e9 attempts",
                "RMS of closure / error")
        budgets = self.budgets()
        for name, budget in budgets.items():
            row(f"{name}, 2e9 attempts", budget, "", "", "")
        cases = [(Model(1, size, 0.8), 0.02) for size in (34, 100, 200)]
        for model, target in (*cases, (LONG_CHAIN, 0.05), (Model(1, 1000), 0.02)):
            runs = [self.qdos.run(model, target_error=target, seed=seed) for seed in SEEDS]
            cpu = mean(run.cpu for run in runs)
            shares = ", ".join(f"{cpu / budget:.2f} of {name}" for name, budget in budgets.items())
            pulls = [misfit / error for misfit, error in (closure(run, model) for run in runs)]
            row(f"{model}, to {target}", cpu, max(run.cpu for run in runs), shares, rms(pulls))

    def costs(self) -> None:
        heading("The cost of the closure", "α", "N", "CPU s", "closure", "cost", "cost / N² × 10^9",
                *(f"over {other.name}'s ladder" for other in self.others))
        for alpha in (0.6, 0.8, 1.5, 2, 3):
            for size in (512, 2048, 3000, 8192):
                self.cost_of_chain(size, alpha)

    def cost_of_chain(self, size: int, alpha: float) -> None:
        model, target = Model(1, size, alpha), size / (60_000 if alpha < 1 else 24_000)

        def cost(run: Run) -> float:
            return run.cpu * closure(run, model)[1]**2

        def ladder_cost(other: Path) -> float:
            command = [other / "ladder", size, alpha, size // 512]
            return stated_cost(median_trial(lambda seed: timed([*command, seed]), stated_cost))

        run = median_trial(lambda seed: self.qdos.run(model, target_error=target, seed=seed), cost)
        row(alpha, size, run.cpu, "{:+.3f} ± {:.3f}".format(*closure(run, model)), cost(run),
            1e9 * cost(run) / size**2,
            *(cost(run) / ladder_cost(other) for other in self.others if size.bit_count() == 1))

    def glasses(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            glasses.against_annealers(self.qdos, self.others, Path(folder))

    def dense(self) -> None:
        programs = {"this one": self.qdos}
        if self.release:
            programs["the other"] = Qdos(self.release / "qdos")
        with tempfile.TemporaryDirectory() as folder:
            glasses.dense_costs(programs, Path(folder))

    def zoo(self) -> None:
        glasses.whole_runs(self.qdos, self.inputs or sorted(ZOO.glob("*.yaml")),
                           self.budget(list(self.baselines)[-1]))

    def memory(self) -> None:
        heading("Peak memory on two ranks, MB", "model", "root", "planned", "other rank", "planned")
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for model in (Model(1, 200, 0.8), Model(1, 8192, 0.8), Model(2, 64), glass(48)[0],
                          glasses.cube(folder, 10, 1), glasses.gaussian_cylinder(folder, 16, 16, 1),
                          glasses.sherrington_kirkpatrick(folder, 200)):
                row(model, *self.qdos.memory(model, folder))

    def edge_lists(self) -> None:
        heading("Edge lists", "case", "CPU s", "cost", "over the built-in lattice's")
        with tempfile.TemporaryDirectory() as folder:
            costs: list[float] = []
            for model in (Model(2, 32), square(Path(folder), 32, 1)[0]):
                runs = [self.qdos.run(model, target_error=0.025, seed=seed) for seed in SEEDS[:4]]
                costs.append(mean(run.cpu * closure(run, model)[1]**2 for run in runs))
                row(model, mean(run.cpu for run in runs), costs[-1], costs[-1] / costs[0])

    def large(self) -> None:
        heading("Large models against exact tables", "case", "target", "CPU s",
                "budgets of 2e9 attempts", "RMS of misfit / error")
        budgets = self.budgets()
        exact = table_of(io.StringIO(self.qdos.run(Model(2, 128), name="exact").output))
        for model, table in (glass(48), (Model(2, 128), exact)):
            run = self.qdos.run(model, target_error=0.1)
            shares = ", ".join(f"{run.cpu / each:.2f} of {name}" for name, each in budgets.items())
            row(model, 0.1, run.cpu, shares, rms(misfits(str(model), run.output, table)))

    def largest(self) -> None:
        heading("The largest models", "case", "CPU s", "peak memory, MB", "closure",
                "largest error")
        for model in (Model(2, 256), Model(1, 100_000, 0.8)):
            run = self.qdos.run(model, target_error=1)
            row(model, run.cpu, round(run.megabytes),
                "{:+.2f} ± {:.2f}".format(*closure(run, model)),
                max(run.column("ln_omega_error").values()))

    def transfer(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            transfer.costs(self.qdos, Path(folder))

    def ranks(self) -> None:
        studies.two_ranks(self.qdos)

    def samples(self) -> None:
        studies.many_samples(self.qdos)

    def projection(self) -> None:
        studies.projections(self.qdos)

    def earlier(self) -> None:
        if not self.release:
            return
        heading("Against another build", "measure", "this one", "the other", "ratio")
        programs = (self.qdos, Qdos(self.release / "qdos"))
        lattice = Model(2, 32)
        exact = self.qdos.run(lattice, name="exact").column("ln_omega")

        def square_cost(qdos: Qdos) -> float:
            runs = [qdos.run(lattice, target_error=0.015, energy_range="full", seed=seed)
                    for seed in SEEDS]
            error = rms(normalised_error(run, exact, lattice) for run in runs)
            return mean(run.cpu for run in runs) * error**2

        def counting_time(qdos: Qdos) -> float:
            return min(qdos.run(Model(1, 34, 0.8), name="enumerate").cpu for _ in range(5))

        for name, measure in (("cost, 32×32", square_cost), ("CPU s, 2^34 states", counting_time)):
            ours, theirs = map(measure, programs)
            row(name, ours, theirs, ours / theirs)


def normalised_error(run: Run, exact: dict[int, float], model: Model) -> float:
    """The RMS error of ln Ω over the bins that the run has, once it is scaled to sum to 2^N."""
    ln_omega = run.column("ln_omega")
    shift = model.ln_states - ln_sum(ln_omega.values())
    return rms(value + shift - exact[key] for key, value in ln_omega.items())


def main() -> None:
    parts = ["enumeration", "square", "chains", "costs", "glasses", "dense", "zoo", "memory",
             "edge_lists", "potts", "cells", "large", "largest", "ranks", "samples", "projection",
             "earlier", "transfer", "analyses"]
    parser = argparse.ArgumentParser(prog="tools/benchmark")
    parser.add_argument("--programs", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--compare", type=Path, action="append", default=[], metavar="DIR",
                        help="also time DIR/enumerate and DIR/wang_landau, which must take the "
                        "baselines' arguments, and DIR/ladder N ALPHA SECONDS SEED and "
                        "DIR/annealer FILE POPULATION STEPS SWEEPS BETA RUNS SEED, which must "
                        "print CSV with a column `cost`, and DIR/potts STATES SIDE SECONDS SEED, "
                        "which must print `energy` and `ln_omega`")
    parser.add_argument("--input", type=Path, action="append", default=[], metavar="FILE",
                        help="for the part `zoo`, in place of its own inputs")
    parser.add_argument("--earlier", type=Path, metavar="DIR",
                        help="the build/bin of another release, for "
                        "the parts `earlier` and `dense`")
    parser.add_argument("part", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    arguments = parser.parse_args()
    if unknown := set(arguments.part) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    benchmark = Benchmark(arguments.programs, arguments.compare, arguments.earlier, arguments.input)
    for part in arguments.part or parts:
        getattr(benchmark, part)()


if __name__ == "__main__":
    main()

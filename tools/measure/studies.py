"""Studies: what they cost beside their runs, how they scale, and whether their fits are true."""

import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Mapping

from runs import CORES, MPIEXEC, ROOT, Qdos, heading, mean, rms, row, timed

Input = Mapping[str, object]
SHORT: Input = {"interaction": "short-range"}
CHAIN: Input = {"interaction": "long-range", "alpha": 0.8}
GLASS: Input = {**SHORT, "dimension": 3, "disorder": {"couplings": "plus-minus"}}
JOBS: Mapping[str, Input] = {
    "how": {"model": dict(CHAIN, size=1000), "method": {"name": "how", "target_error": 0.015}},
    "enumerate": {"model": dict(CHAIN, size=40), "method": {"name": "enumerate"}},
    "transfer": {"model": {**SHORT, "shape": [16, 16], "boundary": ["periodic", "open"],
                           "strength": -1}, "method": {"name": "transfer"}},
    "study": {"model": {**GLASS, "size": 4, "disorder": {"couplings": "plus-minus", "samples": 72}},
              "method": {"name": "how", "target_error": 0.3}},
}
ONSAGER = {"T_c": 2 / math.asinh(1), "nu": 1, "gamma_over_nu": 1.75, "beta_over_nu": 0.125}
CUBIC_T_C = 1 / 0.221654626


def command(qdos: Qdos, keys: Input, out: Path, ranks: int = 1) -> list[object]:
    source = out.with_suffix(".yaml")
    source.write_text(json.dumps(keys))
    return [*[MPIEXEC, "-n", ranks] * (ranks > 1), qdos.program, "run", source, "--output", out]


def wall(qdos: Qdos, keys: Input, ranks: int = 1) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return timed(command(qdos, keys, Path(folder, "out"), ranks)).wall


def wall_with_a_slow_rank(qdos: Qdos, keys: Input, slow: int) -> float:
    """That rank of two is held for nine tenths of each tenth of a second, once the job runs."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        own = list(map(str, command(qdos, keys, out)))
        ranks = [own, own]
        ranks[slow] = ["sh", "-c", 'echo $$ >"$0"; exec "$@"', f"{folder}/pid", *own]
        start = time.monotonic()
        job = subprocess.Popen([MPIEXEC, "-n", "1", *ranks[0], ":", "-n", "1", *ranks[1]],
                               stderr=subprocess.DEVNULL)
        while job.poll() is None and not (out / "status.yaml").exists():
            time.sleep(0.005)
        process = os.pidfd_open(int(Path(folder, "pid").read_text()))
        try:
            while job.poll() is None:
                for sent, seconds in ((signal.SIGSTOP, 0.09), (signal.SIGCONT, 0.01)):
                    signal.pidfd_send_signal(process, sent)
                    time.sleep(seconds)
        except ProcessLookupError:
            job.wait()
        if job.returncode != 0:
            sys.exit("the job with a slow rank failed")
        return time.monotonic() - start


def two_ranks(qdos: Qdos) -> None:
    """Two cores that share a cache or a pipeline cannot double the speed of any program."""
    heading("Two ranks", "job", "one rank, s", "speed-up", "share of that of two runs at once",
            "time with rank 1 slow", "with rank 0 slow")
    for name, keys in JOBS.items():
        one, two = wall(qdos, keys), wall(qdos, keys, 2)
        with ThreadPoolExecutor() as pool:
            together = mean(pool.map(wall, [qdos] * 2, [keys] * 2))
        row(name, one, one / two, together / 2 / two,
            *(wall_with_a_slow_rank(qdos, keys, slow) / one for slow in (1, 0)))


def many_samples(qdos: Qdos) -> None:
    heading("Many samples of the ±J 4×4 torus", "samples", "files", "run over methods' own work",
            *(f"{name}: s, MB" for name in ("run", "status", "thermo --average", "qdos.load")))
    for samples in (1000, 10_000):
        keys = {"model": {**SHORT, "dimension": 2, "size": 4,
                          "disorder": {"couplings": "plus-minus", "samples": samples}}}
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "out")
            load = "import qdos, sys; print(len(qdos.load(sys.argv[1])))"
            runs = [timed(words) for words in (
                command(qdos, keys, out), [qdos.program, "status", out],
                [qdos.program, "thermo", out, "--average"], qdos.python(load, out))]
            own = timed([qdos.program.with_name("project_scaling"), "work", f"{out}.yaml"]).output
            row(samples, len(list(out.iterdir())), runs[0].wall / float(own),
                *(f"{run.wall:.2f}, {run.megabytes:.0f}" for run in runs))


def projections(qdos: Qdos) -> None:
    """Start-up is that of a job on two ranks, and checkpoints are held to half a percent."""
    program = qdos.program.with_name("project_scaling")
    start_up = wall(qdos, {"model": dict(SHORT, size=8)}, 2)
    cases: list[tuple[str, Input, list[float], int, int]] = [
        ("1,000 samples of the ±J 8×8×8 cube",
         {"model": {**GLASS, "size": 8, "disorder": {"couplings": "plus-minus", "samples": 3}}},
         [], 1000, 6),
        ("α = 0.8, N = 10,000", {"model": dict(CHAIN, size=10_000)}, [0.5], 1, 1),
        ("the same, to a target of 0.01",
         {"model": dict(CHAIN, size=10_000), "method": {"target_error": 0.01}}, [0.5], 1, 1)]
    counts = (64, 1024, 4096)
    heading("Projected efficiency", "job", "CPU s",
            *(f"{ranks} ranks" for ranks in counts), "replayed on 4 hosts over projected")
    for name, keys, target, runs, replayed_runs in cases:
        with tempfile.TemporaryDirectory() as folder:
            source, script = Path(folder, "input.yaml"), Path(folder, "script")
            source.write_text(json.dumps(keys))
            timed([program, "record", source, script, *target])
            work, *times = (float(timed([program, "project", script, runs, ranks]).output)
                            for ranks in (1, *counts))
            replayed = timed([sys.executable, "-B", ROOT / "tools/trials/replays.py", program,
                              "replay", script, replayed_runs]).output
            row(name, work, *(f"{work / ranks / (1.005 * seconds + start_up):.0%}"
                              for ranks, seconds in zip(counts, times)), replayed.strip())


def fitted(qdos: Qdos, out: Path, model: Input, seed: int,
           target: float = 0.2) -> dict[str, dict[str, str]]:
    timed(command(qdos, {"model": model, "method": {"seed": seed, "target_error": target}}, out))
    return {line["quantity"]: line for line in timed([qdos.program, "exponents", out]).rows()}


def exponents(qdos: Qdos, folder: Path) -> bool:
    square = {**SHORT, "dimension": 2, "size": [8, 16, 32, 64]}
    with ThreadPoolExecutor(CORES) as pool:
        cubic = pool.submit(fitted, qdos, folder / "cubic",
                            {**SHORT, "dimension": 3, "size": [6, 8, 12, 16]}, 1)
        fits = list(pool.map(lambda seed: fitted(qdos, folder / f"square{seed}", square, seed),
                             range(1, 21)))
    heading("Exponents of the square lattice, L = 8 to 64, 20 seeds", "quantity", "exact",
            "first seed", "RMS of misfit / error", "within two errors")
    passed = True
    for name, exact in ONSAGER.items():
        found = [(float(fit[name]["value"]), float(fit[name]["value_error"])) for fit in fits]
        misfits = [(value - exact) / error for value, error in found]
        row(name, f"{exact:.5g}", "{:.4f} ± {:.4f}".format(*found[0]), rms(misfits),
            sum(abs(misfit) < 2 for misfit in misfits))
        passed &= 0.5 < rms(misfits) < 1.4
    value, error = (float(cubic.result()["T_c"][key]) for key in ("value", "value_error"))
    print(f"\nCubic lattice, L = 6 to 16: T_c = {value:.4f} ± {error:.4f}, against {CUBIC_T_C:.4f}")
    return passed and abs(value - CUBIC_T_C) < 3 * error


def chain_exponents(qdos: Qdos, folder: Path) -> bool:
    """Their errors are bounds on a slow correction, so they may be too large but not too small."""
    heading("Exponents of chains with all images, L = 64 to 256", "α", "target", "seeds",
            "quantity", "known", "first seed", "RMS of misfit / error", "worst")
    mean_field = {"nu": 2, "gamma_over_nu": 0.5, "beta_over_nu": 0.25}
    beyond = {"T_c": 1 / 0.341247, "gamma_over_nu": 0.7, "beta_over_nu": 0.15}
    passed = True
    for alpha, target, seeds, known in ((1.2, 0.05, 10, mean_field), (1.7, 0.05, 10, beyond),
                                        (1.7, 0.015, 2, beyond)):
        chain = {**CHAIN, "alpha": alpha, "images": "all", "size": [64, 128, 256]}
        with ThreadPoolExecutor(CORES) as pool:
            fits = list(pool.map(
                lambda seed: fitted(qdos, folder / f"{alpha}-{seeds}-{seed}.out", chain, seed,
                                    target), range(1, seeds + 1)))
        for name, value in known.items():
            found = [(float(fit[name]["value"]), float(fit[name]["value_error"])) for fit in fits]
            misfits = [abs(own - value) / error for own, error in found]
            row(alpha, target, seeds, name, f"{value:.4g}", "{:.3f} ± {:.3f}".format(*found[0]),
                rms(misfits), max(misfits))
            passed &= rms(misfits) < 1.5 and max(misfits) < 3
    return passed

"""Writes the kept files of a format: a checkpoint of each method from mid-round, some dos.h5, and
a stopped study.

usage: write_fixtures.py QDOS FOLDER

Run it once for each new format. Once a format is released, its files must never be written again.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import h5py

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS.parent / "tools/trials"))
from launch import Launcher  # noqa: E402

CHAIN = "model: {interaction: long-range, alpha: %g, size: %d}\n"
SQUARE = "model: {interaction: short-range, dimension: 2, size: %d}\n"
GLASS = "model: {couplings: glass_12x12.edges}\n"
CURVES = "thermodynamics: {q: 1, temperatures: [2, 6, 20]}\n"
# test_formats.py knows the answer to each. `how` is there with each kind of walker.
STOPPED = {
    "enumerate": CHAIN % (0, 31) + "method: {name: enumerate}\n",
    "exact": SQUARE % 44 + "method: {name: exact}\n",
    "transfer": GLASS + "method: {name: transfer, magnetization: moments}\n",
    "how": CHAIN % (0.8, 20) + "method: {name: how, target_error: 0.05}\n",
    "how-square": SQUARE % 8 + "method: {name: how, target_error: 0.02}\n",
    "how-glass": GLASS + "method: {name: how, target_error: 0.3}\n",
    "classic": CHAIN % (0.8, 20) + "method: {name: how, variant: classic}\n",
    "metropolis": CHAIN % (0.8, 20) + "method: {name: metropolis, target_error: 0.1}\n" + CURVES,
}
FINISHED = {
    "enumerate": CHAIN % (0.8, 34) + "method: {name: enumerate}\n",
    "transfer": STOPPED["transfer"],
    "how": STOPPED["how"],
}
POTTS = "model: {interaction: short-range, dimension: 2, size: 4, kind: potts, states: 3}\n"
STOPPED["how-potts"] = POTTS + "method: {name: how, target_error: 0.1}\nobservables: [staggered]\n"
FINISHED["joint"] = SQUARE % 6 + "method: {name: enumerate}\n"
FINISHED["potts"] = STOPPED["how-potts"]
STUDY = """model: {interaction: short-range, size: 9, disorder: {couplings: plus-minus, samples: 2}}
scan: {model.strength: [1, 2]}
method: {name: how, target_error: 0.3}
"""


def is_mid_round(checkpoint: Path) -> bool:
    with h5py.File(checkpoint) as file:
        fractions = file["tasks/fraction"][:]
    return len(fractions) > 0 and 0 < fractions.mean() < 1


def keep_stopped(launcher: Launcher, text: str, target: Path) -> None:
    """Stops the run at every chance, and keeps its last checkpoint from mid-round. The result then
    rests on what that file holds, and a test has little work left."""
    folder = launcher.scratch / target.name
    (launcher.scratch / "input.yaml").write_text(text)
    target.mkdir(parents=True)
    while (done := launcher.start("run", "input.yaml", "--output", folder,
                                  "--time-limit", "1ms").finish()).returncode == 75:
        if is_mid_round(folder / "checkpoint.h5"):
            for file in ("checkpoint.h5", "resolved.yaml"):
                shutil.copy(folder / file, target)
    if done.returncode != 0 or not any(target.iterdir()):
        sys.exit(f"{target.name}: the run failed, or never stopped mid-round:\n{done.stderr}")


def keep_finished(launcher: Launcher, text: str, target: Path) -> None:
    (launcher.scratch / "input.yaml").write_text(text)
    launcher.run("run", "input.yaml", "--output", target.stem)
    shutil.copy(launcher.scratch / target.stem / "dos.h5", target)


def keep_study(launcher: Launcher, target: Path) -> None:
    """With one run that has ended and another under way."""
    folder = launcher.scratch / target.name
    (launcher.scratch / "input.yaml").write_text(STUDY)
    while not all((folder / name).exists() for name in ("tables1.h5", "unfinished.h5")):
        launcher.run("run", "input.yaml", "--output", folder, "--time-limit", "1ms", code=75)
    shutil.copytree(folder, target, ignore=shutil.ignore_patterns(".lock"))
    shutil.copy(launcher.scratch / "input.yaml", target)


def main(qdos: Path, target: Path) -> None:
    if target.exists():
        sys.exit(f"{target} exists. If its format has not been released, remove it first.")
    with tempfile.TemporaryDirectory(prefix="qdos-") as scratch:
        shutil.copy(TESTS / "reference/glass_12x12.edges", scratch)
        launcher = Launcher(qdos, Path(scratch))
        for name, text in STOPPED.items():
            keep_stopped(launcher, text, target / name)
        for name, text in FINISHED.items():
            keep_finished(launcher, text, target / f"dos-{name}.h5")
        keep_study(launcher, target / "study")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))

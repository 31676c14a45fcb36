"""Writes the kept files of a format: a checkpoint of each method from mid-round, and a dos.h5.

usage: write_fixtures.py QDOS FOLDER

Run it once for each new format. Once a format is released, its files must never be written again.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import h5py

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools/trials"))
from launch import Launcher  # noqa: E402

CHAIN = "model: {interaction: long-range, alpha: 0.8, size: %d}\n"
INPUTS = {
    "enumerate": CHAIN % 34 + "method: {name: enumerate}\n",
    "exact": "model: {interaction: short-range, dimension: 2, size: 44}\nmethod: {name: exact}\n",
    "how": CHAIN % 20 + "method: {name: how, target_error: 1e-4}\n",
    "how-square": "model: {interaction: short-range, dimension: 2, size: 8}\n"
                  "method: {name: how, target_error: 1e-4}\n",
    "classic": CHAIN % 34 + "method: {name: how, variant: classic}\n",
    "metropolis": CHAIN % 20 + "method: {name: metropolis}\n"
                  "thermodynamics: {q: 1, temperatures: [2, 6, 20]}\n",
}


def is_telling(launcher, name):
    """Whether the checkpoint has a round under way and, if there are several, some behind it."""
    with h5py.File(launcher.scratch / name / "checkpoint.h5") as file:
        fractions = file["tasks/fraction"][:]
    if not (len(fractions) and 0 < fractions.mean() < 1):
        return False
    if name == "classic":  # It has no interim table.
        return re.search(r"progress: +[1-9]\d%", launcher.run("status", name).stdout)
    return name in ("enumerate", "exact") or launcher.start("dos", name).finish().returncode == 0


def main(qdos, target):
    with tempfile.TemporaryDirectory(prefix="qdos-") as folder:
        scratch = Path(folder)
        launcher = Launcher(qdos, scratch)
        for name, text in INPUTS.items():
            (scratch / f"{name}.yaml").write_text(text)
            while True:
                launcher.run("run", f"{name}.yaml", "--output", name, "--time-limit", "1ms",
                             code=75)
                if is_telling(launcher, name):
                    break
            (target / name).mkdir(parents=True, exist_ok=True)
            for file in ("checkpoint.h5", "resolved.yaml"):
                shutil.copy(scratch / name / file, target / name)
        for name, flags in (("enumerate", []), ("how", ["--set", "method.target_error=0.05"])):
            launcher.run("run", f"{name}.yaml", "--output", name, *flags)
            shutil.copy(scratch / name / "dos.h5", target / f"dos-{name}.h5")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))

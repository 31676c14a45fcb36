"""What it costs to read a finished run, beside what the run itself took."""

import statistics
import tempfile
from pathlib import Path
from typing import Sequence

from runs import Model, Qdos, heading, row, timed

MODELS = (Model(1, 30, 0.8), Model(1, 200, 0.8), Model(2, 24),
          Model(2, 10, more={"kind": "potts", "states": 5}))
EVERY_Q = "--q=0.1:1.9:0.1"
ANALYSES = {
    "q = 1": ["thermo"],
    "19 q, escort": ["thermo", EVERY_Q],
    "standard": ["thermo", EVERY_Q, "--averages=standard"],
    "Rényi": ["thermo", EVERY_Q, "--entropy=renyi"],
    "one κ": ["thermo", "--kappa=0.3"],
    "`--critical`": ["thermo", "--critical"],
    "`zeros`": ["zeros"],
}
LOAD = "import qdos, sys; qdos.load(sys.argv[1]).thermo()"


def median_wall(command: Sequence[object]) -> float:
    return statistics.median(timed(command).wall for _ in range(3))


def report(qdos: Qdos) -> None:
    importing = median_wall(qdos.python("import matplotlib.pyplot"))
    heading("Analyses, in seconds", "model", "`run`", *ANALYSES, "Python's `thermo`",
            "plot, over importing matplotlib")
    for model in MODELS:
        with tempfile.TemporaryDirectory() as folder:
            runs = [Path(folder, f"run{trial}") for trial in range(3)]
            walls = [qdos.run_in(out, model, 1, {"name": "auto"}).wall for out in runs]
            row(model, statistics.median(walls),
                *(median_wall([qdos.program, *words, runs[0]]) for words in ANALYSES.values()),
                median_wall(qdos.python(LOAD, runs[0])),
                median_wall([qdos.program.with_name("qdos-plot"), runs[0]]) - importing)

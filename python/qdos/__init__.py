"""Densities of states of lattice spin models, and any thermostatistics from them.

    run = qdos.run(model=dict(interaction="long-range", alpha=2, size=200), output="runs/a")
    run.levels["ln_omega"]
    run.thermo(q=[0.9, 1], temperatures=[2])["U"]

The package drives the program `qdos`, from which every number comes.
"""

from .columns import Columns, Ground
from .computing import merge, run
from .errors import InputError, QdosError, QdosWarning, RangeWarning, Stopped
from .results import Results, load

__version__ = "1.2.0"
__all__ = ["Columns", "Ground", "InputError", "QdosError", "QdosWarning", "RangeWarning", "Results",
           "Stopped", "load", "merge", "run"]

"""Failures that end a command with one line on stderr."""

import sys
from typing import Callable

BAD_INPUT = 2


class PlotError(Exception):
    """`status` is the exit code: 2 for bad input, 1 for anything else."""

    def __init__(self, message: str, status: int = BAD_INPUT) -> None:
        super().__init__(message)
        self.status = status


def exit_status(command: str, work: Callable[[], None]) -> int:
    """Does the work, and reports a failure under the command's name."""
    try:
        work()
    except (PlotError, OSError) as error:
        print(f"{command}: {error}", file=sys.stderr)
        return error.status if isinstance(error, PlotError) else 1
    except KeyboardInterrupt:
        return 130
    return 0

"""Asks the qdos program for tables."""

import functools
import os
import shutil
import subprocess
import sys
from typing import Optional

from .errors import BAD_INPUT, PlotError
from .table import Table


def qdos_program() -> str:
    wanted = os.environ.get("QDOS_PROGRAM") or "qdos"
    found = shutil.which(wanted) or shutil.which("qdos")
    if found is None:
        raise PlotError(f"cannot find the program {wanted}; set QDOS_PROGRAM to its path", 1)
    return found


@functools.cache
def warn_once(line: str) -> None:
    print(line, file=sys.stderr)


@functools.cache
def printed_table(program: str, *words: str, notes: Optional[str] = None) -> Table:
    """What a program prints on stdout. Its failure is raised. Its warnings are passed on, and so
    are its other messages that hold the text `notes`."""
    done = subprocess.run([program, *words], stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", errors="replace", check=False)
    command = " ".join([os.path.basename(program), *words[:2]])
    if done.returncode != 0:
        message = (done.stderr.strip().removeprefix("qdos: error: ")
                   or f"{command} ended with status {done.returncode}")
        raise PlotError(message, BAD_INPUT if done.returncode == BAD_INPUT else 1)
    for line in done.stderr.splitlines():
        if "warning:" in line or (notes is not None and notes in line):
            warn_once(line)
    return Table.parse(command, done.stdout)


def qdos(*words: str, notes: Optional[str] = None) -> Table:
    return printed_table(qdos_program(), *words, notes=notes)

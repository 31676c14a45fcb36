"""What the commands that draw have in common: their parser, messages and exit codes."""

import argparse
import sys
import warnings
from typing import Callable, NoReturn, Union

from ..errors import InputError, QdosError, QdosWarning

LOWEST_DPI, HIGHEST_DPI = 30, 1200
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def resolution(text: str) -> int:
    if not text.isdecimal() or not LOWEST_DPI <= int(text) <= HIGHEST_DPI:
        raise argparse.ArgumentTypeError(f"expected {LOWEST_DPI} to {HIGHEST_DPI}, not '{text}'")
    return int(text)


def exit_status(command: str, work: Callable[[], None]) -> int:
    """Does the work. Each warning is printed once, and a failure under the command's name."""
    shown = set()

    def show(message: Union[Warning, str], category: type[Warning], *_: object) -> None:
        line = f"{'qdos' if issubclass(category, QdosWarning) else command}: warning: {message}"
        if line not in shown:
            shown.add(line)
            print(line, file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", QdosWarning)
            setattr(warnings, "showwarning", show)
            work()
    except (QdosError, OSError) as error:
        print(f"{command}: {error}", file=sys.stderr)
        return error.status if isinstance(error, QdosError) else 1
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0

"""The exceptions and warnings of the package."""

import inspect
import warnings


class QdosError(Exception):
    """A failure, with qdos's own message. `status` is the program's exit code."""

    status = 1


class InputError(QdosError, ValueError):
    """Bad input. No work was done, and no result was changed."""

    status = 2


class Stopped(QdosError):
    """The run saved its work and stopped. The same call goes on from there."""

    status = 75


class QdosWarning(UserWarning):
    """A result may not be what it seems."""


class RangeWarning(QdosWarning):
    """A column holds values that a double cannot."""


def error_for(status: int, message: str) -> QdosError:
    kinds: dict[int, type[QdosError]] = {InputError.status: InputError, Stopped.status: Stopped}
    return kinds.get(status, QdosError)(message)


def warn(message: str, category: type[QdosWarning] = QdosWarning) -> None:
    """In the name of the user's line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and str(frame.f_globals.get("__package__")).partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)

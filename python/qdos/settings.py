"""The input of a run, as its resolved.yaml records it."""

import functools
import math
from pathlib import Path
from typing import Any

import yaml

from .errors import QdosError
from .program import Stamp, stamp
from .table import is_past_range

Settings = dict[str, dict[str, Any]]
# These leave every scalar as text: to YAML 1.1, 1e-06 is a word and 1.3e+325 is infinite.
LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
REMEMBERED_FILES = 128  # A list of sizes has up to 100.


def read_settings(file: Path) -> Settings:
    """By section and key. The values are text, or lists of it, and must be left as they are."""
    return _parsed(file.absolute(), stamp(file))


@functools.lru_cache(REMEMBERED_FILES)
def _parsed(file: Path, _stamp: Stamp) -> Settings:
    try:
        sections = yaml.load(file.read_bytes(), LOADER)
    except yaml.YAMLError as error:
        raise QdosError(f"{file}: not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(sections, dict):
        raise QdosError(f"{file}: expected the sections of an input, such as 'model:'")
    return {name: keys for name, keys in sections.items() if isinstance(keys, dict)}


def typed(value: Any) -> Any:
    """A copy in which numbers are numbers, unless no double can hold them. A list within a list,
    such as a coupling, becomes a tuple."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [tuple(typed(item)) if isinstance(item, list) else typed(item) for item in value]
    if value.removeprefix("-").isdecimal():
        return int(value)
    try:
        number = float(value)
    except ValueError:
        return {"true": True, "false": False}.get(value, value)
    return number if math.isfinite(number) and not is_past_range(value) else value

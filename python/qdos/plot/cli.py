"""The options of a picture, from the command line of qdos-plot or from Python."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any, Mapping, Optional

from matplotlib.figure import Figure

from ..errors import InputError
from ..sources import Source, find_sources
from ..values import flag_words, item_texts, path_of
from .command import Parser, exit_status, resolution
from .labels import common_title, run_labels
from .picture import PANELS, Picture
from .request import KEYS, Request
from .style import check_output, literal, save

EXAMPLES = """examples:
  qdos-plot runs/long34                              the density of states, and U(T)
  qdos-plot runs/long34 --show U,S,M,C --q 0.9,1,1.1 --output curves.pdf
  qdos-plot runs/long34 --show loops --q 0.6         raw loops and the Maxwell line
  qdos-plot runs/sizes --scaled                      the collapse of a list of sizes
  qdos-plot runs/sizes --show chi,binder,zeros       the signs of a phase transition
  qdos-plot runs/long1000 --show windows             where the sampling effort went
"""


def limits(text: str) -> tuple[str, str]:
    number = r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,6})?)\s*"
    found = re.fullmatch(f"{number},{number}", text)
    if not found:
        raise argparse.ArgumentTypeError(f"expected two temperatures, as in 0.1,20, not '{text}'")
    return found.group(1), found.group(2)


def parser() -> Parser:
    made = Parser(prog="qdos-plot", description="Draws qdos runs, and prints the picture's path.",
                  epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter,
                  allow_abbrev=False)
    add = made.add_argument
    add("runs", metavar="RUN", nargs="+", type=Path,
        help="a run folder, a folder of N<spins> runs, a dos.h5, or a CSV from `qdos thermo`")
    add("--show", metavar="LIST",
        help=f"panels, out of {', '.join(PANELS)} (default: omega,U)")
    add("--output", metavar="FILE", type=Path,
        help="a .png, .pdf or .svg (default: plot.png in RUN; for several, in this folder)")
    add("--scaled", action="store_true", help="use the scaled variables, in which sizes collapse")
    add("--linear", action="store_true", help="a linear temperature axis")
    add("--range", metavar="LOW,HIGH", type=limits, help="the ends of the temperature axis")
    add("--count", metavar="K", help="the most zeros of each run (default: 10)")
    add("--no-errors", action="store_true", help="no error bands, which is faster")
    add("--title", metavar="TEXT", help="instead of the model's name; '' for none")
    add("--label", metavar="TEXT", action="append", help="a run's name; once for each run")
    add("--dpi", type=resolution, default=300, help="of a PNG (default: 300)")
    curves = made.add_argument_group("curves, as in `qdos thermo` (default: as in the run's input)")
    for key in KEYS:
        curves.add_argument(f"--{key}",
                            metavar="LIST" if key in ("q", "kappa", "temperatures") else "NAME")
    return made


def panel_names(text: str) -> list[str]:
    known = {name.lower(): name for name in PANELS}
    words = [word.strip() for word in text.split(",")]
    for word in words:
        if word.lower() not in known:
            raise InputError(f"--show: unknown panel '{word}'; choose from {', '.join(PANELS)}")
    return list(dict.fromkeys(known[word.lower()] for word in words))


def draw(runs: list[Source], options: argparse.Namespace, output: Optional[Path]) -> Figure:
    changes = {key: vars(options)[key] for key in KEYS if vars(options)[key] is not None}
    for key, value in changes.items():
        if not value.strip():
            raise InputError(f"--{key}: the value is empty")
    main_picture = ["U"] if any(run.is_text() for run in runs) else ["omega", "U"]
    names = main_picture if options.show is None else panel_names(options.show)
    labels = [literal(label) for label in options.label] if options.label else run_labels(runs)
    if len(labels) != len(runs):
        raise InputError(f"--label: there are {len(labels)} labels for {len(runs)} runs")
    if output:
        check_output(output)

    picture = Picture(runs, labels, Request(changes, not options.no_errors), options.scaled,
                      options.linear, options.range, options.count)
    title = common_title(runs) if options.title is None else literal(options.title)
    figure = picture.draw(names, title)
    if output:
        save(figure, output, options.dpi)
    return figure


def figure_for(runs: list[Source], keywords: Mapping[str, Any]) -> Figure:
    """The keywords are named as the options are; `label` takes a list."""
    flags = {name: value for name, value in keywords.items() if value is not None}
    output = path_of(flags.pop("output")) if "output" in flags else None
    labels = [f"--label={text}" for text in item_texts("label", flags.pop("label", []))]
    paths = [str(run.path) for run in runs]
    return draw(runs, parser().parse_args([*paths, *labels, *flag_words(flags)]), output)


def plot(words: list[str]) -> None:
    options = parser().parse_intermixed_args(words)
    runs = [run for path in options.runs for run in find_sources(path)]
    first = options.runs[0]
    home = Path() if len(options.runs) > 1 else first if first.is_dir() else first.parent
    output = options.output or home / "plot.png"
    draw(runs, options, output)
    print(output)


def main(words: Optional[list[str]] = None) -> int:
    return exit_status("qdos-plot", lambda: plot(sys.argv[1:] if words is None else words))

"""The command line of draw-figures, which tools/figures calls once its runs are finished."""

from pathlib import Path

from qdos.errors import InputError
from qdos.plot.command import Parser, exit_status, resolution
from qdos.plot.style import FORMATS, make_room, save, styled

from .averages import figure_13, figure_14, figure_15
from .chains import Drawing
from .ensembles import figure_16, figure_17
from .enumeration import figure_1, figure_2
from .metropolis import figure_8, figure_9
from .scaling import figure_10, figure_11, figure_12
from .windows import figure_3, figure_4, figure_5, figure_6, figure_7

FIGURES: tuple[Drawing, ...] = (
    figure_1, figure_2, figure_3, figure_4, figure_5, figure_6, figure_7, figure_8, figure_9,
    figure_10, figure_11, figure_12, figure_13, figure_14, figure_15, figure_16, figure_17)


@styled()
def draw(words: list[str]) -> None:
    parser = Parser(prog="tools/figures", allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    parser.add_argument("numbers", metavar="FIGURE", type=int, nargs="*")
    parser.add_argument("--format", choices=FORMATS, type=str.lower, default="png")
    parser.add_argument("--dpi", type=resolution, default=200)
    parser.add_argument("--check", action="store_true", help="only check these arguments")
    options = parser.parse_intermixed_args(words)
    every = range(1, len(FIGURES) + 1)
    for number in options.numbers:
        if number not in every:
            raise InputError(f"there is no figure {number}; the paper has {len(FIGURES)}")
    if options.check:
        return
    for number in options.numbers or every:
        file = options.folder / f"figure{number:02}.{options.format}"
        save(make_room(FIGURES[number - 1](options.folder)), file, options.dpi)
        print(file, flush=True)


def main(words: list[str]) -> int:
    return exit_status("figures", lambda: draw(words))

"""The `hourglass` command: its arguments and exit codes. No heavy library loads here."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any, NoReturn

from hourglass import __version__
from hourglass.base.text import printable
from hourglass.errors import InputError, UsageError, plain_ctrl_c

INTERRUPTED = 130
OBJECTIVES = ("integral", "max", "maximum")
DRY_RUN_FLAGS = ("--dry-run", "--dryrun", "-n")


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working when a later release adds an option.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options
        )

    def error(self, message: str) -> NoReturn:
        for flag in ("--config", "--factors", "--exclude"):
            if "required" in message and flag in sys.argv:
                message += f" ({flag} takes all the words after it, so put it last)"
        self.exit(2, f"error: {message}. See '{self.prog} --help'.\n")


def add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings")
    group.add_argument(
        "--raw", action="store_true", help="do not centre and scale: position and size count"
    )
    group.add_argument(
        "--normalize", metavar="BY", help="centre and scale by the 'hull' (default) or by 'mass'"
    )
    group.add_argument("--metric", help="bottleneck (default), wasserstein-1 or wasserstein-2")
    group.add_argument(
        "--circles",
        metavar="N",
        help="great circles of directions, for 3D shapes (default: 16). Each is exact; the "
        "integral is their quadrature, and the maximum a lower bound",
    )
    group.add_argument(
        "--extended",
        action="store_true",
        default=None,
        help="see holes, and allow any number of components (not in 3D)",
    )
    group.add_argument(
        "--rotations",
        metavar="N",
        help="turn each shape once to a 'common' pose; or for each pair take the best of 'any' "
        "rotation, of N, or of the 'principal' axes. 3D shapes take only 'common'",
    )
    group.add_argument(
        "--reflections", action="store_true", default=None, help="also try mirror images"
    )
    group.add_argument(
        "--no-maximum-search",
        dest="maximum_search",
        action="store_false",
        default=None,
        help="save time by giving a pair's maximum in the integral's best pose, not in its own",
    )
    group.add_argument(
        "--exemplars",
        metavar="N",
        help="for thousands of shapes: compare each with only N of them, such as 64, not with all",
    )
    group.add_argument("--labels", metavar="SHEET", help="a sample sheet, with labels or factors")
    group.add_argument(
        "--factors",
        nargs="+",
        action="extend",
        metavar="COLUMN",
        help="the sheet's columns to test (default: the label); also a:b for an interaction, "
        "log_size, and dose=groups or dose=trend",
    )
    group.add_argument(
        "--unit",
        metavar="COLUMN",
        help="the image or animal that shapes share: a column, a:b for two together, or 'file'",
    )
    group.add_argument(
        "--exclude",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="leave shapes out of the analysis: by name, as column=value, as file/object_id, or "
        "by centroid as file@x:y; redoes no pair",
    )
    group.add_argument(
        "--modes", metavar="N", help="also sort the shapes into N shape modes, without their labels"
    )
    group.add_argument(
        "--priors",
        metavar="BY",
        help="for the classifier, groups are as likely as their 'sizes' (default), or 'equal'",
    )
    group.add_argument(
        "--simplify",
        type=float,
        metavar="TOL",
        help="simplify to this tolerance, in the files' units",
    )
    group.add_argument(
        "--configfile",
        metavar="FILE",
        help="take settings from a config.yaml, or from a result folder's settings.yaml",
    )
    add_reading_options(group, "any setting of config.yaml")


def add_reading_options(group: "argparse._ArgumentGroup", what: str) -> None:
    group.add_argument(
        "--dimensions",
        metavar="N",
        help="3 reads neurons and stacks of images in 3D. Meshes that are not flat need no flag",
    )
    group.add_argument(
        "--skip-invalid", action="store_true", default=None, help="go on without the bad files"
    )
    group.add_argument(
        "--config",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help=f"set {what}, such as components=largest or table.closed=false",
    )


def add_cores(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cores", "-c", metavar="N", help="cores to use (default: all)")


def add_workflow_options(parser: argparse.ArgumentParser) -> None:
    add_cores(parser)
    parser.add_argument(
        "--profile",
        help="a Snakemake profile, by folder or name; 'slurm' is shipped, unless you have your own",
    )
    add_settings(parser)


def add_pair(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help="a file with one shape, or with --in a name")
    parser.add_argument("b", metavar="B", help="another")
    parser.add_argument(
        "--in", dest="within", metavar="INPUT", help="the input or result folder that has A and B"
    )
    add_settings(parser)


def build_parser() -> Parser:
    parser = Parser(
        prog="hourglass",
        description="Compare shapes by the distance between their persistent homology transforms:\n"
        "exact in the plane, and in 3D on each of several great circles of directions.",
        epilog="examples:\n"
        "  hourglass inspect leaves/\n"
        "  hourglass run leaves/ --out results/leaves --rotations common --reflections\n"
        "  hourglass explain leaves/oak.csv leaves/elm.csv",
    )
    parser.add_argument("--version", action="version", version=f"hourglass {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
        epilog = "examples:" + "".join(f"\n  hourglass {name} {line}" for line in examples)
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog)

    run = command(
        "run",
        "compute validated distances for a data set, and test its groups",
        "leaves/ --out results/leaves --cores 2",
        "cells/ --out results/cells --labels sheet.csv --factors treatment --unit animal",
        "slide.parquet --out results/slide --rotations common --reflections --exemplars 64",
        "'masks/*.png' --out results/masks --raw",
        "new/ --reference leaves/ --out results/new",
        "leaves/ --out results/leaves --profile slurm",
        "leaves/ --out results/leaves --dry-run    # other options go to Snakemake",
    )
    run.add_argument(
        "input",
        metavar="INPUT",
        nargs="?",
        help="a file, a folder or a quoted glob (default: the data sets of config.yaml)",
    )
    run.add_argument("--out", metavar="DIR", help="the result folder")
    run.add_argument(
        "--reference", metavar="INPUT", help="compare with these shapes, not among themselves"
    )
    add_workflow_options(run)

    classify = command(
        "classify",
        "give new specimens their group in a finished study, which stays as it is",
        "new/ --in results/cells --out new.csv",
    )
    classify.add_argument("input", metavar="INPUT", help="a file, a folder or a quoted glob")
    classify.add_argument(
        "--in", dest="within", required=True, metavar="RESULTS", help="the study's result folder"
    )
    classify.add_argument("--out", "-o", metavar="FILE", help="a CSV file (default: print it)")
    add_cores(classify)
    add_reading_options(
        classify.add_argument_group("where the new files differ from the study's"),
        "how they are read",
    )

    nearest = command(
        "nearest",
        "find each shape's nearest neighbours, exactly and without the matrix",
        "leaves/ -k 5 > neighbours.csv",
        "new/ leaves/ --rotations any --reflections --out results/new",
    )
    nearest.add_argument("input", metavar="QUERIES", help="a file, a folder or a quoted glob")
    nearest.add_argument(
        "reference", metavar="REFERENCE", nargs="?", help="another (default: the other queries)"
    )
    nearest.add_argument("-k", "--k", type=int, help="neighbours for each query (default: 5)")
    nearest.add_argument("--objective", choices=OBJECTIVES, help="(default: integral)")
    nearest.add_argument("--out", metavar="DIR", help="a result folder (default: print CSV)")
    add_workflow_options(nearest)

    distance = command(
        "distance",
        "print both distances between two shapes",
        "oak.csv elm.png",
        "a.csv b.csv --json",
        "a.ply b.ply --tolerance 0.01",
    )
    distance.add_argument("--json", action="store_true", help="print one JSON object")
    distance.add_argument(
        "--tolerance",
        type=float,
        metavar="SHARE",
        help="also prove bounds that are this close, such as 0.01: on the maximum over the whole "
        "sphere in 3D, or on the best of --rotations any",
    )
    add_pair(distance)

    explain = command(
        "explain",
        "write a page that shows why two shapes differ",
        "oak.csv elm.png",
        "12 34 --in results/cells --out cells.html",
        "left.ply right.ply --rotations common --reflections",
    )
    explain.add_argument(
        "--out", "-o", default="explain.html", metavar="FILE", help="(default: %(default)s)"
    )
    explain.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default="integral",
        help="whose best pose to show (default: integral)",
    )
    add_pair(explain)

    export = command(
        "export",
        "write a run's shapes as PLY files, scaled and posed as they were compared",
        "results/leaves --out posed-leaves",
    )
    export.add_argument("results", metavar="RESULTS", help="a result folder")
    export.add_argument(
        "--out",
        "-o",
        required=True,
        metavar="DIR",
        help="a new or empty folder, outside the run's input",
    )

    init = command("init", "write a commented config.yaml", "", "my-experiment/")
    init.add_argument("folder", metavar="DIR", nargs="?", default=".", help="(default: here)")

    inspect = command(
        "inspect",
        "show what would be read, without computing",
        "leaves/",
        "cells.txt --labels treatments.txt --config table.closed=false",
    )
    inspect.add_argument("input", metavar="INPUT", help="a file, a folder or a quoted glob")
    inspect.add_argument("--json", action="store_true", help="print one JSON object")
    add_settings(inspect)
    return parser


def complain(kind: str, message: object) -> None:
    for line in str(message).split("\n"):
        print(f"{kind}: {printable(line)}", file=sys.stderr)


@cache
def warn_once(message: str) -> None:
    complain("warning", message.replace("extended=True", "--extended"))


def main(argv: Sequence[str] | None = None) -> int:
    parser = build_parser()
    arguments, extra = parser.parse_known_args(argv)
    if extra and arguments.command not in ("run", "nearest"):
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if extra and not extra[0].startswith("-"):
        parser.error(
            f"{extra[0]!r} is one input too many: give a folder, or put the glob in quotes"
        )
    arguments.snakemake = extra
    arguments.dry_run = any(flag in extra for flag in DRY_RUN_FLAGS)
    # Without `argv`, this process is the command, and not a program that calls it.
    if argv is None and os.name == "posix":
        from hourglass.pipeline.runner.memory import frugal_environment

        os.environ.update(frugal_environment())
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), plain_ctrl_c():
            warnings.showwarning = lambda message, *_: warn_once(str(message))
            import_module(f"hourglass.commands.{arguments.command}").main(arguments)
    except BrokenPipeError:  # The reader of a long listing has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        complain("error", error)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        with suppress(OSError):  # After a hangup there is no terminal.
            print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0


if __name__ == "__main__":
    sys.exit(main())

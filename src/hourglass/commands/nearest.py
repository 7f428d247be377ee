"""`hourglass nearest`: the workflow with neighbours in place of the matrices."""

import sys
import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from hourglass.commands.options import settings_from
from hourglass.commands.run import execute, resolved
from hourglass.errors import InputError, UsageError
from hourglass.pipeline.messages.summary import account, summary, warnings_of
from hourglass.pipeline.plan.keys import is_current
from hourglass.settings.types import NearestSettings

DEFAULT_NEIGHBOURS = 5


def main(arguments: Namespace) -> None:
    settings = settings_from(arguments, arguments.input)
    if arguments.k is not None and arguments.k < 1:
        raise UsageError(f"-k must be 1 or more, not {arguments.k}.")
    search = NearestSettings(
        k=arguments.k or settings.nearest.k or DEFAULT_NEIGHBOURS,
        objective=arguments.objective or settings.nearest.objective,
    )
    settings = resolved(replace(settings, nearest=search), arguments)
    if arguments.out:
        execute(arguments, settings, Path(arguments.out))
        print(summary(Path(arguments.out), settings))
        return
    if arguments.profile:
        raise InputError("--profile needs --out, a folder that the jobs can reach.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        execute(arguments, settings, folder)
        if is_current(folder, settings):
            print((folder / "neighbours.csv").read_text(encoding="utf-8"), end="")
            print(account(folder), *warnings_of(folder), sep="\n", file=sys.stderr)

"""`hourglass run`: the workflow on one data set, with the result folder as its working folder."""

import os
import time
from argparse import Namespace
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO

import yaml

from hourglass.commands.launch import launch
from hourglass.commands.options import listed_datasets, settings_from
from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError, UsageError
from hourglass.pipeline.processes import lock
from hourglass.pipeline.summary import summary
from hourglass.readers.listing import survey
from hourglass.result_folder import PRIVATE
from hourglass.setting_types import Settings
from hourglass.settings import GLYPHS, workflow_root
from hourglass.store.results import check_folder

# Stages run in workers of their own, so a second Snakemake for each job is waste.
ALWAYS = ("--force-use-threads", "--rerun-incomplete", "--scheduler", "greedy")


def absolute(path: str) -> str:
    return str(Path(path).expanduser().absolute())


def resolved(settings: Settings, arguments: Namespace) -> Settings:
    """Add the reference set, and make paths absolute, since the workflow runs in another folder."""
    reference = arguments.reference or settings.reference
    sheet = settings.labels.sheet
    return replace(
        settings,
        input=absolute(settings.input),
        reference=absolute(reference) if reference else None,
        labels=replace(settings.labels, sheet=absolute(sheet) if sheet else None),
    )


def claim(out: Path, sources: list[str]) -> None:
    """Make the result folder, unless it is among the input or has something in the way."""
    place = out.resolve()
    for source in sources:
        root, files, _ = survey(source)
        if place == Path(source).resolve():
            raise InputError(
                f"{out}: results cannot go into the input folder itself. Use a new subfolder."
            )
        inside = (file for file in files if file.parent.resolve().is_relative_to(place))
        if root.resolve() in place.parents and (file := next(inside, None)):
            raise InputError(
                f"{out}: holds input, such as {file.name}. Use a new folder for --out."
            )
    check_folder(out)
    try:
        (out / PRIVATE).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot make the result folder: {error.strerror}.") from None


def take_lock(out: Path, file: IO[str]) -> bool:
    """Return whether the file system has locks. A run that was just stopped gets a moment."""
    for _ in range(10):
        with suppress(BlockingIOError):
            return lock(file, wait=False)
        time.sleep(0.1)
    raise InputError(f"{out}: in use by another run. Wait for it, or use another --out.")


def profile_folder(name: str) -> str:
    shipped = workflow_root() / "workflow" / "profiles" / name
    if os.path.exists(name):
        return os.path.abspath(name)
    return str(shipped) if shipped.is_dir() else name


def execute(arguments: Namespace, settings: Settings, out: Path) -> None:
    """Run Snakemake. Its options may stop it early, so the results need not be current after."""
    Comparison.of(settings)
    claim(out, settings.sources)

    config = (out / PRIVATE / "config.yaml").absolute()
    options = ["--snakefile", str(workflow_root() / "workflow" / "command.smk")]
    options += ["--configfile", str(config), "--directory", str(out.absolute())]
    options += ["--workflow-profile", "none"]
    options += ["--profile", profile_folder(arguments.profile)] if arguments.profile else []
    if arguments.cores or not arguments.profile:
        options += ["--cores", arguments.cores or "all"]
    with (out / PRIVATE / "lock").open("w") as file:
        # Snakemake's own lock would outlast a `kill -9`, so it only serves as a fallback.
        options += ["--nolock"] if take_lock(out, file) else []
        config.write_text(yaml.safe_dump({"datasets": [asdict(settings)], "results": "."}))
        launch([*options, *ALWAYS, *arguments.snakemake], out, file)


def main(arguments: Namespace) -> None:
    if arguments.input is None:
        runs = listed_datasets(arguments)
    elif arguments.out:
        runs = {Path(arguments.out): settings_from(arguments, arguments.input)}
    else:
        raise UsageError("--out is needed with an INPUT: it names the result folder.")
    for out, settings in runs.items():
        if Path(settings.input) == Path(GLYPHS) and not Path(GLYPHS).exists():
            from hourglass.pipeline.stages import glyphs

            glyphs.run(None, Path(GLYPHS))
        settings = resolved(settings, arguments)
        execute(arguments, settings, out)
        print(summary(out, settings))

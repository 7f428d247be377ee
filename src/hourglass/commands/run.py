"""`hourglass run`: the workflow on one data set, with the result folder as its working folder."""

import warnings
from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path

import yaml

from hourglass.base.result_folder import PRIVATE
from hourglass.commands.options import listed_datasets, recorded_inputs_of, settings_from
from hourglass.compare.comparison import Comparison
from hourglass.errors import InputError, UsageError
from hourglass.pipeline.job.locks import lock_folder, open_lock_file
from hourglass.pipeline.messages.summary import summary
from hourglass.pipeline.repeating.inputs import closing_line, differences
from hourglass.pipeline.runner.launch import Request, launch
from hourglass.readers.find_files import survey
from hourglass.settings.load import GLYPHS, workflow_root
from hourglass.settings.types import Settings
from hourglass.store.ownership import check_folder

# Stages run in workers of their own, so a second Snakemake for each job is waste. Its record of
# each table is never needed either, and would pile up in the folder as their names change.
ALWAYS = ("--force-use-threads", "--drop-metadata", "--rerun-incomplete", "--scheduler", "greedy")


def full_path(path: str) -> str:
    """A path from the user may start with ~, which no shell expands in a file of settings."""
    return str(Path(path).expanduser().absolute())


def resolved(settings: Settings, arguments: Namespace) -> Settings:
    """Add the reference set, and make paths absolute, since the workflow runs in another folder."""
    reference = arguments.reference or settings.reference
    sheet = settings.labels.sheet
    return replace(
        settings,
        input=full_path(settings.input),
        reference=full_path(reference) if reference else None,
        labels=replace(settings.labels, sheet=full_path(sheet) if sheet else None),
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
        if root.resolve() not in place.parents:
            continue
        for file in files:
            if file.parent.resolve().is_relative_to(place):
                raise InputError(
                    f"{out}: holds input, such as {file.name}. Use a new folder for --out."
                )
    check_folder(out)
    try:
        (out / PRIVATE).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot make the result folder: {error.strerror}.") from None


def snakemake_options(arguments: Namespace, out: Path, config: Path) -> list[str]:
    options = ["--snakefile", str(workflow_root() / "workflow" / "command.smk")]
    options += ["--configfile", str(config.absolute())]
    options += ["--directory", str(out.absolute())]
    options += ["--workflow-profile", "none"]
    if arguments.cores or not arguments.profile:
        options += ["--cores", arguments.cores or "all"]
    return [*options, *ALWAYS, *arguments.snakemake]


def execute(arguments: Namespace, settings: Settings, out: Path) -> None:
    """Run Snakemake. Its options may stop it early, so the results need not be current after."""
    Comparison.of(settings, None)  # Refuses settings that do not go together.
    claim(out, settings.sources)
    # A dry run takes no lock, so it must not replace the file that a real run's jobs read.
    config = out / PRIVATE / ("dry-run.yaml" if arguments.dry_run else "config.yaml")
    options = snakemake_options(arguments, out, config)
    with open_lock_file(out) as lock_file:
        if arguments.dry_run or lock_folder(out, lock_file):
            # Snakemake's own lock outlasts `kill -9`, so it serves only where ours cannot.
            options = ["--nolock", *options]
        config.write_text(yaml.safe_dump({"datasets": [asdict(settings)], "results": "."}))
        request = Request(
            folder=str(out.absolute()),
            options=options,
            profile=arguments.profile,
            is_dry_run=arguments.dry_run,
            lock=None if arguments.dry_run else lock_file.fileno(),
        )
        launch(request, out)


def main(arguments: Namespace) -> None:
    if arguments.input is None:
        runs = listed_datasets(arguments)
    elif arguments.out:
        runs = {Path(arguments.out): settings_from(arguments, arguments.input)}
    else:
        raise UsageError("--out is needed with an INPUT: it names the result folder.")
    recorded = recorded_inputs_of(arguments)
    for out, settings in runs.items():
        if Path(settings.input) == Path(GLYPHS) and not Path(GLYPHS).exists():
            from hourglass.pipeline.stages import glyphs

            glyphs.run(None, Path(GLYPHS))
        settings = resolved(settings, arguments)
        difference = differences(recorded, settings) if recorded else None
        if difference:  # Before the hours of work, too.
            warnings.warn(difference, stacklevel=1)
        execute(arguments, settings, out)
        print(summary(out, settings))
        if recorded:
            print(closing_line(difference))

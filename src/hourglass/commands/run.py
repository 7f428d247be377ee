"""`hourglass run`: the workflow on one data set, with the result folder as its working folder."""

import os
import re
from argparse import Namespace
from pathlib import Path

import yaml

from hourglass.commands.launch import launch
from hourglass.commands.options import listed_datasets, settings_from
from hourglass.errors import InputError, UsageError
from hourglass.pipeline import files
from hourglass.pipeline.processes import lock
from hourglass.pipeline.summary import summary
from hourglass.settings import Settings, workflow_root
from hourglass.shapes.readers.listing import list_files

# Each rule starts its stage in a process of its own, so a second Snakemake for each job is waste.
ALWAYS = ("--force-use-threads", "--rerun-incomplete", "--scheduler", "greedy")


def absolute(path: str | None) -> str | None:
    return str(Path(path).expanduser().absolute()) if path else None


def claim(out: Path, sources: list[str]) -> None:
    """Make the result folder, unless that would overwrite something that is not a result."""
    if out.resolve() in [Path(source).resolve() for source in sources]:
        raise InputError(f"{out}: results cannot go into the input folder itself. Use a subfolder.")
    if not (out / files.PRIVATE).is_dir():
        for name in (*files.FINAL, *files.STAGE_FOLDERS):
            if os.path.lexists(out / name):
                raise InputError(
                    f"{out}: not a result folder, and {name} is in the way. Use another --out."
                )
    try:
        (out / files.PRIVATE).mkdir(parents=True, exist_ok=True)
        (out / "logs").mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{out}: cannot make the result folder: {error.strerror}.") from None


def check_stored(out: Path) -> None:
    """Refuse damaged or newer files before Snakemake deletes anything that was made from them."""
    stored = [out / name for name in files.FINAL if (out / name).exists()]
    stored += [file for name in files.STAGE_FOLDERS for file in sorted((out / name).glob("[!.]*"))]
    for file in stored:
        if file.suffix == ".json":
            files.read_json(file)
        elif file.suffix == ".parquet":
            from hourglass.pipeline.tables import check_table

            check_table(file)
        elif file.suffix == ".npy":
            from hourglass.pipeline.matrix_file import matrix_rows

            next(matrix_rows(file))


def profile_folder(name: str) -> str:
    shipped = workflow_root() / "workflow" / "profiles" / name
    if os.path.exists(name):
        return os.path.abspath(name)
    return str(shipped) if shipped.is_dir() else name


def run_workflow(out: Path, settings: Settings, options: list[str]) -> bool:
    """Return whether the results are now complete, which after a dry run they need not be."""
    config, refusal = out / files.PRIVATE / "config.yaml", out / files.PRIVATE / "refusal.txt"
    success, log = out / files.PRIVATE / "complete", out / "logs" / "snakemake.log"
    config.write_text(yaml.safe_dump({"datasets": [settings], "results": "."}))
    refusal.unlink(missing_ok=True)
    success.unlink(missing_ok=True)
    fixed = ["--snakefile", str(workflow_root() / "Snakefile"), "--directory", str(out.absolute())]
    code = launch([*fixed, "--configfile", str(config.absolute()), *options], out, log)
    if code and refusal.exists():
        raise InputError(refusal.read_text(encoding="utf-8"))
    lines = log.read_text(errors="replace").splitlines()
    if code == 2 and "unrecognized arguments" in cause_in(lines):
        raise UsageError(f"{cause_in(lines)} See 'hourglass run --help' and 'snakemake --help'.")
    if code:
        raise InputError(f"Snakemake stopped: {cause_in(lines)} See {log}.")
    return success.exists() or any(line.startswith("Nothing to be done") for line in lines)


def cause_in(lines: list[str]) -> str:
    """Return the first error of a Snakemake log. A line that ends in a colon leads to the next."""
    for number, line in enumerate(lines):
        if re.search("error|exception", line, re.IGNORECASE) and not line.startswith(" "):
            cause = " ".join(lines[number : number + 2]) if line.endswith(":") else line
            return cause.rpartition("error: ")[2].strip().rstrip(".") + "."
    return "it gave no reason."


def execute(arguments: Namespace, settings: Settings, out: Path) -> bool:
    """Return whether the results are complete."""
    settings["reference"] = arguments.reference or settings["reference"]
    sources = [settings[key] for key in ("input", "reference") if settings[key]]
    for source in sources:
        list_files(source)
    for group, key in ((settings, "input"), (settings, "reference"), (settings["labels"], "sheet")):
        group[key] = absolute(group[key])
    claim(out, sources)

    options = ["--profile", profile_folder(arguments.profile)] if arguments.profile else []
    if arguments.cores or not arguments.profile:
        options += ["--cores", arguments.cores or "all"]
    with (out / files.PRIVATE / "lock").open("w") as file:
        try:
            # Snakemake's own lock would outlast a `kill -9`, so it only serves as a fallback.
            options += ["--nolock"] if lock(file, wait=False) else []
        except BlockingIOError:
            raise InputError(
                f"{out}: in use by another run. Wait for it, or use another --out."
            ) from None
        check_stored(out)
        return run_workflow(out, settings, [*options, *ALWAYS, *arguments.snakemake])


def main(arguments: Namespace) -> None:
    if arguments.input is None:
        runs = listed_datasets(arguments)
    elif arguments.out:
        runs = {Path(arguments.out): settings_from(arguments, arguments.input)}
    else:
        raise UsageError("--out is needed with an INPUT: it names the result folder.")
    for out, settings in runs.items():
        if Path(settings["input"]) == Path(files.GLYPHS) and not Path(files.GLYPHS).exists():
            from hourglass.pipeline.glyphs import write_glyphs

            write_glyphs(Path(files.GLYPHS))
        if execute(arguments, settings, out):
            print(summary(out))

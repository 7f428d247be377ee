"""`hourglass run`: the workflow on one data set, with the result folder as its working folder."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

import yaml

from hourglass.commands.options import settings_from
from hourglass.errors import InputError
from hourglass.pipeline import files
from hourglass.pipeline.summary import summary
from hourglass.settings import Settings, workflow_root
from hourglass.shapes.readers.listing import list_files


def claim(out: Path, source: Path) -> None:
    """Make the result folder, unless that would overwrite something that is not a result."""
    if out.resolve() == source.resolve():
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


def run_snakemake(out: Path, settings: Settings, options: list[str]) -> None:
    config, refusal = out / files.PRIVATE / "config.yaml", out / files.PRIVATE / "refusal.txt"
    config.write_text(yaml.safe_dump({"datasets": [settings], "results": "."}))
    refusal.unlink(missing_ok=True)
    command = [
        sys.executable,
        "-P",
        "-m",
        "snakemake",
        "--snakefile",
        str(workflow_root() / "Snakefile"),
    ]
    command += [
        "--configfile",
        str(config.absolute()),
        "--directory",
        str(out.absolute()),
        *options,
    ]
    log = out / "logs" / "snakemake.log"
    with log.open("w") as output:
        code = subprocess.run(command, stdout=output, stderr=subprocess.STDOUT).returncode
    if code and refusal.exists():
        raise InputError(refusal.read_text(encoding="utf-8"))
    if code:
        raise InputError(f"Snakemake failed; see {log}.")


def main(arguments: Namespace) -> None:
    source = Path(arguments.input).expanduser().absolute()
    settings, out = settings_from(arguments, str(source)), Path(arguments.out)
    if sheet := settings["labels"]["sheet"]:
        settings["labels"]["sheet"] = str(Path(sheet).expanduser().absolute())
    list_files(arguments.input)
    claim(out, source)
    run_snakemake(out, settings, ["--cores", arguments.cores or "all", *arguments.snakemake])
    print(summary(out))

"""`hourglass classify`: new specimens against a finished study, which stays as it is."""

import sys
from argparse import Namespace
from collections import Counter
from dataclasses import replace
from pathlib import Path

from hourglass.analysis.result_tables import Sheet
from hourglass.base.text import counted, listed, printable
from hourglass.commands.options import assignments
from hourglass.compare.arguments import thread_count
from hourglass.errors import UsageError
from hourglass.finished.classifying import FinishedStudy
from hourglass.finished.folder import FinishedRun
from hourglass.readers.collection import usable_collection
from hourglass.readers.find_files import list_files
from hourglass.settings.load import Config, merged, setting_names
from hourglass.settings.types import LabelSettings, Settings
from hourglass.store.files import csv_rows
from hourglass.store.sheet_files import write_rows, write_sheet

# New specimens have no labels, so their files need not have the study's columns for those.
UNLABELLED = {"table": {"label": None}, "geojson": {"label": None}}


def reading_of(run: FinishedRun, changes: Config) -> Settings:
    allowed = set(setting_names("reading")) - {"labels"}
    if fixed := sorted(changes.keys() - allowed):
        raise UsageError(
            f"the study has fixed all but how files are read, so {fixed[0]!r} cannot apply. "
            "To change that, run the study again."
        )
    settings = run.settings_with(merged(UNLABELLED, changes))
    return replace(settings, labels=LabelSettings(None, None, None, None, None))


def check_out(out: Path, study: Path, source: str) -> None:
    if study.resolve() in out.resolve().parents:
        raise UsageError(f"{out} is inside the study's folder, which stays as it is. Use another.")
    if out.is_dir() or out.resolve() in {file.resolve() for file in list_files(source)}:
        raise UsageError(f"{out} is a folder, or is among the input. Use another --out.")


def account(sheet: Sheet, factor: str) -> str:
    sizes = Counter(group for group in sheet["predicted"] if group is not None)
    groups = listed([f"{count} as {group}" for group, count in sizes.most_common()] or ["none"])
    text = f"Of {counted(len(sheet['name']), 'shape')}, classified by {factor}: {groups}."
    if far := [
        str(name) for name, is_far in zip(sheet["name"], sheet["far"], strict=True) if is_far
    ]:
        text += f" Far from every group, as about 1 in 20 true members are: {listed(far)}."
    return printable(text)


def main(arguments: Namespace) -> None:
    run = FinishedRun(Path(arguments.within))
    changes = assignments(arguments.config)
    if arguments.skip_invalid:
        changes["skip_invalid"] = True
    settings = reading_of(run, changes)
    if arguments.out:
        check_out(Path(arguments.out), run.folder, arguments.input)
    study = FinishedStudy(run, thread_count(-1))
    sheet = study.classify(usable_collection(arguments.input, settings).shapes)
    if arguments.out:
        write_sheet(Path(arguments.out), sheet)
        print(account(sheet, study.learner.factor), f"The table is {printable(arguments.out)}.")
    else:
        write_rows(csv_rows(sys.stdout), sheet)
        print(account(sheet, study.learner.factor), file=sys.stderr)

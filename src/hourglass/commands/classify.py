"""`hourglass classify`: new specimens against a finished study, which stays as it is."""

import sys
import warnings
from argparse import Namespace
from collections import Counter
from dataclasses import replace
from pathlib import Path

from hourglass.analysis.columns import LABEL, Columns
from hourglass.analysis.result_tables import Sheet
from hourglass.base.text import counted, listed, printable
from hourglass.commands.options import assignments
from hourglass.compare.arguments import thread_count
from hourglass.errors import UsageError
from hourglass.finished.classifying import FinishedStudy
from hourglass.finished.doubts import on_steps
from hourglass.finished.folder import FinishedRun
from hourglass.readers.collection import usable_collection
from hourglass.readers.find_files import list_files
from hourglass.readers.one_file import Collection
from hourglass.settings.load import Config, merged, setting_names
from hourglass.settings.types import LabelSettings, Settings
from hourglass.store.sheet_files import write_rows, write_sheet

# New specimens have no labels, so their files need not have the study's columns for those.
UNLABELLED = {"table": {"label": None}, "geojson": {"label": None}}
LONGEST_HEADER = 1_000_000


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
    if out.suffix.lower() != ".csv":
        raise UsageError(f"{out}: the table is CSV, so its name must end in .csv.")
    if out.is_file() and not is_ours(out):
        raise UsageError(f"{out} exists, and is no table of this command. Use another --out.")


def is_ours(table: Path) -> bool:
    with table.open("rb") as file:
        header = file.readline(LONGEST_HEADER)
    return not header or b',"predicted","probability","far",' in header


def with_addresses(sheet: Sheet, found: Collection) -> Sheet:
    """A name can change with the other files of a batch. These columns do not."""
    columns = Columns.of(found, [])
    sources: Sheet = {name: list(cells) for name, cells in columns.own.items() if name != LABEL}
    return {"name": sheet["name"]} | sources | sheet | columns.addresses(range(len(found.shapes)))


def cores_of(given: str | None) -> int:
    if given in (None, "all"):
        return thread_count(-1)
    if not (given and given.isdecimal() and int(given)):
        raise UsageError(f"--cores takes a whole number from 1, or all, not {given!r}.")
    return int(given)


def account(sheet: Sheet, factor: str) -> str:
    sizes = Counter(group for group in sheet["predicted"] if group is not None)
    groups = listed([f"{count} as {group}" for group, count in sizes.most_common()] or ["none"])
    text = f"Of {counted(len(sheet['name']), 'shape')}, classified by {factor}: {groups}."
    if far := [
        str(name) for name, is_far in zip(sheet["name"], sheet["far"], strict=True) if is_far
    ]:
        text += f" Far from every group: {listed(far)}."
    return printable(text)


def main(arguments: Namespace) -> None:
    run = FinishedRun(Path(arguments.within))
    changes = assignments(arguments.config)
    if arguments.skip_invalid:
        changes["skip_invalid"] = True
    if arguments.dimensions:
        changes["dimensions"] = arguments.dimensions
    settings = reading_of(run, changes)
    if arguments.out:
        check_out(Path(arguments.out), run.folder, arguments.input)
    study = FinishedStudy(run, cores_of(arguments.cores))
    found = usable_collection(arguments.input, settings)
    sheet = with_addresses(study.classify(found.shapes), found)
    for note in on_steps(run, found.origins):
        warnings.warn(note, stacklevel=1)
    if arguments.out:
        write_sheet(Path(arguments.out), sheet)
        print(account(sheet, study.learner.factor), f"The table is {printable(arguments.out)}.")
    else:
        write_rows(sys.stdout, sheet)
        print(account(sheet, study.learner.factor), file=sys.stderr)

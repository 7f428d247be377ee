"""A run's input files by their hashes, under names that outlast a move to another machine."""

from collections.abc import Mapping
from pathlib import Path

from hourglass.base.text import listed, printable
from hourglass.pipeline.plan.keys import input_hashes
from hourglass.settings.types import Settings

SAME = "The input files are the same as those of the recorded run."


def name_within(file: Path, source: Path) -> Path | None:
    """Return the file's path from the deepest folder that it shares with a file, folder or glob."""
    shared = next((folder for folder in file.parents if source.is_relative_to(folder)), None)
    return None if shared is None else file.relative_to(shared)


def portable_name(file: Path, sources: Mapping[str, Path]) -> str:
    """Return the file's role, such as "input", and its path within that source."""
    for role, source in sources.items():
        if file == source:
            return role
    names = [(role, name) for role, s in sources.items() if (name := name_within(file, s))]
    role, name = min(names, key=lambda named: len(named[1].parts))
    return f"{role}/{name.as_posix()}"


def recorded_inputs(hashes: Mapping[str, str], settings: Settings) -> list[str]:
    """Return the setting of that name, from each file's hash by its path."""
    given = {
        "input": settings.input,
        "reference": settings.reference,
        "sheet": settings.labels.sheet,
    }
    sources = {role: Path(path).expanduser() for role, path in given.items() if path}
    return [f"{hashed} {portable_name(Path(file), sources)}" for file, hashed in hashes.items()]


def by_name(recorded: list[str]) -> dict[str, str]:
    return {name: hashed for hashed, _, name in (line.partition(" ") for line in recorded)}


def differences(recorded: list[str], settings: Settings) -> str | None:
    """Say how the input files differ from the recorded ones, if they do."""
    then = by_name(recorded)
    now = by_name(recorded_inputs(input_hashes(settings), settings))
    kinds = {
        "Changed": [name for name in now if name in then and now[name] != then[name]],
        "Missing": [name for name in then if name not in now],
        "New": [name for name in now if name not in then],
    }
    sentences = [f"{kind}: {listed(names)}." for kind, names in kinds.items() if names]
    if not sentences:
        return None
    opening = "The input files differ from those of the recorded run, so the results may too."
    return printable(" ".join([opening, *sentences]))


def closing_line(difference: str | None) -> str:
    return f"WARNING: {difference}" if difference else SAME

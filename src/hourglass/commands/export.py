"""`hourglass export`: a result folder's shapes as they were compared, in PLY files."""

import re
import tempfile
import unicodedata
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from hourglass.base.result_folder import SHAPES
from hourglass.base.text import counted, printable
from hourglass.errors import InputError
from hourglass.finished.folder import FinishedRun
from hourglass.store.ply_file import ply_bytes
from hourglass.store.tables import read_columns

# File systems take 255 bytes, and a number and an extension may follow.
LONGEST_STEM = 200
# What Windows forbids in a name, and at its ends what hides a file or is taken for an option.
UNSAFE = re.compile(r'[<>:"/\\|?*]|^[-.~ ]|[. ]$')
# Windows' devices, and the folder of macOS that reading leaves out.
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d|__macosx)(\..*)?", re.IGNORECASE)


def safe_stem(name: str) -> str:
    stem = "".join(c if c.isprintable() else "_" for c in unicodedata.normalize("NFC", name))
    stem = UNSAFE.sub("_", stem.encode()[:LONGEST_STEM].decode(errors="ignore"))
    return f"_{stem}" if not stem or RESERVED.fullmatch(stem) else stem


def distinct_stems(names: Sequence[str]) -> list[str]:
    """Return file names that differ even where case is ignored. Safe names have the first claim."""
    safe = [safe_stem(name) for name in names]
    stems = list(safe)
    taken = set()
    tried = dict.fromkeys(safe, 1)
    for place in sorted(range(len(names)), key=lambda place: safe[place] != names[place]):
        stem = safe[place]
        while stems[place].casefold() in taken:
            tried[stem] += 1
            stems[place] = f"{stem} ({tried[stem]})"
        taken.add(stems[place].casefold())
    return stems


def file_names(names: Sequence[str], labels: Sequence[str | None]) -> list[Path]:
    """Put each shape in a folder named for its label, where reading finds that again."""
    known = [label for label in dict.fromkeys(labels) if label]
    folders = dict(zip(known, distinct_stems(known), strict=True))
    return [
        Path(folders[label] if label else "", f"{stem}.ply")
        for stem, label in zip(distinct_stems(names), labels, strict=True)
    ]


def main(arguments: Namespace) -> None:
    folder = Path(arguments.results)
    out = Path(arguments.out)
    run = FinishedRun(folder)
    if out.exists() and not (out.is_dir() and not any(out.iterdir())):
        raise InputError(f"{out}: exists, and is not an empty folder. Use another --out.")

    names = run.names
    labels = read_columns(folder / SHAPES, ["label"])["label"].to_pylist()
    count = run.record.references
    files = file_names(names[count:], labels[count:])
    if count:
        references = file_names(names[:count], labels[:count])
        files = [*("reference" / f for f in references), *("input" / f for f in files)]

    # The files appear together at the end, so a stopped export leaves no part of a data set.
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".") as hidden:
        shapes = run.shapes(range(len(files)))
        for file, shape in zip(files, shapes, strict=True):
            path = hidden / file
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                stream.write(ply_bytes(shape))
        for entry in list(Path(hidden).iterdir()):
            entry.rename(out / entry.name)

    lines = [f"Wrote {counted(len(files), 'shape')} to {out}, as they were compared."]
    if renamed := [(n, file) for n, file in zip(names, files, strict=True) if n != file.stem]:
        name, file = renamed[0]
        lines.append(
            f"{counted(len(renamed), 'name')} had to change: {name!r} is {file}. "
            "Each file's header has its shape's own name."
        )
    print(*map(printable, lines), sep="\n")

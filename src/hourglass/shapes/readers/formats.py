"""Which module reads which kind of file. Standard library only: the Snakefile imports it."""

from __future__ import annotations

from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hourglass.shapes.shape import Shape

# Each module has `read(path) -> Reading`, and is imported when its first file is met.
READERS = {
    **dict.fromkeys([".csv", ".tsv", ".txt"], "tables"),
    **dict.fromkeys([".png", ".gif", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg"], "masks"),
}


@dataclass
class Reading:
    """The shapes of one file, still unnamed, and warnings that each begin with the file."""

    shapes: list[Shape]
    notes: list[str] = field(default_factory=list)


def is_readable(path: Path) -> bool:
    return path.suffix.lower() in READERS


def read_file(path: Path) -> Reading:
    """Read a file with the reader that its extension calls for."""
    return import_module(f"{__package__}.{READERS[path.suffix.lower()]}").read(path)

"""A name for every shape, distinct from all the others."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hourglass.readers.formats import TU_EDGES, plain
from hourglass.shapes.building.drawing import Role, Spot


class Origin(NamedTuple):
    """Where a shape was found."""

    file: Path
    relative: Path  # to the input folder
    id: str | None
    number: int  # within the file, from 1
    alone: bool
    image: str | None = None  # the photograph that it was traced on, by a name that no other has
    y_axis: str = "unknown"
    image_path: str | None = None  # from the input folder, unless the file gives a full path
    image_id: str | None = None  # what the file calls that photograph
    role: Role | None = None
    scale: tuple[float, str] | None = None  # the physical length of one unit of the shape
    spot: Spot | None = None

    @property
    def object_id(self) -> str | None:
        """With the file, this finds a shape again, whatever other files there are."""
        return self.id or (None if self.alone else str(self.number))

    @property
    def short_name(self) -> str:
        return self.id if self.id and not self.alone else self.spellings()[0]

    def spellings(self) -> list[str]:
        """Return ever longer names."""
        files = list(file_spellings(self.relative.as_posix()))
        if self.alone:
            return files
        if not self.id:
            return [f"{file}-{self.number}" for file in files] + [f"{files[-1]}/#{self.number}"]
        files[0] = files[0].removesuffix(TU_EDGES.removesuffix(".txt"))
        return [self.id, *(f"{file}/{self.id}" for file in files), f"{files[-1]}/#{self.number}"]


@lru_cache(maxsize=1)  # The shapes of one file come together.
def file_spellings(relative: str) -> tuple[str, str, str]:
    path = plain(Path(relative))
    return path.stem, path.with_suffix("").as_posix(), relative


def distinct_names(origins: Sequence[Origin], by_file: bool = False) -> list[str]:
    """Return the stems and ids, lengthened where they would clash, or `by_file` among several."""
    repeats = Counter((origin.file, origin.id) for origin in origins)
    starts_with_file = by_file and len({origin.file for origin in origins}) > 1

    def spellings(origin: Origin) -> list[str]:
        if origin.id and repeats[origin.file, origin.id] > 1:
            origin = origin._replace(id=f"{origin.id} #{origin.number}")
        found = origin.spellings()
        return found[1:] if starts_with_file and origin.id and not origin.alone else found

    names = [spellings(origin)[0] for origin in origins]
    longer: dict[int, list[str]] = {}  # the spellings that are left, for the names that clash
    while len(uses := Counter(names)) < len(names):
        clashing = [index for index, name in enumerate(names) if uses[name] > 1]
        longer |= {i: spellings(origins[i])[1:] for i in clashing if i not in longer}
        for index in [i for i in clashing if longer[i]] or clashing[1:]:
            names[index] = longer[index].pop(0) if longer[index] else f"{names[index]} #{index + 1}"
    return names


def with_distinct_images(origins: Sequence[Origin]) -> list[Origin]:
    """Call an image by its path where another folder has one of the same name."""
    paths = defaultdict(set)
    for origin in origins:
        paths[origin.image].add(origin.image_path)
    return [o._replace(image=o.image_path) if len(paths[o.image]) > 1 else o for o in origins]


def tails(path: str) -> list[str]:
    """Return the path, and then ever shorter ends of it down to the file's name."""
    parts = path.split("/")
    return ["/".join(parts[start:]) for start in range(len(parts))]


def composed(text: str) -> str:
    """macOS may spell a file's é with two characters where a sheet has one."""
    return unicodedata.normalize("NFC", text)

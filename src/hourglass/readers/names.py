"""A name for every shape, distinct from all the others."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hourglass.readers.formats import TU_EDGES, plain


class Origin(NamedTuple):
    """Where a shape was found."""

    file: Path
    relative: Path  # to the input folder
    id: str | None
    number: int  # within the file, from 1
    alone: bool
    image: str | None = None  # the name of the photograph that it was traced on
    y_axis: str = "unknown"

    def spellings(self) -> list[str]:
        """Return ever longer names."""
        path = plain(self.relative)
        files = [path.stem, path.with_suffix("").as_posix(), self.relative.as_posix()]
        if self.alone:
            return files
        if not self.id:
            return [f"{file}-{self.number}" for file in files] + [f"{files[-1]}/#{self.number}"]
        files[0] = files[0].removesuffix(TU_EDGES.removesuffix(".txt"))
        return [self.id, *(f"{file}/{self.id}" for file in files), f"{files[-1]}/#{self.number}"]


def distinct_names(origins: Sequence[Origin], by_file: bool = False) -> list[str]:
    """Return the stems and ids, lengthened where they would clash, or `by_file` among several."""
    repeats = Counter((origin.file, origin.id) for origin in origins)
    longer = [
        (
            o._replace(id=f"{o.id} #{o.number}") if o.id and repeats[o.file, o.id] > 1 else o
        ).spellings()
        for o in origins
    ]
    if by_file and len({origin.file for origin in origins}) > 1:
        longer = [
            s[1:] if o.id and not o.alone else s for o, s in zip(origins, longer, strict=True)
        ]
    names = [spellings.pop(0) for spellings in longer]
    while len(uses := Counter(names)) < len(names):
        clashing = [index for index, name in enumerate(names) if uses[name] > 1]
        for index in [i for i in clashing if longer[i]] or clashing[1:]:
            names[index] = longer[index].pop(0) if longer[index] else f"{names[index]} #{index + 1}"
    return names

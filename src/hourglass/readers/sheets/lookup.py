"""Which shapes a cell of a sample sheet names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hourglass.readers.formats import READERS, plain
from hourglass.readers.names import Origin, composed, tails
from hourglass.shapes.complex import Points

# The sheet may name the photograph that a mask was made from, in a format that is not read.
PHOTOGRAPHS = ".czi .nd2 .lif .lsm .oib .oir .vsi .svs .ndpi .dv .ims .heic .webp .cr2 .nef .dng"
EXTENSIONS = "|".join(map(re.escape, [*READERS, *PHOTOGRAPHS.split()]))
EXTENSION = re.compile(rf"(\.ome)?({EXTENSIONS})(\.gz)?$", re.IGNORECASE)
MASK = r"(cp_)?(masks?|outlines?)|seg|segmentation|segmented|labels?|roi_?set|rois"
MASK_AFFIX = re.compile(rf"^({MASK})[ _.-]+|[ _.-]+({MASK})$", re.IGNORECASE)
WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+|\d+|.")


class Target(StrEnum):
    NAME = "the shapes' names"
    FILE = "the shapes' file names"
    IMAGE = "the names of the shapes' images"
    IMAGE_ID = "the ids of the shapes' images"
    TRIMMED = "the shapes' file names, less a prefix or suffix"


class Match(NamedTuple):
    target: Target
    places: frozenset[int]
    is_shared: bool = False  # by images in several folders


class Paths:
    """Groups of shapes by their path, or by any end of it, with or without the extension."""

    def __init__(self, groups: Iterable[tuple[str, Match]]) -> None:
        self.whole: dict[str, list[Match]] = defaultdict(list)
        self.ends: dict[str, list[Match]] = defaultdict(list)
        for path, match in groups:
            self.whole[composed(path)].append(match)
            for end in tails(composed(path)):
                for spelling in {end, EXTENSION.sub("", end)}:
                    self.ends[spelling].append(match)

    def find(self, cell: str) -> Match | None:
        """The longest end of the cell's path that is known decides."""
        path = composed(cell).replace("\\", "/").removeprefix("./")
        if path in self.whole:
            return only(self.whole[path]) or shared(self.whole[path])
        for end in tails(path):
            if found := self.ends.get(end) or self.ends.get(EXTENSION.sub("", end)):
                return only(found) or (shared(found) if end == path else None)
        return None


def only(matches: list[Match]) -> Match | None:
    return matches[0] if all(match.places == matches[0].places for match in matches) else None


def shared(matches: list[Match]) -> Match | None:
    """A name that images in several folders have, such as a well's on each day, means them all."""
    places = frozenset(p for match in matches if match.target is Target.IMAGE for p in match.places)
    if all(match.places <= places for match in matches):
        return Match(Target.IMAGE, places, is_shared=True)
    return None


class Lookup:
    """Each `by_` method is one way to read a cell. It finds nothing for an ambiguous one."""

    def __init__(self, names: Sequence[str], origins: Sequence[Origin]) -> None:
        self.names = names
        self.origins = origins
        self.exact = {name: place for place, name in enumerate(names)}
        self.files = grouped(Target.FILE, (origin.relative.as_posix() for origin in origins))
        images = grouped(Target.IMAGE, (origin.image_path for origin in origins))
        self.paths = Paths([*images.items(), *self.files.items()])
        self.image_ids = grouped(Target.IMAGE_ID, (origin.image_id for origin in origins))
        # Each annotation file counts its images anew.
        for image_id, match in list(self.image_ids.items()):
            if len({origins[p].image_path or origins[p].file for p in match.places}) > 1:
                del self.image_ids[image_id]

    def file_of(self, place: int) -> str:
        return self.origins[place].image or self.origins[place].relative.as_posix()

    def respelt(self, cell: str) -> str:
        """Return the one known name that differs from this only in letter case, or nothing."""
        for end in tails(EXTENSION.sub("", composed(cell).replace("\\", "/"))):
            if known := self.by_folded.get(end.casefold()):
                return min(known) if len(known) == 1 and end not in known else ""
        return ""

    @cached_property
    def by_folded(self) -> dict[str, set[str]]:
        known = defaultdict(set)
        for name in filter(is_text, {*self.names, *self.paths.ends, *self.trimmed.ends}):
            known[composed(name).casefold()].add(name)
        return known

    def at_centroids(self, places: list[int], points: Points) -> list[int | None]:
        """Return for each point the shape among these whose centroid is nearest, if it is near."""
        spots = [spot for place in places if (spot := self.origins[place].spot)]
        if not spots or len(spots[0].centroid) > points.shape[1]:
            return [None] * len(points)
        tree = KDTree(np.array([spot.centroid for spot in spots]))
        nearest = zip(*tree.query(points[:, : tree.m]), strict=True)
        return [places[at] if 2 * gap <= spots[at].reach else None for gap, at in nearest]

    def by_name(self, cell: str) -> Match | None:
        """Find a shape by its name or id, or else the shapes of a file or image."""
        if cell in self.exact:
            return Match(Target.NAME, frozenset([self.exact[cell]]))
        alias = composed(cell)
        aliases = self.aliases_with_folders if "/" in alias else self.bare_aliases
        last = alias.replace("\\", "/").rpartition("/")[2]
        place = aliases[alias] if alias in aliases else self.bare_aliases.get(last)
        by_file = self.by_file(cell)
        if place is None or (by_file and by_file.places == {place}):
            return by_file
        return Match(Target.NAME, frozenset([place]))

    @cached_property
    def bare_aliases(self) -> dict[str, int | None]:
        return self.aliases(with_folders=False)

    @cached_property
    def aliases_with_folders(self) -> dict[str, int | None]:
        """Each shape has several, and few sheets need them."""
        return self.aliases(with_folders=True)

    def aliases(self, with_folders: bool) -> dict[str, int | None]:
        """Return the shape that has each id or spelling, or None if several have it."""
        found: dict[str, int | None] = {}
        for place, origin in enumerate(self.origins):
            for alias in filter(None, [origin.id, *origin.spellings()]):
                is_wanted = ("/" in alias) == with_folders
                if is_wanted and found.setdefault(composed(alias), place) != place:
                    found[composed(alias)] = None
        return found

    def by_file(self, cell: str) -> Match | None:
        return self.paths.find(cell)

    def by_file_or_text(self, cell: str) -> Match | None:
        """A shape may have its image's name for an id, but a number matches an id by chance."""
        return self.by_file(cell) or (self.by_name(cell) if is_text(cell) else None)

    def by_image_id(self, cell: str) -> Match | None:
        return self.image_ids.get(cell)

    def by_trimmed_file(self, cell: str) -> Match | None:
        return self.trimmed.find(cell)

    @cached_property
    def trimmed(self) -> Paths:
        """The files by the names that their photographs may have."""
        files = [self.origins[min(match.places)].relative for match in self.files.values()]
        stems = [plain(file).stem for file in files]
        # All of a lone file's name is shared, so only its start can stand for it.
        prefixes = shared_lengths([WORD.findall(stem) for stem in stems]) if stems[1:] else [0]
        suffixes = shared_lengths([WORD.findall(stem)[::-1] for stem in stems])
        groups: list[tuple[str, Match]] = []
        for file, stem, match in zip(files, stems, self.files.values(), strict=True):
            cores = {stem[start : len(stem) - end] for start, end in product(prefixes, suffixes)}
            cores.add(MASK_AFFIX.sub("", stem))
            trimmed = Match(Target.TRIMMED, match.places)
            for core in cores:
                if core and core == core.strip(" _.-"):
                    groups.append(((file.parent / EXTENSION.sub("", core)).as_posix(), trimmed))
        return Paths(groups)


def grouped(target: Target, keys: Iterable[str | None]) -> dict[str, Match]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        if key:
            places[key].append(place)
    return {key: Match(target, frozenset(group)) for key, group in places.items()}


def shared_lengths(names: list[list[str]]) -> list[int]:
    """Return the length in letters of each run of words that all these names begin with."""
    lengths = [0]
    for words in zip(*names, strict=False):
        if len(set(words)) > 1:
            break
        lengths.append(lengths[-1] + len(words[0]))
    return lengths


def is_text(cell: str) -> bool:
    return any(letter.isalpha() for letter in cell)

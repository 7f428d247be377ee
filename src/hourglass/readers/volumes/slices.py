"""Folders of numbered images, each a slice of one volume."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.archives import gunzipped
from hourglass.readers.formats import Reading, plain
from hourglass.readers.images import masks
from hourglass.readers.images.pixels import Pixels
from hourglass.readers.volumes.surfaces import read_volume
from hourglass.readers.volumes.volume import stacked
from hourglass.settings.types import Settings

NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+)?)")
DEPTH = re.compile(r"(?i)(?:(?<![a-z])z|slice)[ _.-]?$")  # just before the number of a slice


class Series(NamedTuple):
    pattern: Path  # has a star for the number
    name: str
    files: dict[Path, Fraction]  # with their numbers


def series_among(images: list[Path]) -> list[Series]:
    """Group the images by the number after z in their names, or else the only one that differs."""
    alike: dict[object, dict[Path, list[str]]] = defaultdict(dict)
    for file in images:
        words = NUMBER.split(plain(file).name)
        alike[file.parent, *words[::2]][file] = words
    groups: dict[tuple[Path, str, str], dict[Path, Fraction]] = defaultdict(dict)
    for names in alike.values():
        columns = list(zip(*names.values(), strict=True))
        varying = [at for at, column in enumerate(columns) if len(set(column)) > 1]
        marked = [at for at in range(1, len(columns), 2) if DEPTH.search(columns[at - 1][0])]
        places = [at for at in marked if at in varying] or varying
        for file, words in names.items() if len(places) == 1 else ():
            before, after = "".join(words[: places[0]]), "".join(words[places[0] + 1 :])
            groups[file.parent, before, after][file] = Fraction(words[places[0]])
    named = defaultdict(list)
    for (folder, before, after), files in groups.items():
        name = (DEPTH.sub("", before).rstrip(" _.-") + after.rpartition(".")[0]).strip(" _.-")
        named[folder, name].append(Series(folder / f"{before}*{after}", name, files))
    # Two of one name, such as z-2, z-1 and z0, z1, may be halves of one volume.
    return [series for series, *others in named.values() if len(series.files) > 1 and not others]


def read(series: Series, settings: Settings) -> Reading:
    path, numbers = series.pattern, series.files
    files = sorted(numbers, key=numbers.__getitem__)
    gaps = {(a, b): numbers[b] - numbers[a] for a, b in pairwise(files)}
    if len(set(gaps.values())) > 1 or not all(gaps.values()):
        a, b = max(gaps, key=lambda pair: gaps[pair] or math.inf)
        raise InputError(
            f"{path}: the slices are not evenly numbered, as {b.name} follows {a.name}. "
            "Add those that are missing, or remove the strays."
        )
    notes = [f"{path}: stacked {len(files)} images as one volume, from {files[0].name} on."]

    def slices() -> Iterator[tuple[Path, Pixels]]:
        for file in files:
            with gunzipped(file) as unpacked:
                yield file, masks.load_image(unpacked, settings, notes)

    return read_volume(path, stacked(slices(), settings.mask.label_image), settings, notes)

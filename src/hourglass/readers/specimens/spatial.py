"""The census of shapes in 3D: exports of one specimen, cells with nuclei, and nested objects."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from hourglass.readers.one_file import Collection
from hourglass.readers.specimens import planar
from hourglass.readers.specimens.enclosure import boxes_around, enclosed_pairs

# Two exports of an object have bounding boxes that agree within this share of the longest side.
SAME_BOX = 0.01


def take_spatial_census(found: Collection, choice: str) -> None:
    """Remove from the collection what is no specimen, and add the notes."""
    if choice == "all":
        return
    census = planar.Census(found, choice)
    by_subject = defaultdict(list)
    for scene in census.scenes():
        by_subject[tuple(scene.subject)].append(scene)
    for scenes in by_subject.values():
        for first, second in combinations(scenes[: planar.NEAREST_NAMES], 2):
            check_between(census, first, second)
    for scene in census.scenes():
        check_within(census, scene)
    found.keep(census.kept.tolist())


def check_between(census: planar.Census, first: planar.Scene, second: planar.Scene) -> None:
    if not (census.kept[first.places].any() and census.kept[second.places].any()):
        return
    if first.is_nuclei != second.is_nuclei:
        census.two_kinds(*sorted([first, second], key=lambda scene: not scene.is_nuclei))
    elif first.is_export_of(second) and lie_alike(census.found, first, second):
        census.drop(second.where, second.places, f"shape(s) that are also in {first.title!r}")
    elif first.is_export_of(second):
        what = f"shape(s) from a file named like {first.title!r}"
        census.doubt(second.where, second.places, None, what, planar.ONE_OF_EACH)


def lie_alike(found: Collection, first: planar.Scene, second: planar.Scene) -> bool:
    if len(first.places) != len(second.places):
        return False
    own, other = (boxes_around([found.shapes[at] for at in s.places]) for s in (first, second))
    longest = np.ptp(own, axis=1).max(axis=1)
    return bool((np.abs(own - other).max(axis=(1, 2)) <= SAME_BOX * longest).all())


def check_within(census: planar.Census, scene: planar.Scene) -> None:
    if len(scene.places) > 1:
        pairs = list(enclosed_pairs([census.found.shapes[at] for at in scene.places]))
        inner, outer = scene.places[np.array(pairs, int).reshape(-1, 2)].T
        census.doubt(scene.where, inner, outer, "shape(s) inside others", planar.PICK_A_SIDE)

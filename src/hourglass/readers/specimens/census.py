"""One check on all that was read, whatever its format or dimension: is each shape one specimen?

A shape is left out only where the files say that it is none. Any other doubt is a warning, which
`objects: outer` or `inner` settles.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from hourglass.readers.formats import plain
from hourglass.readers.one_file import Collection
from hourglass.readers.sheets.lookup import EXTENSION
from hourglass.readers.specimens import footprints, solids
from hourglass.readers.specimens.footprints import Overlaps
from hourglass.shapes.building.drawing import DETECTED, IN_A_PICTURE, Role
from hourglass.shapes.complex import Complex

# Words in a path that tell how an image's objects were saved, or which part of a cell they are.
FORM = re.compile(r"cp|masks?|outlines?|seg(mentations?|mented)?|labels?|roi(s|set)?|set|txt|png")
NUCLEUS = re.compile(r"nuc|nucle(us|i|ar)|dapi")
# Numbers that do not tell images apart: a channel's, a version's, and that of a second download.
OTHER_NUMBER = re.compile(r"(ch|channel|v)\d+|\(\d+\)")
PART = re.compile(rf"{NUCLEUS.pattern}|cells?|cyto(plasm)?|membranes?|whole|{OTHER_NUMBER.pattern}")
MOST = 0.8  # of a file's shapes
ON_IT = 0.01  # of a part's width: how near to the whole's vertices half of its own are
NEAREST_NAMES = 6  # Comparing a scene with only so many others keeps the work linear.
BACK = "Set objects to all to keep them."
ONE_OF_EACH = "If they are the same objects, set objects to outer to keep one of each."
CENTROIDS = "If those are centroids, set objects to outer to leave them out."
PICK_A_SIDE = "Set objects to outer to leave them out, or to inner to keep them instead."
Places = Iterable[int]


class Scene:
    """The shapes of one file, or of one photograph in it. They share a coordinate frame.

    In 3D, a shape is its own footprint.
    """

    def __init__(self, found: Collection, places: list[int]) -> None:
        origin = found.origins[places[0]]
        self.places = np.array(places)
        self.footprints: list[Any] = [found.footprints[place] for place in places]
        self.is_planar = found.shapes[places[0]].dimensions == 2
        self.geometry = footprints if self.is_planar else solids
        self.where = f"{origin.file}, image {origin.image!r}" if origin.image else str(origin.file)
        self.title = origin.relative.as_posix()
        self.format = plain(origin.relative).suffix.lower()
        self.is_picture = bool(origin.image or origin.role in IN_A_PICTURE)
        name = EXTENSION.sub("", Path(origin.image or origin.relative).name)
        words = re.findall(r"\(\d+\)|[^\W_]+", f"{origin.relative.parent}/{name}".casefold())
        self.words = [word for word in words if not FORM.fullmatch(word)]
        self.is_nuclei = any(map(NUCLEUS.fullmatch, words))
        self.subject = [word for word in self.words if not PART.fullmatch(word)]
        self.numbers = [w for w in words if re.search(r"\d", w) and not OTHER_NUMBER.fullmatch(w)]

    @cached_property
    def overlaps(self) -> Overlaps | None:
        """None unless the shapes lie in their own places."""
        if self.is_planar:
            return footprints.tidy_overlaps(self.footprints, self.is_picture)
        return solids.overlaps(self.footprints) if len(self.places) > 1 else None

    def is_export_of(self, other: Self) -> bool:
        return self.words == other.words and self.format != other.format

    def may_share_a_picture(self, fewer: Self) -> bool:
        """Two trays of leaves may be laid out alike, so names or formats must suggest it too."""
        if self.is_export_of(fewer):
            return bool(self.overlaps or len(self.places) == 1)
        own, other = set(self.subject), set(fewer.subject)
        is_kin = own <= other or other <= own or self.is_nuclei != fewer.is_nuclei
        is_suggested = is_kin or self.format != fewer.format
        return bool(is_suggested and len(fewer.places) > 2 and self.overlaps and fewer.overlaps)


class Census:
    def __init__(self, found: Collection, choice: str) -> None:
        self.found = found
        self.choice = choice
        self.kept = np.ones(len(found.shapes), bool)

    def scenes(self) -> list[Scene]:
        groups = defaultdict(list)
        for place in np.flatnonzero(self.kept).tolist():
            origin = self.found.origins[place]
            groups[origin.file, origin.image_path].append(place)
        return [Scene(self.found, places) for places in groups.values()]

    def still_kept(self, places: Places) -> list[int]:
        return sorted({place for place in places if self.kept[place]})

    def counted(self, places: list[int], what: str) -> str:
        return f"{len(places)} {what}, such as {self.found.origins[places[0]].short_name!r}"

    def drop(self, where: object, places: Places, what: str, remedy: str = BACK) -> None:
        if places := self.still_kept(places):
            self.kept[places] = False
            self.found.left_out += [what] * len(places)
            self.found.notes.append(f"{where}: left out {self.counted(places, what)}. {remedy}")

    def doubt(
        self, where: str, inner: Places, outer: Places | None, what: str, remedy: str
    ) -> None:
        """Warn of `inner`, unless the setting picks a side. Without `outer`, both drop `inner`."""
        if self.choice == "auto" and (inner := self.still_kept(inner)):
            self.found.notes.append(f"{where}: read {self.counted(inner, what)}. {remedy}")
        elif self.choice == "inner" and outer is not None:
            self.drop(where, outer, "shape(s) on or around others")
        else:
            self.drop(where, inner, what)

    def drop_points(self) -> None:
        points = defaultdict(list)
        for place, origin in enumerate(self.found.origins):
            if origin.role is Role.POINTS:
                points[origin.file].append(place)
        lines = sum(len(shape.edges) > 0 for shape in self.found.shapes)
        # Beside a ruler or two, the points are the specimens' landmarks.
        if points and (2 * lines >= len(self.kept) or shapely.area(self.found.footprints).any()):
            for file, places in points.items():
                self.drop(file, places, "lone point(s) among outlines")

    def drop_planes(self, scene: Scene) -> None:
        origins = [self.found.origins[place] for place in scene.places]
        if any(origin.role is Role.PLANE for origin in origins):
            ids = [origin.id for origin in origins]
            further = scene.places[footprints.further_planes(scene.footprints, ids)]
            remedy = f"Each object is read in its largest plane. {BACK}"
            self.drop(scene.where, further, "further plane(s) of the same objects", remedy)

    def check_within(self, scene: Scene) -> None:
        if not scene.overlaps:
            return
        same, inside = scene.places[scene.overlaps.same], scene.places[scene.overlaps.inside]
        roles = {place: self.found.origins[place].role for place in scene.places}
        parts = [a for a, b in inside if (roles[a], roles[b]) == (Role.DETECTION, Role.CELL)]
        self.drop(scene.where, parts, "detection(s) inside cells")
        if self.choice != "outer" and any(role in DETECTED for role in roles.values()):
            regions = {place for place, role in roles.items() if role is Role.REGION}
            around = {b for a, b in [*inside, *same, *same[:, ::-1]] if roles[a] in DETECTED}
            remedy = f"{BACK} With outer, they are read instead."
            self.drop(scene.where, regions & around, "region(s) around detected objects", remedy)
            remedy = "Set objects to inner to leave them out."
            self.doubt(scene.where, regions, None, "annotation(s) beside detected objects", remedy)
        same = same[self.kept[same].all(axis=1)]
        self.doubt(scene.where, same[:, 0], same[:, 1], "shape(s) on top of others", ONE_OF_EACH)
        inside = inside[self.kept[inside].all(axis=1)]
        self.doubt(scene.where, inside[:, 0], inside[:, 1], "shape(s) inside others", PICK_A_SIDE)

    def drop_packed(self) -> None:
        """A file of one shape may have been unpacked, or split off, from a file of many."""
        origins, covered = self.found.origins, self.found.footprints
        loose = {o.short_name: f for o, f in zip(origins, covered, strict=True) if o.alone}
        if not loose:
            return
        packed = defaultdict(list)
        for place, origin in enumerate(origins):
            twin, own = loose.get(origin.id or ""), covered[place]
            if twin is None or origin.alone:
                continue
            if solids.are_equal([own], [twin]) if isinstance(own, Complex) else own == twin:
                packed[origin.file].append(place)
        for file, places in packed.items():
            self.drop(file, places, "shape(s) that also have a file of their own")

    def check_between(self, first: Scene, second: Scene) -> None:
        """`first` has at least as many shapes, and so is the one to keep of two copies."""
        if not (self.kept[first.places].any() and self.kept[second.places].any()):
            return
        count = len(second.places)
        is_export = first.is_export_of(second)
        copies = f"shape(s) that are also in {first.title!r}"
        are_equal = first.geometry.are_equal(first.footprints, second.footprints)
        line = second.footprints[0] if count == 1 and first.is_planar and first.overlaps else None
        corners = len(self.found.shapes[second.places[0]].vertices)
        if first.subject == second.subject and first.is_nuclei != second.is_nuclei:
            self.two_kinds(*sorted([first, second], key=lambda scene: not scene.is_nuclei))
        # Two outlines that fill their pictures alike have one box by chance.
        elif is_export and are_equal and (count > 1 or not first.is_planar):
            self.drop(second.where, second.places, copies)
        elif count > 2 and are_equal:
            self.doubt(second.where, second.places, None, copies, ONE_OF_EACH)
        elif line and footprints.joins_centres(line, first.footprints):
            self.drop(second.where, second.places, f"table(s) of the centres in {first.title!r}")
        elif line and first.is_picture and corners == len(first.places) > 2:
            what = f"shape(s) with one point for each object in {first.title!r}"
            self.doubt(second.where, second.places, None, what, CENTROIDS)
        elif first.may_share_a_picture(second) and self.check_overlaps(first, second, copies):
            return
        elif is_export and count == len(first.places):
            what = f"shape(s) from a file named like {first.title!r}"
            self.doubt(second.where, second.places, None, what, ONE_OF_EACH)

    def check_overlaps(self, first: Scene, second: Scene, copies: str) -> bool:
        """Return whether most of one's shapes lie on or inside the other's."""
        split, count = len(first.places), len(second.places)
        same, inside, _ = first.geometry.overlaps(first.footprints + second.footprints, split)
        is_held = np.isin(range(split + count), [*same.flat, *inside[:, 0]])
        repeated = second.places[np.unique(same.max(axis=1)) - split]
        if first.is_export_of(second) and first.overlaps and 2 * len(repeated) >= count:
            self.drop(second.where, repeated, copies)
        elif len(repeated) / count >= MOST:
            self.doubt(second.where, repeated, None, copies, ONE_OF_EACH)
        elif first.overlaps and is_held[split:].mean() >= MOST:
            self.two_kinds(second, first)
        elif first.overlaps and is_held[:split].mean() >= MOST:
            self.two_kinds(first, second)
        else:
            return False
        return True

    def check_whole(self, places: list[int]) -> None:
        """Take a folder's files of one shape. The widest may be what the others were cut from."""
        shapes = {place: self.found.shapes[place].vertices for place in places}
        sides = {place: np.ptp(vertices, axis=0).max() for place, vertices in shapes.items()}
        whole = max(places, key=sides.__getitem__)
        small = [place for place in places if 2 * sides[place] < sides[whole]]
        if len(small) < max(1, MOST * (len(places) - 1)):
            return
        on_whole = KDTree(shapes[whole] / sides[whole])
        gaps = {p: np.median(on_whole.query(shapes[p] / sides[whole])[0]) for p in small}
        parts = [p for p in small if gaps[p] < ON_IT * sides[p] / sides[whole]]
        if 2 * len(parts) > len(small):
            what = "shape(s) that seem to be parts of this one"
            self.doubt(str(self.found.origins[whole].file), parts, [whole], what, PICK_A_SIDE)

    def two_kinds(self, inner: Scene, outer: Scene) -> None:
        what = f"shape(s) that seem to be parts of those in {outer.title!r}"
        remedy = "Cells and nuclei should not be pooled: set objects to outer or to inner."
        self.doubt(inner.where, inner.places, outer.places, what, remedy)


def take_census(found: Collection, choice: str) -> None:
    """Remove from the collection what is no specimen, and add the notes."""
    if choice == "all":
        return
    census = Census(found, choice)
    census.drop_points()
    census.drop_packed()
    for scene in census.scenes():
        census.drop_planes(scene)
    scenes = census.scenes()
    for scene in scenes:
        census.check_within(scene)
    scenes.sort(key=lambda scene: (scene.numbers, scene.subject, scene.words, -len(scene.places)))
    pairs = [
        sorted([other, scene], key=lambda scene: -len(scene.places))
        for at, scene in enumerate(scenes)
        for other in scenes[max(at - NEAREST_NAMES, 0) : at]
        if other.numbers == scene.numbers and other.title != scene.title
    ]
    # Copies go first, so that no warning is about a file that is then left out.
    for first, second in sorted(pairs, key=lambda pair: not pair[0].is_export_of(pair[1])):
        census.check_between(first, second)
    folders = defaultdict(list)
    for place in census.still_kept(p for p, origin in enumerate(found.origins) if origin.alone):
        folders[found.origins[place].file.parent].append(place)
    for places in folders.values():
        census.check_whole(places)
    found.keep(census.kept.tolist())

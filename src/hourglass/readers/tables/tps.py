"""TPS files, as tpsDig writes them: the outlines and curves of each specimen."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from statistics import mode

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.parsing.text import encoding_notes, read_lines
from hourglass.readers.tables.curves import Curves, joined, structure
from hourglass.readers.tables.decimals import is_number
from hourglass.readers.tables.warnings import doubts
from hourglass.settings.types import Settings, TpsSettings
from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.drawing import Drawing
from hourglass.shapes.complex import LARGEST_COORDINATE, Points

KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9]*)\s*=\s*(.*)")
COMMENT_MARKS = ("#", "%", "//")
KINDS = ("OUTLINES", "CURVES")
IGNORED = ("COMMENT", "VARIABLES")
MOST_JOINED = 10_000  # curves of one specimen; chaining them takes quadratic time
UNREAD = ("LM3", "CHAIN", "RADII", "RADIIXY")


@dataclass
class Entry:
    """A keyword, with the lines under it."""

    line: int
    key: str
    value: str
    rows: list[tuple[int, str]] = field(default_factory=list)


@dataclass
class Specimen:
    drawing: Drawing  # with its outlines; the curves are added once all specimens are known
    curves: Curves
    scaled: bool
    doubts: list[str]


class Fault(Exception):
    """What is wrong with one specimen."""

    def __init__(self, line: int, text: str) -> None:
        super().__init__(f"line {line}: {text}.")


class LandmarksOnly(Fault):
    pass


def read(path: Path, settings: Settings) -> Reading:
    specimens = split_specimens(path, read_lines(path, settings))
    sound: list[Specimen] = []
    faults: list[Fault] = []
    for number, entries in enumerate(specimens, 1):
        try:
            sound.append(found := specimen(entries, settings.tps))
        except Fault as fault:
            faults.append(fault)
        else:
            found.drawing.id = found.drawing.id or (str(number) if len(specimens) > 1 else None)
    # tpsDig counts y from the bottom of the photograph.
    reading = Reading([found.drawing for found in sound], y_axis="up")
    if sum(isinstance(fault, LandmarksOnly) for fault in faults) == len(specimens):
        raise InputError(
            f"{path}: has landmarks only, which have no edges between them. "
            "Digitise outlines or curves, or save the points in order as a point table."
        )
    reading.problems = [f"{path}, {fault}" for fault in faults]
    if faults and len(specimens) == 1:
        raise InputError(reading.problems[0])
    remarks = [*add_curves(sound, settings.tps), *(d for found in sound for d in found.doubts)]
    reading.notes += [f"{path}, {remark}" for remark in remarks]
    unscaled = [found.drawing for found in sound if not found.scaled]
    if 0 < len(unscaled) < len(reading.drawings):
        reading.notes.append(
            f"{path}, {unscaled[0].place}: {len(unscaled)} of {len(reading.drawings)} specimens "
            "have no SCALE and stay in pixels. Add it if sizes are compared."
        )
    reading.notes += encoding_notes(path, settings, (drawing.id for drawing in reading.drawings))
    return reading


def add_curves(specimens: list[Specimen], options: TpsSettings) -> list[str]:
    """Join the curves, taking specimens with as many for one protocol. Return at most one note."""
    protocols = defaultdict(list)
    for found in specimens:
        if found.curves:
            protocols[options.join is True or len(found.curves)].append(found)
    gaps, odd, apart = [], [], []
    for members in protocols.values():
        drawings, widest = joined([m.curves for m in members], options.join, options.closed)
        usual = mode(map(structure, drawings))
        for member, drawing, gap in zip(members, drawings, widest, strict=True):
            whole = member.drawing
            whole.areas[:0], whole.paths[:0] = drawing.areas, drawing.paths
            whole.graph = drawing.graph
            gaps += [(gap, whole.place)] * bool(gap)
            odd += [whole.place] * (structure(drawing) != usual)
            apart += [whole.place] * (len(drawing.paths) > 1 and options.closed == "auto")
    texts = []
    if gaps:
        gap = max(gaps)[0]
        texts.append(f"joined curve ends up to {gap:.3g} apart, in {len(gaps)} specimen(s)")
    if odd:
        texts.append(f"the curves of {len(odd)} specimen(s) meet or close unlike the others")
    elif apart:
        texts.append(f"open curves share no end point and stay apart in {len(apart)} specimen(s)")
    if not texts:
        return []
    if not (odd or apart):
        remedy = "tps.join and tps.closed decide this"
    elif options.join is True:
        remedy = "Set tps.closed to true to close them all"
    else:
        remedy = "Set tps.join to true to make one line of each specimen's curves"
    return [f"{(odd or apart or max(gaps)[1:])[0]}: {'; '.join(texts)}. {remedy}."]


def split_specimens(path: Path, lines: list[str]) -> list[list[Entry]]:
    specimens: list[list[Entry]] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith(COMMENT_MARKS):
            continue
        if match := KEYWORD.fullmatch(line):
            entry = Entry(number, match[1].upper(), match[2])
            if entry.key in ("LM", "LM3") or (not specimens and entry.key in (*KINDS, "POINTS")):
                specimens.append([])
            if specimens:
                specimens[-1].append(entry)
        elif specimens:
            specimens[-1][-1].rows.append((number, line))
        elif all(map(is_number, line.split())):
            raise InputError(f"{path}, line {number}: numbers before any LM=. Add that line.")
    if not specimens:
        raise InputError(f"{path}: no line begins with LM=, so it is no TPS file. Export it again.")
    return specimens


def specimen(entries: list[Entry], options: TpsSettings) -> Specimen:
    single: dict[str, Entry] = {}
    traces: dict[str, list[Entry]] = {kind: [] for kind in KINDS}
    kind = None
    for entry in entries:
        if entry.key in UNREAD:
            raise Fault(entry.line, f"{entry.key} data is not read. Export x and y as POINTS")
        if entry.key == "POINTS":
            if kind is None:
                raise Fault(entry.line, "POINTS without OUTLINES or CURVES above. Add that line")
            traces[kind].append(entry)
        elif entry.key not in IGNORED:
            if entry.key in single:
                raise Fault(entry.line, f"a second {entry.key}. Begin each specimen with LM=")
            single[entry.key] = entry
            kind = entry.key if entry.key in KINDS else kind
            # A misspelt SCALE or ID must not pass unseen.
            if entry.key not in ("LM", "ID", "IMAGE", "SCALE", *KINDS):
                raise Fault(entry.line, f"unknown keyword {entry.key[:20]}. Correct or remove it")
            if entry.rows and entry.key != "LM":
                raise Fault(
                    entry.rows[0][0], f"a stray line under {entry.key}. Correct or remove it"
                )
    for kind, found in traces.items():
        if kind in single and count(single[kind]) != len(found):
            raise Fault(
                single[kind].line,
                f"declares {count(single[kind])} {kind.lower()} and gives {len(found)}. "
                "Add what is missing, or correct the count",
            )
    if not any(traces.values()):
        raise LandmarksOnly(entries[0].line, "landmarks only. Digitise an outline or a curve")
    try:
        check_size(sum(len(entry.rows) for entry in entries))
    except InputError as error:
        raise Fault(entries[0].line, str(error)) from None

    scale = scale_of(single.get("SCALE"))
    lines: dict[str, Curves] = {kind: [] for kind in KINDS}
    remarks = []
    for kind, found in traces.items():
        for entry in (entry for entry in found if count(entry) or entry.rows):
            points = points_of(entry, scale)
            lines[kind].append(points * scale)
            closed = kind == "OUTLINES" if options.closed == "auto" else options.closed
            remarks += [f"line {entry.rows[at][0]}: {text}" for at, text in doubts(points, closed)]
    outlines, curves = lines.values()
    if not outlines and not curves:
        raise Fault(entries[0].line, "the specimen has no points. Digitise or remove it")
    if options.join is True and len(curves) > MOST_JOINED:
        raise Fault(entries[0].line, f"over {MOST_JOINED:,} curves to join. Set tps.join to auto")
    drawing = Drawing(place=f"line {entries[0].line}")
    if options.closed is False:
        drawing.paths = outlines
    else:
        drawing.areas = [[ring] for ring in outlines]
    image = PureWindowsPath(single["IMAGE"].value.strip('"') if "IMAGE" in single else "")
    drawing.id = (single["ID"].value if "ID" in single else None) or image.stem
    drawing.image = image.as_posix() if image.name else None
    return Specimen(drawing, curves, "SCALE" in single, remarks[:1])


def count(entry: Entry) -> int:
    if not re.fullmatch("[0-9]{1,9}", entry.value):
        raise Fault(entry.line, f"{entry.key} is {entry.value[:40]!r}, not a count. Correct it")
    return int(entry.value)


def number(text: str) -> float:
    """Return the value or NaN. TPS has no thousands separators, so a comma is a decimal mark."""
    return float(text.replace(",", ".").replace("−", "-")) if is_number(text) else np.nan


def scale_of(entry: Entry | None) -> float:
    if entry is None:
        return 1.0
    if not 0 < number(entry.value) <= LARGEST_COORDINATE:
        raise Fault(entry.line, f"SCALE is {entry.value[:40]!r}, not a positive number. Correct it")
    return number(entry.value)


def points_of(entry: Entry, scale: float) -> Points:
    """Return the points as written, once they are known to stay finite at this scale."""
    points = []
    for line, text in entry.rows:
        point = [number(word) for word in text.split()]
        if len(point) != 2 or not all(
            max(scale, 1) * abs(value) <= LARGEST_COORDINATE for value in point
        ):
            raise Fault(line, f"{text[:40]!r} is not a finite x and y. Correct the line")
        points.append(point)
    if len(points) != count(entry):
        raise Fault(
            entry.line,
            f"declares {count(entry)} points and gives {len(points)}. "
            "Add what is missing, or correct the count",
        )
    return np.array(points)

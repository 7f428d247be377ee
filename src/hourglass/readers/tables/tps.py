"""TPS files, as tpsDig writes them: the outlines and curves of each specimen."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import numpy as np

from hourglass.errors import InputError
from hourglass.readers.formats import Reading
from hourglass.readers.tables.curves import snapped, stitched
from hourglass.readers.tables.decimals import is_number
from hourglass.readers.text import encoding_notes, read_lines
from hourglass.settings import Settings
from hourglass.shapes.build import check_size
from hourglass.shapes.complex import LARGEST_COORDINATE
from hourglass.shapes.drawing import Drawing, Points

KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9]*)\s*=\s*(.*)")
COMMENT_MARKS = ("#", "%", "//")
KINDS = ("OUTLINES", "CURVES")
IGNORED = ("COMMENT", "VARIABLES")
UNREAD = ("LM3", "CHAIN", "RADII", "RADIIXY")


@dataclass
class Entry:
    """A keyword, with the lines under it."""

    line: int
    key: str
    value: str
    rows: list[tuple[int, str]] = field(default_factory=list)


class Fault(Exception):
    """What is wrong with one specimen."""

    def __init__(self, line: int, text: str) -> None:
        super().__init__(f"line {line}: {text}.")


class LandmarksOnly(Fault):
    pass


def read(path: Path, settings: Settings) -> Reading:
    specimens = split_specimens(path, read_lines(path, settings))
    reading = Reading([])
    faults: list[Fault] = []
    unscaled, joined = [], []
    for number, entries in enumerate(specimens, 1):
        try:
            drawing, moved = specimen(entries, settings["tps"]["closed"])
        except Fault as fault:
            faults.append(fault)
            continue
        drawing.id = drawing.id or (str(number) if len(specimens) > 1 else None)
        reading.drawings.append(drawing)
        if moved:
            joined.append((moved, drawing.place))
        if all(entry.key != "SCALE" for entry in entries):
            unscaled.append(drawing)
        if settings["tps"]["closed"] == "auto" and len(drawing.paths) > 1:
            reading.notes.append(
                f"{path}, {drawing.place}: {len(drawing.paths)} open curves share no end point, "
                "so they stay apart. Set components to largest to keep one."
            )
    if sum(isinstance(fault, LandmarksOnly) for fault in faults) == len(specimens):
        raise InputError(
            f"{path}: has landmarks only, which have no edges between them. "
            "Digitise outlines or curves, or save the points in order as a point table."
        )
    reading.problems = [f"{path}, {fault}" for fault in faults]
    if faults and len(specimens) == 1:
        raise InputError(reading.problems[0])
    if joined:
        moved, place = max(joined)
        reading.notes.append(
            f"{path}, {place}: joined curve ends that were up to {moved:.3g} apart, "
            f"in {len(joined)} specimen(s)."
        )
    if 0 < len(unscaled) < len(reading.drawings):
        reading.notes.append(
            f"{path}, {unscaled[0].place}: {len(unscaled)} of {len(reading.drawings)} specimens "
            "have no SCALE and stay in pixels. Add it if sizes are compared."
        )
    reading.notes += encoding_notes(path, settings, (drawing.id for drawing in reading.drawings))
    return reading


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


def specimen(entries: list[Entry], closed: bool | str) -> tuple[Drawing, float]:
    """Return the drawing, and the furthest that the end of a curve was moved."""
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
    outlines, curves = (
        [points_of(e, scale) for e in traces[kind] if count(e) or e.rows] for kind in KINDS
    )
    if not outlines and not curves:
        raise Fault(entries[0].line, "the specimen has no points. Digitise or remove it")
    curves, moved = snapped(curves)
    drawing = stitched(curves, closed)
    if closed is False:
        drawing.paths += outlines
    else:
        drawing.areas += [[ring] for ring in outlines]
    image = PureWindowsPath(single["IMAGE"].value).stem if "IMAGE" in single else None
    drawing.id = (single["ID"].value if "ID" in single else None) or image
    drawing.place = f"line {entries[0].line}"
    return drawing, moved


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
    points = []
    for line, text in entry.rows:
        point = [scale * number(word) for word in text.split()]
        if len(point) != 2 or not all(abs(value) <= LARGEST_COORDINATE for value in point):
            raise Fault(line, f"{text[:40]!r} is not a finite x and y. Correct the line")
        points.append(point)
    if len(points) != count(entry):
        raise Fault(
            entry.line,
            f"declares {count(entry)} points and gives {len(points)}. "
            "Add what is missing, or correct the count",
        )
    return np.array(points)

"""The header of a PLY file, which says what its body holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hourglass.errors import InputError
from hourglass.readers.records import Record

# Each type's code in the module struct.
CODES = {
    **{"char": "b", "uchar": "B", "short": "h", "ushort": "H", "int": "i", "uint": "I"},
    **{"int8": "b", "uint8": "B", "int16": "h", "uint16": "H", "int32": "i", "uint32": "I"},
    **{"int64": "q", "uint64": "Q"},
    **{"float": "f", "double": "d", "float16": "e", "float32": "f", "float64": "d"},
}
BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
CORNERS = "vertex_indices"
ENDS = ("vertex1", "vertex2")
EXPORT = "Export the mesh as PLY again."


class Property(NamedTuple):
    name: str
    type: str
    count_type: str | None = None  # if it is a list

    @property
    def is_whole(self) -> bool:
        return CODES[self.type] not in "efd"


@dataclass
class Element:
    name: str
    count: int
    properties: list[Property] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [item.name for item in self.properties]


@dataclass
class Header:
    format: str = ""
    elements: dict[str, Element] = field(default_factory=dict)  # those with rows, in their order
    is_textured: bool = False

    def count(self, name: str) -> int:
        return self.elements[name].count if name in self.elements else 0


def header_of(path: Path, records: Iterator[Record]) -> Header:
    """Take the records up to the end of the header. A line without a keyword is a remark."""
    first = next(records, None)
    if first is None or first.text.lower() != "ply":
        raise InputError(f"{path}: does not begin with ply, so it is of another format. {EXPORT}")
    header = Header()
    element = None
    for record in records:
        match record.text.lower().split():
            case ["end_header"] if header.format:
                check_elements(path, header)
                return header
            case ["format", name, _] if name in BYTE_ORDERS:
                header.format = name
            case ["comment" | "obj_info", *words]:
                header.is_textured |= "texturefile" in words
            case ["element", name, count] if re.fullmatch("[0-9]{1,18}", count):
                if name in header.elements:
                    raise record.error(f"a second element is called {name[:40]!r}. {EXPORT}")
                element = Element(name, int(count))
                if element.count:
                    header.elements[name] = element
            case ["property", *words] if element and (found := property_of(words)):
                if found.name in element.names:
                    raise record.error(f"a second property is called {words[-1][:40]!r}. {EXPORT}")
                element.properties.append(found)
            case ["format" | "element" | "property" | "end_header", *_]:
                raise record.error(f"{record.text[:40]!r} does not belong in the header. {EXPORT}")
    raise InputError(f"{path}: has no end_header, so it is cut off. Copy or export it again.")


def property_of(words: list[str]) -> Property | None:
    match words:
        case [kind, name] if kind in CODES:
            return Property(name, kind)
        case ["list", count, kind, name] if kind in CODES and CODES.get(count, "f") not in "efd":
            return Property(CORNERS if name == "vertex_index" else name, kind, count)
    return None


def check_elements(path: Path, header: Header) -> None:
    if "tristrips" in header.elements:
        raise InputError(
            f"{path}: has triangle strips. Save it again in MeshLab, which splits them."
        )
    if "vertex" not in header.elements:
        raise InputError(f"{path}: the mesh has no vertices. Export it again.")
    for name, element in header.elements.items():
        scalars = {item.name: item for item in element.properties if not item.count_type}
        lists = {item.name: item for item in element.properties if item.count_type}
        if name == "vertex" and (lists.keys() & {"z"} or not scalars.keys() >= {"x", "y"}):
            lack = "plain numbers for x and y, and for any z"
        elif name == "face" and not (CORNERS in lists and lists[CORNERS].is_whole):
            lack = f"a list of whole numbers called {CORNERS}"
        elif name == "edge" and not all(end in scalars and scalars[end].is_whole for end in ENDS):
            lack = "whole numbers called vertex1 and vertex2"
        elif not element.properties:
            lack = "a property"
        else:
            continue
        raise InputError(f"{path}: the element {name[:40]!r} must have {lack}. {EXPORT}")

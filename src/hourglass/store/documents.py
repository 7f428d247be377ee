"""Dataclasses as JSON, checked against their types when they are read."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import msgspec

from hourglass.base.result_folder import JsonObject
from hourglass.store.files import read_json, unreadable, write_json

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Document = TypeVar("Document", bound="DataclassInstance")


def as_json(document: "DataclassInstance") -> JsonObject:
    """A field that is ``msgspec.UNSET`` is left out."""
    return msgspec.to_builtins(document)


def write_document(path: Path, document: "DataclassInstance", allow_infinity: bool = True) -> None:
    """Most readers of JSON refuse infinity, so do not allow it in a file that users get."""
    write_json(path, as_json(document), allow_infinity)


def read_document(path: Path, kind: type[Document]) -> Document:
    """Keys that are not fields of `kind` are passed over."""
    try:
        return msgspec.convert(read_json(path), kind)
    except msgspec.ValidationError as error:
        raise unreadable(path, error) from None


def to_line(document: "DataclassInstance") -> str:
    """Return one line of ASCII, for another process."""
    return json.dumps(as_json(document))


def from_line(line: str, kind: type[Document]) -> Document:
    return msgspec.convert(json.loads(line), kind)

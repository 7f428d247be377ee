"""Dataclasses as JSON files, checked against their types when they are read."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import msgspec

from hourglass.store.files import read_json, unreadable, write_json

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Document = TypeVar("Document", bound="DataclassInstance")


def write_document(path: Path, document: "DataclassInstance") -> None:
    """Only stages read these, so they may hold infinity, which other readers of JSON refuse."""
    write_json(path, asdict(document), allow_infinity=True)


def read_document(path: Path, kind: type[Document]) -> Document:
    try:
        return msgspec.convert(read_json(path), kind)
    except msgspec.ValidationError as error:
        raise unreadable(path, error) from None

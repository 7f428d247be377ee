"""XML without fetching, and without unbounded depth or expansion."""

import codecs
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, TreeBuilder
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from hourglass.errors import InputError
from hourglass.readers.formats import DEEPEST_NESTING, NotAShapeFile
from hourglass.readers.parsing.text import read_text
from hourglass.settings.types import Settings

LINE = " line"  # No attribute of a file can have a space in its name.
LONGEST_ENTITY, MOST_EXPANDED = 1000, 10_000_000  # characters


class Builder(TreeBuilder):
    """Records each element's line, and takes the root's namespace off the tags."""

    def __init__(self, path: Path, text: str) -> None:
        super().__init__()
        self.path = path
        self.depth = 0
        self.namespace = ""
        self.parser = DefusedXMLParser(target=self)
        self.parser.parser.EntityDeclHandler = self.entity
        self.uses = Counter(re.findall(r"&([^\s&;]+);", text) if "<!ENTITY" in text else ())
        self.expanded = 0

    def entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        """Allow short plain text, in which Illustrator keeps its namespaces and styles."""
        if is_parameter or value is None or re.search("<|&(?!(amp|lt|gt|quot|apos);)", value):
            raise DefusedXmlException
        self.expanded += len(value) * self.uses[name]
        if len(value) > LONGEST_ENTITY or self.expanded > MOST_EXPANDED:
            raise DefusedXmlException

    def start(self, tag: str, attributes: dict[str, str]) -> Element:  # type: ignore[override]
        line = self.parser.parser.CurrentLineNumber
        if not self.depth:
            self.namespace = tag[: tag.rfind("}") + 1]
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise InputError(
                f"{self.path}, line {line}: nested deeper than the limit of {DEEPEST_NESTING}. "
                "Ungroup the elements."
            )
        return super().start(tag.removeprefix(self.namespace), {**attributes, LINE: str(line)})

    def end(self, tag: str) -> Element:
        self.depth -= 1
        return super().end(tag.removeprefix(self.namespace))


def read_xml(path: Path, settings: Settings, root_tag: str) -> Element:
    text = read_text(path, replace(settings, encoding=settings.encoding or code_page(path)))
    # The text is decoded by now, and an editor may have left blank lines above the declaration.
    text = re.sub(r"\A\s*<\?xml\s[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
    parser = Builder(path, text).parser
    try:
        parser.feed(text)
        root = parser.close()
    except DefusedXmlException:
        raise InputError(
            f"{path}: declares XML entities that are nested, external or too long. "
            f"Save it as plain {root_tag.upper()} without them."
        ) from None
    except ParseError as error:
        raise InputError(
            f"{path}, line {error.position[0]}: not valid XML: {ErrorString(error.code)}. "
            "Export the file again."
        ) from None
    if root.tag != root_tag:
        raise NotAShapeFile(f"{path}: the root element is {root.tag!r}, not {root_tag!r}.")
    return root


def code_page(path: Path) -> str | None:
    """Return the declared encoding, unless it is one that the bytes show by themselves."""
    with path.open("rb") as file:
        declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", file.read(200))
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else "utf"
    except LookupError:
        return None
    is_code_page = name.startswith(("iso", "cp", "mac", "koi", "shift", "euc", "gb", "big"))
    return name if is_code_page else None


def place_of(element: Element) -> str:
    return f"line {element.get(LINE)}"

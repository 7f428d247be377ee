"""Annotation tools whose own formats are not read. Each can export COCO, which is."""

import html
import re
from pathlib import Path
from typing import NoReturn

from hourglass.readers.formats import NotAShapeFile
from hourglass.settings.types import Settings

# What marks a tool's file, what the file is, and the way to COCO.
TOOLS = {
    r'"shape_attributes"|"_via_|region_shape_attributes': (
        "VIA, the VGG Image Annotator. There, give each region a class in one dropdown attribute, "
        "and choose Annotation > Export Annotations (COCO format)"
    ),
    r"<annotations>\s*<(version|meta|image)": "CVAT. In CVAT, export the task as COCO 1.0",
    r'"(from_name|polygonlabels|brushlabels)"': "Label Studio. There, choose Export and then COCO",
}
PHOTOGRAPH = re.compile(r'(?im)(?:"|^)([^"\n]{1,500}?\.(?:png|jpe?g|tiff?|bmp|gif))[",]')


def refuse_known(path: Path, text: str) -> None:
    for mark, tool in TOOLS.items():
        if re.search(mark, text):
            error = NotAShapeFile(f"{path}: not read, as it is in the own format of {tool}.")
            names = [re.split(r"[/\\=]", html.unescape(n))[-1] for n in PHOTOGRAPH.findall(text)]
            # Label Studio puts a key before the name of a file that was uploaded.
            error.photographs = (*names, *(re.sub("^[0-9a-f]{8}-", "", name) for name in names))
            raise error


def read(path: Path, settings: Settings) -> NoReturn:
    """No XML file holds shapes, but one may tell that the images beside it are no masks."""
    refuse_known(path, path.read_text("utf-8", errors="replace"))
    raise NotAShapeFile(f"{path}: XML, but not a known format.")

"""The default data set: outlines of letters, from the fonts that matplotlib ships."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import cast

import matplotlib
import numpy as np
import shapely
from matplotlib.bezier import BezierSegment
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from numpy.typing import NDArray

from hourglass.pipeline.job.job import Job

# Capitals only, so that no two names differ by case alone. Each is one contour in every face.
LETTERS = "CEGJMSUZ"
FONTS = {
    "dejavu-sans": "DejaVuSans.ttf",
    "dejavu-sans-bold": "DejaVuSans-Bold.ttf",
    "dejavu-serif": "DejaVuSerif.ttf",
    "stix": "STIXGeneral.ttf",
    "stix-bold": "STIXGeneralBol.ttf",
    "stix-italic": "STIXGeneralItalic.ttf",
}
EM = 1000
TOLERANCE = 1.0
POINTS_ON_A_CURVE = 16


def run(job: Job | None, folder: Path) -> None:
    """Write ``<folder>/<letter>/<letter>-<font>.csv``, unless the folder has anything in it."""
    if any(folder.glob("[!.]*")):
        return
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as hidden:
        for letter in LETTERS:
            subfolder = Path(hidden, "glyphs", letter)
            subfolder.mkdir(parents=True)
            for font, file in FONTS.items():
                rows = "".join(f"{x:.2f},{y:.2f}\n" for x, y in outline(letter, file))
                (subfolder / f"{letter}-{font}.csv").write_text(f"x,y\n{rows}", newline="\n")
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)
        Path(hidden, "glyphs").replace(folder)


def outline(letter: str, font_file: str) -> NDArray[np.float64]:
    """Return the letter's contour in thousandths of an em, flattened to about ``TOLERANCE``."""
    font = FontProperties(fname=Path(matplotlib.get_data_path(), "fonts", "ttf", font_file))
    glyph = TextPath((0, 0), letter, size=EM, prop=font, usetex=False)
    # matplotlib's stubs leave out that this yields pairs.
    segments = cast(Iterable[tuple[BezierSegment, int]], glyph.iter_bezier())
    curves = [segment for segment, _ in segments]
    if sum(curve.degree == 0 for curve in curves) != 1:
        raise RuntimeError(f"{letter} in {font_file} is not a single contour")
    times = np.linspace(0, 1, POINTS_ON_A_CURVE, endpoint=False)
    dense = np.concatenate([curve(times) for curve in curves if curve.degree > 0])
    return shapely.get_coordinates(shapely.LinearRing(dense).simplify(TOLERANCE))[:-1]

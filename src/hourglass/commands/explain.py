"""`hourglass explain`: a page that shows why two shapes differ."""

from argparse import Namespace
from pathlib import Path

from hourglass.base.text import printable
from hourglass.commands.two_shapes import two_shapes
from hourglass.compare.comparison import COMMON, Comparison, total_for
from hourglass.compare.domains import planar, spatial
from hourglass.errors import InputError
from hourglass.pipeline.messages.summary import describe_pose
from hourglass.report.explain.planar import explanation
from hourglass.report.explain.spatial import spatial_explanation
from hourglass.store.files import write_text

# Every page that this command writes has it.
OUR_PAGE = b'id="direction"'


def main(arguments: Namespace) -> None:
    out = Path(arguments.out)
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: the page's name must end in .html.")
    if out.exists() and OUR_PAGE not in out.read_bytes():
        raise InputError(f"{out}: exists, and is not a page that explain wrote. Use another --out.")
    pair = two_shapes(arguments)
    comparison = Comparison.compiled(pair.settings, pair.a.shape.dimensions)
    remark = f"The shapes were {describe_pose(pair.settings)}."
    if pair.settings.align.rotations == COMMON:
        remark += " Both are shown in their common pose."
    if comparison.dimensions == 3:
        page, sentences = spatial_explanation(spatial(pair.a), spatial(pair.b), comparison, remark)
    else:
        total = total_for(arguments.objective)
        page, sentences = explanation(planar(pair.a), planar(pair.b), comparison, total, remark)
    write_text(out, page)
    print(*map(printable, sentences), f"Wrote {out}, which shows the pair.", sep="\n")

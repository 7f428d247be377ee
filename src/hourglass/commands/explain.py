"""`hourglass explain`: a page that shows why two shapes differ."""

from argparse import Namespace
from pathlib import Path

from hourglass.commands.options import settings_from
from hourglass.commands.two_shapes import two_shapes
from hourglass.compare.distance import align
from hourglass.errors import InputError
from hourglass.pipeline.files import atomic
from hourglass.pipeline.summary import describe_pose
from hourglass.report.explain import explanation
from hourglass.settings import is_aligned
from hourglass.vines.transform import pht


def main(arguments: Namespace) -> None:
    settings, out = settings_from(arguments, arguments.a), Path(arguments.out)
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: the page's name must end in .html.")
    a, b = (pht(item.shape, settings["extended"]) for item in two_shapes(arguments, settings))
    remark = f"The shapes were {describe_pose(settings)}."
    if is_aligned(settings):
        best = align(a, b, **settings["align"])
        a = a._posed(best.angle, best.reflected)
        remark += (
            f" The first was {'mirrored and ' * best.reflected}turned by {best.angle:.3f} radians."
        )
    with atomic(out) as partial:
        partial.write_text(explanation(a, b, remark), encoding="utf-8")
    print(f"Wrote {out}. {remark}")

"""`hourglass explain`: a page that shows why two shapes differ."""

from argparse import Namespace
from pathlib import Path

from hourglass.commands.options import settings_from
from hourglass.commands.two_shapes import two_shapes
from hourglass.compare.arguments import warn_if_infinite
from hourglass.compare.comparison import Comparison
from hourglass.compare.distance import align
from hourglass.errors import InputError
from hourglass.pipeline.summary import describe_pose
from hourglass.report.explain import explanation
from hourglass.store.files import atomic
from hourglass.vines.transform import Transform
from hourglass.vines.vines import vines_of


def main(arguments: Namespace) -> None:
    settings, out = settings_from(arguments, arguments.a), Path(arguments.out)
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: the page's name must end in .html.")
    if out.exists() and b"<footer>kinetic-hourglass " not in out.read_bytes():
        raise InputError(f"{out}: exists, and is not one of our pages. Use another --out.")
    comparison = Comparison(extended=settings["extended"], **settings["align"])
    a, b = (vines_of(item.shape, comparison.extended) for item in two_shapes(arguments, settings))
    warn_if_infinite(a, b)
    remark = f"The shapes were {describe_pose(settings)}."
    if comparison.is_aligned:
        best = align(Transform(a), Transform(b), **settings["align"])
        a = a.posed(best.angle, best.reflected)
        remark += (
            f" The first was {'mirrored and ' * best.reflected}turned by {best.angle:.3f} radians."
        )
    with atomic(out) as partial:
        partial.write_text(explanation(a, b, comparison, remark), encoding="utf-8")
    print(f"Wrote {out}. {remark}")

"""Alignment and nearest neighbours, from shapes to answer, on one thread."""

import hourglass as hg
from benchmarks.common import douglas_peucker, header, in_cpu_turns, row, silhouettes


def alignment(title, shapes):
    (one, _), (many, _) = in_cpu_turns(
        lambda: hg.distance_matrix(shapes),
        lambda: hg.distance_matrix(shapes, rotations=16, reflections=True),
        rounds=1,
    )
    row(title, len(shapes), f"{one:.1f} s", f"{many:.1f} s", f"{many / one:.1f} ×")


def main():
    outlines = silhouettes(1400)
    full, simple = ([hg.normalize(f(s)) for s in outlines] for f in (lambda s: s, douglas_peucker))
    hg.align(*full[:2])
    header("Outlines", "Shapes", "One pose", "32 poses", "Ratio")
    for count in (40, 150):
        alignment("simplified", simple[:count])
        alignment("full resolution", full[:count])

    print()
    header("Outlines", "Shapes", "Matrix", "Nearest 5", "Ratio")
    for title, shapes in (("simplified", simple), ("full resolution", full)):
        (whole, _), (few, _) = in_cpu_turns(
            lambda s=shapes: hg.distance_matrix(s), lambda s=shapes: hg.nearest(s, k=5), rounds=1
        )
        row(title, len(shapes), f"{whole:.1f} s", f"{few:.1f} s", f"{whole / few:.1f} ×")

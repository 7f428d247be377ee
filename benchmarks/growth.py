"""How time grows on the inputs that are hardest for the sweep and the vines. One thread."""

import numpy as np

import hourglass as hg
from benchmarks.common import header, in_turns, row
from benchmarks.faceted import ring


def rough(count, seed=0):
    """r = 1 + 0.3 sin 5t, with Gaussian noise of 0.002."""
    t = np.arange(count) * 2 * np.pi / count
    r = 1 + 0.3 * np.sin(5 * t) + np.random.default_rng(seed).normal(0, 0.002, count)
    return np.column_stack([r * np.cos(t), r * np.sin(t)])


def spiral(count):
    """A hundred vertices to a turn."""
    t = np.linspace(1, count * 2 * np.pi / 100, count)
    return hg.Shape.from_outline(np.column_stack([t * np.cos(t), t * np.sin(t)]), closed=False)


def dust(count, size, seed):
    """So many paths of `size` vertices each, scattered over a square."""
    rng = np.random.default_rng(seed)
    points = np.repeat(rng.random((count, 2)), size, axis=0) + rng.normal(
        0, 0.01, (count * size, 2)
    )
    return hg.Shape(points, [(v - 1, v) for v in range(count * size) if v % size])


def pair(a, b):
    a, b = hg.pht(a), hg.pht(b)
    return lambda: hg.distance(a, b)


def near_copy(count):
    return pair(rough(count), rough(count) + np.random.default_rng(1).normal(0, 1e-5, (count, 2)))


def vines(shape):
    return lambda: hg.pht(shape)


def hull_of_a_cylinder(corners):
    shape = hg.Shape(np.vstack([ring(corners, 0), ring(corners, 1)]), [])
    return lambda: hg.normalize(shape)


def compare(title, first, second):
    (small, _), (large, _) = in_turns(first, second, rounds=5)
    row(title, f"{1e3 * small:.3g} ms", f"{1e3 * large:.0f} ms", f"{large / small:.3g} ×")


def main():
    header("Case", "First", "Second", "Ratio")
    compare("A near copy, 1,000 and 10,000 vertices", near_copy(1000), near_copy(10_000))
    large = rough(10_000)
    compare(
        "10,000 vertices against a copy, and against another",
        pair(large, large),
        pair(large, rough(10_000, 1)[:, ::-1]),
    )
    for title, size in (("lone points", 1), ("components", 3)):
        compare(
            f"50 and 500 {title}", *(pair(dust(n, size, 0), dust(n, size, 1)) for n in (50, 500))
        )
    compare("Vines of a spiral, 2,000 and 20,000", vines(spiral(2000)), vines(spiral(20_000)))
    compare("Vines of a rough outline, 10,000 and 100,000", vines(large), vines(rough(100_000)))
    compare("The hull of a cylinder, 2,000 and 20,000", *map(hull_of_a_cylinder, (2000, 20_000)))

"""The analysis of 1400 shapes with 999 permutations, beside their pairs. One thread for each."""

import numpy as np
from threadpoolctl import threadpool_limits

import hourglass as hg
from benchmarks.common import header, row, silhouettes, timed
from hourglass.stats.study import Study
from hourglass.stats.terms import codes_of


def main():
    shapes = silhouettes(1400)
    transforms = [hg.pht(shape) for shape in hg.normalize(shapes)]
    pairs, matrix = timed(lambda: hg.distance_matrix(transforms))
    classes = [shape.name.rpartition("-")[0] for shape in shapes]
    three, two = ([str(n % k) for n in range(1400)] for k in (3, 2))
    header("Factors", "Pairs", "All tests and coordinates", "Share")
    for title, factors, units in (
        ("One of 70 groups", {"class": classes}, None),
        ("Two, of 3 and 2 groups", {"a": three, "b": two}, None),
        (
            "The same, in 140 units",
            {"a": [str(n // 10 % 3) for n in range(1400)], "b": two},
            [n // 10 for n in range(1400)],
        ),
    ):
        # Sizes differ with every factor, so that each is also tested given size.
        sizes = 1 + sum(map(codes_of, factors.values())) + np.arange(1400) % 7 / 7
        with threadpool_limits(1):
            seconds, _ = timed(
                lambda f=factors, u=units, sizes=sizes: (
                    Study(matrix, f, units=u, sizes=sizes).outcomes(),
                    hg.stats.coordinates(matrix),
                )
            )
        row(title, f"{pairs:.0f} s", f"{seconds:.1f} s", f"{seconds / pairs:.1%}")

"""Two threads against one, on a large matrix."""

import hourglass as hg
from benchmarks.common import header, in_turns, row, silhouettes


def main():
    transforms = [hg.pht(hg.normalize(shape)) for shape in silhouettes(250)]
    (one, _), (two, _) = in_turns(
        *(lambda n=n: hg.distance_matrix(transforms, n_jobs=n) for n in (1, 2)), rounds=5
    )
    header("Shapes", "One thread", "Two threads", "Ratio")
    row(len(transforms), f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f} ×")

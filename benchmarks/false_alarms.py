"""False alarms and power at α = 0.05, in 1000 simulated studies of each design."""

from benchmarks import studies
from benchmarks.common import header, row

REPEATS = 1000
PERMUTATIONS = 999


def main():
    header("Design", "False alarms", "Power")
    for study in (*studies.STUDIES, studies.unequal_spreads_ignored):
        rates = (studies.rate(study, is_real, REPEATS, PERMUTATIONS) for is_real in (False, True))
        row(study.__doc__, *(f"{rate:.1%}" for rate in rates))

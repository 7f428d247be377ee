"""Whether a column of numbers is a trend, such as lengths, or names groups, such as plates."""

import re
from collections import Counter
from collections.abc import Sequence

GROUPS, TREND = "groups", "trend"
KINDS = (GROUPS, TREND)
MOST_DOSES = 10
NUMBERED = (
    "subject|donor|patient|participant|individual|animal|mouse|rat|specimen|sample|accession|"
    "plant|tree|litter|cage|colony|plate|well|slide|image|batch|block|plot|site|replicate"
)
ID_NAME = re.compile(rf"(?i:({NUMBERED})[ _.-]?(id|no|nr|number)?|(.*[ _.-])?id)|.*[a-z](Id|ID)")


def has_fractions(numbers: Sequence[float]) -> bool:
    return any(number % 1 for number in numbers)


def mostly_differ(numbers: Sequence[float]) -> bool:
    return 2 * len(set(numbers)) > len(numbers) > 2


def look_like_ids(name: object, numbers: Sequence[float]) -> bool:
    """Tell whole numbers that count subjects off from those that measure something.

    The name may tell. Otherwise ids come back, and either run on without a gap or come in pairs.
    """
    if has_fractions(numbers):
        return False
    if ID_NAME.fullmatch(str(name)):
        return True
    uses = Counter(numbers)
    if len(uses) == len(numbers):
        return False
    has_no_gap = max(uses) - min(uses) + 1 == len(uses)
    pairs = sum(count == 2 for count in uses.values())
    return has_no_gap or 2 * pairs > len(uses)


def is_measurement(name: object, numbers: Sequence[float]) -> bool:
    """The workflow's rule for a trend. It takes a few doses as groups, fractions or not."""
    if has_fractions(numbers):
        return mostly_differ(numbers) or len(set(numbers)) > MOST_DOSES
    return mostly_differ(numbers) and not look_like_ids(name, numbers)

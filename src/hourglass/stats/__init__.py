"""From a matrix of distances to answers about groups. It knows no shapes, so any distance does."""

from hourglass.stats.classes import classify
from hourglass.stats.group_tests import dispersion, permanova
from hourglass.stats.ordination import coordinates

__all__ = ["classify", "coordinates", "dispersion", "permanova"]

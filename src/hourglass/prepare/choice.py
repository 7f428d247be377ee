"""Which preparer suits some shapes."""

from hourglass.prepare.planar.preparer import PlanarPreparer
from hourglass.prepare.preparer import Preparer
from hourglass.prepare.spatial.preparer import SpatialPreparer


def preparer_class(dimensions: int) -> type[Preparer]:
    return SpatialPreparer if dimensions == 3 else PlanarPreparer

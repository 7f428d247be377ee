"""The features of prepared shapes, for a run and for a finished study alike."""

from collections.abc import Sequence

from hourglass.compare.features import Features, Sampler, measured
from hourglass.prepare.preparer import Preparer
from hourglass.shapes.complex import Complex
from hourglass.vines.circles import Numbers


class Describer:
    """Where each pair takes its own pose, features need a common one. `templates` then fix it.

    They are prepared shapes, as are those that are described.
    """

    def __init__(self, preparer: Preparer, templates: Sequence[Complex]) -> None:
        self.preparer = preparer
        self.poser = preparer.poser_for(templates) if templates else None
        self.sampler = Sampler(preparer.dimensions)

    def features(self, shapes: Sequence[Complex], measures: Numbers | None = None) -> Features:
        """`measures` has a row for each shape, if they are known already."""
        measures = measured(shapes) if measures is None else measures
        if self.poser:
            shapes = [shape for shape, _ in self.preparer.posed(shapes, self.poser)]
        return self.sampler.features(shapes, measures)

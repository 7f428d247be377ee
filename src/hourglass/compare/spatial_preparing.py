"""Preparing a 3D shape by a run's settings, and measuring how far simplifying has moved it."""

from hourglass.setting_types import Settings
from hourglass.shapes.complex import Complex
from hourglass.shapes.prepare import Preparation, Prepared


def normalized(shape: Complex, settings: Settings) -> Prepared:
    preparation = Preparation(settings.is_centred, settings.is_scaled, settings.normalized_by)
    frame = preparation.frame(shape)
    whole = preparation.finish(shape, frame)
    return Prepared(whole, whole, frame)


def simplified(item: Prepared, settings: Settings) -> Prepared:
    return item

"""Distances between the persistent homology transforms of shapes.

They are exact in the plane, and in 3D on each of some great circles of directions.

The names in ``__all__`` are the public interface. Every other module may change.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from hourglass.base.former_names import FormerNames

if TYPE_CHECKING:
    from hourglass import kinetic, plot, stats
    from hourglass.compare.bounds import bounds
    from hourglass.compare.distance import align, bottleneck_curve, distance, distance_curve
    from hourglass.compare.features import features
    from hourglass.compare.matrix import distance_matrix
    from hourglass.compare.neighbours import nearest
    from hourglass.estimator import DistanceTransformer
    from hourglass.finished.results import open_results
    from hourglass.morphology.means import mean_shape
    from hourglass.morphology.measures import measure
    from hourglass.prepare.common_pose import common_pose
    from hourglass.prepare.simplify import simplify
    from hourglass.readers.collection import read_shapes
    from hourglass.shapes.normalize import normalize
    from hourglass.shapes.shape import Shape
    from hourglass.vines.transform import pht
    from hourglass.vines.vineyard import vineyard

sys.meta_path.insert(0, FormerNames())

__version__ = "0.4.0"
__all__ = [
    "DistanceTransformer",
    "Shape",
    "align",
    "bottleneck_curve",
    "bounds",
    "common_pose",
    "distance",
    "distance_curve",
    "distance_matrix",
    "features",
    "kinetic",
    "mean_shape",
    "measure",
    "nearest",
    "normalize",
    "open_results",
    "pht",
    "plot",
    "read_shapes",
    "simplify",
    "stats",
    "vineyard",
]

# Names load on first use, so that the Snakefile and `hourglass --help` import no heavy library.
_HOMES = {
    "compare.bounds": ["bounds"],
    "compare.distance": ["align", "bottleneck_curve", "distance", "distance_curve"],
    "compare.features": ["features"],
    "compare.matrix": ["distance_matrix"],
    "compare.neighbours": ["nearest"],
    "estimator": ["DistanceTransformer"],
    "finished.results": ["open_results"],
    "morphology.means": ["mean_shape"],
    "morphology.measures": ["measure"],
    "prepare.common_pose": ["common_pose"],
    "prepare.simplify": ["simplify"],
    "readers.collection": ["read_shapes"],
    "shapes.normalize": ["normalize"],
    "shapes.shape": ["Shape"],
    "vines.transform": ["pht"],
    "vines.vineyard": ["vineyard"],
}


def _load(name: str) -> object:
    if name in ("kinetic", "plot", "stats"):
        return import_module(f"hourglass.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(import_module(f"hourglass.{home}"), name))
    raise AttributeError(f"module 'hourglass' has no attribute {name!r}")


# Type checkers would take any name for an attribute if they saw this.
if not TYPE_CHECKING:
    __getattr__ = _load


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

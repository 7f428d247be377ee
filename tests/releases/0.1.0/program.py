"""A program written against release 0.1.0. It returns what it computed, and its objects."""

import math

import numpy as np

import hourglass as hg
from hourglass import kinetic


def objects():
    w = hg.Shape.from_outline([(0, 4), (1, 0), (2, 3), (3, 1), (4, 4)], closed=False, name="W")
    v = hg.Shape([(0, 4), (1, 0), (4, 4)], [(0, 1), (1, 2)], "V", "letter")
    ring = hg.Shape.from_mask([[1, 1, 1], [1, 0, 1], [1, 1, 1]], region="filled", name="O")
    used, ridge = hg.pht(w), hg.vineyard([(0, 1), (1, 2)], [[0, 0, 0], [0, 4, 0]], [0, 10])
    plans = {
        ("a", "x"): kinetic.Piecewise([1], [kinetic.Polynomial([1, 0, 1]), kinetic.Sinusoid(1, 1)]),
        ("a", "y"): kinetic.Polynomial([1.5]),
        ("b", "x"): kinetic.Polynomial([0, 1]),
        ("b", "y"): kinetic.Polynomial([0]),
    }
    options = {"normalize": True, "extended": True, "rotations": "principal", "reflections": True}
    return {
        "shapes": [w, v, ring],
        "alignment": hg.align(used, v, rotations="principal"),
        "transforms": [used, hg.pht(v)],
        "extended": hg.pht(ring, extended=True),
        "transformer": hg.DistanceTransformer(**options).fit([w, v, ring]),
        "curve": hg.bottleneck_curve(w, v),
        "vineyard": ridge,
        "plans": plans,
        "plan curve": kinetic.bottleneck_curve(plans, 0, 2),
    }


def numbers(made):
    (w, v, ring), (first, second) = made["shapes"], made["transforms"]
    distance, angle, reflected, bound = made["alignment"]
    flat = hg.vineyard([], [[0], [0], [0]], times=[0, 3, 10], name="flat")
    found = {
        "text": [w.name, v.label, repr(ring), first.name, made["extended"].extended],
        "alignment": [distance, angle, reflected, bound],
        "diagram": first.diagram(math.pi / 2),
        "hole": made["extended"].diagram(0.0, family="hole"),
        "engines": [
            hg.distance(first, second, "max", engine=e) for e in ("lazy", "heap", "hanger")
        ],
        "turned": hg.distance(made["extended"], w, rotations=7, reflections=True),
        "matrix": hg.distance_matrix([w, v], [first, ring], "integral", 2, extended=False),
        "nearest": hg.nearest([w, v, ring], None, 2, objective="max", n_jobs=None),
        "normalized": hg.normalize(w, centre=True, scale=False).vertices,
        "transformer": made["transformer"].transform([v]),
        "features": made["transformer"].get_feature_names_out(),
        "curve": [made["curve"](1.0), made["curve"].integral, made["curve"].argmax],
        "frame": made["curve"].to_frame().to_numpy(),
        "vineyard": [hg.distance(made["vineyard"], flat), *made["vineyard"].diagram(5)[0]],
        "plans": [kinetic.bottleneck_curve(made["plans"], 0, 2, "hanger").integral],
        "plan curve": [made["plan curve"](0.5), made["plan curve"].maximum],
    }
    return {key: np.ravel(np.array(value, object)).tolist() for key, value in found.items()}

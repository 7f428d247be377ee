"""A program written against release 0.3.0, with what that added. It returns what it computed.

No shape here has a symmetry, so no search for a pose meets a tie.
"""

from operator import attrgetter

import numpy as np

import hourglass as hg

METRICS = ("bottleneck", "wasserstein-1", "wasserstein-2")
# A function or a class pickles as the name of its module, which a move must keep importable.
PUBLIC = (
    *("DistanceTransformer", "Shape", "align", "bottleneck_curve", "common_pose", "distance"),
    *("distance_curve", "distance_matrix", "mean_shape", "measure", "nearest", "normalize"),
    *("pht", "read_shapes", "vineyard"),
    *("Shape.from_labels", "Shape.from_mask", "Shape.from_networkx", "Shape.from_outline"),
    "Shape.from_shapely",
    *("stats.classify", "stats.coordinates", "stats.dispersion", "stats.permanova"),
    *("plot.curve", "plot.diagram", "plot.matching", "plot.mean_shapes", "plot.pair"),
    *("plot.shape", "plot.shape_map", "plot.vines"),
    *("kinetic.EventQueue", "kinetic.FlightPlan", "kinetic.Hourglass", "kinetic.KineticHanger"),
    *("kinetic.KineticHeap", "kinetic.Piecewise", "kinetic.Polynomial", "kinetic.Sinusoid"),
    "kinetic.bottleneck_curve",
)
OUTLINES = {
    "arrow": [(0, 0), (4.5, 2), (0.25, 4), (1, 2.125)],
    "dart": [(1, 5), (-1.25, 0.5), (0.875, 1.625), (3, 0.25)],
    "hook": [(0, 0), (5, 0.25), (5.5, 3), (4, 2.75), (3.75, 1), (0.125, 1.5)],
}
# Two tips, and then the ring between them.
BIPYRAMIDS = {
    "spindle": [(0.25, 0.5, 3), (0, -0.25, -2), (2, 0, 0.25), (-1, 1.5, 0), (-0.75, -1, -0.5)],
    "dented": [(0.5, 0.25, 2.5), (0.125, 0, 1), (3, 0.5, 0), (-1, 2, 0.25), (-1.5, -1.25, -0.25)],
}
FACES = [(0, 2, 3), (0, 3, 4), (0, 4, 2), (1, 3, 2), (1, 4, 3), (1, 2, 4)]
TWIG = [(0, 0, 0), (1, 0.25, 2), (2.5, 1, 1.25), (0.5, -1.5, 3), (-1, -0.75, 2.25)]
LABEL_IMAGE = [[1, 1, 1, 0, 0, 0], [1, 0, 0, 0, 7, 7], [0, 0, 0, 7, 7, 7], [0, 0, 0, 7, 0, 0]]


def objects():
    outlines = [hg.Shape.from_outline(points, name=name) for name, points in OUTLINES.items()]
    solids = [hg.Shape(at, [], name, "mesh", triangles=FACES) for name, at in BIPYRAMIDS.items()]
    twig = hg.Shape(TWIG, [(0, 1), (1, 2), (1, 3), (3, 4)], "twig")
    posed = hg.common_pose(hg.normalize(outlines, by="mass"), reflections=True)
    return {
        "public": {name: attrgetter(name)(hg) for name in PUBLIC},
        "posed": posed,
        "mean": hg.mean_shape(posed),
        "solids": solids,
        "twig": twig,
        "transforms": [hg.pht(shape, circles=3) for shape in (*solids, twig)],
        "curves": [hg.distance_curve(solids[1], twig, metric, circles=3) for metric in METRICS],
        "transformer": hg.DistanceTransformer(normalize="mass", circles=4).fit(solids),
    }


def in_the_plane(made):
    posed = made["posed"]
    newcomer = hg.normalize(hg.Shape.from_outline([(0, 0), (3, 1), (1, 1.5), (0.5, 4)]), by="mass")
    (placed,) = hg.common_pose([newcomer], True, reference=posed, extended=False, n_jobs=1)
    cells = hg.Shape.from_labels(LABEL_IMAGE, region="outline", components="largest")
    return {
        "posed": np.concatenate([shape.vertices for shape in posed]),
        "placed": placed.vertices,
        "measures": hg.measure(posed)[["elongation", "solidity", "circularity", "lobes"]],
        "mean": [hg.distance(made["mean"], shape) for shape in posed],
        "cells": [*(cell.name for cell in cells), hg.distance(*cells)],
    }


def in_space(made):
    solids, twig, transforms = made["solids"], made["twig"], made["transforms"]
    curves = made["curves"]
    posed = hg.common_pose(hg.normalize(solids, by="mass"), reflections=True)
    return {
        "solid": [solids[0].name, solids[0].label, solids[0].dimensions, len(solids[0].triangles)],
        "normalized solid": hg.normalize(solids[1]).vertices,
        "posed solids": np.concatenate([shape.vertices for shape in posed]),
        "axis ratios": hg.measure([*solids, twig])[["elongation", "flatness"]],
        "surfaces": hg.measure(solids)[["solidity", "sphericity", "relative_area"]],
        "tree": hg.measure([twig])[["tips", "junctions", "relative_length"]],
        "diagram": transforms[2].diagram((-1, 0.25, 0.5)),
        "matrices": [hg.distance_matrix(transforms, metric=metric) for metric in METRICS],
        "beside a transform": hg.distance(transforms[0], twig, "max"),
        "sixteen circles": hg.distance(solids[0], twig),
        "nearest": hg.nearest([*solids, twig], k=1, circles=3),
        "transformer": made["transformer"].transform([twig]),
        "curves": [[curve.integral, curve.integral_error, curve.maximum] for curve in curves],
        "argmax": curves[0].argmax,
        "circles": [[circle(1.0), circle.integral] for circle in curves[0].circles],
        "axes": curves[0].axes,
        "weights": curves[0].weights,
    }


def of_groups():
    points = np.array([[5 * k % 12, k * k % 7, k**3 % 5] for k in range(12)]) / 4
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    factors = {"line": list("aaaaaabbbbbb"), "drug": list("xyxyyxxyxxyy"), "dose": [1, 2, 4] * 4}
    crossed = hg.stats.permanova(
        matrix, factors, None, 99, 0, interactions=[("line", "drug")], tested_as={"dose": "groups"}
    )
    spread = hg.stats.dispersion(matrix, factors, None, 99, 0, tested_as={"dose": "groups"})
    apart = points + np.repeat([0, 20], 6)[:, None]
    labels = [None, *"aaaaabbbbb", None]
    classes = hg.stats.classify(np.linalg.norm(apart[:, None] - apart, axis=2), labels, None, 0)
    return {
        "terms": crossed.index,
        "permanova": crossed[["df", "r2", "f"]],
        "dispersion": spread.loc["dose", ["df", "f"]],
        "predicted": classes.predicted,
    }


def by_pickled_functions(made):
    public, solids = made["public"], made["solids"]
    arrow = public["Shape.from_outline"](OUTLINES["arrow"])
    matrix = public["distance_matrix"](made["posed"])
    plans = {("a", "x"): public["kinetic.Polynomial"]([1, 0, 1])}
    return {
        "callable": [name for name, function in public.items() if callable(function)],
        "called": [
            public["distance"](*public["normalize"](solids), circles=3),
            public["distance_curve"](public["pht"](arrow), made["posed"][1]).maximum,
            public["measure"]([arrow]).elongation.iloc[0],
            public["stats.coordinates"](matrix)[1][0],
            public["kinetic.bottleneck_curve"](plans, 0, 2).integral,
        ],
    }


def numbers(made):
    found = in_the_plane(made) | in_space(made) | of_groups() | by_pickled_functions(made)
    return {key: np.ravel(np.array(value, object)).tolist() for key, value in found.items()}

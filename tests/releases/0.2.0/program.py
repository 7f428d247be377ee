"""A program written against release 0.2.0, with what that added. It returns what it computed."""

import numpy as np

import hourglass as hg

METRICS = ("bottleneck", "wasserstein-1", "wasserstein-2")


def objects():
    outlines = {
        "arrow": [(0, 0), (4.5, 2), (0.25, 4), (1, 2.125)],
        "kite": [(2, 0), (3.25, 3), (2.125, 4.5), (1, 2.75)],
        "hook": [(0, 0), (5, 0.25), (5.5, 3), (4, 2.75), (3.75, 1), (0.125, 1.5)],
    }
    shapes = [hg.Shape.from_outline(points, name=name) for name, points in outlines.items()]
    shapes = hg.normalize(shapes, by="mass")
    transforms = [hg.pht(shape) for shape in shapes]
    search = {"rotations": "any", "reflections": True}
    x = np.array([0, 1, 3, 4.5, 8, 9, 13, 20])
    return {
        "shapes": shapes,
        "alignment": hg.align(*transforms[:2], **search),
        "transforms": transforms,
        "extended": hg.pht(shapes[2], extended=True),
        "transformer": hg.DistanceTransformer(metric="wasserstein-1", **search).fit(shapes),
        "curves": [hg.distance_curve(*shapes[:2], metric) for metric in METRICS],
        "vineyard": hg.vineyard([(0, 1), (1, 2)], [[0, 0, 0], [0, 4, 0]], [0, 10]),
        "matrix": np.abs(x[:, None] - x),
        "ordination": hg.stats.coordinates(np.abs(x[:, None] - x)),
    }


def numbers(made):
    shapes, transforms = made["shapes"], made["transforms"]
    flat = hg.vineyard([], [[0], [0], [0]], times=[0, 3, 10])
    factors = {"site": list("aaaabbbb"), "depth": [1.5, 4, 2, 7, 3, 9, 8, 6]}
    points, eigenvalues = made["ordination"]
    found = {
        "normalized": shapes[0].vertices,
        "alignment": list(made["alignment"]),
        "applied": made["alignment"].apply(shapes[0]).vertices,
        "diagrams": np.concatenate(transforms[2].diagram([0.5, 2.0])),
        "columns": transforms[0].to_frame().columns,
        "extended": hg.distance(made["extended"], shapes[0], "maximum", metric="wasserstein-2"),
        "matrices": [hg.distance_matrix(transforms, metric=metric) for metric in METRICS],
        "nearest": hg.nearest(transforms, k=1, rotations="any", reflections=True),
        "transformer": made["transformer"].transform([shapes[1]]),
        "curves": [[curve(1.0), curve.integral, curve.maximum] for curve in made["curves"]],
        "vineyard": [hg.distance(made["vineyard"], flat, metric=metric) for metric in METRICS],
        "coordinates": [*points[:, 0], eigenvalues[0] / 100],
        "permanova": hg.stats.permanova(made["matrix"], factors, None, 99, 0)[["df", "r2", "f"]],
        "dispersion": hg.stats.dispersion(made["matrix"], factors).loc["site", ["df", "f"]],
    }
    return {key: np.ravel(np.array(value, object)).tolist() for key, value in found.items()}

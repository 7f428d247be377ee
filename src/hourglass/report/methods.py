"""A paragraph on how the results were made, to paste into a paper."""

from typing import Any

from hourglass.escaping import counted
from hourglass.settings import normalized_by

CITATION = (
    "Munch, E., Wang, E. X. and Wenk, C. (2025). The Kinetic Hourglass Data Structure for "
    "Computing the Bottleneck Distance of Dynamic Data. Canadian Conference on Computational "
    "Geometry (CCCG 2025). arXiv:2505.04048."
)
METRICS = {
    "bottleneck": "bottleneck distance",
    "wasserstein-1": "1-Wasserstein distance",
    "wasserstein-2": "2-Wasserstein distance",
}
CENTRES = {"hull": "the Steiner point of its convex hull", "mass": "its centroid"}
SIZES = {"hull": "a convex hull perimeter of 2π", "mass": "the radius of gyration of a unit disc"}


def preparation(settings: dict[str, Any]) -> str:
    by = normalized_by(settings)
    steps = [f"simplified to a tolerance of {settings['simplify']:g}"] * bool(settings["simplify"])
    steps += [f"centred on {CENTRES[by]}"] * settings["centre"]
    steps += [f"scaled to {SIZES[by]}"] * settings["scale"]
    done = " and ".join(filter(None, (", ".join(steps[:-1]), *steps[-1:])))
    return f"Each shape was {done}." if steps else "The shapes were neither centred nor scaled."


def poses(align: dict[str, Any]) -> str:
    tried = {
        1: "its given orientation",
        "principal": "the two rotations that match their principal axes",
        "any": "a search over all rotations",
    }.get(align["rotations"], f"{align['rotations']} evenly spaced rotations")
    if align["rotations"] == 1 and not align["reflections"]:
        return "Shapes were not rotated or reflected."
    mirror = "with and without" if align["reflections"] else "without"
    return (
        f"Each pair was compared in the best pose of one shape from {tried}, {mirror} reflection."
    )


def tests(settings: dict[str, Any], analysis: dict[str, Any]) -> list[str]:
    done = {test["test"] for test in analysis["tests"] if "p" in test}
    tested = [t["factor"] for t in analysis["tests"] if "p" in t and t["test"] == "permanova"]
    if not tested:
        return []
    groups, unit = settings["groups"], analysis["unit"]
    sentences = [
        f"Differences by {' and '.join(tested)} were tested by PERMANOVA (Anderson 2001)"
        + ", each factor given the others" * (len(analysis["factors"]) > 1)
        + ", and differences in spread by the distances to group centroids (Anderson 2006)"
        * ("dispersion" in done)
        + f", with {groups['permutations']} permutations (seed {groups['seed']})."
    ]
    if unit:
        sentences.append(
            f"Factors constant within each {unit} were permuted by whole units, "
            "and others within them."
        )
    if "pairwise" in done:
        sentences.append("Pairwise p-values were adjusted by the Benjamini–Hochberg method.")
    if len(analysis["sample"]) < analysis["count"]:
        sentences.append(f"Tests used a random sample of {len(analysis['sample'])} shapes.")
    return sentences


def methods(record: dict[str, Any], analysis: dict[str, Any], objective: str) -> str:
    settings, versions = record["settings"], record["versions"]
    measure = f"{objective} over all directions of the exact {METRICS[settings['metric']]}"
    if settings["metric"] == "wasserstein-2" and objective == "integral":
        measure = "root of the integral over all directions of the squared 2-Wasserstein distance"
    transform = "extended " * settings["extended"] + "persistent homology transforms"
    return " ".join(
        [
            f"We compared {counted(record['shapes'], 'shape')} by the {measure} "
            f"between their {transform}, using "
            f"kinetic-hourglass {versions['kinetic-hourglass']} (Munch, Wang and Wenk 2025).",
            preparation(settings),
            poses(settings["align"]),
            f"The results were spot-checked against GUDHI {versions['gudhi']}.",
            *tests(settings, analysis),
        ]
    )

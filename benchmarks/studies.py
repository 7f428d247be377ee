"""Simulated studies whose truth is known. Shapes are points with a few directions of variation.

Each study takes a generator and whether its effect is there, and returns the p-value of interest.
The tests run the same studies, with fewer repeats.
"""

import numpy as np
from scipy.spatial.distance import cdist

import hourglass as hg

# Like real shapes, these vary much in a few directions and a little in several more.
SCALES = np.array([1.0, 0.7, 0.5, 0.4, 0.3, 0.2])
ALONG, ACROSS = np.eye(len(SCALES))[:2]


def noise(rng, count):
    return rng.normal(size=(count, len(SCALES))) * SCALES


def shift(amounts, direction=ALONG):
    return np.outer(amounts, direction)


def tested(test, points, factors, rng, permutations, **options):
    seed = int(rng.integers(2**32))
    return test(cdist(points, points), factors, permutations=permutations, seed=seed, **options)


def strong_second_factor(rng, is_real, permutations):
    """Two treatments by two genotypes, in three images of 8 shapes each."""
    image = np.repeat(np.arange(12), 8)
    treatment, genotype = image % 2, image // 6
    points = noise(rng, 96) + 0.5 * noise(rng, 12)[image]
    points += shift(10 * genotype, ACROSS) + shift(1.5 * is_real * treatment)
    factors = {"treatment": treatment, "genotype": genotype}
    return tested(hg.stats.permanova, points, factors, rng, permutations, units=image).p.iloc[0]


def paired_donors(rng, is_real, permutations):
    """Eight donors, each with an image of 8 shapes under either treatment."""
    image = np.repeat(np.arange(16), 8)
    donor, treatment = image // 2, image % 2
    points = noise(rng, 128) + noise(rng, 8)[donor] + 0.5 * noise(rng, 16)[image]
    points += shift(1.4 * is_real * treatment)
    factors = {"treatment": treatment}
    return tested(hg.stats.permanova, points, factors, rng, permutations, units=donor).p.iloc[0]


def unequal_units(rng, is_real, permutations):
    """Six images of 20 shapes in one group, and six of 3 in the other."""
    image = np.repeat(np.arange(12), [20] * 6 + [3] * 6)
    group = image // 6
    points = noise(rng, len(image)) + 0.7 * noise(rng, 12)[image] + shift(1.8 * is_real * group)
    return tested(hg.stats.permanova, points, {"g": group}, rng, permutations, units=image).p.iloc[
        0
    ]


def far_group_dispersion(rng, is_real, permutations):
    """Three groups of 15, of which one lies far away. Another may be twice as wide."""
    group = np.repeat(np.arange(3), 15)
    points = noise(rng, 45) * (1 + is_real * (group == 1))[:, None] + shift(20 * (group == 0))
    return tested(hg.stats.dispersion, points, {"g": group}, rng, permutations).p.iloc[0]


def interaction(rng, is_real, permutations):
    """Two strong factors, with 10 shapes in each of the four cells."""
    a, b = np.arange(40) % 2, np.arange(40) // 20
    points = noise(rng, 40) + shift(6 * a) + shift(6 * b, ACROSS) + shift(2.5 * is_real * a * b)
    options = {"interactions": [("a", "b")]}
    return tested(hg.stats.permanova, points, {"a": a, "b": b}, rng, permutations, **options).p[
        "a:b"
    ]


def small_wide_group(rng, is_real, permutations):
    group = np.repeat([1, 0], [10, 40])
    points = noise(rng, 50) * (1 + group)[:, None] + shift(2.6 * is_real * group)
    return tested(hg.stats.permanova, points, {"g": group}, rng, permutations).loc["g"]


def unequal_spreads(rng, is_real, permutations):
    """A group of 10 that is twice as wide as one of 40, by `p_unequal`."""
    return small_wide_group(rng, is_real, permutations).p_unequal


def unequal_spreads_ignored(rng, is_real, permutations):
    """The same by `p`, which assumes equal spreads."""
    return small_wide_group(rng, is_real, permutations).p


STUDIES = (
    strong_second_factor,
    paired_donors,
    unequal_units,
    far_group_dispersion,
    interaction,
    unequal_spreads,
)


def rate(study, is_real, repeats, permutations):
    """Return the share of seeded repeats with p under 0.05."""
    rng = np.random.default_rng(0)
    return np.mean([study(rng, is_real, permutations) < 0.05 for _ in range(repeats)])

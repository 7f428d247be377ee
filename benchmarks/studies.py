"""Simulated studies whose truth is known. Shapes are points with a few directions of variation.

Each study takes a generator and whether its effect is there, and returns the p-value of interest.
The tests run the same studies, with fewer repeats.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial.distance import cdist

import hourglass as hg
from hourglass.stats.exemplars import coordinates_from
from hourglass.stats.permutation.design import Design
from hourglass.stats.permutation.dispersion import spreads_test
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.permutation.variables import familywise_test
from hourglass.stats.terms import groups_term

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


def slopes_of_units(rng, is_real, permutations, term):
    """Eight animals in two groups, with 4 shapes on each of five days. Each has its own slope."""
    animal = np.repeat(np.arange(8), 20)
    day, drug = np.tile(np.repeat(np.linspace(-1, 1, 5), 4), 8), animal // 4
    points = noise(rng, 160) + noise(rng, 8)[animal] + day[:, None] * 0.5 * noise(rng, 8)[animal]
    points += shift(is_real * day * (0.9 if term == "day" else 1.9 * drug))
    options = {"units": animal, "interactions": [("drug", "day")], "tested_as": {"day": "trend"}}
    factors = {"drug": drug, "day": day}
    return tested(hg.stats.permanova, points, factors, rng, permutations, **options).p[term]


def trend_within_units(rng, is_real, permutations):
    """A trend over five days, in eight animals that each have their own slope."""
    return slopes_of_units(rng, is_real, permutations, "day")


def slopes_by_treatment(rng, is_real, permutations):
    """Whether that slope differs between four treated animals and four others."""
    return slopes_of_units(rng, is_real, permutations, "drug:day")


def doses_in_few_donors(rng, is_real, permutations):
    """Five doses as groups in four donors, each of which responds more or less along them."""
    donor, dose = np.arange(80) // 20, np.arange(80) // 4 % 5
    response = 0.5 * noise(rng, 4) + shift(np.full(4, 1.2 * is_real))
    points = noise(rng, 80) + noise(rng, 4)[donor] + (dose[:, None] / 2 - 1) * response[donor]
    options = {"units": donor, "tested_as": {"dose": "groups"}}
    return tested(hg.stats.permanova, points, {"dose": dose}, rng, permutations, **options).p.item()


def animals_with_types(rng, is_real, permutations, types, is_allowed_for=True):
    animal = np.repeat(np.arange(8), 30)
    drug = animal // 4
    kind = np.concatenate([rng.choice(types, 30, p=p) for p in rng.dirichlet([5] * types, 8)])
    points = noise(rng, 240) + 0.5 * noise(rng, 8)[animal] + shift(1.5 * is_real * drug)
    factors = {"drug": drug}
    if is_allowed_for:
        points += 3 * noise(rng, types)[kind]
        factors["type"] = kind
    return tested(hg.stats.permanova, points, factors, rng, permutations, units=animal).p["drug"]


def one_cell_type(rng, is_real, permutations):
    """Four animals against four, with 30 cells of one type in each."""
    return animals_with_types(rng, is_real, permutations, 1, is_allowed_for=False)


def five_cell_types(rng, is_real, permutations):
    """The same with five very different cell types, in other shares in each animal."""
    return animals_with_types(rng, is_real, permutations, 5)


def seven_cell_types(rng, is_real, permutations):
    """The same with seven types."""
    return animals_with_types(rng, is_real, permutations, 7)


def treated_cells_are_smaller(rng, is_real, permutations):
    """Five animals against five, given a size that the drug lowers. Each has its own slope."""
    animal = np.repeat(np.arange(10), 20)
    drug, own_size = animal // 5, rng.normal(size=200)
    points = noise(rng, 200) + 0.3 * noise(rng, 10)[animal] + shift(1.6 * is_real * drug)
    points += own_size[:, None] * 0.4 * noise(rng, 10)[animal]
    log_size = own_size - 2 * drug
    points += shift(2 * log_size, ACROSS)
    factors = {"drug": drug, "log_size": log_size}
    return tested(hg.stats.permanova, points, factors, rng, permutations, units=animal).p["drug"]


def few_small_units(rng, is_real, permutations):
    """Four images of 3 shapes against twelve of 30."""
    image = np.repeat(np.arange(16), [3] * 4 + [30] * 12)
    group = image < 4
    points = noise(rng, len(image)) + 0.1 * noise(rng, 16)[image] + shift(1.1 * is_real * group)
    factors = {"g": group}
    return tested(hg.stats.permanova, points, factors, rng, permutations, units=image).p["g"]


def marks_of_small_units(rng, is_real, permutations):
    """Any mark among 40 places on an outline, in that design."""
    image = np.repeat(np.arange(16), [3] * 4 + [30] * 12)
    term = groups_term("g", image < 4)
    offsets = uniform_filter1d(rng.normal(size=(len(image), 40)), 4, axis=1, mode="wrap")
    offsets[image < 4, :4] += is_real
    design = Design([term], image, permutations, int(rng.integers(2**32)))
    return familywise_test(offsets, Fit(design, term)).p.min()


def interaction_with_small_donors(rng, is_real, permutations):
    """A drug in each of four donors of 4 shapes, and nine of 30. Is its effect the same in both?"""
    donor = np.repeat(np.arange(13), [4] * 4 + [30] * 9)
    line, drug = donor < 4, np.arange(len(donor)) % 2
    points = noise(rng, len(donor)) + shift(3 * drug, ACROSS) + shift(3 * is_real * line * drug)
    options = {"units": donor, "interactions": [("line", "drug")]}
    factors = {"line": line, "drug": drug}
    return tested(hg.stats.permanova, points, factors, rng, permutations, **options).p["line:drug"]


def dispersion_of_small_groups(rng, is_real, permutations):
    """Dispersion in 30 dimensions, with eight groups of 3 and one of 40, which may be wider."""
    group = np.repeat(np.arange(9), [3] * 8 + [40])
    points = rng.normal(size=(64, 30)) * (1 + 0.25 * is_real * (group == 8))[:, None]
    return tested(hg.stats.dispersion, points, {"g": group}, rng, permutations).p.iloc[0]


def dispersion_beside_a_wide_line(rng, is_real, permutations):
    """Dispersion in 30 dimensions, where most treated shapes are of a line twice as wide."""
    line, drug = np.arange(40) // 20, np.repeat([0, 1, 0, 1], [16, 4, 4, 16])
    points = rng.normal(size=(40, 30)) * ((1 + line) * (1 + 0.25 * is_real * drug))[:, None]
    factors = {"drug": drug, "line": line}
    return tested(hg.stats.dispersion, points, factors, rng, permutations).p["drug"]


def rare_type(rng, permutations, wider, offset):
    group = np.repeat([0, 1], [285, 15])
    own_ways = np.hstack([noise(rng, 300) * (group == k)[:, None] for k in (0, 1)])
    points = own_ways * np.where(group, wider, 1)[:, None]
    points = np.column_stack([points, offset * group])
    exemplars = rng.choice(300, 64, replace=False)
    products, _ = coordinates_from(cdist(points, points[exemplars]), exemplars).products()
    term = groups_term("g", group)
    design = Design([term], None, permutations, int(rng.integers(2**32)))
    return spreads_test(products, Fit(design, term)).p


def rare_type_by_exemplars(rng, is_real, permutations):
    """Dispersion by 64 exemplars, where a type of 5% varies in other ways, or twice as much."""
    return rare_type(rng, permutations, wider=1 + is_real, offset=0)


def far_rare_type_by_exemplars(rng, is_real, permutations):
    """The same where that type also lies far from the rest."""
    return rare_type(rng, permutations, wider=1 + is_real, offset=4)


STUDIES = (
    strong_second_factor,
    paired_donors,
    unequal_units,
    far_group_dispersion,
    interaction,
    unequal_spreads,
    trend_within_units,
    slopes_by_treatment,
    doses_in_few_donors,
    one_cell_type,
    five_cell_types,
    seven_cell_types,
    treated_cells_are_smaller,
    few_small_units,
    marks_of_small_units,
    interaction_with_small_donors,
    dispersion_of_small_groups,
    dispersion_beside_a_wide_line,
    rare_type_by_exemplars,
    far_rare_type_by_exemplars,
)


def rate(study, is_real, repeats, permutations):
    """Return the share of seeded repeats with p under 0.05."""
    rng = np.random.default_rng(0)
    return np.mean([study(rng, is_real, permutations) < 0.05 for _ in range(repeats)])

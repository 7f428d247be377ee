"""A generator of random studies, in which one term has no effect and the others have strong ones.

Shapes are points. They and their sizes, plain measures and places on an outline all follow one
linear model, with effects that are known. A study's traits say what kind of design it has.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import uniform_filter1d

from hourglass.stats.bases import group_means

MEASURES = ["elongation", "solidity", "circularity"]
PLACES = 24
# In standard deviations of a shape's own variation.
STRONG = 3.0


@dataclass
class Factor:
    name: str
    is_trend: bool
    is_within: bool
    values: np.ndarray  # a number, or a group's, for each shape

    @property
    def columns(self):
        if self.is_trend:
            return ((self.values - self.values.mean()) / self.values.std())[:, None]
        return np.eye(self.values.max() + 1)[self.values]

    @property
    def cells(self):
        return [float(value) if self.is_trend else f"g{value}" for value in self.values]


@dataclass
class RandomStudy:
    factors: dict
    interactions: list
    units: np.ndarray | None
    null: tuple  # the factors of the term that has no effect
    traits: list
    exemplars: int = 0
    # Whether that term's groups truly vary alike.
    has_equal_spreads: bool = True
    # For each factor with one plain effect: (groups or 1, size and measures) coefficients.
    planted: dict = field(default_factory=dict)
    points: np.ndarray | None = None
    sizes: np.ndarray | None = None
    measures: np.ndarray | None = None
    places: np.ndarray | None = None


def pick(rng, **chances):
    return str(
        rng.choice(list(chances), p=np.array(list(chances.values())) / sum(chances.values()))
    )


def unit_sizes(rng, count, kind, lean):
    """`lean` is what the factors between units follow, if they are confounded."""
    usual = rng.integers(4, 16)
    if kind == "equal":
        return np.full(count, usual)
    if kind == "unequal":
        return np.clip(np.rint(usual * np.exp(rng.normal(size=count) * 0.7)), 1, 40).astype(int)
    is_small = lean < np.quantile(lean, rng.uniform(0.25, 0.75))
    return np.where(is_small, rng.integers(2, 5), rng.integers(12, 30))


def cut_into_groups(rng, numbers, count, is_even):
    """The groups are in the numbers' order, and none is empty."""
    shares = np.full(count, 1 / count) if is_even else rng.dirichlet(np.full(count, 2.0))
    places = (np.argsort(np.argsort(numbers)) + 0.5) / len(numbers)
    groups = np.searchsorted(np.cumsum(shares), places)
    groups[np.argsort(numbers)[[0, -1]]] = 0, count - 1
    return np.unique(groups, return_inverse=True)[1]


def random_factor(rng, name, units, leans, is_within, is_balanced):
    """Unbalanced factors share the `leans` of units and of shapes, which confounds them."""
    is_trend = rng.random() < 0.4
    count = units.max() + 1
    of_unit, of_shape = leans
    if not is_within:
        numbers = rng.normal(size=count) + (0 if is_balanced else 1.2) * of_unit
        if not is_trend:
            groups = rng.integers(2, min(max(count // 2, 2), 8) + 1) if rng.random() < 0.5 else 2
            numbers = cut_into_groups(rng, numbers, groups, is_balanced)
        return Factor(name, is_trend, False, numbers[units])

    groups = rng.integers(3, 8) if rng.random() < 0.5 else 2
    numbers = rng.normal(size=len(units))
    if not is_balanced:
        numbers += 0.7 * of_shape + (0.7 * of_unit + 0.4 * rng.normal(size=count))[units]
    if is_trend:
        return Factor(name, True, True, numbers)
    if not is_balanced:
        return Factor(name, False, True, cut_into_groups(rng, numbers, groups, is_even=False))
    in_turn = [rng.permutation(max(size, groups))[:size] % groups for size in np.bincount(units)]
    return Factor(name, False, True, np.unique(np.concatenate(in_turn), return_inverse=True)[1])


def kind_of(factors, has_units):
    if len(factors) > 1:
        what = "an interaction " + (
            "with a trend" if any(f.is_trend for f in factors) else "of groups"
        )
    else:
        what = "a trend" if factors[0].is_trend else "groups"
    if not has_units:
        return f"{what}, without units"
    return f"{what}, {'within' if any(f.is_within for f in factors) else 'between'} units"


def random_design(rng):
    has_units = rng.random() < 0.8
    count = rng.integers(3, 13) if has_units else rng.integers(12, 100)
    unit_lean = rng.normal(size=count)
    sizing = pick(rng, equal=1, unequal=1, lopsided=1)
    sizes = unit_sizes(rng, count, sizing, unit_lean) if has_units else np.ones(count, int)
    units = np.repeat(np.arange(count), sizes)
    leans = unit_lean, rng.normal(size=len(units))
    is_balanced = rng.random() < 0.4
    factors = {}
    for name in "abc"[: rng.integers(1, 4)]:
        is_within = has_units and rng.random() < 0.5
        factors[name] = random_factor(rng, name, units, leans, is_within, is_balanced)
    interactions = []
    if len(factors) > 1 and rng.random() < 0.5:
        interactions = [tuple(map(str, rng.choice(list(factors), 2, replace=False)))]
    null = interactions[0] if interactions and rng.random() < 0.6 else ("a",)

    traits = [
        f"tested: {kind_of([factors[name] for name in null], has_units)}",
        f"factors: {len(factors)}",
        f"balance: {'balanced' if is_balanced else 'unbalanced and confounded'}",
        f"interaction: {'one' if interactions else 'none'}",
    ]
    if has_units:
        traits.append(f"units: {'3 to 6' if count < 7 else '7 to 9' if count < 10 else '10 to 12'}")
        traits.append(f"sizes of units: {sizing}")
    if len(null) == 1 and not factors["a"].is_trend:
        are_two = factors["a"].values.max() == 1
        traits.append(f"groups: {'two' if are_two else 'more'}")
        if factors["a"].is_within and count < 6 and not are_two:
            traits.append("groups: more, within under 6 units")
    return RandomStudy(factors, interactions, units if has_units else None, null, traits)


def term_columns(factors):
    columns = factors[0].columns
    for factor in factors[1:]:
        columns = (columns[:, :, None] * factor.columns[:, None]).reshape(len(columns), -1)
    return columns


def random_effect(rng, width, variables):
    """Each group is like the first or a whole step from it, and the last is never like it."""
    steps = rng.integers(-1, 2, (width, 1))
    steps[0], steps[-1] = 0, 1
    return STRONG * steps * rng.choice([-1, 1], variables)


def between_units(rng, columns, units, kind, variables):
    """Return how each unit's own effect departs from the common one, for each shape."""
    count, width = units.max() + 1, columns.shape[1]
    if kind == "in each group":
        return np.einsum("ik,ikv->iv", columns, rng.normal(size=(count, width, variables))[units])
    # Each unit responds more or less, along one pattern of the groups.
    pattern = rng.choice([-1.0, 1.0], width)
    return (columns @ pattern)[:, None] * rng.normal(size=(count, variables))[units]


def random_responses(rng, study, variables):
    """Return a row of variables for each shape. The first are its log size and its measures."""
    count = len(study.factors["a"].values)
    tails = pick(rng, normal=3, skewed=1)
    values = rng.normal(size=(count, variables))
    if tails == "skewed":
        values = (rng.gamma(2, size=values.shape) - 2) / 1.6 * rng.lognormal(0, 0.35, (count, 1))
    study.traits.append(f"noise: {tails}")
    varying = "none"
    if study.units is not None:
        of_units = rng.choice([0, 0.5, 1.5])
        values += of_units * rng.normal(size=(study.units.max() + 1, variables))[study.units]
        varying = pick(rng, **{"none": 1, "in each group": 1, "along one pattern": 1})
        study.traits += [f"variation of units: {of_units}", f"effects vary by unit: {varying}"]

    terms = [(name,) for name in study.factors] + study.interactions
    real = [parts for parts in terms if not set(study.null) <= set(parts)]
    departures = rng.uniform(0.3, 1)
    for parts in terms:
        factors = [study.factors[name] for name in parts]
        if varying != "none" and any(factor.is_within for factor in factors):
            within = term_columns([factor for factor in factors if factor.is_within])
            values += departures * between_units(rng, within, study.units, varying, variables)
            # Slopes that vary make the shapes at a trend's ends vary more.
            if any(factor.is_trend for factor in factors):
                study.has_equal_spreads &= "balance: balanced" in study.traits

    wide = study.factors[str(rng.choice(list(study.factors)))]
    if not wide.is_trend and rng.random() < 0.4:
        values *= rng.permutation(np.geomspace(1, 2, wide.values.max() + 1))[wide.values, None]
        study.has_equal_spreads &= wide.name not in study.null
        study.traits.append("spreads: up to twofold")
    else:
        study.traits.append("spreads: equal")

    for parts in real:
        columns = term_columns([study.factors[name] for name in parts])
        effect = random_effect(rng, columns.shape[1], variables)
        values += columns @ effect
        if all(f.is_within for f in study.factors.values()) and columns.shape[1] == 1:
            # Between units, the trend runs the other way.
            values -= 3 * group_means(columns, study.units)[study.units] @ effect
            study.has_equal_spreads &= "balance: balanced" in study.traits
        if not any(set(parts) < set(other) for other in real) and len(parts) == 1:
            study.planted[parts[0]] = effect[:, : 1 + len(MEASURES)]
    return values


def random_study(seed):
    rng = np.random.default_rng(seed)
    study = random_design(rng)
    dimensions = rng.integers(4, 31)
    counts = [1, len(MEASURES), PLACES, dimensions]
    values = random_responses(rng, study, sum(counts))
    sizes, measures, places, points = np.hsplit(values, np.cumsum(counts)[:-1])
    study.sizes = np.exp(sizes[:, 0] / 10)
    study.measures = np.exp(measures / 10)
    # Neighbouring places on an outline move together.
    study.places = uniform_filter1d(places, 4, axis=1, mode="wrap")
    spectrum = pick(rng, even=1, falling=1)
    study.points = points / np.arange(1, dimensions + 1) ** (0.7 * (spectrum == "falling"))
    if len(points) >= 32 and rng.random() < 0.3:
        study.exemplars = int(rng.integers(8, 33))
    study.traits += [
        f"dimensions: {'4 to 12' if dimensions < 13 else '13 to 30'}",
        f"their variances: {spectrum}",
        f"distances: {'to exemplars' if study.exemplars else 'all pairs'}",
    ]
    return study

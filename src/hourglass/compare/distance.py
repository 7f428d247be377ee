"""The public functions of one pair."""

from hourglass.compare.alignment import Alignment, aligner
from hourglass.compare.arguments import Item, Planar, comparable_pair, planar_pair
from hourglass.compare.comparison import Comparison, Total, total_for
from hourglass.compare.domains import Side, domain_of, planar
from hourglass.compare.rows import distances, results
from hourglass.curve import Curve
from hourglass.jit.interrupt import interruptible
from hourglass.settings.circles import CIRCLES
from hourglass.vines.vines import Vines
from hourglass.vines.vineyard import Vineyard


def size_of(comparison: Comparison, a: Side, b: Side) -> int:
    """Return a pair's size for `interruptible`. A curve of vineyards sees to Ctrl-C by itself."""
    if isinstance(a, Vineyard) or isinstance(b, Vineyard):
        return 0
    return comparison.turns * sum(map(comparison.engine.work, a.per_circle, b.per_circle))


def pair_results(comparison: Comparison, a: Side, b: Side) -> dict[str, float]:
    """Return the pair's row, as the workflow would store it."""
    size = size_of(comparison, a, b)
    (values,) = interruptible(lambda stop: results(comparison, a, [b], stop), size)
    row = zip(comparison.columns, values.tolist(), strict=True)
    return {name: bool(value) if name.endswith("reflected") else value for name, value in row}


def pair_distance(comparison: Comparison, a: Side, b: Side, total: Total) -> float:
    size = size_of(comparison, a, b)
    (value,) = interruptible(lambda stop: distances(comparison, a, [b], total, stop), size)
    return value


def best_alignment(comparison: Comparison, a: Vines, b: Vines, total: Total) -> Alignment:
    size = size_of(comparison, a, b)
    (best,) = interruptible(lambda stop: aligner(comparison, a)([b], total, stop), size)
    return best.alignment


def in_best_pose(comparison: Comparison, a: Vines, b: Vines, total: Total) -> Vines:
    """Return a as it is compared with b."""
    if not comparison.is_aligned:
        return a
    best = best_alignment(comparison, a, b, total)
    return a.posed(best.angle, best.reflected)


def bottleneck_curve(
    a: Item,
    b: Item,
    engine: str = "lazy",
    *,
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    objective: str = "integral",
    circles: int = CIRCLES,
) -> Curve:
    """Return the bottleneck distance between two diagrams, by direction or by time.

    The pieces are found by exact decisions; only the reported numbers are rounded. Unless it is
    `extended`, the curve is infinite for different numbers of components, and a warning says so.

    Parameters
    ----------
    a, b : Shape, Transform or Vineyard
    engine : {"lazy", "heap", "hanger"}
        They agree. "lazy" is compiled. The others run the paper's full structure in Python, and
        refuse shapes whose flight plans would be too long.
    extended : bool
        Compare extended transforms; see `pht`.
    rotations, reflections, objective
        First put a in the pose that is best for this objective; see `align`. Directions are
        then those of b.
    circles : int
        3D shapes are compared on this many great circles of directions, each of them exactly.

    Returns
    -------
    Curve
        Call it with a number or an array. It has ``integral``, ``maximum``, ``argmax`` and
        ``to_frame()``. In 3D, call one of its ``circles`` instead. The ``integral`` over the sphere
        is then a quadrature, whose estimated error is ``integral_error``; the ``maximum`` is a
        lower bound, and ``argmax`` its direction as a unit vector.

    Examples
    --------
    >>> curve = hg.bottleneck_curve(hg.Shape([(0, 0)], []), hg.Shape([(3, 4)], []))
    >>> curve(0), curve.maximum
    (3.0, 5.0)
    """
    return distance_curve(
        a,
        b,
        "bottleneck",
        engine=engine,
        extended=extended,
        rotations=rotations,
        reflections=reflections,
        objective=objective,
        circles=circles,
    )


def distance_curve(
    a: Item,
    b: Item,
    metric: str = "bottleneck",
    *,
    engine: str = "lazy",
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    objective: str = "integral",
    circles: int = CIRCLES,
) -> Curve:
    """Return the distance between two diagrams in any metric, by direction or by time.

    Parameters
    ----------
    a, b : Shape, Transform or Vineyard
    metric : {"bottleneck", "wasserstein-1", "wasserstein-2"}
        The bottleneck answers to the one most different feature. The Wasserstein distance of
        order q is the q-th root of the least sum of ``|Δbirth|^q + |Δdeath|^q`` over all features.
        Its ``integral`` is the q-th root of the integral of that sum. Its matching is within a
        stated bound of the best, which is near rounding.
    engine, extended, rotations, reflections, objective, circles
        As for `bottleneck_curve`. "heap" and "hanger" are for the bottleneck only.

    Returns
    -------
    Curve

    Examples
    --------
    >>> curve = hg.distance_curve(hg.Shape([(0, 0)], []), hg.Shape([(3, 4)], []), "wasserstein-2")
    >>> round(curve.maximum, 12), round(curve.integral**2 / 25, 6)
    (5.0, 3.141593)
    """
    total = total_for(objective)
    comparison = Comparison(engine, extended, rotations, reflections, metric, circles=circles)
    first, second = comparable_pair(a, b, comparison)
    if comparison.is_aligned:
        first = in_best_pose(comparison, planar(first), planar(second), total)
    return domain_of(first).curve(comparison, first, second)


def distance(
    a: Item,
    b: Item,
    objective: str = "integral",
    *,
    engine: str = "lazy",
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
    metric: str = "bottleneck",
    circles: int = CIRCLES,
) -> float:
    """Return the distance between two shapes: one number from their `distance_curve`.

    Parameters
    ----------
    a, b : Shape, Transform or Vineyard
    objective : {"integral", "max"}
        The curve's integral, or its maximum. "maximum" does for "max". In 3D, the integral is a
        quadrature and the maximum a lower bound; the curve has their error and direction.
    engine, extended, metric, circles
        As for `distance_curve`.
    rotations, reflections
        Take the least over these poses of a; see `align`.

    Returns
    -------
    float
        ``inf`` for different numbers of components, unless `extended`.

    Examples
    --------
    >>> round(hg.distance(hg.Shape([(0, 0)], []), hg.Shape([(3, 4)], [])), 12)
    20.0
    """
    total = total_for(objective)
    comparison = Comparison(engine, extended, rotations, reflections, metric, circles=circles)
    return pair_distance(comparison, *comparable_pair(a, b, comparison), total)


def align(
    a: Planar,
    b: Planar,
    *,
    rotations: int | str = 16,
    reflections: bool = False,
    objective: str = "integral",
    extended: bool = False,
    metric: str = "bottleneck",
) -> Alignment:
    """Return the pose of a that is closest to b. Turns are about the origin, so normalise first.

    Parameters
    ----------
    a, b : Shape or Transform
    rotations : int, "principal" or "any"
        This many evenly spaced turns; the two that lay a's principal axis on b's; or a search
        over all angles. Its distance is exact for the pose it names, which is not proved best.
    reflections : bool
        Also try the mirror image in each.
    objective, extended, metric
        As for `distance`.

    Returns
    -------
    Alignment
        The named tuple (distance, angle, reflected, bound).

    Examples
    --------
    >>> best = hg.align(hg.Shape([(1, 0)], []), hg.Shape([(0, 1)], []), rotations=4)
    >>> best.distance, round(best.angle, 4)
    (0.0, 1.5708)
    """
    total = total_for(objective)
    comparison = Comparison("lazy", extended, rotations, reflections, metric)
    first, second = planar_pair(a, b, comparison)
    return best_alignment(comparison, first, second, total)

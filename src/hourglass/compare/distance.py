"""The public functions of one pair."""

from typing import Any

from hourglass.compare.alignment import Alignment, aligner
from hourglass.compare.arguments import Item, comparable_pair
from hourglass.compare.comparison import Comparison, total_for
from hourglass.compare.rows import curve_of, distances, results
from hourglass.curve import Curve
from hourglass.geometry.interrupt import interruptible
from hourglass.shapes.shape import Shape
from hourglass.vines.transform import Transform
from hourglass.vines.vines import Vines


def size_of(comparison: Comparison, *pair: object) -> int:
    """Count the pieces that compiled code will see. Python code heeds Ctrl-C by itself."""
    pieces = sum(len(side.pieces) for side in pair if isinstance(side, Vines))
    return 0 if comparison.uses_flight_plans else comparison.turns * pieces


def pair_results(comparison: Comparison, a: Vines, b: Vines) -> dict[str, float]:
    """Return the pair's row, as the workflow would store it."""
    size = size_of(comparison, a, b)
    (values,) = interruptible(lambda stop: results(comparison, a, [b], stop), size)
    return dict(zip(comparison.columns, values, strict=True))


def best_alignment(comparison: Comparison, a: Vines, b: Vines, total: int) -> Alignment:
    size = size_of(comparison, a, b)
    return interruptible(lambda stop: aligner(comparison, a)(b, total, stop)[0], size)


def in_best_pose(comparison: Comparison, a: Any, b: Any, total: int) -> Any:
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

    Returns
    -------
    Curve
        Call it with a number or an array. It has ``integral``, ``maximum``, ``argmax`` and
        ``to_frame()``.

    Examples
    --------
    >>> curve = hg.bottleneck_curve(hg.Shape([(0, 0)], []), hg.Shape([(3, 4)], []))
    >>> curve(0), curve.maximum
    (3.0, 5.0)
    """
    total, comparison = total_for(objective), Comparison(engine, extended, rotations, reflections)
    first, second = comparable_pair(a, b, comparison)
    return curve_of(comparison, in_best_pose(comparison, first, second, total), second)


def distance(
    a: Item,
    b: Item,
    objective: str = "integral",
    *,
    engine: str = "lazy",
    extended: bool = False,
    rotations: int | str = 1,
    reflections: bool = False,
) -> float:
    """Return the distance between two shapes: one number from their `bottleneck_curve`.

    Parameters
    ----------
    a, b : Shape, Transform or Vineyard
    objective : {"integral", "max"}
        The curve's integral, or its maximum. "maximum" does for "max".
    engine, extended
        As for `bottleneck_curve`.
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
    total, comparison = total_for(objective), Comparison(engine, extended, rotations, reflections)
    first, second = comparable_pair(a, b, comparison)
    return interruptible(
        lambda stop: distances(comparison, first, [second], total, stop),
        size_of(comparison, first, second),
    )[0]


def align(
    a: Shape | Transform,
    b: Shape | Transform,
    *,
    rotations: int | str = 16,
    reflections: bool = False,
    objective: str = "integral",
    extended: bool = False,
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
    objective, extended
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
    total, comparison = total_for(objective), Comparison("lazy", extended, rotations, reflections)
    first, second = comparable_pair(a, b, comparison, shapes_only=True)
    return best_alignment(comparison, first, second, total)

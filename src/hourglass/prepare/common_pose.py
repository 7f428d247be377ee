"""The library's common pose."""

from collections.abc import Iterable

from hourglass.compare.arguments import thread_count
from hourglass.compare.comparison import ANY, Comparison
from hourglass.errors import InputError
from hourglass.prepare.choice import preparer_class
from hourglass.shapes.complex import dimensions_of
from hourglass.shapes.draw_order import by_lot
from hourglass.shapes.shape import Shape, ShapeLike, checked_shapes


def common_pose(
    shapes: Iterable[ShapeLike],
    reflections: bool = False,
    *,
    reference: Iterable[ShapeLike] | None = None,
    extended: bool = False,
    n_jobs: int | None = 1,
) -> list[Shape]:
    """Turn each shape once, to its best pose against a like shape that is posed already.

    Compare the results without `rotations`. That is far cheaper than ``rotations="any"``, and a
    true metric. The poses depend on a few templates that are drawn from the set, but not on its
    order, its labels or how the shapes lay. Each is from a search over all angles. Turns are about
    the origin, so normalise first.

    3D shapes are fitted by how much they overlap when blurred, starting from their principal axes.
    That is a search, and its pose is not proved best. A mirrored mesh has its triangles wound the
    other way, so that they still face outward.

    Parameters
    ----------
    shapes : iterable of Shape
    reflections : bool
        Also mirror a shape where that fits better.
    reference : iterable of Shape, or None
        Take this set's frame, so that new shapes can be compared with its ``common_pose``.
    extended : bool
        Judge poses by the extended transform. Without it, shapes with different numbers of
        components are matched only by their long axes. It is refused for 3D shapes.
    n_jobs : int or None
        The number of threads, or −1 for all cores.

    Returns
    -------
    list of Shape
        Each with its vertices in their order, and its edges, name and label.

    Examples
    --------
    >>> wedge, turned = [(0, 0), (4, 0), (0, 1)], [(0, 0), (0, 4), (-1, 0)]
    >>> a, b = hg.common_pose(hg.normalize([wedge, turned]))
    >>> hg.distance(a, b) < 1e-9
    True
    """
    allowed = Comparison("lazy", extended, ANY, reflections)
    given = checked_shapes(shapes)
    frame = given if reference is None else checked_shapes(reference)
    if not given:
        return []
    if not frame:
        raise InputError("reference must have at least one shape")
    # Refuses what does not suit these shapes.
    Comparison("lazy", extended, dimensions=dimensions_of([*given, *frame]))
    threads = thread_count(n_jobs)
    preparer = preparer_class(given[0].dimensions)
    templates = [frame[i] for i in preparer.templates_among(by_lot(frame))]
    poser = preparer.new_poser(templates, allowed, threads)
    poses = zip(given, poser.poses_of(given, threads), strict=True)
    return [pose.applied_to(shape) for shape, pose in poses]

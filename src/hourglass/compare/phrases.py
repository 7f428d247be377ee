"""The words that differ between results in the plane and results on great circles."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Phrases:
    where: str  # after "shapes"
    finite_by: str  # the first remedy for infinite distances
    remedies: str  # and all of them
    compared: str  # how a pair's distance was found
    distances: str  # what such distances are, unlike those from coordinates
    simplified: str  # what limits the bound on simplifying
    simplified_and_posed: str
    totals: str  # a template for a pair's row
    proved: str  # after "Proved: the maximum"
    unproved: tuple[str, ...]


PLANAR = Phrases(
    where="",
    finite_by="--extended",
    remedies="--extended, or components=largest",
    compared="exactly",
    distances="exact",
    simplified="",
    simplified_and_posed="That is in these poses; the unsimplified shapes might get others.",
    totals="integral  {integral!r}\nmaximum   {maximum!r}  (at {argmax:.6f} radians)",
    proved="",
    unproved=(),
)
SPATIAL = Phrases(
    where=" in 3D",
    finite_by="components=largest",
    remedies="components=largest",
    compared="directly",
    distances="computed",
    simplified="That holds on this run's circles.",
    simplified_and_posed="That holds on this run's circles.",
    totals="integral  {integral!r}  (estimated error {integral_error:.2g})\n"
    "maximum   {maximum!r}  (along {argmax_x:.6f}, {argmax_y:.6f}, {argmax_z:.6f})\n"
    "Each of {circles} great circles of directions is exact. The integral is their quadrature, "
    "and the maximum is a lower bound.",
    proved=" over the whole sphere",
    unproved=("The integral cannot be proved in 3D; more --circles make it closer.",),
)

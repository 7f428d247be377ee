"""What the report and the figures both say of the averages."""

from hourglass.analysis.averages.results import Trend, have_means
from hourglass.analysis.prose.terms import shown
from hourglass.base.text import listed
from hourglass.stats.permutation.outcomes import is_small

BEHIND = " Behind each mean is the nearest real shape."


def verdict(trend: Trend) -> str:
    if trend.p is None:
        return "No test is possible"
    return f"{'A' if is_small(trend.p) else 'No'} clear trend (p = {shown(trend.p)})"


def of_trend(trend: Trend) -> str:
    allowing = f", allowing for {listed(trend.allows_for)}" if trend.allows_for else ""
    drawings = "typical shapes with a low and a high value."
    if have_means(trend.averages):
        drawings = f"fitted mean outlines at the ends of the line.{BEHIND}"
    return (
        f"A shape's score is along the direction in which the other shapes change with "
        f"{trend.factor}{allowing}. The two drawings are {drawings}"
    )


def of_axes(has_means: bool) -> str:
    places = "along the map's axes, at so many standard deviations from their middle."
    return f"Fitted mean outlines {places}{BEHIND}" if has_means else f"The nearest shapes {places}"


def of_modes(has_means: bool) -> str:
    shapes = "mean outline" if has_means else "typical shape"
    return (
        f"Each mode's {shapes}, and its share of the shapes.{BEHIND if has_means else ''} Modes "
        "are found without the labels, and are description: any set can be cut into so many."
    )


def deviation(count: float) -> str:
    """Word a number of standard deviations."""
    rounded = round(count, 1)
    return f"{rounded:+g}".replace("-", "−") if rounded else "0"

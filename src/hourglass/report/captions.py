"""What the report and the figures both say of the averages."""

from hourglass.analysis.averages.results import Trend
from hourglass.base.text import listed

BEHIND = " Behind each mean is the nearest real shape."


def of_trend(trend: Trend) -> str:
    allowing = f", allowing for {listed(trend.allows_for)}" if trend.allows_for else ""
    has_means = all(average.mean for average in trend.averages)
    shapes = "fitted mean outlines" if has_means else "typical shapes"
    return (
        f"The score is along the direction in which shape changes most with {trend.factor}"
        f"{allowing}. That is chosen to fit, so it rises a little by chance: go by the test. "
        f"The two drawings are the {shapes} at the ends of the line.{BEHIND if has_means else ''}"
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

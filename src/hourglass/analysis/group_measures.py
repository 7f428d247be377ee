"""The table of each group's size and plain measures, with their spread."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from hourglass.analysis.columns import Texts
from hourglass.analysis.measured import Measured
from hourglass.analysis.results import GroupMeasure
from hourglass.stats.permutation.effects import compares_all_groups, group_quantiles, quantile
from hourglass.stats.permutation.fits import Fit
from hourglass.stats.ratios import Values

QUARTILES = (0.25, 0.5, 0.75)
# For each measure and group.
Quartiles = Mapping[tuple[str, str], Sequence[float]]


def adjusted_quartiles(shapes: Measured, fit: Fit, levels: list[str]) -> Quartiles:
    """The shapes are those of the fit, and `levels` name the groups of its term."""
    if not shapes.names or not compares_all_groups(fit):
        return {}
    quartiles: dict[tuple[str, str], Sequence[float]] = {}
    for name, values in zip(shapes.names, shapes.adjusted_values(fit).T, strict=True):
        by_group = np.column_stack([group_quantiles(fit, values, share) for share in QUARTILES])
        quartiles |= {(name, level): by_group[k].tolist() for k, level in enumerate(levels)}
    return quartiles


def standard_deviation(values: Values) -> float | None:
    if len(values) < 2:
        return None
    unit = np.abs(values).max() or 1.0  # keeps a square in range
    return float(unit * np.std(values / unit, ddof=1))


def group_measures(
    factor: str,
    groups: Texts,
    units: Sequence[Hashable] | None,
    measures: Mapping[str, Values],
    adjusted: Quartiles,
) -> Iterator[GroupMeasure]:
    """Every sequence has an entry for each shape. A shape that lacks a measure has NaN for it."""
    members: dict[str, list[int]] = {}
    for place, group in enumerate(groups):
        if group is not None:
            members.setdefault(group, []).append(place)
    for measure, of_everyone in measures.items():
        for group, shapes in members.items():
            places = np.array(shapes)[np.isfinite(of_everyone[shapes])]
            values = of_everyone[places]
            if not len(values):
                continue
            yield GroupMeasure(
                factor,
                group,
                measure,
                len(values),
                None if units is None else len({units[i] for i in places} - {None}),
                float(values.mean()),
                standard_deviation(values),
                *(quantile(values, np.ones(len(values)), share) for share in QUARTILES),
                *adjusted.get((measure, group), ()),
            )

"""The one colour that each group, and each mode, has in a run's report and in its figures."""

from collections.abc import Iterable

from hourglass.analysis.results import Analysis
from hourglass.report.colours import label_colours


def level_colours(levels: Iterable[str | None], taken: int = 0) -> dict[str, str]:
    """Take each shape's group. The first `taken` colours belong to other factors."""
    names = [level for level in dict.fromkeys(levels) if level is not None]
    return dict(zip(names, label_colours(len(names), taken), strict=True))


class Palette:
    """No two factors share a colour. A group whose shapes are all excluded has none."""

    def __init__(self, analysis: Analysis) -> None:
        shown = analysis.scope.shown
        self.groups: dict[str, dict[str, str]] = {}
        taken = 0
        for factor, levels in analysis.scope.groupings.items():
            self.groups[factor] = level_colours((levels[i] for i in shown), taken)
            taken += len(self.groups[factor])
        modes = analysis.morphology.modes
        self.modes = label_colours(len(modes.averages), taken) if modes else []
        self.taken = taken + len(self.modes)

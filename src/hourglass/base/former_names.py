"""Where a release had what its pickles hold. A pickle names a class or function by its module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "hourglass.compare.closest": "hourglass.compare.alignment",
    "hourglass.compare.common_pose": "hourglass.prepare.common_pose",
    "hourglass.kinetic.formula": "hourglass.kinetic.exact.formula",
    "hourglass.kinetic.moments": "hourglass.kinetic.exact.moments",
    "hourglass.kinetic.zeros": "hourglass.kinetic.exact.zeros",
    "hourglass.report.group_plots": "hourglass.report.figures.group_plots",
    "hourglass.shapes.prepare": "hourglass.shapes.normalize",
    "hourglass.shapes.readers": "hourglass.readers",
    "hourglass.shapes.readers.collection": "hourglass.readers.collection",
}


class FormerNames:
    """An import hook that gives the present module for a former name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do, since it is replaced at once."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])

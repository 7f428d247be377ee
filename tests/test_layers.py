"""The order of imports, hidden ones included."""

import ast
from graphlib import TopologicalSorter

from hourglass.base.digests import PACKAGE
from hourglass.jit.compiled import KERNEL_PACKAGES
from hourglass.pipeline.plan.keys import ALL_CODE, PAIR_CODE

# Each may import those before it. The other modules at the top come first of all.
LAYERS = [
    *("geometry", "shapes", "morphology", "readers", "vines", "kinetic", "engines", "compare"),
    *(
        "stats",
        "analysis",
        "validation",
        "store",
        "pipeline",
        "report",
        "plot",
        "estimator",
        "commands",
        "cli",
    ),
]
FILES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
    if file != PACKAGE / "__init__.py"
}


def imports_of(module):
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                found.add(name if name.removeprefix("hourglass.") in FILES else node.module)
    return {name.removeprefix("hourglass.") for name in found if name.startswith("hourglass.")}


IMPORTS = {module: imports_of(module) for module in FILES}


def package_of(module):
    return module.partition(".")[0]


def rank(module):
    if package_of(module) in LAYERS:
        return LAYERS.index(package_of(module))
    assert FILES[module].parent == PACKAGE
    return -1


def test_imports_point_one_way():
    assert [(a, b) for a, used in IMPORTS.items() for b in used if rank(b) > rank(a)] == []


def test_there_is_no_cycle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_the_papers_structure_and_the_statistics_know_no_shapes():
    for package in ("kinetic", "stats"):
        used = {b for a in FILES if package_of(a) == package for b in IMPORTS[a]}
        assert {package_of(module) for module in used} <= {package, "curve", "errors", "trends"}


def test_digests_of_the_code_miss_nothing():
    compiled = {
        m
        for m, file in FILES.items()
        if "\n@kernel" in (text := file.read_text()) or "\n@entry_point" in text
    }
    assert {package_of(module) for module in compiled} == set(KERNEL_PACKAGES)
    folders = {file.parent.name for file in PACKAGE.glob("*/__init__.py")}
    assert folders - set(ALL_CODE) == {"commands"}


def test_the_digest_of_a_pairs_code_covers_all_that_computes():
    used = {b for a in FILES if package_of(a) in PAIR_CODE for b in IMPORTS[a]}
    outside = {module for module in used if package_of(module) not in PAIR_CODE}
    computes_nothing = {"digests", "dimensions", "errors", "escaping", "folders", "setting_types"}
    assert {f"{module}.py" for module in outside - computes_nothing} <= set(PAIR_CODE)

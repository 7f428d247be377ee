"""The layout that the architecture page describes. Imports on use count like any others."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

from hourglass.base.digests import PACKAGE
from hourglass.base.digests import imports_of as files_imported_by
from hourglass.jit.compiled import KERNEL_PACKAGES

# Each may import those before it.
LAYERS = [
    *("errors", "base", "curve", "settings", "jit", "geometry", "shapes", "morphology", "readers"),
    *("vines", "kinetic", "engines", "compare", "prepare", "stats", "analysis", "validation"),
    *("store", "report", "pipeline", "finished", "plot", "estimator", "commands", "cli"),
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
    return LAYERS.index(package_of(module))


def test_imports_point_one_way():
    assert [(a, b) for a, used in IMPORTS.items() for b in used if rank(b) > rank(a)] == []


def test_there_is_no_cycle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(FILES)


def test_the_papers_structure_and_the_statistics_know_no_shapes():
    for package in ("kinetic", "stats"):
        used = {b for a in FILES if package_of(a) == package for b in IMPORTS[a]}
        assert {package_of(module) for module in used} <= {package, "curve", "errors", "base"}


def test_digests_of_the_code_miss_nothing():
    compiled = {
        m
        for m, file in FILES.items()
        if "\n@kernel" in (text := file.read_text()) or "\n@entry_point" in text
    }
    assert {package_of(module) for module in compiled} == set(KERNEL_PACKAGES)


def test_the_digests_see_every_import():
    for module, file in FILES.items():
        assert {FILES[used] for used in IMPORTS[module]} <= files_imported_by(file), module


def test_each_folder_is_small_and_says_its_job():
    for folder in {file.parent for file in FILES.values()}:
        # That one has a module for each rule, however many there are.
        assert folder.name == "stages" or len(list(folder.glob("[!_]*.py"))) <= 17, folder
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text())), folder


def test_the_tests_have_the_folders_of_the_source():
    tests = Path(__file__).parent
    folders = {file.parent.relative_to(tests) for file in tests.rglob("test_*.py")}
    assert {str(folder) for folder in folders if not (PACKAGE / folder).is_dir()} == {"releases"}


def test_few_files_ask_for_the_dimension_and_all_in_one_way():
    texts = {m: file.read_text() for m, file in FILES.items() if package_of(m) != "readers"}
    asking = [m for m, text in texts.items() if re.search(r"dimensions(_of\(\w+\))? == 3", text)]
    # The report's template is one more.
    assert 0 < len(asking) <= 17, asking
    other_ways = re.compile(
        r"dimensions(_of\(\w+\))? (== 2|[!<>]=? )|\[[\w.]*dimensions\]|dimensions: int = "
        r"|shape\[1\] == [23]|if .*isinstance\(.*SphereVines"
    )
    assert [m for m, text in texts.items() if other_ways.search(text)] == []

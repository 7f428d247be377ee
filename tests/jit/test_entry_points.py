"""Compiled code checks no argument, so its entry points must say what they take."""

import ast
import re

import pytest

from hourglass.base.digests import PACKAGE
from hourglass.jit.compiled import KERNEL_PACKAGES

ENTRY_POINTS = {
    f"{file.stem}.{node.name}": node
    for package in KERNEL_PACKAGES
    for file in sorted((PACKAGE / package).rglob("*.py"))
    for node in ast.walk(ast.parse(file.read_text()))
    if isinstance(node, ast.FunctionDef) and "entry_point" in map(ast.unparse, node.decorator_list)
}
# Such as (n,) or (others, poses, SECTORS).
ARRAY_SHAPE = re.compile(r"\(\w[\w +]*,( \w[\w +]*,?)*\)")


def test_the_entry_points_are_found():
    assert {"sweep.lazy_hourglass", "pieces.pieces_of"} <= set(ENTRY_POINTS)


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_an_entry_point_gives_the_shapes_of_its_arrays(name):
    assert ARRAY_SHAPE.search(ast.get_docstring(ENTRY_POINTS[name]) or "")

"""Each check, on one made-up field of cells in the plane and in 3D."""

import numpy as np
import pytest
from counting import collect, said

pytestmark = pytest.mark.parametrize("dimensions", [2, 3])
CENTRES = [(0, 0), (30, 2), (60, -3), (25, 40)]
AROUND = np.array([[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]])
RING = [(1, 2), (2, 3), (3, 4), (4, 1)]


def write(path, dimensions, radius=10, centres=CENTRES):
    """Write diamonds as a table, or octahedra as a mesh."""
    lines = ["cell,x,y"] if dimensions == 2 else []
    for number, centre in enumerate(centres):
        points = AROUND * radius + [*centre, 0]
        if dimensions == 2:
            lines += [f"c{number},{x},{y}" for x, y, _ in points[:4]]
        else:
            lines += [f"o c{number}", *(f"v {x} {y} {z}" for x, y, z in points)]
            lines += [f"f {a - 7} {b - 7} {tip}" for a, b in RING for tip in (-1, -2)]
    path.with_suffix(".csv" if dimensions == 2 else ".obj").write_text("\n".join(lines))


def widths(folder, objects):
    shapes = collect(folder, components="each", objects=objects).shapes
    return [np.ptp(shape.vertices[:, 0]) for shape in shapes]


def test_a_second_download(tmp_path, dimensions):
    write(tmp_path / "field", dimensions)
    write(tmp_path / "field (1)", dimensions)
    assert "4 shape(s) that are also in" in said(tmp_path, components="each")
    assert widths(tmp_path, "outer") == [20] * 4


def test_parts_that_only_their_places_show(tmp_path, dimensions):
    write(tmp_path / "field_ch1", dimensions)
    write(tmp_path / "field_ch2", dimensions, radius=3)
    assert "4 shape(s) that seem to be parts" in said(tmp_path, components="each")
    assert (widths(tmp_path, "outer"), widths(tmp_path, "inner")) == ([20] * 4, [6] * 4)


def test_a_shape_on_top_of_another(tmp_path, dimensions):
    write(tmp_path / "field", dimensions, centres=[*CENTRES, CENTRES[1]])
    assert "1 shape(s) on top of others" in said(tmp_path, components="each")
    assert widths(tmp_path, "outer") == [20] * 4


def test_a_shape_that_also_has_a_file(tmp_path, dimensions):
    write(tmp_path / "field", dimensions)
    write(tmp_path / "c0", dimensions, centres=CENTRES[:1])
    assert widths(tmp_path, "auto") == [20] * 4


def test_two_fields_are_left_alone(tmp_path, dimensions):
    write(tmp_path / "field1", dimensions)
    write(tmp_path / "field2", dimensions)
    assert said(tmp_path, components="each") == ""


def test_one_name_in_two_formats_that_differ(tmp_path, dimensions):
    write(tmp_path / "a", dimensions, centres=CENTRES[:1])
    (tmp_path / "a.swc").write_text("1 1 90 0 0 1 -1\n2 3 95 5 5 1 1\n")
    assert "from a file named like" in said(tmp_path, dimensions=dimensions)
    assert len(collect(tmp_path, dimensions=dimensions, objects="outer").shapes) == 1


def test_a_whole_beside_its_parts(tmp_path, dimensions):
    write(tmp_path / "all", dimensions)
    for number, centre in enumerate(CENTRES[:2]):
        write(tmp_path / f"part{number}", dimensions, centres=[centre])
    settings = {"components": "all", "table": {"split": "never"}}
    if dimensions == 2:
        table = tmp_path / "all.csv"
        table.write_text("\n".join(line.partition(",")[2] for line in table.read_text().split()))
    assert "2 shape(s) that seem to be parts of this one" in said(tmp_path, **settings)
    for number in range(2):
        write(tmp_path / f"part{number}", dimensions, centres=[(12 + number, 14)])
    assert "parts of this one" not in said(tmp_path, **settings)

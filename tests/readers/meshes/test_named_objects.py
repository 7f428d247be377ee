"""What a mesh's file says beside its geometry, and the loose forms that it may have."""

import struct

import numpy as np
import pytest
from counting import collect, names, said

from hourglass.errors import InputError

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]])
FACES = np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])
POINTS = "".join(f"{x} {y} {z}\n" for x, y, z in CORNERS)
TRIANGLES = "".join(f"3 {a} {b} {c}\n" for a, b, c in FACES)


def obj(keyword, faces=FACES, scale=(1, 1, 1)):
    text = ""
    for number, name in enumerate(["left cell", "right"]):
        text += "".join(f"v {x + number} {y} {z}\n" for x, y, z in CORNERS * scale)
        text += f"{keyword} {name}\n" + "".join(f"f {a} {b} {c}\n" for a, b, c in faces - 4)
    return text


def solid(name, shift=0):
    facets = ("".join(f"vertex {x} {y} {z}\n" for x, y, z in own) for own in CORNERS[FACES] + shift)
    body = "".join(f"facet\nouter loop\n{own}endloop\nendfacet\n" for own in facets)
    return f"solid {name}\n{body}endsolid\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.obj", obj("o")),
        ("a.obj", obj("g")),
        ("a.obj", obj("o", FACES[:1], (1, 1, 0))),
        ("a.stl", solid("left cell") + solid("right", [1, 0, 0])),
    ],
    ids=["objects", "closed groups", "flat", "solids"],
)
def test_each_named_object_is_a_shape(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    shapes = collect(tmp_path, components="each").shapes
    assert [(s.name, s.vertices[:, 0].min()) for s in shapes] == [("left cell", 0), ("right", 1)]
    assert "2 named objects, such as 'left cell'" in said(tmp_path)


def test_patches_of_a_surface_are_no_objects(tmp_path):
    (tmp_path / "a.obj").write_text(obj("g", FACES[:3]))
    assert names(tmp_path, components="each") == ["a"]
    assert said(tmp_path) == ""


@pytest.mark.parametrize(
    ("name", "text"), [("a.stl", solid("SPACE=RAS")), ("a.obj", "# SPACE=RAS\n" + obj("s"))]
)
def test_ras_becomes_lps(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    [turned] = collect(tmp_path).shapes
    (tmp_path / name).write_text(text.replace("RAS", "LPS"))
    assert (turned.vertices == collect(tmp_path).shapes[0].vertices * [-1, -1, 1]).all()


def ply(form, remark="", vertex=""):
    axes = "".join(f"property float {axis}\n" for axis in "xyz")
    faces = "element face 4\nproperty list uchar int vertex_indices\n"
    return f"ply\nformat {form} 1.0\n{remark}element vertex 4\n{vertex}{axes}{faces}end_header\n"


LISTS = "property list uchar int bones\n"
PACKED = b"".join(struct.pack(f"<B{n}i3f", n, *range(n), *p) for n, p in enumerate(CORNERS))
PACKED += b"".join(struct.pack("<B3i", 3, *face) for face in FACES)
LISTED = "".join(f"{n} {'7 ' * n}{x} {y} {z}\n" for n, (x, y, z) in enumerate(CORNERS))
LOOSE = {
    "bare line.ply": (ply("ascii", "Created by Blender\n") + POINTS + TRIANGLES).encode(),
    "lists.ply": (ply("ascii", vertex=LISTS) + LISTED + TRIANGLES).encode(),
    "binary lists.ply": ply("binary_little_endian", "made here\n", LISTS).encode() + PACKED,
    "a.off": ("NCOFF\n4 4 0\n" + POINTS.replace("\n", " 0 0 1 9 9 9 255\n") + TRIANGLES).encode(),
}


@pytest.mark.parametrize("name", LOOSE)
def test_loose_forms(tmp_path, name):
    (tmp_path / name).write_bytes(LOOSE[name])
    [shape] = collect(tmp_path).shapes
    assert (shape.vertices[shape.triangles] == CORNERS[FACES]).all()


def test_faces_beyond_an_stls_count_are_no_padding(tmp_path):
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *own.flat, 0) for own in CORNERS[FACES])
    (tmp_path / "a.stl").write_bytes(bytes(80) + struct.pack("<I", 3) + facets)
    with pytest.raises(InputError, match="3 faces has 234 bytes"):
        collect(tmp_path)

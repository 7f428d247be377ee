import gzip
import zipfile

import numpy as np
import pytest
import trimesh
from drawn_files import DEFAULTS
from mesh_files import (
    POLYGONS,
    SUFFIXES,
    TRIANGLES,
    VERTICES,
    binary_ply,
    binary_stl,
    obj,
    off,
    ply_header,
    text_ply,
    text_stl,
    written,
)
from PIL import Image

import hourglass as hg
from hourglass.errors import InputError
from hourglass.readers.collection import read_collection
from hourglass.readers.meshes import obj as obj_reader
from hourglass.readers.meshes import ply_binary
from hourglass.settings.load import reading_settings

pytestmark = pytest.mark.filterwarnings("error")
NEURON = "1 1 0 0 0 1 -1\n2 3 1 0 2 1 1\n3 3 1 4 2 1 2\n"
OUTLINE = "x,y\n0,0\n4,0\n0,3\n"


def collected(path, **settings):
    return read_collection(path, reading_settings(**settings))


def corners(vertices, triangles):
    """Return the faces by their points, whatever the numbering."""
    return sorted(sorted(face) for face in np.asarray(vertices)[triangles].tolist())


def is_the_house(shape):
    found = corners(shape.vertices, shape.triangles)
    return (len(shape.vertices), len(shape.edges), found) == (5, 9, corners(VERTICES, TRIANGLES))


def area(shape):
    a, b, c = shape.vertices[shape.triangles.T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("writer", SUFFIXES)
def test_every_format_gives_the_same_surface(tmp_path, writer):
    assert is_the_house(*hg.read_shapes(written(tmp_path, writer)))
    if writer is not binary_stl:
        assert is_the_house(*hg.read_shapes(written(tmp_path, writer, faces=POLYGONS)))
    with pytest.raises(InputError, match="not flat"):
        hg.read_shapes(tmp_path, dimensions=2)


@pytest.mark.parametrize("writer", SUFFIXES)
def test_a_flat_mesh_is_planar_unless_asked(tmp_path, writer):
    path = written(tmp_path, writer, VERTICES[:4], TRIANGLES[:2])
    [flat], [spatial] = hg.read_shapes(path), hg.read_shapes(path, dimensions=3)
    assert (flat.vertices.shape, spatial.vertices.shape) == ((4, 2), (4, 3))
    assert corners(flat.vertices, flat.triangles) == corners(VERTICES[:, :2], TRIANGLES[:2])


@pytest.mark.parametrize("writer", [obj, off, text_ply, binary_ply])
def test_split_vertices_and_needless_faces_are_tidied(tmp_path, writer):
    split = VERTICES[TRIANGLES].reshape(-1, 3)
    split[0] = -0.0
    faces = [*np.arange(18).reshape(6, 3), [2, 1, 0], [0, 3, 1], [4, 4, 4]]
    path = written(tmp_path, writer, [*split, [9.0, 9.0, 9.0]], faces)
    assert is_the_house(*hg.read_shapes(path))


@pytest.mark.parametrize(("gap", "count"), [(1e-7, 5), (1e-2, 6)])
def test_only_a_crack_of_rounding_is_closed(tmp_path, gap, count):
    vertices = [*VERTICES, VERTICES[4] + gap]
    [shape] = hg.read_shapes(written(tmp_path, off, vertices, [*TRIANGLES[:5], [3, 0, 5]]))
    assert len(shape.vertices) == count


@pytest.mark.parametrize("first", range(6))
def test_a_concave_face_in_space_keeps_its_area(tmp_path, first):
    ell = np.array([[4, 0], [4, 1], [1, 1], [1, 4], [0, 4], [0, 0]])
    tilted = ell @ [[0.6, 0, 0.8], [0.48, 0.8, -0.36]]
    path = written(tmp_path, off, tilted, [np.roll(range(6), first)])
    assert area(*hg.read_shapes(path, dimensions=3)) == pytest.approx(7)


@pytest.mark.parametrize("writer", [off, text_ply, binary_ply, text_stl, binary_stl])
def test_a_file_that_is_cut_off_anywhere_is_refused(tmp_path, writer):
    path = written(tmp_path, writer)
    content = path.read_bytes()
    for length in range(len(content) - 2, -1, -7):
        path.write_bytes(content[:length])
        [problem] = read_collection(path, DEFAULTS).problems
        assert problem.startswith(str(path))


@pytest.mark.parametrize("writer", SUFFIXES)
def test_a_file_under_another_extension_is_refused(tmp_path, writer):
    for suffix in {*SUFFIXES.values()} - {SUFFIXES[writer]}:
        (tmp_path / f"a.{suffix}").write_bytes(writer(VERTICES, TRIANGLES))
    found = collected(tmp_path)
    assert (len(found.shapes), len(found.problems)) == (0, 3)


def test_faces_whose_sizes_average_to_the_first_are_not_misread(tmp_path):
    vertices = [*VERTICES, [2, -1, 0]]
    faces = [[1, 2, 3, 4], [0, 3, 2, 1, 5], [3, 0, 4]]
    [binary] = hg.read_shapes(written(tmp_path, binary_ply, vertices, faces))
    [text] = hg.read_shapes(written(tmp_path, off, vertices, faces))
    assert binary.triangles.tolist() == text.triangles.tolist()


def test_a_plain_binary_ply_is_decoded_in_bulk(tmp_path, monkeypatch):
    monkeypatch.delattr(ply_binary, "row_by_row")
    content = binary_ply(VERTICES, TRIANGLES).replace(b"made by a test", b"\xe9 end_header x")
    (tmp_path / "a.ply").write_bytes(content)
    assert is_the_house(*hg.read_shapes(tmp_path))


def test_obj_in_bulk_equals_obj_by_lines(tmp_path):
    path = tmp_path / "a.obj"
    path.write_bytes(obj(VERTICES / 7, POLYGONS) + b"vt 0 0\ng roof\nf 1/1/1 2//3 5/1 # again\n")
    bulk, careful = obj_reader.plain_mesh(path, DEFAULTS), obj_reader.any_mesh(path, DEFAULTS)
    assert bulk.vertices.tobytes() == careful.vertices.tobytes()
    assert list(bulk.faces.each()) == list(careful.faces.each())


def test_ply_properties_go_by_name(tmp_path):
    (tmp_path / "a.ply").write_text(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float z\nproperty uchar red\n"
        "property float x\nproperty float y\nelement face 1\nproperty int flags\n"
        "property list uchar int vertex_index\nproperty list uchar float texcoord\n"
        "element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n"
        "1 9 0 0\n1 9 2 0\n1 9 0 3\n\n5 9 0 0\n7 3 0 1 2 2 .5 .5\n0 3\n"
    )
    [shape] = hg.read_shapes(tmp_path)
    assert shape.vertices.tolist() == [[0, 0, 1], [2, 0, 1], [0, 3, 1], [0, 0, 5]]
    assert (shape.triangles.tolist(), shape.edges[0].tolist()) == ([[0, 1, 2]], [0, 3])


HOUSE_PLY = text_ply(VERTICES, TRIANGLES)
WITH_NAN = np.where(VERTICES == 2.25, np.nan, VERTICES)


@pytest.mark.parametrize(
    ("suffix", "content", "cause"),
    [
        ("ply", text_ply(VERTICES, []), "no faces.*Poisson"),
        ("obj", obj(VERTICES, []), "no faces.*Poisson"),
        ("ply", HOUSE_PLY.replace(b"3 3 0 4", b"3 3 0 5"), "line 21: vertex index 5 is out"),
        ("ply", HOUSE_PLY.replace(b"3 3 0 4", b"3 3 0 1.5"), "line 21: .*not a whole"),
        ("ply", HOUSE_PLY.replace(b"3 3 0 4", b"4 3 0 4"), "line 21: .*4 fields, not 5"),
        ("ply", HOUSE_PLY.replace(b"face 6", b"face 5"), "line 21: .*fewer lines"),
        ("ply", HOUSE_PLY.replace(b"2.25", b"nan"), "line 15: z is 'nan'"),
        ("ply", HOUSE_PLY.replace(b"float x", b"float u"), "x and y"),
        ("ply", HOUSE_PLY.replace(b"face 6", b"tristrips 6"), "strips"),
        ("ply", binary_ply(VERTICES, [[0, 1, 2], [0, 1, -1]]), "face 2: vertex index -1"),
        ("ply", binary_ply(VERTICES, TRIANGLES).replace(b"face 6", b"face 5"), "13 byte.* more"),
        ("ply", binary_ply(WITH_NAN, TRIANGLES), "vertex 5: .*not finite"),
        ("stl", binary_stl(WITH_NAN, TRIANGLES), "not finite"),
        ("stl", text_stl(VERTICES, [[0, 1, 4], [0, 1]]), "line 13: .*under 3"),
        ("stl", text_stl(VERTICES, TRIANGLES).replace(b"2.25", b""), "line 20: .*2 fields"),
        ("off", off(VERTICES, [[0, 1, 2], [0, 1, 5]]), "line 9: vertex index 5"),
        ("ply", ply_header("binary_big_endian", 9, 4_000_001), "limit of 4,000,000 faces"),
        ("off", b"OFF\n9 4000001 0\n", "limit of 4,000,000 faces"),
        ("stl", bytes(80) + (4_000_001).to_bytes(4, "little"), "limit of 4,000,000 faces"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value,
)
def test_refusals(tmp_path, suffix, content, cause):
    (tmp_path / f"a.{suffix}").write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.{suffix}.*{cause}"):
        hg.read_shapes(tmp_path)


def test_packed_meshes(tmp_path):
    (tmp_path / "a.stl.gz").write_bytes(gzip.compress(binary_stl(VERTICES, TRIANGLES)))
    with zipfile.ZipFile(tmp_path / "more.zip", "w") as archive:
        archive.writestr("b.ply", binary_ply(VERTICES, TRIANGLES))
    assert list(map(is_the_house, hg.read_shapes(tmp_path))) == [True, True]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.obj", b"mtllib absent.mtl\nvt 0 0\n" + obj(VERTICES, TRIANGLES)),
        ("a.ply", HOUSE_PLY.replace(b"made by a test", b"TextureFile skin.png")),
    ],
    ids=["obj", "ply"],
)
def test_a_texture_is_neither_opened_nor_a_mask(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    (tmp_path / "skin.png").write_text("Opening this would fail.")
    found = collected(tmp_path)
    assert is_the_house(*found.shapes)
    assert not found.problems
    assert "skin.png: a picture beside a textured mesh" in found.notes[0]


def houses(folder, *placements):
    vertices = np.concatenate([VERTICES * scale + shift for scale, shift in placements])
    faces = np.concatenate([np.add(TRIANGLES, 5 * n) for n in range(len(placements))])
    return written(folder, off, vertices, faces)


def test_stray_pieces(tmp_path):
    path = houses(tmp_path, (0.5, 10), (1, 0), (0.1, -9))
    found = collected(path)
    assert is_the_house(*found.shapes)
    assert "largest of 3 components, with 79.4% of the area, so much is lost" in found.notes[0]
    assert len(hg.read_shapes(path, components="all")[0].vertices) == 15
    each = hg.read_shapes(path, components="each")
    assert [area(piece) / area(each[0]) for piece in each] == pytest.approx([1, 0.25, 0.01])
    assert "much" not in collected(houses(tmp_path, (1, 0), (0.1, -9))).notes[0]


def test_equal_pieces_are_told_apart_by_place_and_not_by_order(tmp_path):
    placements = [(1, 0), (1, np.array([0, 0, 7]))]
    [first] = collected(houses(tmp_path, *placements)).shapes
    [second] = collected(houses(tmp_path, *placements[::-1])).shapes
    assert first.vertices.tolist() == second.vertices.tolist()


def test_a_piece_inside_another_is_doubted(tmp_path):
    # The last is in the large one's box, but above its roof.
    path = houses(tmp_path, (1, 0), (0.1, [1, 1, 0.2]), (0.05, [3.5, 2.5, 2]))
    assert "read 1 shape(s) inside others" in collected(path, components="each").notes[0]
    for choice, names in [("outer", ["1", "3"]), ("inner", ["2", "3"])]:
        found = collected(path, components="each", objects=choice)
        assert [shape.name for shape in found.shapes] == names


def test_a_second_export_is_left_out_but_not_a_namesake(tmp_path):
    written(tmp_path, binary_ply)
    written(tmp_path, binary_stl)
    written(tmp_path, binary_stl, name="b")
    assert [shape.name for shape in collected(tmp_path).shapes] == ["a", "b"]
    assert len(collected(tmp_path, objects="all").shapes) == 3
    written(tmp_path, binary_stl, VERTICES * 2)
    found = collected(tmp_path)
    assert len(found.shapes) == 3
    assert "named like 'a.ply'" in found.notes[0]


def test_neurons_are_planar_with_one_note_unless_asked(tmp_path):
    for name in "abcde":
        (tmp_path / f"{name}.swc").write_text(NEURON)
    with pytest.warns(UserWarning, match=r"\A[^\n]*--dimensions 3[^\n]*4 more[^\n]*\Z"):
        assert hg.read_shapes(tmp_path)[0].vertices.tolist() == [[0, 0], [1, 0], [1, 4]]
    assert hg.read_shapes(tmp_path, dimensions=2)[0].dimensions == 2
    assert hg.read_shapes(tmp_path, dimensions=3)[0].vertices[2].tolist() == [1, 4, 2]


def test_a_neuron_keeps_its_longest_tree(tmp_path):
    fragment = "7 2 9 9 9 1 -1\n8 2 9 9 10 1 7\n9 2 9 9 11 1 8\n10 2 9 9 12 1 9\n"
    (tmp_path / "a.swc").write_text(fragment + NEURON)
    found = collected(tmp_path, dimensions=3)
    assert len(found.shapes[0].vertices) == 3
    assert "largest of 2 components, with 67.5% of the length" in found.notes[0]


def test_a_stray_scan_does_not_stop_a_planar_set(tmp_path):
    for name in "bcde":
        (tmp_path / f"{name}.csv").write_text(OUTLINE)
    trimesh.creation.box().export(tmp_path / "scan.ply")
    (tmp_path / "broken.stl").write_text("solid")
    found = collected(tmp_path)
    assert [shape.name for shape in found.shapes] == [*"bcde"]
    assert not found.problems
    assert "scan.ply: a 3D mesh among planar shapes" in " ".join(found.notes)
    assert "broken.stl: ends before endsolid" in " ".join(found.notes)
    written(tmp_path, off)
    with pytest.raises(InputError, match=r"a\.off: a 3D mesh among planar shapes"):
        hg.read_shapes(tmp_path)
    assert len(collected(tmp_path, skip_invalid=True).shapes) == 4


def test_planar_and_3d_shapes_are_not_mixed(tmp_path):
    written(tmp_path, off)
    (tmp_path / "b.csv").write_text(OUTLINE)
    with pytest.raises(InputError, match=r"b\.csv is planar, and .*a\.off is in 3D"):
        hg.read_shapes(tmp_path, skip_invalid=True)
    Image.new("L", (4, 4)).save(tmp_path / "c.png")
    (tmp_path / "sheet.csv").write_text("name,genus\na,Mirza\n")
    found = collected(tmp_path, dimensions=3, skip_invalid=True)
    assert [shape.label for shape in found.shapes] == ["Mirza"]
    assert ["but dimensions is 3" in problem for problem in found.problems] == [True, True]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("region", "filled"),
        ("region", "outline"),
        ("crossings", "join"),
        ("y_axis", "down"),
        ("lonlat", "project"),
        ("swc", {"plane": "xz"}),
    ],
)
def test_planar_settings_are_refused_by_name(tmp_path, name, value):
    with pytest.raises(InputError, match=f"the setting {name}.* is for planar shapes"):
        hg.read_shapes(written(tmp_path, off), **{name: value})


@pytest.mark.slow
def test_real_meshes_become_whole_surfaces(real_data):
    folder = real_data / "3d" / "formats"
    found = collected(folder, dimensions=3, objects="all")
    assert (len(found.shapes), found.problems) == (12, [])
    by_name = {shape.name: shape for shape in found.shapes}
    for name in ("fuze", "fuze_ascii", "angle_block", "busted"):
        assert 2 * len(by_name[name].edges) == 3 * len(by_name[name].triangles)

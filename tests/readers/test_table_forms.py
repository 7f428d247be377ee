"""Tables from particular tools, with a row for each shape, and those that are no outlines."""

import gzip
import random
import struct
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from hourglass.errors import InputError
from hourglass.readers.formats import NoCoordinates, read_file
from hourglass.readers.tables.doubts import doubts
from hourglass.settings import reading_settings

CASES = Path(__file__).parent / "cases" / "tables"
TURNS = np.linspace(0, 2 * np.pi, 12, endpoint=False)
RING = np.column_stack([np.cos(TURNS), 0.6 * np.sin(TURNS)])
SHAPES = [(RING * size + 4 * size).round(2).tolist() for size in (10, 23, 17)]
BOXES = [shapely.box(0, 0, 1, 2), shapely.box(3, 3, 5, 4)]
BOX_RINGS = [shapely.get_coordinates(box).tolist() for box in BOXES]


def case(name, **options):
    return read_file(CASES / name, reading_settings(table=options))


@pytest.fixture
def read(tmp_path):
    def read(content, name="a.csv", **options):
        path = tmp_path / name
        if isinstance(content, str):
            path.write_text(content)
        else:
            content.to_parquet(path)
        return read_file(path, reading_settings(table=options))

    return read


def rings(reading):
    return [drawing.areas[0][0].tolist() for drawing in reading.drawings]


def named(reading):
    return [(drawing.id, drawing.label) for drawing in reading.drawings]


def long(form, shapes=SHAPES):
    return "".join(
        form.format(x=x, y=y, i=i, k=k) + "\n"
        for k, shape in enumerate(shapes, 1)
        for i, (x, y) in enumerate(shape)
    )


def wide(form="{}", delimiter=",", shapes=SHAPES):
    rows = (delimiter.join(map(str, np.ravel(shape))) for shape in shapes)
    labels = ["oak", "oak", "elm"] * len(shapes)
    return "".join(form.format(row, k=k, label=labels[k]) + "\n" for k, row in enumerate(rows))


def heading(form="x{0},y{0}", count=12):
    return ",".join(form.format(at) for at in range(1, count + 1)) + "\n"


def test_pixels_in_raster_order_are_noticed(read):
    for closed in (True, False):
        assert "outline order" in case("boundary_pixels.csv", closed=closed).notes[0]
    pixels = pd.read_csv(CASES / "boundary_pixels.csv").sort_values(["x", "y"], ascending=False)
    assert "outline order" in read(pixels.to_csv(index=False)).notes[0]


def test_other_disorder_is_noticed_at_any_size():
    rng = np.random.default_rng(0)
    turns = np.linspace(0, 2 * np.pi, 5000)
    circle = np.column_stack([np.cos(turns), np.sin(turns)]) + 5
    halves = np.concatenate([circle[20:2480], circle[:2520:-1][20:]])
    landmarks = np.array([[726, 1580], [773, 1457], [679, 1456], [840, 1493], [840, 1463.0]])
    scribble = rng.random((1_000_000, 2))
    for points in [landmarks, halves, circle[circle[:, 0].argsort()], scribble, 1e300 * halves]:
        assert "outline order" in doubts(points, True)[0][1]
    assert doubts(scribble, False) == []


def test_traces_that_cross_a_little_get_no_warning():
    turns = np.linspace(0, 2 * np.pi, 40, endpoint=False) + 0.01
    eight = np.column_stack([np.cos(turns), np.sin(2 * turns)])
    overshoot = np.concatenate([RING, [[1.02, 0.05], [0.9, -0.02]]])
    stairs = np.array([[k // 2, (k + 1) // 2] for k in range(20)], float)
    for points in [eight, overshoot, stairs, np.loadtxt(CASES / "comb_xy.txt")]:
        assert doubts(points, True) == []


def test_real_traces_get_no_warning(real_data):
    wings = real_data / "wings" / "data_outline_mosquito_wings.csv"
    flakes = real_data / "formats" / "tps" / "2D-Upper-view.TPS"
    for path in [wings, flakes, *(real_data / "formats" / "points").iterdir()]:
        assert read_file(path, reading_settings()).notes == []


@pytest.mark.parametrize("code", ["-1,-1", "-999,-999", "9999,9999", "40,-9999", "999,999", "0,0"])
def test_codes_for_missing_points_are_noticed(read, code):
    rows = long("{x},{y}", SHAPES[:1]).splitlines()
    (note,) = read("\n".join([*rows[:4], code, code, *rows[4:]])).notes
    assert f'line 5: the point "{code.replace(",", " ")}"' in note


@pytest.mark.parametrize(
    "points",
    [
        [[-1, -1], [1, -1], [1, 1], [-1, 1]],
        [[-1, -1], [4, 0], [4, 4], [0, 3]],
        [[0, 0], [999, 0], [999, 999], [0, 999]],
        [[0, 0], *(RING[:4] + 50), [0, 0]],
        RING * 10 + [989, 999],
    ],
)
def test_the_same_values_may_be_ordinary_points(points):
    assert doubts(np.array(points, float), True) == []


def test_xenium_cells_have_ids_and_no_labels(read):
    text = gzip.decompress((CASES / "cell_boundaries.csv.gz").read_bytes()).decode()
    frame = pd.read_csv(CASES / "cell_boundaries.csv.gz")
    old = frame.drop(columns="label_id").assign(cell_id=frame.cell_id.map(str.encode))
    for reading in [read(text), read(frame, "a.parquet"), read(old, "a.parquet")]:
        assert named(reading) == [(name, None) for name in frame.cell_id.unique()]
        assert [len(set(map(tuple, ring))) for ring in rings(reading)] == [12] * 3
        assert (reading.notes, reading.problems, reading.y_axis) == ([], [], "down")


def test_xenium_pads_rings_and_may_give_a_cell_two_nuclei(read):
    padded = [shape[:4] + shape[:1] * 9 for shape in SHAPES]
    reading = read("cell_id,vertex_x,vertex_y,label_id\n" + long("a-1,{x},{y},{k}", padded))
    assert named(reading) == [("a-1_1", None), ("a-1_2", None), ("a-1_3", None)]
    assert reading.notes == []


def test_cosmx_cells_are_read_from_the_global_columns(read):
    axes = "x_local_px,y_local_px,x_global_px,y_global_px\n"
    new = read("fov,cellID,cell," + axes + long("{k},1,c_1_{k}_1,{x},-{y},{x},{y}"))
    old = read(",fov,cellID," + axes + long("{k}{i},{k},1,{x},{y},{x},{y}"))
    assert named(new) == [(f"c_1_{k}_1", None) for k in "123"]
    assert named(old) == [(f"{k}_1", None) for k in "123"]
    assert (rings(new), new.notes, new.y_axis) == (SHAPES, [], "up")


def test_napari_gives_each_type_of_shape(read):
    for reading in [
        case("napari_kinds.csv"),
        case("napari_kinds.csv", x="axis-1", y="axis-0", id="index"),
        read(pd.read_csv(CASES / "napari_kinds.csv"), "a.parquet"),
    ]:
        ellipse, path, triangle = reading.drawings
        x, y = ellipse.areas[0][0].T
        assert np.allclose(np.hypot(x / 10 - 1, y / 5 - 1), 1)
        assert (path.areas, path.paths[0].tolist()) == ([], [[30, 0], [35, 9], [40, 0], [45, 9]])
        assert triangle.areas[0][0].tolist() == [[50, 0], [60, 0], [55, 9]]
        assert named(reading) == [("0", None), ("1", None), ("2", None)]
        assert (reading.notes, reading.y_axis) == ([], "down")


def test_napari_in_a_stack_takes_the_last_two_axes(read):
    head = "index,shape-type,vertex-index,axis-0,axis-1,axis-2\n"
    reading = read(head + "0,line,0,7,1,2\n0,line,1,7,3,4\n1,line,0,8,0,0\n1,line,1,8,5,5\n")
    assert reading.drawings[0].paths[0].tolist() == [[2, 1], [4, 3]]
    with pytest.raises(InputError, match="axis-0 changes"):
        read(head + long("{k},polygon,{i},{i}.5,{y},{x}"))


def test_any_table_may_give_types_of_shape(read):
    head = "id,shape_type,x,y\n"
    reading = read(head + "a,rectangle,0,0\na,rectangle,2,1\nb,circle,0,0\nb,circle,1,0\n")
    assert rings(reading) == [[[0, 0], [2, 0], [2, 1], [0, 1]]]
    assert "line 4: too few points to fix the circle" in reading.problems[0]
    assert rings(read(head + long("{k},ellipse,{x},{y}"))) == SHAPES
    assert "'spline' is unknown" in read(head + long("{k},spline,{x},{y}") + "4,point,1,1").notes[0]
    assert rings(read("id,type,x,y\n" + long("{k},point,{x},{y}"))) == SHAPES
    assert read("type," + heading() + wide("polyline,{}")).drawings[0].paths


def test_cellpose_outlines_are_named_by_their_line(read):
    reading = case("a_cp_outlines.txt")
    assert [len(ring) for ring in rings(reading)] == [12, 15, 18]
    assert (rings(reading)[0][:2], reading.y_axis) == ([[32, 20], [30, 26]], "down")
    text = (CASES / "a_cp_outlines.txt").read_text()
    assert rings(read(text, "renamed.txt")) == rings(reading)
    gapped = read(text.replace("\n", "\n\n", 1), "b_cp_outlines.txt")
    assert [name for name, _ in named(gapped)] == ["1", "3", "4"]


NUMBERED = [("1", None), ("2", None), ("3", None)]
LABELLED = [("s0", "oak"), ("s1", "oak"), ("s2", "elm")]
FROM_ZERO = [("0", None), ("1", None), ("2", None)]
BLOCKED = np.transpose(SHAPES, (0, 2, 1))
WIDE = {
    "bare": (wide(), NUMBERED),
    "spaces": (wide(delimiter=" "), NUMBERED),
    "decimal commas": (wide(delimiter=";").replace(".", ","), NUMBERED),
    "header": (heading() + wide(), NUMBERED),
    "title": ("Leaves of 2020\n" + heading("lm{0}.X,lm{0}.Y") + wide(), NUMBERED),
    "padded": (heading(count=14) + wide("{},NA,NA,,"), NUMBERED),
    "x before y": (heading("x{0}")[:-1] + "," + heading("y{0}") + wide(shapes=BLOCKED), NUMBERED),
    "named": ("id,species,area," + heading() + wide("s{k},{label},3.5,{}"), LABELLED),
    "label last": ("name," + heading()[:-1] + ",class\n" + wide("s{k},{},{label}"), LABELLED),
    "names without header": (wide("s{k},{label},{}"), LABELLED),
    "numbers as ids": (wide("{k},{}"), FROM_ZERO),
    "pandas": (pd.DataFrame(np.reshape(SHAPES, (3, -1))).to_csv(), FROM_ZERO),
}


@pytest.mark.parametrize("form", WIDE)
def test_a_row_may_be_a_shape(read, form):
    content, names = WIDE[form]
    for options in [{}, {"layout": "wide"}]:
        reading = read(content, **options)
        assert (rings(reading), named(reading)) == (SHAPES, names)
        assert reading.notes == reading.problems == []


def test_wide_tables_in_workbooks_and_parquet(read, tmp_path):
    frame = pd.DataFrame(np.reshape(SHAPES, (3, -1)), columns=heading().strip().split(","))
    assert rings(read(frame, "a.parquet")) == SHAPES
    book = openpyxl.Workbook()
    for row in [list(frame), *frame.to_numpy().tolist()]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert rings(read_file(tmp_path / "a.xlsx", reading_settings())) == SHAPES


@pytest.mark.parametrize("old", ["50.0,", "50.0"])
def test_a_bad_wide_row_costs_only_its_shape(read, old):
    reading = read(heading() + wide().replace(old, "?" * (old[-1] != ","), 1))
    assert rings(reading) == SHAPES[1:]
    assert "line 2" in reading.problems[0]


@pytest.mark.parametrize(
    "content",
    [
        wide(shapes=BLOCKED),
        wide(shapes=BLOCKED[0]),
        wide("{k},7,{}"),
        wide("{},{k}"),
        wide(shapes=np.random.default_rng(0).random((20, 12))),
    ],
)
def test_other_rows_of_numbers_are_not_taken_for_shapes(read, content):
    with pytest.raises(NoCoordinates, match=r"table\.layout"):
        read(content)


def test_a_row_of_totals_is_no_shape(read):
    reading = read("id," + heading() + wide("s{k},{}") + wide("Total,{}", shapes=SHAPES[:1]))
    assert (rings(reading), len(reading.problems)) == (SHAPES, 1)


def test_open_curves_side_by_side_are_no_triangles(read):
    with pytest.raises(InputError, match="several x or y"):
        read("".join(SIDE_BY_SIDE.splitlines(keepends=True)[:9]))


def test_a_wide_table_gives_no_triangle_of_first_points(read):
    for content in [wide(), heading() + wide()]:
        with pytest.raises(InputError, match=r"table\.layout"):
            read(content, x=1, y=2)


TRIANGLES = [shape[::4] for shape in SHAPES]
SIDE_BY_SIDE = heading(count=3) + wide(shapes=np.transpose(SHAPES, (1, 0, 2)))
TWICE = [shape + shape[:1] for shape in SHAPES]
REMEDIES = [
    (wide(shapes=TRIANGLES), "table.layout to wide", {"layout": "wide"}, TRIANGLES),
    (wide("{k},7,{}"), "table.label", {"layout": "wide", "id": 1, "label": 2}, SHAPES),
    (SIDE_BY_SIDE, "table.x", {"x": "x2", "y": "y2"}, SHAPES[1:2]),
    ("x,y," + heading() + wide("1,2,{}"), "table.layout", {"layout": "wide"}, SHAPES),
    ("k,x,y\n" + long("{k},{x},{y}"), "table.id to it", {"id": "k"}, SHAPES),
    (
        "id,side,x,y\n" + "".join(long(f"{n},{{k}},{{x}},{{y}}") for n in "ab"),
        'never and table.id to "id"',
        {"split": "never", "id": "id"},
        [np.concatenate(SHAPES).tolist()] * 2,
    ),
    ("x,y\n" + long("{x},{y}", TWICE), "table.split to blocks", {"split": "blocks"}, TWICE),
    ("0,1\n" + long("{x},{y}", SHAPES[:1]), "0 and 1", {"x": 0, "y": 1}, SHAPES[:1]),
    (
        "a,b\n" + "".join(f'"{box.envelope.wkt}","{box.wkt}"\n' for box in BOXES),
        "table.geometry",
        {"geometry": "b"},
        BOX_RINGS,
    ),
]


@pytest.mark.parametrize(("content", "remedy", "options", "expected"), REMEDIES)
def test_the_remedy_that_is_offered_works(read, content, remedy, options, expected):
    with pytest.raises(InputError, match=remedy):
        read(content)
    assert rings(read(content, **options)) == expected


def test_the_wkt_case():
    reading = case("wkt.csv")
    assert (rings(reading), named(reading)) == (BOX_RINGS, [("a", None), ("b", None)])


@pytest.mark.parametrize(
    ("head", "form"),
    [
        ("name,class,geometry", '{name},oak,"{wkt}"'),
        ("name,class,geometry", "{name},oak,{wkt}"),
        ("WKT,name,class", '"{wkt}",{name},oak'),
        ("name,class,geometry", '{name}, oak ," {wkt} "'),
        ("WKT;name;class", "{wkt};{name};oak"),
        ("name\tclass\tshape", "{name}\toak\tSRID=4326;{wkt}"),
        ("geom,name,class", "{wkb},{name},oak"),
        ("name,x,y,class,centre,geom", '{name},1,2,oak,POINT (1 2),"{wkt}"'),
        ("", '{name},oak,"{wkt}"'),
    ],
)
def test_a_column_may_hold_geometries(read, head, form):
    names = ["Lake 1 2", "#3"]
    rows = [
        form.format(name=name, wkt=box.wkt, wkb=box.wkb_hex)
        for name, box in zip(names, BOXES, strict=True)
    ]
    reading = read("\n".join([head, *rows]))
    assert (rings(reading), named(reading)) == (BOX_RINGS, [(name, "oak") for name in names])


@pytest.mark.parametrize("flavor", ["iso", "extended"])
@pytest.mark.parametrize("order", [0, 1])
def test_geoparquet(read, flavor, order):
    nested = shapely.GeometryCollection([shapely.MultiPolygon(BOXES[1:]), shapely.Point(1, 2)])
    shapes = shapely.set_srid([shapely.force_3d(BOXES[0]), nested], 4326)
    data = shapely.to_wkb(shapes, flavor=flavor, byte_order=order, include_srid=flavor != "iso")
    reading = read(pd.DataFrame({"geometry": data}, index=["a", "b"]), "a.parquet")
    assert (rings(reading), named(reading)) == (BOX_RINGS, [("a", None), ("b", None)])


def test_a_geometry_may_be_long(read):
    disc = shapely.Point(0, 0).buffer(1, quad_segs=5000)
    for text in [disc.wkt, f'geometry,name\n"{disc.wkt}",a', f'a,"{disc.wkt}"', f"{disc.wkt};a"]:
        assert len(rings(read(text))[0]) == 20_001


def test_points_beside_x_and_y_are_not_the_shapes(read):
    reading = read("id,x,y,geometry\n" + long("{k},{x},{y},POINT ({x} {y})"))
    assert rings(reading) == SHAPES


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("GEOMETRYCOLLECTION (" * 100_000 + "POINT (0 0)" + ")" * 100_000, "nested deeper"),
        (struct.pack("<BII", 1, 7, 1).hex() * 100_000, "nested deeper"),
        (struct.pack("<BII", 1, 3, 2**32 - 1).hex(), "not valid"),
        ("POLYGON ((0 0, 1 1", "not valid"),
        ("LINESTRING (0 0, NaN 1)", "finite"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", "curved"),
        ("POLYGON EMPTY", "empty"),
        ("", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_geometry_costs_only_its_row(read, cell, message):
    reading = read(f'name,geometry\na,"{cell}"\nb,"{BOXES[0].wkt}"')
    assert named(reading) == [("b", None)]
    assert "line 2" in reading.problems[0]
    assert message in reading.problems[0]


NEURON = (CASES.parent / "graphs" / "tree.swc.txt").read_text()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((CASES / "yolo.txt").read_text(), "YOLO.*fractions.*Multiply"),
        ("0 0.5 0.5 0.2 0.1\n1 0.2 0.3 0.1 0.1\n0 0.7 0.1 0.1 0.1\n", "YOLO.*boxes"),
        (NEURON, r"SWC.*\.swc"),
        ("n,type,x,y,z,radius,parent\n" + NEURON.replace(" ", ","), r"SWC.*\.swc"),
        ("<shapes type=list>\n\t<curves.pixel>\n" + long("{x}\t{y}"), "StereoMorph"),
        ("[Individuals]\n3\n[Landmarks]\n12\n[rawpoints]\n" + long("{x} {y}"), "Morphologika"),
        ("LM=36\n" + long("{x} {y}") + "ID=1", r"TPS.*\.tps"),
    ],
    ids=lambda value: value[:10],
)
def test_other_formats_are_named(read, content, message):
    for options in [{}, {"x": 3, "y": 4}]:
        with pytest.raises(InputError, match=message):
            read(content, "a.txt", **options)


def test_the_ways_to_convert_them_work(read):
    for content in [NEURON, "n,type,x,y,z,radius,parent\n" + NEURON.replace(" ", ",")]:
        assert len(read(content, "a.swc").drawings[0].graph.edges) == 3
    reading = read(wide("0 {}", " "), "a.txt", layout="wide", label=1)
    assert (rings(reading), named(reading)[0]) == (SHAPES, ("1", "0"))


@pytest.mark.parametrize("name", ["with_notes/meta.csv", "../tps/ids_sheet.csv"])
def test_a_table_without_numbers_is_not_told_to_name_its_columns(name):
    with pytest.raises(NoCoordinates) as caught:
        case(name)
    assert "table.x" not in str(caught.value)


def test_damaged_tables_give_shapes_or_our_own_error(read):
    rng = random.Random(0)
    sources = [(CASES / name).read_text() for name in ["wkt.csv", "napari_kinds.csv", "yolo.txt"]]
    sources += [NEURON, f"a,{BOXES[0].wkb_hex}", *(content for content, _ in WIDE.values())]
    outcomes = set()
    for _ in range(400):
        text = list(rng.choice(sources))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text[at : at + rng.choice([0, 1, 2, 40])] = rng.choice('\n\t ,;."#()x01-')
        try:
            outcomes.add(bool(read("".join(text), layout=rng.choice(["auto", "wide"])).drawings))
        except InputError:
            outcomes.add(None)
    assert outcomes >= {None, True}

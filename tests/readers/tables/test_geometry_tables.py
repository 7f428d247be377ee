"""Tables with a column of WKT or WKB."""

import struct

import pandas as pd
import pytest
import shapely
from table_files import (
    BOX_RINGS,
    BOXES,
    SHAPES,
    case,
    long,
    named,
    rings,
)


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

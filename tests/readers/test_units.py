"""Pixels that are not square, physical sizes, and longitude and latitude."""

import json

import numpy as np
import pyarrow
import pyarrow.parquet
import pytest
import shapely
import tifffile
from counting import (
    CASES,
    aspect,
    collect,
    feature,
    label_image,
    ring,
    said,
    write_features,
    write_table,
)

import hourglass as hg
from hourglass.analysis.columns import Columns
from hourglass.errors import InputError

# A disc, sampled half as often down as across.
SQUAT = label_image(30, [(60, 45)])[::2] * 255
LAKE = ring((10, 60), 0.2, 0.1)
WARNING = "Set lonlat to project"


def geotiff(width, height, *keys):
    directory = (1, 1, 0, len(keys), *(n for key, value in keys for n in (key, 0, 1, value)))
    tags = [(33550, "d", 3, (width, height, 0)), (33922, "d", 6, (0, 0, 0, 10, 60, 0))]
    return {"extratags": [*tags, (34735, "H", len(directory), directory)]}


OME = {"PhysicalSizeX": 250, "PhysicalSizeXUnit": "nm", "PhysicalSizeY": 0.5}
STATEMENTS = [
    ({"imagej": True, "resolution": (4, 2), "metadata": {"unit": "micron"}}, "µm"),
    ({"ome": True, "metadata": OME}, "µm"),
    (geotiff(0.25, 0.5, (1024, 1), (3076, 9001)), "m"),
]


@pytest.mark.parametrize(("statement", "unit"), STATEMENTS)
@pytest.mark.parametrize("labels", [False, True])
def test_a_round_cell_is_round(tmp_path, statement, unit, labels):
    tifffile.imwrite(tmp_path / "a.tif", SQUAT, **statement)
    found = collect(tmp_path, mask={"label_image": labels})
    assert aspect(found.shapes[0]) == pytest.approx(1, abs=0.03)
    assert np.ptp(found.shapes[0].vertices[:, 0]) == 59
    assert "Set mask.pixel_size to ignore" in found.notes[0]
    physical = Columns.of(found, [30.0]).physical_sizes([0])
    assert physical == {"physical_size": [7.5], "physical_unit": [unit]}
    found = collect(tmp_path, mask={"pixel_size": "ignore"})
    assert aspect(found.shapes[0]) == pytest.approx(0.5, abs=0.03)
    assert (found.notes, Columns.of(found, [30.0]).physical_sizes([0])) == ([], {})


@pytest.mark.parametrize(
    "statement",
    [
        {"imagej": True, "resolution": (3, 3), "metadata": {"unit": "um"}},
        {"resolution": (300, 150)},
        {"ome": True, "metadata": {"PhysicalSizeX": 1}},
        geotiff(0, 1),
    ],
)
def test_square_unstated_and_damaged_sizes_change_nothing(tmp_path, statement):
    tifffile.imwrite(tmp_path / "a.tif", SQUAT, **statement)
    found = collect(tmp_path)
    assert np.array_equal(found.shapes[0].vertices, hg.Shape.from_mask(SQUAT).vertices)
    assert found.notes == []


def test_two_round_lakes():
    assert WARNING in said(CASES / "lonlat")
    for choice, least, most in (("planar", 1.27, 1.29), ("project", 0, 0.02)):
        found = collect(CASES / "lonlat", lonlat=choice)
        assert least < hg.distance(*hg.normalize(found.shapes)) < most
        assert found.notes == []


def write_geoparquet(path, column):
    table = pyarrow.table(
        {"geometry": [shapely.box(0, 0, 1, 9).wkb], "lake": [shapely.Polygon(LAKE).wkb]}
    )
    geo = json.dumps({"primary_column": "lake", "columns": {"lake": column}})
    pyarrow.parquet.write_table(table.replace_schema_metadata({"geo": geo}), path)
    return path


def test_degrees_in_every_format(tmp_path):
    write_table(tmp_path / "a1.csv", [LAKE], "id,longitude,latitude")
    write_features(tmp_path / "a2.geojson", [feature(LAKE)])
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}
    write_features(tmp_path / "a3.geojson", [feature(LAKE)], crs=crs)
    write_geoparquet(tmp_path / "a4.parquet", {})
    (tmp_path / "a5.csv").write_text(f'geometry\n"SRID=4326;{shapely.Polygon(LAKE).wkt}"')
    tifffile.imwrite(tmp_path / "a6.tif", SQUAT, **geotiff(0.001, 0.001, (1024, 2)))
    nodes = "".join(
        f'<node id="{n}"><data key="lon">{x}</data><data key="lat">{y}</data></node>'
        for n, (x, y) in enumerate(LAKE)
    )
    graph = f'<graphml><key id="lon"/><key id="lat"/><graph>{nodes}</graph></graphml>'
    (tmp_path / "a7.graphml").write_text(graph)
    assert said(tmp_path).count(WARNING) == 7
    shapes = collect(tmp_path, lonlat="project").shapes
    assert list(map(aspect, shapes)) == pytest.approx([1] * 7, abs=0.03)
    # A degree of latitude is 111.41 km there.
    assert np.ptp(shapes[0].vertices[:, 1]) == pytest.approx(22_282, rel=1e-3)


def test_planar_files_are_neither_warned_of_nor_projected(tmp_path):
    crs = {"type": "ProjectedCRS", "base_crs": {"type": "GeographicCRS"}}
    path = write_geoparquet(tmp_path / "a1.parquet", {"crs": crs})
    write_geoparquet(tmp_path / "a2.parquet", {"crs": None})
    write_features(tmp_path / "a3.geojson", [feature(ring((30, 30)))])
    write_features(tmp_path / "a4.geojson", [feature(ring((0, 0), 1))])
    assert said(tmp_path) == ""
    assert aspect(collect(path, lonlat="project").shapes[0]) == pytest.approx(0.5)
    assert "does not apply" in said(path, lonlat="project")


def test_the_primary_column_is_read_unless_another_is_chosen(tmp_path):
    path = write_geoparquet(tmp_path / "a.parquet", {"crs": None})
    assert aspect(collect(path).shapes[0]) == pytest.approx(0.5)
    assert aspect(collect(path, table={"geometry": "geometry"}).shapes[0]) == 9


def test_projection_crosses_the_date_line_and_ignores_the_order_of_vertices(tmp_path):
    lake = ring((180, 60), 0.2, 0.1)
    lake[lake[:, 0] > 180, 0] -= 360
    path = write_table(tmp_path / "a.csv", [lake, lake[::-1]])
    first, second = collect(path, lonlat="project").shapes
    assert aspect(first) == pytest.approx(1, abs=0.01)
    assert np.array_equal(first.vertices, second.vertices[::-1])


def test_what_cannot_be_projected_is_refused(tmp_path):
    path = write_table(tmp_path / "a.csv", [ring((50, 120))])
    with pytest.raises(InputError, match=r"no longitude and latitude.*lonlat to planar"):
        collect(path, lonlat="project")
    assert collect(path, lonlat="planar").shapes
    with pytest.raises(InputError, match=r"lonlat=project.*y_axis"):
        collect(path, lonlat="project", y_axis="down")

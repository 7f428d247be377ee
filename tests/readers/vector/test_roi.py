import numpy as np
import pytest
import shapely
from drawn_files import read, roi, zipped
from roifile import ROI_OPTIONS, ROI_TYPE, ImagejRoi

from hourglass.errors import InputError
from hourglass.readers.formats import NotAShapeFile

UPRIGHT = [[0.5, -1], [4, -1], [4, -3.25]]


def test_polygons_are_closed_and_lines_open(tmp_path):
    assert read(tmp_path / "a.roi", roi()).drawings[0].areas[0][0].tolist() == UPRIGHT
    [line] = read(tmp_path / "a.roi", roi(kind=ROI_TYPE.POLYLINE)).drawings
    assert (line.areas, line.paths[0].tolist()) == ([], UPRIGHT)


@pytest.mark.parametrize(
    ("kind", "arc", "area"),
    [(ROI_TYPE.RECT, 0, 34), (ROI_TYPE.RECT, 2, 30 + np.pi), (ROI_TYPE.OVAL, 0, 8.5 * np.pi)],
)
def test_boxes_keep_their_fractions(tmp_path, kind, arc, area):
    box = ImagejRoi(roitype=kind, version=228, options=ROI_OPTIONS.SUB_PIXEL_RESOLUTION)
    box.xd, box.yd, box.widthd, box.heightd, box.rounded_rect_arc_size = 0.5, 1, 8.5, 4, arc
    polygon = shapely.Polygon(read(tmp_path / "a.roi", box.tobytes()).drawings[0].areas[0][0])
    assert polygon.bounds == (0.5, -5, 9, -1)
    assert polygon.area == pytest.approx(area, rel=0.005)


def test_a_composite_has_holes_and_curves(tmp_path):
    steps = [0, 0, 0, 1, 9, 0, 1, 9, 9, 1, 0, 9, 4, 0, 2, 2, 2, 4, 8, 6, 2, 4]
    composite = ImagejRoi(roitype=ROI_TYPE.RECT, shape_roi_size=len(steps))
    composite.multi_coordinates = np.array(steps, np.float32)
    [[shell, hole]] = read(tmp_path / "a.roi", composite.tobytes()).drawings[0].areas
    assert shapely.Polygon(shell, [hole]).area == pytest.approx(81 - 8, abs=0.05)


def test_a_zip_names_its_shapes_and_survives_a_bad_one(tmp_path):
    entries = {"007.roi": roi(), "1e5.ROI": roi(), "cut.roi": roi()[:70], "__MACOSX/._a.roi": b""}
    reading = read(tmp_path / "a.zip", zipped(entries))
    assert [drawing.id for drawing in reading.drawings] == ["007", "1e5"]
    [problem] = reading.problems
    assert "'cut.roi'" in problem


def test_zips_that_are_refused(tmp_path, monkeypatch):
    with pytest.raises(NotAShapeFile):
        read(tmp_path / "a.zip", zipped({"notes.txt": b"hello"}))
    monkeypatch.setattr("hourglass.readers.vector.roi.LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(tmp_path / "a.zip", zipped({"a.roi": bytes(2000)}))

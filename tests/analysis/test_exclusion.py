"""A cell is found again by its file with its id or its centroid, whatever its name becomes."""

import numpy as np
import pytest
from counting import CENTRES, collect, label_image
from PIL import Image

from hourglass.analysis.columns import Columns
from hourglass.analysis.question import excluded_by
from hourglass.errors import InputError


def read(folder, **settings):
    collection = collect(folder, mask={"label_image": True}, **settings)
    names = [shape.name for shape in collection.shapes]
    return names, Columns.of(collection, [1.0] * len(names))


def test_an_address_outlasts_a_name(tmp_path):
    Image.fromarray(label_image()).save(tmp_path / "b.png")
    for name, other in (("4", None), ("b/4", "a.png")):
        if other:
            Image.fromarray(label_image()).save(tmp_path / other)
        names, columns = read(tmp_path)
        place = names.index(name)
        address = {key: cells[0] for key, cells in columns.addresses([place]).items()}
        assert address == pytest.approx({"object_id": "4", "centroid_x": 40, "centroid_y": 60})
        for item in ("b.png/4", "b/4", "b.png@40:60", "b@40.0:60.00"):
            assert excluded_by([item], names, columns) == {place}
    assert excluded_by("object_id=4", names, columns) == {3, 7}
    assert len(excluded_by("a.png/1, b.png@100:20", names, columns)) == 2
    with pytest.raises(InputError, match=r"has that centroid.*'b.png@40.0:60.0'"):
        excluded_by("b.png@40.0:63.0", names, columns)


def test_an_address_that_fits_two_is_refused(tmp_path):
    for name in ("a.png", "a.tif"):
        Image.fromarray(label_image()).save(tmp_path / name)
    with pytest.raises(InputError, match="fits both"):
        excluded_by("a/4", *read(tmp_path, objects="all"))


def test_a_centroid_in_a_stack_is_its_column_row_and_slice(tmp_path):
    volume = np.zeros((7, 90, 130), np.uint8)
    volume[1:4] = label_image(4)
    np.save(tmp_path / "a.npy", volume)
    names, columns = read(tmp_path, dimensions=3)
    assert columns.centroids == [(*centre, 2) for centre in CENTRES]
    assert excluded_by("a.npy@60:25:2", names, columns) == {1}

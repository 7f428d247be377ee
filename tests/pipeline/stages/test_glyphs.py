from collections import Counter

import pytest
import shapely

from hourglass.pipeline.stages.glyphs import FONTS, LETTERS, outline, run
from hourglass.readers.collection import read_collection
from hourglass.settings.load import reading_settings


def test_glyphs_are_ordinary_labelled_files_and_always_the_same(tmp_path):
    run(None, tmp_path / "a")
    glyphs = read_collection(tmp_path / "a", reading_settings())
    files = [origin.file for origin in glyphs.origins]
    assert glyphs.problems == glyphs.notes == []
    assert Counter(shape.label for shape in glyphs.shapes) == dict.fromkeys(LETTERS, len(FONTS))
    assert len({str(file).casefold() for file in files}) == len(files)
    for shape in glyphs.shapes:
        assert shapely.LinearRing(shape.vertices).is_simple
        assert 10 <= len(shape.vertices) <= 130

    contents = [file.read_bytes() for file in files]
    assert len(set(contents)) == len(contents)
    run(None, tmp_path / "b")
    assert [(tmp_path / "b" / o.relative).read_bytes() for o in glyphs.origins] == contents


def test_a_folder_with_anything_in_it_is_left_alone(tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    run(None, tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_a_letter_with_a_hole_is_refused():
    with pytest.raises(RuntimeError, match="single contour"):
        outline("O", "DejaVuSans.ttf")

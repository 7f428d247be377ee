from collections import Counter

import pytest
import shapely

from hourglass.pipeline.glyphs import FONTS, LETTERS, outline, write_glyphs
from hourglass.settings import reading_settings
from hourglass.shapes.readers.collection import read_collection


def test_glyphs_are_ordinary_labelled_files_and_always_the_same(tmp_path):
    write_glyphs(tmp_path)
    glyphs = read_collection(tmp_path, reading_settings())
    files = [origin.file for origin in glyphs.origins]
    assert glyphs.problems == glyphs.notes == []
    assert Counter(shape.label for shape in glyphs.shapes) == dict.fromkeys(LETTERS, len(FONTS))
    assert len({str(file).casefold() for file in files}) == len(files)
    for shape in glyphs.shapes:
        assert shapely.LinearRing(shape.vertices).is_simple
        assert 10 <= len(shape.vertices) <= 130

    contents = [file.read_bytes() for file in files]
    assert len(set(contents)) == len(contents)
    write_glyphs(tmp_path)
    assert [file.read_bytes() for file in files] == contents


def test_a_letter_with_a_hole_is_refused():
    with pytest.raises(RuntimeError, match="single contour"):
        outline("O", "DejaVuSans.ttf")

"""What the vector, graph and mesh readers have in common."""

import random
import re

import numpy as np
import pytest
import shapely
from cases import slow_except
from drawn_files import TEXTS, TU, contents, read, roi, write_all, zipped
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hourglass.errors import InputError

FILES = {name: text.encode() for name, text in TEXTS.items()}
FILES |= {"a.roi": roi(), "a.zip": zipped({"a.roi": roi(), "b.roi": roi()})}
INSERTS = [b"nan", b"1e999", b"1e200", b"1e-320", b"-1", b"0", b"[]", b"null", b"\n", b"\xff", b""]


@pytest.mark.parametrize("name", TEXTS)
def test_encodings_and_line_ends_change_nothing(tmp_path, name):
    write_all(tmp_path, TEXTS)
    path = tmp_path / ("t_A.txt" if name in TU else name)
    clean = contents(read(path))
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
        for end in ("\r\n", "\r", "\n\n"):
            (tmp_path / name).write_bytes(TEXTS[name].replace("\n", end).encode(encoding))
            assert contents(read(path)) == clean


def damaged(data, rng):
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(data) + 1)
        start, end = rng.choice([m.span() for m in re.finditer(rb"[\d.]+", data)] or [(0, 0)])
        data = rng.choice(
            [
                data[:at],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                data[:at] + data[at + rng.randint(1, 9) :],
                data[:start] + rng.choice(INSERTS) + data[end:],
            ]
        )
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("attempts", slow_except([15, 150], 15))
def test_damage_gives_a_shape_or_one_clear_line(tmp_path, name, attempts):
    write_all(tmp_path, TU)
    rng = random.Random(name)
    messages = []
    for _ in range(attempts):
        (tmp_path / name).write_bytes(damaged(FILES[name], rng))
        try:
            reading = read(tmp_path / ("t_A.txt" if name in TU else name))
        except InputError as error:
            messages.append(str(error))
            continue
        messages += reading.problems + reading.notes
        assert reading.drawings or reading.problems
        for drawing in reading.drawings:
            lines = drawing.paths + [ring for area in drawing.areas for ring in area]
            assert lines or drawing.graph
            assert all(np.isfinite(line).all() for line in lines)
    assert all(m.startswith(str(tmp_path)) and "\n" not in m for m in messages)


def components(shape):
    size = len(shape.vertices)
    return connected_components(coo_array((np.ones(len(shape.edges)), shape.edges.T), (size,) * 2))[
        0
    ]


def test_real_vector_files(real_data):
    folder = real_data / "formats"
    countries = read(folder / "geojson/ne_110m_admin_0_countries.json").drawings
    assert len({country.id for country in countries}) == 177
    assert sum(len(country.areas) > 1 for country in countries) == 29
    areas = [area for country in countries for area in country.areas]
    assert sum(len(area) - 1 for area in areas) == 1
    assert sum(not shapely.Polygon(area[0], area[1:]).is_valid for area in areas) == 1
    for name in ("dolphin", "fish1", "serval"):
        (animal,) = read(folder / f"svg/{name}.svg").drawings
        assert (len(animal.areas), animal.paths) == (1, [])
    assert len(read(folder / "roi/ijzip.zip").drawings) == 7
    assert len(read(folder / "roi/segmented_line.roi").drawings[0].paths[0]) == 6


@pytest.mark.slow
def test_real_graphs(real_data):
    letters = read(real_data / "letters/Letter-low/Letter-low_A.txt").drawings
    assert {letter.label for letter in letters} == set("AEFHIKLMNTVWXYZ")
    assert sum(not len(letter.graph.edges) for letter in letters) == 7
    assert sum(components(letter.graph) > 1 for letter in letters) == 1069
    folder = real_data / "formats"
    neuron = read(folder / "swc/decimal_commas.swc").drawings[0].graph
    assert (len(neuron.vertices), components(neuron)) == (25058, 6)
    for name in ("grid.off", "woody.obj"):
        disc = read(folder / "mesh" / name).drawings[0].graph
        assert len(disc.vertices) - len(disc.edges) + len(disc.triangles) == 1
    assert components(read(folder / "graphml/network.graphml").drawings[0].graph) == 1
    with pytest.raises(InputError, match="no coordinates"):
        read(folder / "graphml/piedmont.graphml")

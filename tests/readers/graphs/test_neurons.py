import random

import numpy as np
import pytest
from counting import collect

from hourglass.errors import InputError

# A soma with a side point, two dendrites, and an axon that leaves the first of them.
NEURON = ["1 1 0 0 0 1 -1", "2 1 0 1 0 1 1", "3 3 2 0 0 1 1", "4 3 4 0 1 1 3", "5 4 0 0 5 1 1"]
NEURON += ["6 2 2 -3 0 1 3", "7 2 2 -6 0 1 6"]


@pytest.fixture
def read(tmp_path):
    def read(lines, dimensions=3, **settings):
        (tmp_path / "a.swc").write_text("\n".join(lines))
        return collect(tmp_path, dimensions=dimensions, **settings)

    return read


def segments(collection):
    [shape] = collection.shapes
    return sorted(sorted(ends) for ends in shape.vertices[shape.edges].tolist())


@pytest.mark.parametrize(
    ("types", "nodes"),
    [
        ("dendrites", [1, 3, 4, 5]),
        ([3, 4], [1, 3, 4, 5]),
        ("[axon]", [6, 7]),
        ("Soma, axon", [1, 2, 3, 6, 7]),
        (3, [3, 4]),
    ],
)
@pytest.mark.parametrize("dimensions", [2, 3])
def test_types_are_kept_with_the_nodes_between_them(read, types, nodes, dimensions):
    [shape] = read(NEURON, dimensions, swc={"types": types}).shapes
    points = np.loadtxt(NEURON)[np.array(nodes) - 1, 2 : 2 + dimensions]
    assert shape.vertices.tolist() == points.tolist()
    assert len(shape.edges) == len(nodes) - 1


def test_a_type_that_is_not_there(read):
    with pytest.raises(InputError, match=r"only nodes of the types \[1, 2, 3, 4\]"):
        read(NEURON, swc={"types": 7})
    with pytest.raises(InputError, match=r"'spine' is no number, nor soma"):
        read(NEURON, swc={"types": "spine"})


@pytest.mark.parametrize(
    ("header", "factors", "offset"),
    [
        (["# OFFSET 10 20.5 -30"], 1, [10, 20.5, -30]),
        (['# Meta: {"units": "8 nanometer", "id": "3 m"}'], 0.008, 0),
        (
            ['# Meta: {"units": ["4 nanometer", "4 nanometer", "40 nanometer"]}'],
            [0.004, 0.004, 0.04],
            0,
        ),
        (["# Units: in microns"], 1, 0),
        (["# units: 4 x 4 x 40 nm"], [0.004, 0.004, 0.04], 0),
        (['# Meta: {"units": "[4 4 40] nanometer"}'], [0.004, 0.004, 0.04], 0),
        (["", "# Units: mm", "# OFFSET 1 0 0"], 1000, [1000, 0, 0]),
        (['# Meta: {"units": "1 dimensionless"}'], 1, 0),
        (["# traced in 12 units: see the paper"], 1, 0),
    ],
)
def test_units_and_offsets(read, header, factors, offset):
    neuron = read(header + NEURON)
    assert neuron.shapes[0].vertices == pytest.approx(np.loadtxt(NEURON)[:, 2:5] * factors + offset)
    assert neuron.notes == []


@pytest.mark.parametrize("unit", ["voxels (8 nm)", "4 cubits", "4 by 40 nm"])
def test_a_unit_that_is_unclear_changes_nothing_and_is_named(read, unit):
    neuron = read([f"# units: {unit}", *NEURON])
    assert segments(neuron) == segments(read(NEURON))
    assert "no known length" in neuron.notes[0]


def test_trees_are_joined_at_a_root_in_any_order(read):
    cut = [*NEURON[:5], "8 2 2 0 0 1 -1", "6 2 2 -3 0 1 8", NEURON[6]]
    for seed in range(10):
        random.Random(seed).shuffle(cut)
        assert segments(read(cut)) == segments(read(NEURON))
        assert segments(read(cut, swc={"types": "dendrite"})) == segments(
            read(NEURON, swc={"types": "dendrite"})
        )


def test_other_nodes_in_one_place_stay_apart(read):
    crossing = [*NEURON, "8 3 0 0 0 1 5", "9 3 9 9 9 1 -1", "10 3 4 0 1 1 9"]
    assert len(read(crossing, components="all").shapes[0].vertices) == 10

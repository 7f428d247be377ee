"""Tables whose form is in doubt, foreign or damaged: what is said, and that its remedy works."""

import random

import numpy as np
import pytest
from table_files import (
    BOX_RINGS,
    BOXES,
    CASES,
    SHAPES,
    SIDE_BY_SIDE,
    WIDE,
    case,
    heading,
    long,
    named,
    rings,
    wide,
)

from hourglass.errors import InputError
from hourglass.readers.formats import NoCoordinates

TRIANGLES = [shape[::4] for shape in SHAPES]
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

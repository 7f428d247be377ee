"""An SVG's shape is what it paints, less the page's background."""

import numpy as np
import pytest
import shapely
from drawn_files import contents, read, svg
from matplotlib.figure import Figure

from hourglass.errors import InputError
from hourglass.shapes.building.build import build

DISC = '<circle cx="30" cy="30" r="9"/>'
PAGE = 'viewBox="0 0 100 80"'
RECT = '<rect width="100" height="80" fill="white"/>'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.svg"


@pytest.mark.parametrize(
    ("page", "ground"),
    [
        (PAGE, RECT),
        (PAGE, RECT + '<rect x="10" y="10" width="70" height="60" fill="#FFF"/>'),
        (PAGE, '<rect x=".5" y=".5" width="99" height="79" rx="8" stroke="red"/>'),
        (PAGE, '<polygon points="-1e4,-1e4 1e4,-1e4 1e4,1e4 -1e4,1e4"/>'),
        (PAGE, '<g transform="translate(100) rotate(90) scale(80 100)"><path d="M0 0h1v1H0"/></g>'),
        (PAGE, '<path fill="#fff" d="M0 0h100v80H0z M25 25v9h9z"/>'),
        ('viewBox="-50 -50 100 100"', '<rect width="100%" height="100%"/>'),
        ('width="1in" height="60pt"', '<path d="M0 0H96V80H0z"/>'),
        (f'{PAGE} width="9" height="9" preserveAspectRatio="none"', RECT),
        ("", '<rect width="100%" height="100%"/>'),
    ],
)
def test_a_background_is_left_out(path, page, ground):
    reading = read(path, svg(ground + DISC, page))
    assert contents(reading) == contents(read(path, svg(DISC, page)))
    assert ["background" in note for note in reading.notes] == [True]


@pytest.mark.parametrize(
    ("body", "rings", "note"),
    [
        (RECT, 1, ""),
        (RECT + RECT, 1, "background"),
        ('<ellipse cx="50" cy="40" rx="50" ry="40"/>' + DISC, 2, ""),
        ('<path d="M0 0h100v80H52l-2-9-2 9H0z"/>' + DISC, 2, ""),
        ('<path d="M0 0h100v80H0z M5 5v70h90V5z"/>' + DISC, 3, ""),
        ('<rect width="100" height="80" fill="none" stroke="red"/>' + DISC, 2, "frame"),
        ('<rect width="100" height="80"/><circle r="5" fill="white"/>' + DISC, 2, "background"),
        ('<circle cx="200" r="5"/>' + DISC, 2, "off the page"),
    ],
)
def test_what_is_no_background_stays(path, body, rings, note):
    reading = read(path, svg(body, PAGE))
    assert sum(map(len, reading.drawings[0].areas)) == rings
    assert [note in line for line in reading.notes] == [True] * bool(note)


def test_the_page_does_not_stand_in_for_text(path):
    with pytest.raises(InputError, match=r"no visible.*<text>"):
        read(path, svg(RECT + "<text>A</text>", PAGE))


def test_the_largest_area_of_a_plot_is_its_shape(path):
    figure = Figure()
    figure.subplots().fill([0, 4, 1], [0, 1, 3])
    figure.savefig(path)
    assert len(build(*read(path).drawings, components="largest").vertices) == 3


@pytest.mark.parametrize(
    "unseen",
    [
        *(
            f'<circle r="50" {style}/>'
            for style in (
                *('fill="#12345600"', 'fill="#ABC0"', 'fill="hsla(9, 9%, 9%, 0.0)"'),
                *('style="fill: rgb(1 2 3 / 0%)"', 'fill="currentColor" color="transparent"'),
                *('fill-opacity="-1"', 'opacity="0e0"', 'transform="scale(0 1)"'),
                *('fill="none" stroke="red" style="stroke-width:0.0mm"', 'fill="url(#B)"'),
            )
        ),
        '<g stroke-width="0"><path fill="none" stroke="red" d="M0 0h9v9"/></g>',
        '<line x2="50"/><path d="M0 0h5h5z"/><path d="M1 1z" stroke="red"/>',
        '<path fill-rule="evenodd" d="M0 0h5v5z M0 0h5v5z"/>',
    ],
)
def test_what_paints_nothing_is_left_out(path, unseen):
    gradients = '<linearGradient id="A"><stop stop-opacity="0"/></linearGradient>'
    gradients += '<linearGradient id="B" href="#A"/>'
    assert contents(read(path, svg(gradients + unseen + DISC))) == contents(read(path, svg(DISC)))


@pytest.mark.parametrize("colour", ["rgb(0,0,0)", "#000", "#ff0000", "rgba(0,0,0,.1)", "url(#a)"])
def test_colours_that_show(path, colour):
    assert read(path, svg(f'<circle r="1" fill="{colour}"/>')).drawings[0].areas


@pytest.mark.parametrize("rule", ["nonzero", "evenodd"])
@pytest.mark.parametrize("seed", range(12))
def test_fill_rules_agree_with_summed_angles(path, rule, seed):
    rng = np.random.default_rng(seed)
    rings = rng.integers(0, 9, (1 + seed % 3, 6, 2))
    data = "".join(f"M{' '.join(map(str, ring.ravel()))}z" for ring in rings)
    [drawing] = read(path, svg(f'<path fill-rule="{rule}" d="{data}"/>'), region="filled").drawings
    shape = build(drawing, region="filled")
    region = shapely.union_all(shapely.polygons(shape.vertices[shape.triangles]))
    x, y = rng.uniform(0, 8, (2, 400))
    spokes = (rings @ [1, 1j])[..., None] - (x + 1j * y)
    turns = np.rint(np.angle(np.roll(spokes, 1, axis=1) / spokes).sum(axis=(0, 1)) / (2 * np.pi))
    painted = (turns % 2 if rule == "evenodd" else turns) != 0
    assert (shapely.contains_xy(region, x, -y) == painted).all()


@pytest.mark.parametrize(
    ("attributes", "rings"),
    [
        ('d="M50 0 21 90 98 35 2 35 79 90z"', [10]),
        ('d="M50 0 21 90 98 35 2 35 79 90z" stroke="red"', [5]),
        ('d="M0 0 9 9 9 0 0 9z"', [4]),
        ('d="M0 0h9v9H0z M2 2h5v5z"', [4]),
        ('d="M0 0h9v9H0z M2 2l5 5v-5z"', [4, 3]),
    ],
)
def test_an_outline_goes_round_the_paint(path, attributes, rings):
    [area] = read(path, svg(f"<path {attributes}/>")).drawings[0].areas
    assert [len(np.unique(ring, axis=0)) for ring in area] == rings

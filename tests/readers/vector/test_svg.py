import numpy as np
import pytest
import shapely
import svgelements
from drawn_files import contents, read, svg

from hourglass.errors import InputError

SQUARE = '<rect width="2" height="1"/>'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.svg"


@pytest.mark.parametrize(
    ("body", "bounds"),
    [
        (SQUARE, (0, -1, 2, 0)),
        (f'<g transform="translate(5 1)"><g transform="scale(2)">{SQUARE}</g></g>', (5, -3, 9, -1)),
        (f'<g transform="translate(5),rotate(90)">{SQUARE}</g>', (4, -2, 5, 0)),
        (
            f'<defs><g id="a">{SQUARE}</g></defs><use href="#a" x="1" transform="scale(2)"/>',
            (2, -2, 6, 0),
        ),
        (
            f'<symbol id="a" viewBox="0 0 2 1">{SQUARE}</symbol>'
            '<use href="#a" width="4" height="4"/>',
            (0, -3, 4, -1),
        ),
        ('<ellipse cx="1" rx="3" ry="2"/>', (-2, -2, 4, 2)),
        ('<rect width="1in" height="3pt" rx="1"/>', (0, -4, 96, 0)),
        ('<path d="m1 1 2 0v2z"/>', (1, -3, 3, -1)),
        (f'<g style="display:none"><circle r="9"/></g>{SQUARE}', (0, -1, 2, 0)),
        (f'<style>.h{{visibility:hidden}}</style><circle class="h" r="9"/>{SQUARE}', (0, -1, 2, 0)),
        (f'<switch>{SQUARE}<circle r="9"/></switch>', (0, -1, 2, 0)),
    ],
)
def test_placement(path, body, bounds):
    [[ring]] = read(path, svg(body)).drawings[0].areas
    assert shapely.Polygon(ring).bounds == pytest.approx(bounds)


@pytest.mark.parametrize("tolerance", [0.01, 0.0001])
def test_curves_stay_within_the_tolerance(path, tolerance):
    rng = np.random.default_rng(0)
    for template in [
        "C{} {} {} {} {} {}s1 2 3 4",
        "q{} {} {} {}t{} {}",
        "A{} {} {}0 {a} {b} {} {}",
    ] * 8:
        a, b = rng.integers(2, size=2)
        data = "M0 0" + template.format(*rng.integers(1, 20, 6), a=a, b=b)
        body = f'<path fill="none" stroke="red" transform="matrix(3 1 2 -1 0 0)" d="{data}"/>'
        [line] = read(path, svg(body), svg={"tolerance": tolerance}).drawings[0].paths
        segments = list(svgelements.Path(data))[1:]
        exact = np.vstack([s.npoint(np.linspace(0, 1, 800)) for s in segments]) @ [[3, -1], [2, 1]]
        distance = shapely.LineString(exact).hausdorff_distance(shapely.LineString(line))
        assert distance <= tolerance * np.hypot(*np.ptp(exact, axis=0))


@pytest.mark.parametrize(
    ("fill", "end", "closed"),
    [("red", "", 1), ("none", "", 0), ("none", "z", 1), ("none", "L0 0", 1)],
)
def test_closing(path, fill, end, closed):
    [drawing] = read(path, svg(f'<path fill="{fill}" stroke="red" d="M0 0h4v3{end}"/>')).drawings
    assert (len(drawing.areas), len(drawing.paths)) == (closed, 1 - closed)


def test_holes_and_islands(path):
    data = "M2 2h5v5h-5z M0 0h9v9h-9z M3 3h1v1h-1z"
    reading = read(path, svg(f'<path fill-rule="evenodd" d="{data}"/>'))
    assert [[ring[0, 0] for ring in area] for area in reading.drawings[0].areas] == [[0, 2], [3]]
    assert not reading.notes


@pytest.mark.parametrize(
    ("body", "word"),
    [
        ("<text>A</text>", "<text>"),
        ('<image href="a.png"/>', "<image>"),
        ('<g clip-path="url(#c)"/>', "clip-path"),
        ("<style>g > rect {display:none}</style>", "CSS"),
        ('<circle r="1" fill="none"/>', "no fill"),
        ('<rect width="100%" height="100%"/>', "background"),
    ],
)
def test_notes(path, body, word):
    [note] = read(path, svg(SQUARE + body, 'viewBox="0 0 9 9"')).notes
    assert word in note


COPIES = "".join(f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 9 + "</g>" for n in range(9))
REFUSED = {
    "line 2.*cut short": svg('<path d="M0 0L1 1C1 2 3"/>'),
    "expected a number": svg('<path d="M0 0L1 1 NaN 2"/>'),
    "no y": svg('<polygon points="0 0 1 1 2"/>'),
    "transform": svg(f'<g transform="scale(2">{SQUARE}</g>'),
    "not in this file": svg('<use href="b.svg#a"/>'),
    "contain themselves": svg('<g id="a"><use href="#a"/></g>'),
    "200,000 elements": svg(f'<g id="a0">{SQUARE}</g>{COPIES}'),
    "nested deeper": svg("<g>" * 200 + "</g>" * 200),
    "no visible.*<text>": svg("<text>A</text>"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(path, cause):
    with pytest.raises(InputError, match=cause):
        read(path, REFUSED[cause])


@pytest.mark.parametrize(
    "declaration",
    [
        '<!ENTITY b "c"><!ENTITY a "&b;">',
        '<!ENTITY b "c"><!ENTITY a "&#38;b;">',
        '<!ENTITY a "<g/>">',
        '<!ENTITY a SYSTEM "a.svg">',
        '<!ENTITY % a "b">',
        f'<!ENTITY b "{"c" * 1001}">',
        f'<!ENTITY a "{"c" * 1000}">',
    ],
    ids=range(7),
)
def test_only_short_plain_entities_are_expanded(path, declaration):
    with pytest.raises(InputError, match="entities"):
        read(path, f"<!DOCTYPE svg [{declaration}]>" + svg(SQUARE + "&a;" * 10_001))


def test_a_style_in_an_entity_holds(path):
    text = '<!DOCTYPE svg [<!ENTITY s "fill:none">]>' + svg(SQUARE + '<circle r="9" style="&s;"/>')
    assert contents(read(path, text)) == contents(read(path, svg(SQUARE)))


def test_a_plain_doctype_is_accepted(path):
    doctype = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">'
    assert contents(read(path, doctype + svg(SQUARE))) == contents(read(path, svg(SQUARE)))

"""Both pages, in headless Chromium."""

import json
import shlex
import shutil

import numpy as np
import pytest
from folders import Stages, read_matrix, write_outline, write_outlines
from samples import pixel_outline

import hourglass as hg
from hourglass.cli import main
from hourglass.report.pictures import Sketches
from hourglass.store.ply_file import ply_bytes

pytestmark = pytest.mark.slow
MARKUP = ['<img src=x onerror="alert(1)">', "</script><b>{{7*7}}", "a & 'b'"]


def features(path, *entries):
    def feature(name, label, geometry):
        return {
            "type": "Feature",
            "properties": {"name": name, "label": label},
            "geometry": geometry,
        }

    path.write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature(*e) for e in entries]})
    )
    return path


def polygon(seed):
    ring = pixel_outline(seed, 16, 8).vertices.tolist()
    return {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}


def test_the_report_shows_the_run(tmp_path, visit):
    source = write_outlines(tmp_path / "in", ["oak/a", "elm/b", "oak/c", "elm/d", "oak/e"])
    (source / "bad.csv").write_text("x,y\n1,oops\n")
    out = Stages(source, tmp_path / "out", skip_invalid=True).run()
    page, matrix = visit(out / "report.html"), read_matrix(out)
    assert (page.locator("#gallery figure").count(), page.evaluate("map.shapes.length")) == (5, 5)
    assert page.locator("#gallery use").first.evaluate("use => use.getBBox().width") > 30
    assert page.locator(".chart").first.locator("circle").count() == 8
    assert page.locator("h2").all_inner_texts()[:3] == ["Map", "Mean shapes by label", "Findings"]
    assert "PERMANOVA" in page.inner_text("#findings")
    assert "Munch, E., Wang, E. X. and Wenk, C." in page.inner_text("blockquote")
    assert page.locator("#tree").evaluate("tree => tree.getBBox().width") == pytest.approx(100)
    assert not page.locator("#validation table").is_visible()
    assert "bad.csv, line 2" in page.inner_text("body").partition("too few shapes")[0]

    hits = 0
    for name in matrix:
        page.click(f"#gallery figure[title={name}]")
        shown = [text[0] for text in page.locator("#nearest button").all_inner_texts()]
        page.keyboard.press("Escape")
        assert shown == list(matrix[name].drop(name).sort_values().index)
        hits += (name in "ace") == (shown[0] in "ace")
    assert f"({hits} of 5)" in page.inner_text("body")

    page.hover("#heat image", position={"x": 3, "y": 3})
    assert len(set(page.inner_text("#cell").split(" and "))) == 1


def test_names_and_labels_are_text_and_infinity_is_explained(tmp_path, visit, capsys):
    dots = {"type": "MultiPoint", "coordinates": [[0, 0], [1, 1]]}
    entries = zip(MARKUP, MARKUP[::-1], [polygon(0), polygon(1), dots], strict=True)
    source = features(tmp_path / "f.geojson", *entries)
    page = visit(
        Stages(source, tmp_path / "out", region="filled", objects="all").run() / "report.html"
    )
    assert page.locator("#gallery figcaption").all_text_contents() == MARKUP
    assert [label in page.inner_text("#gallery") for label in MARKUP] == [True] * 3
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 3)
    assert "2 distances are infinite" in page.inner_text("body")
    page.fill("#find", MARKUP[1])
    words = shlex.split(page.locator("#card code").first.inner_text())
    assert words == ["hourglass", "explain", "--in", ".", MARKUP[1], MARKUP[0]]

    options = ["--in", str(source), "-o", str(tmp_path / "e.html")]
    assert main(["explain", MARKUP[0], MARKUP[2], *options]) == 1
    assert "Set objects to all" in capsys.readouterr().err
    for other, words in ((MARKUP[1], "Integral"), (MARKUP[2], "The distance is infinite")):
        assert main(["explain", MARKUP[0], other, *options, "--config", "objects=all"]) == 0
        page = visit(tmp_path / "e.html")
        assert page.inner_text("h1") == page.title() == f"{MARKUP[0]} and {other}"
        assert words in page.inner_text("body")


@pytest.mark.parametrize("case", ["two", "copies", "sample", "reference", "nearest"])
def test_the_report_copes(tmp_path, visit, monkeypatch, case):
    source = write_outlines(tmp_path / "in", "ab" if case in ("two", "copies") else "abcde")
    if case == "copies":
        shutil.copy(source / "a.csv", source / "b.csv")
    monkeypatch.setattr(Sketches, "most", 3 if case == "sample" else 99)
    settings = {"reference": {"reference": str(source)}, "nearest": {"nearest": {"k": 2}}}.get(
        case, {}
    )
    page = visit(Stages(source, tmp_path / "out", figures="svg", **settings).run() / "report.html")
    expected = {
        "two": (2, 2),
        "copies": (2, 2),
        "sample": (3, 5),
        "reference": (10, 5),
        "nearest": (5, 0),
    }
    dots = page.evaluate("map?.shapes.length ?? 0")
    assert (page.locator("#gallery figure").count(), dots) == expected[case]
    for name in "ab" if case in ("two", "copies") else "abcde":
        page.fill("#find", name)
        assert page.inner_text("#chosen") == name
        assert page.locator("#card .about canvas").count() == 1
    assert "same label" not in page.inner_text("body")


@pytest.mark.parametrize("options", [[], ["--extended", "--rotations", "4"]], ids=str)
def test_explain_opens_at_the_maximum_and_the_slider_moves_it(tmp_path, visit, options):
    files = [str(write_outline(tmp_path / f"{seed}.csv", pixel_outline(seed))) for seed in (0, 1)]
    assert main(["explain", *files, "--out", str(tmp_path / "e.html"), *options]) == 0
    page = visit(tmp_path / "e.html")
    if not options:
        curve = hg.bottleneck_curve(*(hg.normalize(pixel_outline(seed)) for seed in (0, 1)))
        is_opposite = "Heights fall along the arrow" in page.inner_text(".panels")
        arrow = (curve.argmax + np.pi * is_opposite) % (2 * np.pi)
        direction = f"{arrow:.3f} radians ({np.degrees(arrow):.1f}°)"
        assert page.inner_text("#reading") == f"{direction}: distance {curve.maximum:.4g}"
    before = [panel.screenshot() for panel in page.locator(".panels svg, .chart").all()]
    page.locator("#direction").fill(str((int(page.input_value("#direction")) + 100) % 360))
    after = [panel.screenshot() for panel in page.locator(".panels svg, .chart").all()]
    assert [a != b for a, b in zip(before, after, strict=True)] == [True] * 4


def test_explain_in_3d_keeps_names_as_text_and_its_slider_names_the_direction(tmp_path, visit):
    names = [MARKUP[0], MARKUP[2]]
    files = [tmp_path / f"{name}.ply" for name in names]
    for file, top in zip(files, (1, 2), strict=True):
        corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0.2, 0.3, top)]
        file.write_bytes(ply_bytes(hg.Shape(corners, [(0, 1), (0, 2), (0, 3)])))
    assert main(["explain", *map(str, files), "--out", str(tmp_path / "e.html")]) == 0
    page = visit(tmp_path / "e.html")
    assert page.inner_text("h1") == " and ".join(names)
    assert page.locator("img").count() == 0
    direction, _ = page.inner_text("#reading").split(":")
    assert f"along {direction}" in page.inner_text("#totals")
    page.locator("#direction").fill(str((int(page.input_value("#direction")) + 100) % 360))
    assert direction not in page.inner_text("#reading")

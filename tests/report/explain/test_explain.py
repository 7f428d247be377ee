import json
import re

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, write_outline, write_outlines
from samples import pixel_outline

import hourglass as hg
from hourglass.cli import main
from hourglass.compare.comparison import Comparison, Total
from hourglass.report.explain.differences import kind_of
from hourglass.report.explain.planar import explanation
from hourglass.shapes.planar.mass import enclosed_region
from hourglass.store.shape_table import stored_shapes
from hourglass.vines.sphere import shape_vines

BOX = [(0, 0), (10, 0), (10, 10), (0, 10)]


def said(tmp_path, capsys, outline, *options):
    shapes = {"box": BOX, "other": outline}
    files = [
        write_outline(tmp_path / f"{n}.csv", hg.Shape.from_outline(p)) for n, p in shapes.items()
    ]
    assert (
        main(["explain", *map(str, files), "--raw", "-o", str(tmp_path / "e.html"), *options]) == 0
    )
    return capsys.readouterr().out.splitlines()[2:-1]


@pytest.mark.parametrize("options", [[], ["--extended"]], ids=str)
@pytest.mark.slow
def test_what_differs_is_said_in_plain_words(tmp_path, capsys, options):
    longer = said(tmp_path, capsys, [(0, 0), (10, 0), (14, 5), (10, 10), (0, 10)], *options)
    assert longer[0].endswith("other reaches 4 further this way.")
    slit = [(0, 0), (10, 0), (10, 10), (5.001, 10), (5, 4), (4.999, 10), (0, 10)]
    first = said(tmp_path, capsys, slit, *options)[0]
    assert first.endswith(" of other, 6 deep, has no match in box.")
    assert said(tmp_path, capsys, BOX, *options) == []


def test_a_maximum_without_its_own_search_is_shown_in_the_integrals_pose(tmp_path, capsys):
    wedge = [(0, 0), (14, 2), (3, 9)]
    options = ["--rotations", "4", "--no-maximum-search"]
    lines = said(tmp_path, capsys, wedge, *options, "--objective", "max")
    assert lines[0].endswith("its best pose for the integral.")
    assert lines == said(tmp_path, capsys, wedge, *options)


def test_lobes_are_told_from_notches(tmp_path, capsys):
    slit = hg.Shape.from_outline([(0, 0), (10, 0), (10, 10), (6, 10), (5, 4), (4, 10), (0, 10)])
    region, kinds = enclosed_region(slit), []
    for tip, outward in (((5, 4), (0, -1)), ((6, 10), (0, 1))):
        kinds.append(kind_of(region, "ordinary", np.array(tip), np.array(outward), 10))
    assert kinds == ["notch", "lobe"]
    assert sum("no match" in line for line in said(tmp_path, capsys, slit.vertices)) <= 2


@pytest.mark.parametrize("rotations", [16, "any"])
@pytest.mark.slow
def test_a_result_folder_gives_its_shapes_settings_and_numbers(tmp_path, capsys, rotations):
    source, align = (
        write_outlines(tmp_path / "in", "abc"),
        {"rotations": rotations, "reflections": True},
    )
    stages = Stages(source, tmp_path / "out", align=align, normalize="mass", simplify=0.7)
    pairs = pd.read_parquet(stages.run() / "pairs.parquet")
    shapes = {s.name: s for s in stored_shapes(stages.out / "ingest/shapes.parquet", range(3))}
    within = ["--in", str(stages.out)]
    for row in pairs.itertuples():
        for objective, angle in (("integral", row.integral_angle), ("max", row.maximum_angle)):
            page = ["-o", str(tmp_path / "e.html"), "--objective", objective]
            assert main(["explain", row.a, row.b, *within, *page]) == 0
            totals, _, pose, *_ = capsys.readouterr().out.splitlines()
            assert f"turned by {np.degrees(angle):.1f}°, its best pose for the {objective}" in pose
            # Both totals are of the one pose that is shown.
            curve = hg.bottleneck_curve(shapes[row.a], shapes[row.b], objective=objective, **align)
            assert totals == f"Integral {curve.integral:.4g}, maximum {curve.maximum:.4g}."
            assert f" {row.integral if objective == 'integral' else row.maximum:.4g}" in totals
        assert main(["distance", row.a, row.b, *within, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["maximum"] == row.maximum

    assert main(["distance", "a", "b", *within, "--extended"]) == 2
    assert "so extended cannot apply" in capsys.readouterr().err
    write_outlines(source, "cab")
    stages.run("ingest")
    assert main(["distance", "a", "b", *within]) == 1
    assert "Finish the run" in capsys.readouterr().err


def opening_of(a, b, **options):
    """Return the frame that the panels open on, and the first mark's place and arrow."""
    vines = [shape_vines(shape, options.get("extended", False), 1) for shape in (a, b)]
    page = explanation(*vines, Comparison(dimensions=2, **options), Total.INTEGRAL, "").page
    frames, _ = json.JSONDecoder().raw_decode(page.partition("const frames = ")[2])
    (opening,) = [frame for frame in frames if frame["opens"]]
    assert [frame["theta"] for frame in frames] == sorted(frame["theta"] for frame in frames)
    x, y = re.search(r'<g transform="translate\((\S+) (\S+)\)"', page).groups()
    return opening, [float(x), float(y)]


def test_the_direction_that_is_stated_is_the_one_in_which_a_spike_points():
    corners = np.exp(1j * np.radians(np.arange(0, 360, 30)))
    spiked = corners * np.where(np.arange(12) == 2, 3, 1)
    a, b = (hg.Shape.from_outline(np.column_stack([z.real, z.imag])) for z in (corners, spiked))
    opening, _ = opening_of(a, b)
    assert np.degrees(opening["theta"]) == pytest.approx(60)


@pytest.mark.parametrize("options", [{}, {"extended": True}, {"metric": "wasserstein-1"}], ids=str)
@pytest.mark.parametrize("seed", slow_except(range(25), 0))
def test_the_panels_open_on_the_first_mark(seed, options):
    opening, mark = opening_of(
        pixel_outline(2 * seed, 12, 6), pixel_outline(2 * seed + 1, 12, 6), **options
    )
    assert mark in opening["vertices"][0] + opening["vertices"][1]


def test_a_larger_hole_is_not_said_to_be_a_larger_shape():
    def frame(margin):
        inner = [(margin, margin), (10 - margin, margin), (10 - margin, 9), (margin, 9)]
        edges = [(k, k // 4 * 4 + (k + 1) % 4) for k in range(8)]
        return shape_vines(hg.Shape(BOX + inner, edges, f"m{margin}"), True, 1)

    comparison = Comparison(extended=True, dimensions=2)
    first = explanation(frame(1), frame(2), comparison, Total.INTEGRAL, "").sentences[2]
    assert re.match(r"1\. (A separate part of|A space enclosed by) m1", first)

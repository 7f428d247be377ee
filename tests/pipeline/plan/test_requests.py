"""Requests for 3D shapes lie between the measured use and three times that.

The uses are those of the benchmark `requests`, and for many scans follow from them.
"""

from dataclasses import replace
from pathlib import Path

import pytest
from configured import listing_of, settings_with

from hourglass.pipeline.plan.plan import Plan
from hourglass.pipeline.plan.resources import BASE_MB, read_needs, stage_needs

# Of a million faces.
FILE_BYTES = {"stl": 50_000_084, "ply": 19_000_000, "obj": 40_600_000, "off": 42_600_000}


def plan_of(vertices, is_mesh=True, **settings):
    listing = replace(
        listing_of([str(number) for number in range(len(vertices))]),
        vertices=vertices,
        dimensions=3,
        triangles=2 * sum(vertices) * is_mesh,
    )
    return Plan(listing, settings_with(**settings))


def most_asked(stage, plan):
    parts = {"hourglass": plan.blocks} | dict.fromkeys(
        ["prepare", "vines", "validate_shapes"], plan.chunks
    )
    return max(stage_needs(stage, part, plan).mem_mb for part in parts.get(stage, [""]))


@pytest.mark.parametrize(
    ("suffix", "size", "seconds"),
    [
        *((suffix, size, 9.5 if suffix == "obj" else 5) for suffix, size in FILE_BYTES.items()),
        ("STL", 301_136_286, 10.5),
    ],
)
def test_reading_200_scans(suffix, size, seconds):
    needs = read_needs({Path(f"{k}.{suffix}"): size for k in range(200)}, settings_with())
    assert 1 < needs.mem_mb / (750 + 200 * 60) < 3
    assert 1 < needs.runtime / (200 * seconds / 60) < 3


def test_planar_files_ask_by_their_bytes_and_volumes_as_meshes_do():
    files = {Path(f"{k}.tif"): 50_000_000 for k in range(20)}
    assert read_needs(files, settings_with()).mem_mb == BASE_MB + 20_000
    assert read_needs(files, settings_with(dimensions=3)).mem_mb < 3 * (670 + 19 * 44)


@pytest.mark.parametrize(
    ("stage", "megabytes"),
    {
        "prepare": 1178,
        "ingest": 543,
        "vines": 965,
        "validate_shapes": 1102,
        "hourglass": 1373,
        "validate": 1281,
        "report": 1120,
    }.items(),
)
def test_one_mesh_of_over_a_million_faces(stage, megabytes):
    assert 1 < most_asked(stage, plan_of([656_098, 4900, 4900, 4900])) / megabytes < 3


def test_jobs_that_hold_no_shape_ask_for_the_least():
    plan = plan_of([500_000] * 200)
    assert {most_asked(stage, plan) for stage in ("assemble", "analyse", "record")} == {BASE_MB}
    assert most_asked("validate", plan) > 128 * 60


def test_a_large_tree_asks_for_its_vines_on_all_circles():
    few, many = (plan_of([100_000] * 2, is_mesh=False, circles=count) for count in (16, 64))
    assert 1600 < most_asked("validate_shapes", few) < most_asked("validate_shapes", many) / 2

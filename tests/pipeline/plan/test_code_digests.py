"""An edit discards the tables whose values it could change, and no others."""

import sys
import threading
from pathlib import Path

import pytest
from configured import listing_of, settings_with
from folders import Stages, write_outlines
from solids import blob, write_off

from hourglass.base import digests
from hourglass.base.digests import PACKAGE
from hourglass.pipeline.plan import keys
from hourglass.pipeline.plan.plan import Plan

PREPARED, VINES, PAIRS, VERDICT = "prepared", "vines", "pairs", "verdict"


def names_now():
    digests.source_digest.cache_clear()
    plan = Plan(listing_of([*"abc"]), settings_with())
    return {
        PREPARED: plan.keys.preparing,
        VINES: list(plan.chunks),
        PAIRS: plan.method,
        VERDICT: plan.passed,
    }


@pytest.mark.parametrize(
    ("edited", "stale"),
    [
        ("shapes/pictures/portrait.py", set()),
        ("shapes/building/tracing.py", set()),
        ("readers/meshes/ply.py", set()),
        ("base/result_folder.py", set()),
        ("analysis/prose/findings.py", set()),
        ("report/html/render.py", set()),
        ("pipeline/runner/wiring.py", set()),
        ("pipeline/messages/summary.py", set()),
        ("validation/referee.py", {VERDICT}),
        ("pipeline/plan/costs.py", {VINES, VERDICT}),
        ("morphology/measures.py", {PREPARED, VINES, VERDICT}),
        ("shapes/spatial/decimate.py", {PREPARED, VINES, VERDICT}),
        ("prepare/spatial/poser.py", {PREPARED, VINES, VERDICT}),
        ("pipeline/pairs/sweeps.py", {PAIRS, VERDICT}),
        ("pipeline/stages/vines.py", {VINES, PAIRS, VERDICT}),
        ("engines/lazy/sweep.py", {PREPARED, VINES, PAIRS, VERDICT}),
        ("geometry/predicates.py", {PREPARED, VINES, PAIRS, VERDICT}),
    ],
)
def test_what_an_edit_makes_stale(monkeypatch, edited, stale):
    assert (PACKAGE / edited).exists()
    before = names_now()
    right = digests.source_hash
    monkeypatch.setattr(digests, "source_hash", lambda f: "" if f == PACKAGE / edited else right(f))
    after = names_now()
    digests.source_digest.cache_clear()
    assert {name for name in before if before[name] != after[name]} == stale


def files_run_by(work):
    """Return the package's files of which the work calls a function, in any thread."""
    files = set()

    def note(frame, event, _):
        if event == "call" and frame.f_code.co_qualname.rpartition(".")[2] != "<module>":
            files.add(frame.f_code.co_filename)

    threading.setprofile(note)
    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
    return {Path(file) for file in files if file.startswith(str(PACKAGE))}


@pytest.mark.parametrize(
    "settings",
    [
        {"simplify": 1, "align": {"rotations": "common"}, "flight_plans": {"pairs": 1}},
        {"dimensions": 3, "circles": 3, "simplify": 0.05},
        pytest.param({"nearest": {"k": 1}, "align": {"rotations": "any"}}, marks=pytest.mark.slow),
        pytest.param({"metric": "wasserstein-1", "extended": True}, marks=pytest.mark.slow),
    ],
)
def test_a_stage_runs_no_code_beyond_its_digest_but_for_the_bookkeeping(tmp_path, settings):
    if "dimensions" in settings:
        for seed in range(2):
            write_off(tmp_path / "in" / f"{seed}.off", blob(seed, 30))
    else:
        write_outlines(tmp_path / "in", "ab", corners=6)
    stages = Stages(tmp_path / "in", tmp_path / "out", **settings)
    # The first time, modules load and kernels compile.
    stages.run("ingest", "vines", "flight_plans", "hourglass", "validate")
    bookkeeping = ("pipeline/job", "pipeline/plan", "pipeline/runner", "base/")
    for rule in ("prepare", "vines", "flight_plans", "hourglass", "validate_shapes", "validate"):
        for job in stages.jobs(rule):
            ran = files_run_by(job.order.run) - files_run_by(lambda: stages.plan)
            assert PACKAGE / f"pipeline/stages/{rule}.py" in ran
            beyond = [str(file.relative_to(PACKAGE)) for file in ran - keys.code_of(rule)]
            assert [name for name in beyond if not name.startswith(bookkeeping)] == [], rule

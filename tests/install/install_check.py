"""The manual's ways to install, and to repeat a run in a new environment: `make test-wheel`."""

import json
import shutil
import subprocess
import sys

import manual
from clones import CHECKOUT, copy_of_the_checkout

WALKTHROUGH = manual.DOCS / "guide/walkthrough.md"


def test_an_installed_wheel_runs_a_study_and_a_git_install_repeats_it(tmp_path):
    clone = copy_of_the_checkout(tmp_path / "kinetic-hourglass")
    install, _ = manual.blocks(manual.DOCS / "guide/install.md", "sh")
    manual.shell(install, cwd=clone)
    programs = clone / ".venv/bin"
    for source in ("src", "workflow"):  # The installed package must need neither.
        shutil.rmtree(clone / source)
    assert list(clone.glob(".venv/lib/*/site-packages/hourglass/py.typed"))

    (first := tmp_path / "first").mkdir()
    manual.shell("hourglass init && hourglass run", programs, cwd=first)
    manual.shell("hourglass explain C-stix G-stix --in data/glyphs", programs, cwd=first)
    verdict = json.loads((first / "results/glyphs/validation.json").read_text())
    assert (verdict["passed"], verdict["pairs_checked"]) == (True, 1128)
    assert (first / "results/glyphs/report.html").exists()

    manual.shell("python -", programs, cwd=first, input=manual.blocks(WALKTHROUGH, "python")[0])
    (run,) = (block for block in manual.blocks(WALKTHROUGH, "sh") if "--exclude" in block)
    manual.shell(run, programs, cwd=first)

    # Nothing of the first machine is left but the study's folder, in another place.
    (second := tmp_path / "second").mkdir()
    shutil.move(first / "study", second)
    shutil.rmtree(clone)
    subprocess.run([sys.executable, "-m", "venv", second / "environment"], check=True)
    (repeat,) = manual.blocks(manual.DOCS / "guide/repeating.md", "sh")
    repeat = repeat.replace("./kinetic-hourglass", f"git+{CHECKOUT.as_uri()}")
    said = manual.shell(repeat, second / "environment/bin", cwd=second)
    assert said.endswith("The input files are the same as those of the recorded run.\n")
    for name in ("distances_integral.npy", "distances_max.npy", "groups.csv", "requirements.txt"):
        then, now = (second / "study" / folder / name for folder in ("results", "again"))
        assert now.read_bytes() == then.read_bytes()

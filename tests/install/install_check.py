"""The main job from an installed package, outside the checkout. `make test-wheel` runs this."""

import json
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def test_a_wheel_and_a_git_install_run_the_main_job(tmp_path):
    def run(*words, cwd=tmp_path):
        subprocess.run(list(map(str, words)), check=True, cwd=cwd)

    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", CHECKOUT)
    for name, source in (
        ("wheel", next(tmp_path.glob("*.whl"))),
        ("git", f"git+{CHECKOUT.as_uri()}"),
    ):
        programs, folder = tmp_path / f"{name}-environment" / "bin", tmp_path / name
        run(sys.executable, "-m", "venv", programs.parent)
        run(
            programs / "pip",
            "install",
            "--quiet",
            "--constraint",
            CHECKOUT / "constraints.txt",
            source,
        )
        run(programs / "hourglass", "init", folder)
        run(programs / "hourglass", "run", cwd=folder)
        run(
            programs / "hourglass", "explain", "C-stix", "G-stix", "--in", "data/glyphs", cwd=folder
        )
        verdict = json.loads((folder / "results" / "glyphs" / "validation.json").read_text())
        assert (verdict["passed"], verdict["pairs_checked"]) == (True, 1128)
        assert (folder / "results" / "glyphs" / "report.html").exists()
        assert list(programs.parent.glob("lib/*/site-packages/hourglass/py.typed"))

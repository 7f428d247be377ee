import pytest
from folders import hourglass, in_process, read_matrix, write_outlines

import hourglass as hg


def test_runs_from_any_folder_whatever_its_name(tmp_path):
    source = write_outlines(tmp_path / "my {x} $HOME; [é]")
    (tmp_path / "numpy.py").write_text("raise SystemExit('imported from the working folder')")
    done = hourglass("run", source.name, "--out", "o {u} t", "--cores", 2, "--raw", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Read 5 shapes, neither centred nor scaled" in done.stdout
    expected = hg.distance_matrix(hg.read_shapes(source))
    assert (read_matrix(tmp_path / "o {u} t").values == expected).all()


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("x,y\n0,0\nNaN,1\n2,2\n", [], "a.csv, line 3"),
        pytest.param("x,y\n", [], "a.csv", marks=pytest.mark.slow),
        (None, [], "empty"),
        ("x,y\n0,0\n1,1\n2,0\n", ["--config", "normalise=no"], "Did you mean 'normalize'?"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, content, options, cause):
    (tmp_path / "in").mkdir()
    if content:
        (tmp_path / "in" / "a.csv").write_text(content)
    done = hourglass("run", tmp_path / "in", "--out", tmp_path / "out", *options)
    assert (done.returncode, done.stdout) == (1, "")
    (line,) = done.stderr.splitlines()
    assert cause in line


def test_an_unquoted_glob_is_explained(tmp_path):
    done = in_process("run", *write_outlines(tmp_path).iterdir(), "--out", tmp_path / "out")
    assert (done.returncode, "put the glob in quotes" in done.stderr) == (2, True)


def test_never_overwrites_what_is_not_a_result(tmp_path):
    source = write_outlines(tmp_path / "in")
    (tmp_path / "run.json").write_text("mine")
    assert "run.json is in the way" in in_process("run", source, "--out", tmp_path).stderr
    assert "input folder itself" in in_process("run", source, "--out", source).stderr
    assert (tmp_path / "run.json").read_text() == "mine"

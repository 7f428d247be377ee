from folders import PROGRESS

from hourglass.pipeline.job import progress


def test_a_log_gets_a_line_when_one_is_due_which_the_tests_know_for_progress(tmp_path, capsys):
    display = progress.Display(tmp_path)
    display.update()
    assert capsys.readouterr().err == ""
    lines = []
    for _ in range(2):
        display.due = 0
        display.update()
        lines.append(capsys.readouterr().err)
        progress.Counter(tmp_path / progress.PROGRESS, "vines", "a", {"a": 2, "b": 1000}).add(2)
    assert lines[0] == "waiting for the first job\n"
    assert lines[1].startswith("vines: 2 of 1,002 shapes, ")
    assert PROGRESS.sub("", "".join(lines) + "error: kept\n") == "error: kept\n"

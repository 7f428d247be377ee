import json

from folders import write_outlines

from hourglass.cli import main


def test_shows_good_shapes_and_all_bad_files(tmp_path, capsys):
    write_outlines(tmp_path / "oak", ["007", "\x1b[31m"])
    for name in ("bad.csv", "worse.csv"):
        (tmp_path / name).write_text("x,y\n1,oops\n")
    assert main(["inspect", str(tmp_path)]) == 1
    out, err = capsys.readouterr()
    assert out.splitlines()[0] == "label: oak (2)"
    assert out.splitlines()[3].split() == ["007", "oak", "32", "32", "1", "oak/007.csv"]
    assert "\x1b" not in out
    assert [line.startswith("error: ") for line in err.splitlines()] == [True, True]

    assert main(["inspect", str(tmp_path), "--skip-invalid", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (len(found["shapes"]), len(found["problems"])) == (2, 2)


def test_an_edge_out_of_range_gets_one_line(tmp_path, capsys):
    (tmp_path / "a.obj").write_text("v 0 0 0\nv 1 0 0\nl 1 3\n")
    assert main(["inspect", str(tmp_path)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "a.obj, line 3" in line


def test_leads_with_the_groups_and_points_out_levels_that_look_alike(tmp_path, capsys):
    write_outlines(tmp_path, "abcdefgh")
    rows = zip(
        "abcdefgh", ["cyt d", "CytD", *["cyt d"] * 2, *["none"] * 4], "xxxxyyy ", strict=True
    )
    (tmp_path / "sheet.csv").write_text(
        "name,drug,line\n" + "".join(f"{','.join(row)}\n" for row in rows)
    )
    assert main(["inspect", str(tmp_path)]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("drug: cyt d (3), CytD (1), none (4)\nline: x (4), y (3), no value (1)\n")
    assert "In drug, 'cyt d' (3) and 'CytD' (1) differ only in case or spaces" in err
    assert main(["inspect", str(tmp_path), "--factors", "drugs"]) == 1
    assert "no column 'drugs'. Did you mean 'drug'?" in capsys.readouterr().err


def test_says_how_the_sheet_was_joined_and_how_each_factor_is_taken(tmp_path, capsys):
    write_outlines(tmp_path / "in", "123456")
    rows = [
        f'"{7 - n}","{n}.csv","{"oak" if n < 4 else "elm"}",{n * 1.5},{n % 3}\n'
        for n in range(1, 7)
    ]
    (tmp_path / "sheet.csv").write_text('"","file","tree","age","plant"\n' + "".join(rows))
    words = ["inspect", str(tmp_path / "in"), "--labels", str(tmp_path / "sheet.csv")]
    assert main([*words, "--unit", "plant", "--exclude", "6", "--factors", "tree", "age"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[0] == "tree: oak (3), elm (2)"
    assert "age: a trend in its numbers\nLeft out of the analysis: 6.\n" in out
    assert "joined its column 'file' to the shapes' file names; 6 of 6 shapes" in out
    assert err.startswith("warning: Check the units: 2 name(s) of plant")
    assert "--factors" not in err

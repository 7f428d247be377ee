import shutil
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from folders import ENDING, Stages, hourglass, read_json, read_matrix, write_outline, write_outlines
from samples import moved, pixel_outline

import hourglass as hg
from hourglass.analysis import analyse
from hourglass.analysis.prose.terms import in_three_digits
from hourglass.analysis.results import Analysis
from hourglass.pipeline.messages.summary import summary
from hourglass.pipeline.stages.figures import legends_of
from hourglass.report.palette import Palette
from hourglass.stats.permutation import study, why_untested
from hourglass.store.documents import read_document

NAMES = [f"s{n}" for n in range(12)]
SHEET = {"name": NAMES, "drug": [*"xxxxyyyyzzzz"], "line": [*"ab" * 6]}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Each drug stretches its shapes more, and s1 is far more stretched than its group."""
    folder = tmp_path_factory.mktemp("study")
    for n, name in enumerate(NAMES):
        stretch = 9 if n == 1 else 1 + n // 4 + n / 100
        write_outline(
            folder / "in" / f"{name}.csv", moved(pixel_outline(0, 8, 8), np.diag([stretch, 1]))
        )
    Stages(folder / "in", folder / "out", validation={"pairs": 1}).run()
    return folder


@pytest.fixture
def analysed(finished, tmp_path):
    def run(sheet=(), figures="svg", **groups):
        shutil.copytree(finished / "out", tmp_path / "out", dirs_exist_ok=True)
        pd.DataFrame(SHEET | dict(sheet)).to_csv(tmp_path / "sheet.csv", index=False)
        labels = {"sheet": str(tmp_path / "sheet.csv")}
        stages = Stages(
            finished / "in",
            tmp_path / "out",
            labels=labels,
            groups=groups,
            figures=figures,
            validation={"pairs": 1},
        )
        # No pair is swept again.
        out = stages.run("ingest", "validate", "assemble", "csv", *ENDING, "publish")
        return out, "\n".join(read_json(out / "run.json")["findings"])

    return run


def texts(figure):
    return [
        "".join(node.itertext()).strip()
        for node in ElementTree.parse(figure).iterfind(".//{*}text")
    ]


def test_the_tables_are_the_librarys(analysed, finished):
    out, said = analysed(factors="Drug,line", permutations=199, seed=3)
    matrix, factors = read_matrix(out), pd.DataFrame(SHEET).set_index("name")
    groups = pd.read_csv(out / "groups.csv").set_index("factor")
    for test in (hg.stats.permanova, hg.stats.dispersion):
        expected = test(matrix, factors, None, 199, 3)
        found = groups[groups.test == test.__name__][expected.columns]
        pd.testing.assert_frame_equal(found, expected, check_dtype=False)
    pairs = groups[groups.test == "pairwise"].loc["drug"]
    assert (pairs.group_a + pairs.group_b).tolist() == ["xy", "xz", "yz"]
    assert pairs.f.iloc[2] == pytest.approx(
        hg.stats.permanova(matrix.iloc[4:, 4:], factors[4:]).f["drug"]
    )
    assert (pairs.p_adjusted >= pairs.p).all()

    shapes = pd.read_csv(out / "shapes.csv", index_col="name")
    assert shapes[["drug", "line"]].equals(factors)
    assert shapes.file.tolist() == [f"{name}.csv" for name in NAMES]
    assert shapes[["pc1", "pc2"]].values == pytest.approx(hg.stats.coordinates(matrix)[0][:, :2])
    assert shapes.nearest.tolist() == [matrix[n].drop(n).idxmin() for n in NAMES]
    read = hg.read_shapes(finished / "in")
    assert shapes["size"].tolist() == pytest.approx(
        [np.ptp(s.vertices[:, 0]) / np.ptp(hg.normalize(s).vertices[:, 0]) for s in read]
    )
    assert shapes.outlier_score.idxmax() == "s1"
    for _, group in shapes.groupby("drug"):
        sums = matrix.loc[group.index, group.index].sum()
        assert group.index[group.typical].tolist() == [sums.idxmin()]
    assert "by drug, allowing for line" in said
    assert "always guessing the largest group, x, gets 33.3%" in said
    assert "from its group: s1 (" in said

    words = texts(out / "figures" / "map.svg")
    assert {"drug", "x (4)", "line", "b (6)"} <= set(words)
    assert any(
        word.startswith("Principal coordinate 1 (") and word.endswith("%)") for word in words
    )
    assert set(NAMES) <= set(texts(out / "figures" / "dendrogram.svg"))
    assert "s1" in texts(out / "figures" / "typical_and_odd.svg")


def test_the_measures_by_group_are_those_of_the_shapes_in_the_table_and_the_report(analysed):
    out, _ = analysed(factors="drug")
    shapes = pd.read_csv(out / "shapes.csv")
    measures = pd.read_csv(out / "measures.csv", index_col=["measure", "group"])
    page = (out / "report.html").read_text()
    for measure in ("size", "elongation"):
        rows, values = measures.loc[measure], shapes.groupby("drug")[measure]
        expected = values.agg(["count", "mean", "std", "median", "median"])
        columns = ["n", "mean", "sd", "median", "adjusted_median"]
        assert rows[columns].to_numpy() == pytest.approx(expected.to_numpy())
        for _, row in rows.iterrows():
            quartiles = map(in_three_digits, row[["median", "lower_quartile", "upper_quartile"]])
            assert "<td>{} ({} to {})</td>".format(*quartiles) in page


def test_excluded_shapes_are_in_no_table_figure_or_page_but_the_matrices(analysed):
    out, said = analysed(
        {"quality": ["bad"] + ["good"] * 11}, factors="drug", exclude=["s1", "quality=bad"]
    )
    assert "leaves out 2 shapes, as asked: s0 and s1" in said
    record, shapes = read_json(out / "run.json"), pd.read_csv(out / "shapes.csv")
    assert record["excluded"] == ["s0", "s1"]
    assert (
        "We excluded a further 2 shapes from the analysis (s1 and quality=bad)" in record["methods"]
    )
    assert shapes.name.tolist() == NAMES[2:]
    matrix = read_matrix(out)
    assert shapes[["pc1", "pc2"]].values == pytest.approx(
        hg.stats.coordinates(matrix.iloc[2:, 2:])[0][:, :2]
    )
    for figure in out.glob("figures/*"):
        assert not {"s0", "s1", "x (4)"} & set(texts(figure))
    page = (out / "report.html").read_text()
    assert ['title="s1"' in page, 'title="s2"' in page] == [False, True]


def test_a_whole_group_can_be_excluded(analysed):
    out, said = analysed(factors="drug", exclude=["drug=x"])
    assert "leaves out 4 shapes" in said
    page = (out / "report.html").read_text()
    assert ['title="s3"' in page, 'title="s4"' in page] == [False, True]


def test_a_search_refuses_to_exclude(finished, tmp_path):
    with pytest.raises(ValueError, match=r"'groups\.exclude' and 'nearest' do not go together"):
        Stages(finished / "in", tmp_path, nearest={"k": 1}, groups={"exclude": "s1"}).run()


def test_many_levels_and_many_shapes(analysed, monkeypatch):
    monkeypatch.setattr(why_untested, "MOST_LEVELS", 3)
    monkeypatch.setattr(study, "MOST_LEVELS_IN_PAIRS", 2)
    monkeypatch.setattr(analyse, "MOST_SHAPES", 10)
    out, said = analysed({"g": [*"abcdef" * 2]}, factors=["drug", "g"])
    assert "groups are over the limit of 3" in said
    assert "seeded random sample of 10 of the 12 shapes" in said
    assert "over the limit of 2 for pairs" in pd.read_csv(out / "groups.csv").note[1]
    points = pd.read_csv(out / "shapes.csv").pc1
    assert abs(np.corrcoef(points, hg.stats.coordinates(read_matrix(out))[0][:, 0])[0, 1]) > 0.99


@pytest.mark.parametrize("case", ["reference", "search", "infinite", "one", "copies"])
@pytest.mark.slow
def test_runs_with_nothing_to_test_say_why(tmp_path, case):
    source = write_outlines(
        tmp_path / "in", ["p/a"] if case == "one" else ["p/a", "p/b", "q/c", "q/d"]
    )
    if case == "infinite":
        (source / "q/e.geojson").write_text(
            '{"type": "MultiPoint", "coordinates": [[0, 0], [1, 1]]}'
        )
    for file in source.glob("*/*") if case == "copies" else ():
        write_outline(file, pixel_outline(0))
    settings = {"reference": {"reference": str(source)}, "search": {"nearest": {"k": 1}}}
    settings["infinite"] = {"objects": "all"}
    stages = Stages(source, tmp_path / "out", figures="svg", **settings.get(case, {}))
    why = {"one": "only one shape", "copies": "all the distances are 0"}.get(case, case)
    assert why in pd.read_csv(stages.run() / "groups.csv").note[0]
    assert why in summary(stages.out, stages.settings)
    assert pd.read_csv(stages.out / "shapes.csv").nearest.count() == (0 if case == "one" else 4)


def test_users_text_stays_text(analysed):
    levels = ["=1+1", "$x^$ <b>&", "_a\x07"]
    out, _ = analysed({"@g": levels * 4, "size": ["-3"] * 12}, factors=["@g"])
    shapes = pd.read_csv(out / "shapes.csv")
    assert (shapes["'@g"][0], shapes["size (sheet)"][0]) == ("'=1+1", -3)
    assert pd.read_csv(out / "groups.csv").iloc[1, :3].tolist() == ["'@g", "pairwise", "'=1+1"]
    assert pd.read_csv(out / "measures.csv").iloc[0, :2].tolist() == ["'@g", "'=1+1"]
    page = (out / "report.html").read_text()
    assert "<th>$x^$ &lt;b&gt;&amp;</th>" in page[page.index('id="measures"') :]
    assert "<b>&" not in page
    for figure in set(out.glob("figures/*.svg")) - {out / "figures/axes.svg"}:
        assert {"=1+1 (4)", "$x^$ <b>& (4)", "_a\\x07 (4)"} <= set(texts(figure))


@pytest.mark.slow
def test_pdf_on_request(analysed):
    out, _ = analysed(figures="pdf", factors=["drug"])
    assert [file.read_bytes()[:4] for file in out.glob("figures/*")] == [b"%PDF"] * 5


@pytest.mark.slow
def test_new_factors_redo_no_pair_and_a_users_own_table_stays(tmp_path):
    points = "".join(
        f"{n},{x},{y}\n" for n in range(6) for x, y in pixel_outline(n, 8, 8).vertices.tolist()
    )
    (tmp_path / "shapes.csv").write_text("id,x,y\n" + points)
    (tmp_path / "groups.csv").write_text(
        mine := "id,u,v\n0,a,x\n1,a,y\n2,a,x\n3,b,y\n4,b,x\n5,b,y\n"
    )
    words, stamps = ["run", "shapes.csv", "--out", ".", "--labels", "groups.csv"], set()
    for factor in "uv":
        done = hourglass(*words, "--factors", factor, cwd=tmp_path)
        assert f" by {factor}: it accounts for" in done.stdout, done.stderr
        assert "groups.csv was left out: a file that is not ours" in done.stdout
        stamps |= {file.stat().st_mtime_ns for file in tmp_path.glob("blocks/*")}
    assert (len(stamps), (tmp_path / "groups.csv").read_text()) == (1, mine)
    done = hourglass(*words, "--factors", "w", cwd=tmp_path)
    assert done.stderr.startswith("error: setting 'groups.factors': the sample sheet has no column")


@pytest.mark.slow
def test_a_wrong_factor_fails_before_any_pair_and_repeated_units_are_told_first_and_last(
    finished, tmp_path
):
    pd.DataFrame(SHEET | {"plant": [1, 2] * 6}).to_csv(tmp_path / "sheet.csv")
    words = ["run", finished / "in", "--out", tmp_path / "out", "--labels", tmp_path / "sheet.csv"]
    Stages(finished / "in", tmp_path / "out", labels={"sheet": str(tmp_path / "sheet.csv")}).run(
        "ingest"
    )
    done = hourglass(*words, "--factors", "drgu")
    assert "no column 'drgu'. Did you mean 'drug'?" in done.stderr
    assert not (tmp_path / "out" / "vines").exists()

    done = hourglass(*words, "--factors", "drug", "--unit", "plant")
    assert "warning: Check the units: 2 name(s) of plant" in done.stderr
    assert done.stdout.splitlines()[-1].startswith("WARNING: Check the units")
    assert "joined its column 'name' to the shapes' " in done.stdout
    assert "12 of 12 shapes and 12 of 12 rows matched" in done.stdout
    assert "--factors" not in done.stdout
    assert '<p class="warning">Check the units' in (tmp_path / "out" / "report.html").read_text()


def test_two_factors_never_share_a_colour(analysed):
    out, _ = analysed(factors="drug,line")
    found = read_document(next(out.glob(".hourglass/staged/*/analysis.json")), Analysis)
    legends = legends_of(found, Palette(found)).values()
    assert len({style.colour for legend in legends for style in legend.styles.values()}) == 5
    assert {"drug", "x (4)"} <= set(texts(out / "figures" / "mean_shapes.svg"))

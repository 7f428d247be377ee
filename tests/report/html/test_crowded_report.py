"""A study with a crowded map and awkward names, as a reader meets its report and its figures."""

import io
import re
import shlex
import subprocess
import unicodedata
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from cases import slow_except
from folders import Stages, in_process
from PIL import Image

from benchmarks.marks import leaf
from hourglass.analysis.exclusion import Exclusion
from hourglass.analysis.question import items_of
from hourglass.cli import build_parser
from hourglass.commands.options import overrides
from hourglass.finished.folder import FinishedRun
from hourglass.report.pictures import Sketches

LONG = "Fibroblasts_of_the_second_batch_grown_on_soft_gel_and_fixed_after_two_days_"
AWKWARD = [
    *(
        "cell 1",
        "cell 12",
        "a cell 1",
        "CELL1",
        "Café",
        "Straße",
        "-x",
        "a=b",
        "s1,s2",
        "it's $(true) `x`",
    ),
    *(f"{LONG}1", f"{LONG}2", "野生型の線維芽細胞の標本その一", "野生型の線維芽細胞の標本その二"),
    "</script><img src=x onerror=alert(1)>",
]
KINDS = [f"{LONG}control", f"{LONG}treated", "野生型の線維芽細胞を柔らかいゲルの上で育てたもの"]
BATCHES = ["<b>Été</b>", "winter"]


@pytest.fixture(scope="module", params=slow_except(["pairs", "exemplars"], "pairs"))
def out(request, tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("crowded"), np.random.default_rng(0)
    count, settings = {"pairs": (48, {}), "exemplars": (600, {"exemplars": 16})}[request.param]
    names = AWKWARD + [f"s{k}" for k in range(count - len(AWKWARD))]
    # Two odd shapes press the rest together.
    notches = [0.1 * (k % 3) if k < count - 2 else -1.5 for k in range(count)]
    points = np.concatenate([leaf(rng, notch, angle=0, corners=12).vertices for notch in notches])
    table = {"id": np.repeat(names, 12), "x": points[:, 0], "y": points[:, 1]}
    pd.DataFrame(table).to_csv(folder / "in.csv", index=False)
    sheet = {"id": names, "kind": np.resize(KINDS, count), "batch": np.resize(BATCHES, count)}
    sheet["warmth"] = rng.uniform(10, 30, count).round(1)
    pd.DataFrame(sheet).to_csv(folder / "sheet.csv", index=False)
    groups = {"factors": ["kind", "batch", "warmth"], "modes": 3, "exclude": ["s0"]}
    stages = Stages(
        folder / "in.csv",
        folder / "out",
        labels={"sheet": str(folder / "sheet.csv")},
        groups=groups | {"permutations": 99, "features": False},
        validation={"pairs": 1},
        figures="svg",
        **settings,
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Sketches, "most", 40)
        return stages.run()


def shapes_of(out):
    return pd.read_parquet(out / "shapes.parquet").set_index("name")


def places_of(page, table):
    """Lay the table's own coordinates into the box that the dots span on the screen."""
    corners = np.array(page.evaluate("map.shapes.map((i) => map.placeOf(i))"))
    points = table[["pc1", "pc2"]].to_numpy() * [1, -1]
    shares = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    box = page.locator("#map canvas").bounding_box()
    return corners.min(axis=0) + shares * np.ptp(corners, axis=0) + [box["x"], box["y"]]


def found(page, text):
    page.fill("#find", text)
    return page.text_content("#chosen")


def test_the_first_screen_has_the_answers_the_map_and_the_means(out, visit):
    page = visit(out / "report.html")
    answers = page.locator("#headlines b").all_inner_texts()
    assert [re.search(r"by (\w+)", answer)[1] for answer in answers] == ["kind", "batch", "warmth"]
    tops = [page.locator(s).bounding_box()["y"] for s in ("#headlines", "#map", "#outlines")]
    assert max(tops) < 500 < page.locator("#findings").bounding_box()["y"]


@pytest.mark.parametrize("width", slow_except([1280, 390], 390))
def test_pointing_at_any_dot_gives_its_own_name(out, visit, width):
    page, table = visit(out / "report.html", width), shapes_of(out)
    page.locator("#map").scroll_into_view_if_needed()
    places = places_of(page, table)
    gaps = np.sort(np.hypot(*(places[:, None] - places).T), axis=0)[1]
    assert np.mean(gaps < 12) > 0.4
    page.evaluate(
        """() => { window.seen = [];
        const name = () => document.getElementById("chosen").textContent;
        addEventListener("pointermove", () => seen.push(name())); }"""
    )
    for x, y in places:
        page.mouse.move(x, y)
    named = places[table.index.get_indexer(page.evaluate("seen"))]
    # No pointer tells apart two dots that lie within a fiftieth of a pixel.
    assert np.mean(gaps < 0.02) < 0.01
    assert (named == places)[gaps >= 0.02].all()
    assert np.abs(named - places).max() < 0.02


def test_clicks_keys_tiles_and_the_search_select_the_same_shape(out, visit):
    page, table = visit(out / "report.html"), shapes_of(out)
    name, places = AWKWARD[-1], pd.DataFrame(places_of(page, table), table.index)
    page.mouse.click(*places.loc[name])
    page.mouse.move(0, 0)
    card = page.inner_text("#card")
    assert all(text in card for text in (name, table.kind[name], table.batch[name]))
    assert f"warmth\n{float(table.warmth[name]):g}\n" in card
    assert page.locator("#nearest button").first.inner_text().startswith(table.nearest[name])

    page.keyboard.press("ArrowRight")
    following = page.text_content("#chosen")
    assert places.loc[following, 0] > places.loc[name, 0]
    ring = page.locator("#map .ring").bounding_box()
    centre = [ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2]
    assert centre == pytest.approx(places.loc[following].tolist(), abs=0.1)
    assert (found(page, name), page.inner_text("#card")) == (name, card)

    page.keyboard.press("Escape")
    tile = page.locator("#extremes figure").first
    tile.press("Enter")
    assert page.text_content("#chosen") == tile.get_attribute("title")


def test_the_page_works_before_the_browser_has_told_the_plots_their_size(out, visit):
    page = visit(out / "report.html")
    page.add_init_script("ResizeObserver = class { observe() {} }")
    visit(out / "report.html")
    assert found(page, "cell 12") == "cell 12"
    assert [ring.is_visible() for ring in page.locator(".plot .ring").all()] == [True, True]


def test_the_search_finds_every_shape_and_group_by_any_spelling(out, visit):
    page, table = visit(out / "report.html"), shapes_of(out)
    spellings = {
        "  Cell   12 ": "cell 12",
        unicodedata.normalize("NFD", "CAFÉ"): "Café",
        "cafe": "Café",
        "STRASSE": "Straße",
        "two_days_2": f"{LONG}2",
        "その二": AWKWARD[-2],
        "<b>ete": f"■ {BATCHES[0]}",
        "days_treated": f"■ {KINDS[1]}",
    }
    assert {text: found(page, text) for text in spellings} == spellings
    assert f"{sum(table.kind == KINDS[1])} with this kind" in page.inner_text("#card")
    answers = page.evaluate(
        """(names) => names.map((name) => {
            const input = Object.assign(document.getElementById("find"), { value: name });
            input.dispatchEvent(new Event("input"));
            const hasPicture = Boolean(document.querySelector("#card .about canvas"));
            return [document.getElementById("chosen").textContent, hasPicture];
        })""",
        table.index.tolist(),
    )
    assert answers == [[name, True] for name in table.index]
    page.fill("#find", "s0")
    assert page.locator("#hits li").first.inner_text() == "s0left out of this run"
    assert page.locator("#card").is_hidden()
    page.fill("#find", "nobody")
    assert page.inner_text("#hits") == "No shape or group has this name."


def test_a_shell_gives_the_commands_the_names_as_they_are(out, visit, tmp_path, monkeypatch):
    page = visit(out / "report.html")
    monkeypatch.chdir(out)
    run = FinishedRun(out)
    exclusion = Exclusion(run.names, run.columns)
    for name in AWKWARD:
        found(page, name)
        explain, exclude = page.locator("#card code").all_text_contents()
        echoed = subprocess.run(
            ["sh", "-c", f"printf '%s\\n' {explain} {exclude}"], capture_output=True, text=True
        ).stdout.splitlines()
        assert echoed[-4] == name
        asked = overrides(build_parser().parse_args(["run", "in.csv", *echoed[-2:]]))
        assert items_of(asked["groups"]["exclude"], exclusion.shapes_of) == ["s0", name]
    found(page, "-x")
    _, verb, *rest = shlex.split(page.locator("#card code").first.text_content())
    assert in_process(verb, "--out", tmp_path / "e.html", *rest).returncode == 0


def test_the_map_takes_any_colouring_and_a_group_has_one_colour_everywhere(out, visit):
    page, table = visit(out / "report.html"), shapes_of(out)
    choices = page.locator("#colour option").all_inner_texts()
    assert {"kind", "batch", "warmth", "mode", "size", "solidity"} <= set(choices)
    places = places_of(page, table)
    is_alone = np.sort(np.hypot(*(places[:, None] - places).T), axis=0)[1] > 5
    for factor in ("kind", "batch"):
        page.select_option("#colour", label=factor)
        places = places_of(page, table)
        swatches = page.locator("#legend b").evaluate_all("all => all.map((b) => b.style.color)")
        triples = [list(map(int, re.findall(r"\d+", swatch))) for swatch in swatches]
        colours = dict(zip(table[factor].unique(), triples, strict=True))
        box = page.locator("#map canvas").bounding_box()
        painted = page.locator("#map canvas").evaluate(
            """(canvas, places) => {
                const copy = new OffscreenCanvas(canvas.width, canvas.height);
                const pen = copy.getContext("2d", { willReadFrequently: true });
                pen.drawImage(canvas, 0, 0);
                const pixel = (x, y) => pen.getImageData(2 * x, 2 * y, 1, 1).data;
                return places.map(([x, y]) => [...pixel(x, y).slice(0, 3)]);
            }""",
            (places[is_alone] - [box["x"], box["y"]]).tolist(),
        )
        # So no picture lies over a dot.
        assert painted == [colours[level] for level in table[factor][is_alone]]
        for parts in colours.values():
            assert "#{:02x}{:02x}{:02x}".format(*parts) in (out / "figures/map.svg").read_text()
    found(page, "days_treated")
    page.fill("#find", "")
    assert page.locator("#colour option:checked").inner_text() == "batch"


def test_the_page_fits_a_phone(out, visit):
    page = visit(out / "report.html", 390)
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    found(page, LONG)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for part in ("#card", "#hits", "#map"):
        box = page.locator(part).bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390


def test_print_has_the_scale_no_menu_and_no_more_pages_after_a_search(out, visit):
    page = visit(out / "report.html")
    pages = page.pdf().count(b"/Type /Page\n")
    found(page, "s")
    assert 3 < pages == page.pdf().count(b"/Type /Page\n") < 15
    page.emulate_media(media="print")
    assert not any(page.locator(part).is_visible() for part in ("nav", "#card"))
    # Printers leave backgrounds out.
    page.add_style_tag(content="* { background: none !important }")
    scale = Image.open(io.BytesIO(page.locator("svg.ramp").screenshot()))
    assert len(scale.getcolors(10_000)) > 50


def test_no_name_in_a_figure_overprints_another_or_leaves_the_page(out, visit):
    figures = sorted(out.glob("figures/*.svg"))
    assert {"trends", "axes", "modes"} <= {figure.stem for figure in figures}
    for figure in figures:
        page = visit(figure)
        (_, _, right, bottom, _), *texts = page.locator("svg, text").evaluate_all(
            """all => all.map((each) => {
                const box = each.getBoundingClientRect();
                const slack = box.height / 4;
                return [box.left, box.top + slack, box.right, box.bottom - slack, each.textContent];
            })"""
        )
        bottom = page.locator("svg").bounding_box()["height"]
        outside = [t[4] for t in texts if min(t[:2]) < 0 or t[2] > right or t[3] > bottom]
        overprinted = [
            (a[4], b[4])
            for a, b in combinations(texts, 2)
            if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        ]
        assert (figure.name, outside, overprinted) == (figure.name, [], [])
        entries = [t[4] for t in texts if re.search(r" \(\d\d+\)$", t[4]) and t[4][0] != "s"]
        assert figure.stem == "modes" or len(set(entries)) == len(entries)

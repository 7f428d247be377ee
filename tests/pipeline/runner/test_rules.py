"""The rules, beside what the architecture page says of them."""

import re
from itertools import pairwise

import manual
import networkx
from folders import Stages, write_outlines
from rules import edges_of

from hourglass.base.digests import PACKAGE

PAGE = manual.DOCS / "maintainers/architecture.md"


def test_the_picture_has_the_order_of_the_rules_and_no_other_arrow(tmp_path):
    source = write_outlines(tmp_path / "in", "abc")
    edges = set()
    for name, settings in {
        "matrix": {"flight_plans": {"pairs": 1}},
        "search": {"nearest": {"k": 1}},
    }.items():
        stages = Stages(source, tmp_path / name, **settings)
        edges |= edges_of(stages.run("read"), stages.settings)
    (picture,) = manual.blocks(PAGE, "mermaid")
    drawn = {
        pair for line in picture.splitlines() for pair in pairwise(line.strip().split(" --> "))
    }
    assert set(networkx.transitive_reduction(networkx.DiGraph(edges)).edges) <= drawn <= edges


def test_the_files_and_folders_that_the_page_names_are_there():
    root = manual.DOCS.parent
    paths = [
        f"/{path}" + "/" * path.is_dir()
        for top in (PACKAGE, root / "tests", root / "workflow")
        for path in (top, *top.rglob("*"))
    ]
    named = set(re.findall(r"`([\w/]+(?:/|\.py|\.smk))`", PAGE.read_text())) - {"ingest/"}
    assert len(named) > 40
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []

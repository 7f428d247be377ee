"""The examples themselves run after the default workflow, in test_workflow.py."""

import re
from dataclasses import asdict

import manual
import pytest

from hourglass.cli import build_parser
from hourglass.settings.load import reading_settings


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_commands_parse(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    for words in manual.commands(page):
        _, for_snakemake = build_parser().parse_known_args(words)
        assert not for_snakemake or for_snakemake[0].startswith(
            ("--dry-run", "--slurm", "--until", "--set")
        )


def test_every_setting_is_documented():
    text = "".join(page.read_text() for page in manual.PAGES)
    for key, value in asdict(reading_settings()).items():
        for name in [f"{key}.{part}" for part in value] if isinstance(value, dict) else [key]:
            assert f"`{name}" in text

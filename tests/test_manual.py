"""The pages' examples themselves run after the default workflow, in test_workflow.py."""

import re
import shlex

import manual
import pytest
from manual_files import write_readers_files

from hourglass.cli import build_parser

# Blocks that install something, by their page and first word, and what runs them.
RUN_ELSEWHERE = {
    ("README.md", "make"): ".ci/run, and test_the_default_run_ends_with_its_findings",
    ("install.md", "python3"): "install/install_check.py",
    ("install.md", "micromamba"): "install/conda_check.py",
    ("repeating.md", "pip"): "install/install_check.py",
}


def test_the_index_lists_every_page():
    assert sorted(manual.PAGES[1:]) == sorted(manual.DOCS.rglob("*.md"))


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_no_example_escapes_the_tests():
    languages = {language for page in manual.PAGES for language, _ in manual.all_blocks(page)}
    assert languages == {"python", "sh", "snakemake", "mermaid", "text"}
    installing = [
        (page.name, block.split()[0])
        for page in manual.PAGES
        for block in manual.blocks(page, "sh")
        if not manual.installs_nothing(block)
    ]
    assert installing == list(RUN_ELSEWHERE)


def test_every_flag_that_a_page_names_exists():
    helps = [each.format_help() for each in manual.command_parsers()]
    ours = {flag for text in helps for flag in re.findall(r"--[a-z-]+", text)}
    guide = "".join(page.read_text() for page in manual.DOCS.glob("guide/*.md"))
    others = {"--constraint", "--requirement", "--yes", "--file", "--name", "--version"}
    others |= {"--until", "--slurm-status-command"}
    assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]+", guide)) - ours == others


def test_the_commands_parse():
    written = [block for page in manual.PAGES for block in manual.blocks(page, "sh")]
    lines = [line for block in written for line in manual.lines_of(block)]
    for line in lines + manual.examples_in_the_help():
        program, *words = shlex.split(line.partition(" > ")[0], comments=True)
        if program == "hourglass" and words != ["--version"]:
            _, for_snakemake = build_parser().parse_known_args(words)
            assert for_snakemake in ([], ["--dry-run"], ["--until", "read"])


@pytest.mark.slow
def test_the_examples_in_the_commands_help_run(tmp_path):
    write_readers_files(tmp_path)
    # That one needs a cluster, which `make test-cluster` has.
    examples = [line for line in manual.examples_in_the_help() if "--profile slurm" not in line]
    assert len(examples) > 20
    for line in examples:
        manual.shell(line, cwd=tmp_path)

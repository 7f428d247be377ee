"""The examples in the README and the docs, ready to run."""

import argparse
import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib

from hourglass.cli import build_parser

DOCS = Path(__file__).parents[2] / "docs"
README = DOCS.parent / "README.md"
INDEX = DOCS / "index.md"
# In the order of reading, since a page may use what an earlier one has made.
PAGES = [README, INDEX, *(DOCS / page for page in re.findall(r"\]\((.*)\)", INDEX.read_text()))]


def all_blocks(page):
    """Return each block's language and text."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def blocks(page, language):
    return [text for own, text in all_blocks(page) if own == language]


def lines_of(block):
    return block.replace("\\\n", "").splitlines()


def installs_nothing(block):
    return all(line.startswith("hourglass ") for line in lines_of(block))


def command_parsers():
    actions = build_parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    return list(commands.choices.values())


def examples_in_the_help():
    epilogs = [each.epilog for each in (build_parser(), *command_parsers())]
    return [line.strip() for epilog in epilogs for line in epilog.splitlines()[1:]]


def quotes(page):
    """Return the passages that a page quotes, cut at paragraphs and at what it leaves out."""
    lines = [
        line[1:].strip() or "…"
        for line in page.read_text().splitlines()
        if line.startswith(">") and not line.startswith(">>>")
    ]
    return [passage.strip() for passage in " ".join(lines).split("…") if passage.strip()]


def shell(script, programs=Path(sys.executable).parent, **options):
    """Run it as a reader would, with an environment's programs first on the path."""
    done = subprocess.run(
        ["bash", "-e", "-c", script],
        env={**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert done.returncode == 0, f"{script}\n{done.stdout}"
    return done.stdout


def run_examples(page):
    """Run a page's blocks in order, holding any with prompts to their output. Count them."""
    matplotlib.use("agg")
    names = {}
    count = 0
    for language, block in all_blocks(page):
        if language == "python" and ">>>" in block:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
        elif language == "python":
            exec(compile(block, str(page), "exec"), names)
        elif language == "sh" and installs_nothing(block):
            shell(block)
        else:
            continue
        count += 1
    return count

"""The examples in the README and the docs, ready to run."""

import doctest
import re
import shlex
from pathlib import Path

import matplotlib
from folders import hourglass

DOCS = Path(__file__).parents[2] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("hourglass ")]


def quotes(page):
    """Return the passages that a page quotes, cut at paragraphs and at what it leaves out."""
    lines = [
        line[1:].strip() or "…"
        for line in page.read_text().splitlines()
        if line.startswith(">") and not line.startswith(">>>")
    ]
    return [passage.strip() for passage in " ".join(lines).split("…") if passage.strip()]


def run_python(page):
    """Run a page's blocks in one namespace, holding any with prompts to their output."""
    matplotlib.use("agg")
    names = {}
    for block in blocks(page, "python"):
        if ">>>" in block:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
            names = test.globs
        else:
            exec(compile(block, str(page), "exec"), names)
    return len(blocks(page, "python"))


def run_commands(page):
    for words in commands(page):
        done = hourglass(*words)
        assert done.returncode == 0, done.stderr
    return len(commands(page))

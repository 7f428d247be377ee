"""A Sphinx extension that fills in the manual's generated parts.

A line that ends in a mark such as `<!-- generated: api -->` gives way to that part. So the rest of
the line is only for those who read the page in the repository.
"""

import argparse
import inspect
import json
import re
from pathlib import Path

from pygments.lexers import PythonLexer, TextLexer
from sphinx.ext.napoleon.docstring import NumpyDocstring

import hourglass as hg
from hourglass.cli import build_parser
from hourglass.compare.alignment import Alignment
from hourglass.curve import Curve, SphereCurve
from hourglass.finished.results import Results
from hourglass.settings.load import expectation, schema
from hourglass.vines.transform import Transform
from hourglass.vines.vineyard import Vineyard

MARK = re.compile(r"^.*<!-- generated: (\w+) -->$", re.MULTILINE)
AFTER_NAPOLEON = 600
# Users get these from functions and never construct them.
RETURNED = (Transform, Vineyard, Curve, SphereCurve, Alignment, Results)
# Members that come from these are not ours to describe.
FOREIGN = "tuple, BaseEstimator, TransformerMixin, _SetOutputMixin, _MetadataRequester"


def contents():
    """The site's menu follows the lists in the index."""
    index = (Path(__file__).parent / "index.md").read_text(encoding="utf-8")
    menus = []
    for part in index.split("\n## ")[1:]:
        pages = "\n".join(re.findall(r"\]\((.*)\.md\)", part))
        menus.append(f"```{{toctree}}\n:hidden:\n:caption: {part.splitlines()[0]}\n\n{pages}\n```")
    return "\n\n".join(menus)


def documented(name, item, signature=""):
    if inspect.isclass(item):
        members = f"   :members:\n   :inherited-members: {FOREIGN}\n"
        if fields := getattr(item, "_fields", None):  # The class's own words explain these.
            members += f"   :exclude-members: {', '.join(fields)}\n"
        return f".. autoclass:: {name}{signature}\n{members}"
    return f".. autofunction:: {name}\n"


def api():
    sections = {}
    for module in (hg, hg.stats, hg.plot, hg.kinetic):
        items = {name: getattr(module, name) for name in module.__all__}
        sections[f"`{module.__name__}`"] = [
            documented(f"{module.__name__}.{name}", item)
            for name, item in items.items()
            if callable(item)
        ]
    sections["What the calls return"] = [
        documented(f"{kind.__module__}.{kind.__name__}", kind, "()") for kind in RETURNED
    ]
    return "\n\n".join(
        f"## {title}\n\n```{{eval-rst}}\n" + "\n".join(entries) + "```"
        for title, entries in sections.items()
    )


def command():
    actions = build_parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    return "\n\n".join(
        f"## {name}\n\n```text\n{parser.format_help()}```"
        for name, parser in commands.choices.items()
    )


def setting(name, rule):
    facts = [f"Takes {expectation(rule)}."]
    if "default" in rule:
        default = rule["default"]
        facts.append(f"Default: `{default if isinstance(default, str) else json.dumps(default)}`.")
    return f"### `{name}`\n\n{rule['description']}\n\n*{' '.join(facts)}*"


def settings():
    rules = schema()["properties"]
    single = [setting(name, rule) for name, rule in rules.items() if "properties" not in rule]
    groups = []
    for group, rule in rules.items():
        if "properties" in rule:
            groups += [f"## {group}", rule["description"]]
            groups += [setting(f"{group}.{name}", own) for name, own in rule["properties"].items()]
    return "\n\n".join(["## Single settings", *single, *groups])


PARTS = {part.__name__: part for part in (contents, api, command, settings)}


def fill_in(app, page, source):
    source[0] = MARK.sub(lambda mark: PARTS[mark[1]](), source[0])


def read_as_a_function(app, what, name, item, options, lines):
    """napoleon would take a property's first words, up to a colon, for its type."""
    if what == "property":
        lines[:] = NumpyDocstring(inspect.getdoc(item), app.config, what="function").lines()


def setup(app):
    app.connect("autodoc-process-docstring", read_as_a_function, priority=AFTER_NAPOLEON)
    app.connect("source-read", fill_in)
    app.add_lexer("snakemake", PythonLexer)
    app.add_lexer("mermaid", TextLexer)

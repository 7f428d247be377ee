"""Write settings as a config file, each under the schema's words on it."""

import textwrap
from collections.abc import Mapping
from typing import Any

import yaml

from hourglass.settings.load import GLYPHS, Config, defaults, schema

WIDTH = 100
EXAMPLE_DATASETS = f"""\
datasets:
  # Letters from the fonts that matplotlib ships. The workflow writes this folder itself.
  - name: glyphs
    input: {GLYPHS}
    validation:
      pairs: all
  # - name: leaves
  #   input: data/leaves
"""


def comment(text: str, indent: str = "") -> str:
    start = f"{indent}# "
    return textwrap.fill(text, WIDTH, initial_indent=start, subsequent_indent=start) + "\n"


def entry(key: str, value: Any, rule: Config, indent: str = "") -> str:
    """Return a setting, or a group of them, with its comments."""
    if "properties" in rule:
        inner = rule["properties"].items()
        lines = f"{indent}{key}:\n"
        lines += "".join(entry(name, value[name], own, f"{indent}  ") for name, own in inner)
    else:
        lines = yaml.safe_dump({key: value}, allow_unicode=True, sort_keys=False, width=2**30)
        lines = textwrap.indent(lines, indent)
    return comment(rule["description"], indent) + lines


def config_text(config: Mapping[str, Any]) -> str:
    """The entries come in the order of `config`. A group must be complete."""
    rules = schema()["properties"]
    return "\n".join(entry(key, value, rules[key]) for key, value in config.items())


def default_config_text() -> str:
    """Return what `hourglass init` writes, which is also the config.yaml of a clone."""
    datasets = comment(schema()["properties"]["datasets"]["description"]) + EXAMPLE_DATASETS
    return f"{datasets}\n{config_text(defaults(schema()['$defs']['settings']))}"

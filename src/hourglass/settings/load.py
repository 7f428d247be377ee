"""Check a configuration against the schema, and fill in each data set's settings."""

import difflib
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import yaml

from hourglass.errors import InputError
from hourglass.settings.types import Settings

# Config as they are written, or a part of their schema.
Config = dict[str, Any]
# The default data set, which is written rather than found.
GLYPHS = "data/glyphs"
EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d{1,2}")
TYPE_NAMES = {
    "array": "a list",
    "boolean": "true or false",
    "integer": "a whole number",
    "null": "null",
    "number": "a number",
    "object": "a group of settings",
    "string": "text",
}


def workflow_root() -> Path:
    """Return the folder with the Snakefile: inside an installed wheel, or else the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]


@cache
def schema() -> Config:
    return read_yaml(workflow_root() / "workflow" / "schemas" / "config.schema.yaml")


def setting_names(group: str) -> list[str]:
    """Return those of the schema's "reading", or of all its "settings"."""
    return list(schema()["$defs"][group]["properties"])


def read_yaml(path: Path) -> Config:
    try:
        content = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read the settings: {error.strerror}.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form 'setting: value'.")
    return content or {}


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    """Lay changes over settings, group by group. A key may be dotted: `validation.seed`."""
    result = dict(base)
    for dotted, value in changes.items():
        key, _, rest = str(dotted).partition(".")
        value = {rest: value} if rest else value
        if isinstance(value, Mapping):
            value = merged(result[key] if isinstance(result.get(key), Mapping) else {}, value)
        result[key] = value
    return result


def defaults(group: Config) -> Config:
    return {
        key: rule["default"] if "default" in rule else defaults(rule)
        for key, rule in group["properties"].items()
    }


def typed(value: Any, rule: Config) -> Any:
    """Read text as YAML where the schema wants something else, as command lines give only text."""
    if isinstance(value, str) and not any(r.get("type") == "string" for r in options_of(rule)):
        try:  # YAML 1.1 takes 1e-3 for text.
            value = float(value) if EXPONENT.fullmatch(value) else yaml.safe_load(value)
        except yaml.YAMLError:
            return value
    if (
        isinstance(value, str)
        and value[:1] + value[-1:] == "[]"
        and "anyOf" in rule
        and rule["anyOf"][0].get("type") == "array"
    ):
        return [item.strip(" '\"") for item in value[1:-1].split(",") if item.strip()]
    if isinstance(value, Mapping):
        rules = rule.get("properties", {})
        return {key: typed(item, rules.get(key, {})) for key, item in merged({}, value).items()}
    if isinstance(value, list):
        return [typed(item, options_of(rule)[0].get("items", {})) for item in value]
    wants_text = {"type": "null"} in options_of(rule) or rule.get("type") == "string"
    if type(value) is int and wants_text:
        return str(value)  # A column or a shape that is known by a number.
    counts = any(r.get("type") == "integer" for r in options_of(rule))
    return int(value) if counts and isinstance(value, float) and value.is_integer() else value


def options_of(rule: Config) -> list[Config]:
    return rule.get("anyOf", [rule])


def expectation(rule: Config) -> str:
    if "expected" in rule:
        return rule["expected"]
    if "anyOf" in rule:
        return " or ".join(map(expectation, rule["anyOf"]))
    if "type" not in rule:
        return " or ".join(map(str, rule.get("enum") or [rule["const"]]))
    bounds = {
        "minimum": " from {}",
        "exclusiveMinimum": " above {}",
        "maximum": " to {}",
        "minItems": " of {} or more",
    }
    return TYPE_NAMES[rule["type"]] + "".join(
        t.format(rule[k]) for k, t in bounds.items() if k in rule
    )


def unknown_setting(place: str, key: str, known: list[str]) -> InputError:
    close = difflib.get_close_matches(key, known, n=1)
    hint = f"Did you mean {close[0]!r}?" if close else f"Known here: {', '.join(known)}."
    return InputError(f"unknown setting {f'{place}.{key}'[1:]!r}. {hint}")


def checked(config: Mapping[str, Any]) -> Config:
    """Return the configuration with its values typed, or name its first fault in one line."""
    from jsonschema import Draft202012Validator

    config = typed(config, schema())
    faults = Draft202012Validator(schema()).iter_errors(config)
    # A misspelt key often explains a missing one, so it is named first.
    fault = min(faults, key=lambda f: f.validator != "additionalProperties", default=None)
    if fault is None:
        return dict(config)
    place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in fault.path)
    if fault.validator == "additionalProperties":
        known = list(fault.schema["properties"])
        key = next(key for key in fault.instance if key not in known)
        raise unknown_setting(place, key, known)
    if fault.validator == "required":
        raise InputError(f"in {place[1:] or 'the settings'}, {fault.message}.")
    raise InputError(
        f"setting {place[1:]!r} must be {expectation(fault.schema)}, not {fault.instance!r}."
    )


def dataset_settings(config: Mapping[str, Any]) -> dict[str, Settings]:
    """Return the complete settings of each data set, by name."""
    shared = checked(config)
    datasets = shared.pop("datasets")
    for of_the_file in ("results", "recorded_inputs"):
        shared.pop(of_the_file, None)
    names = [dataset["name"].casefold() for dataset in datasets]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(
            f"two data sets are named {twice!r}. Each needs a result folder of its own."
        )
    shared = merged(defaults(schema()["$defs"]["settings"]), shared)
    return {
        dataset["name"]: consistent(settings_of(merged(shared, dataset))) for dataset in datasets
    }


def settings_of(complete: Mapping[str, Any]) -> Settings:
    """Take what `dataclasses.asdict` makes of settings, as between processes."""
    return msgspec.convert(complete, Settings)


def consistent(settings: Settings) -> Settings:
    if not math.isfinite(settings.simplify + settings.svg.tolerance):
        raise InputError("the settings 'simplify' and 'svg.tolerance' must be finite.")
    if any(map(math.isnan, settings.mask.voxel_size or [])):
        raise InputError("the setting 'mask.voxel_size' must be three numbers above 0.")
    if settings.lonlat == "project" and settings.y_axis == "down":
        raise InputError("lonlat=project takes y as the latitude, so y_axis cannot be down.")
    return replace(settings, crossings="join") if settings.extended else settings


def reading_settings(**changes: Any) -> Settings:
    """Return the defaults with these changes, which may only concern how files become shapes."""
    known = setting_names("reading")
    if unknown := changes.keys() - known:
        raise unknown_setting("", min(unknown), known)
    changes = json.loads(json.dumps(changes, default=os.fspath))  # Paths become text.
    return dataset_settings({**changes, "datasets": [{"name": "shapes", "input": "."}]})["shapes"]


def result_pattern(config: Mapping[str, Any]) -> str:
    pattern = config.get("results", "results/{dataset}")
    if len(config["datasets"]) > 1 and "{dataset}" not in pattern:
        raise InputError("setting 'results' needs {dataset} in it to keep the data sets apart.")
    return pattern

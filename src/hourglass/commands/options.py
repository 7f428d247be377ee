"""From a command's options to settings."""

import os
from argparse import Namespace
from pathlib import Path

from hourglass.errors import InputError, UsageError
from hourglass.settings.load import (
    Config,
    checked,
    dataset_settings,
    merged,
    read_yaml,
    result_pattern,
    schema,
    typed,
)
from hourglass.settings.types import Settings

# Each has a flag that is named for its last part.
WITH_FLAGS = (
    *("normalize", "metric", "dimensions", "circles", "extended", "exemplars", "simplify"),
    *("align.rotations", "align.reflections", "align.maximum_search"),
    *(
        "groups.factors",
        "groups.unit",
        "groups.exclude",
        "groups.priors",
        "groups.modes",
        "skip_invalid",
    ),
)


def assignments(words: list[str]) -> Config:
    """Read what follows --config."""
    config: Config = {}
    for assignment in words:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--config takes KEY=VALUE, not {assignment!r}.")
        config = merged(config, {key: value})
    return config


def overrides(arguments: Namespace) -> Config:
    """Flags win over --config, and both over any file."""
    config = assignments(arguments.config)
    if arguments.raw and arguments.normalize:
        raise UsageError("--raw and --normalize contradict each other. Give one of them.")
    if arguments.raw:
        config |= {"normalize": False, "centre": "auto", "scale": "auto"}
    flags = {setting: getattr(arguments, setting.rpartition(".")[2]) for setting in WITH_FLAGS}
    flags["labels.sheet"] = arguments.labels
    return merged(config, {key: value for key, value in flags.items() if value is not None})


def settings_from(arguments: Namespace, source: str) -> Settings:
    """Return the settings for one input."""
    config = read_yaml(Path(arguments.configfile)) if arguments.configfile else {}
    config = merged(config, overrides(arguments))
    return dataset_settings(config | {"datasets": [{"name": "shapes", "input": source}]})["shapes"]


def recorded_inputs_of(arguments: Namespace) -> list[str] | None:
    """Return the hashes in the configuration file, if it is an earlier run's."""
    if arguments.input and not arguments.configfile:
        return None
    return typed(read_yaml(config_path(arguments)), schema()).get("recorded_inputs")


def config_path(arguments: Namespace) -> Path:
    return Path(arguments.configfile or "config.yaml")


def listed_datasets(arguments: Namespace) -> dict[Path, Settings]:
    """Return the settings of each data set in the configuration file, by result folder."""
    path = config_path(arguments)
    changes = overrides(arguments)
    if not path.exists():
        raise InputError(
            f"no INPUT was given, and there is no {path}. 'hourglass init' writes one."
        )
    config = checked(read_yaml(path))
    checked(merged(config, changes))  # So that a bad flag is not blamed on one data set.
    config["datasets"] = [merged(dataset, changes) for dataset in config["datasets"]]
    pattern = os.path.join(arguments.out, "{dataset}") if arguments.out else result_pattern(config)
    return {
        Path(pattern.replace("{dataset}", name)): settings
        for name, settings in dataset_settings(config).items()
    }

"""From a command's options to settings."""

from argparse import Namespace
from pathlib import Path

from hourglass.errors import InputError
from hourglass.settings import Settings, dataset_settings, merged, read_yaml


def settings_from(arguments: Namespace, source: str) -> Settings:
    """Return the settings for one input. Flags win over --config, and that over --configfile."""
    config = read_yaml(Path(arguments.configfile)) if arguments.configfile else {}
    for assignment in arguments.config:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--config takes KEY=VALUE, not {assignment!r}.")
        config = merged(config, {key: value})
    if arguments.raw:
        config |= {"normalize": False, "centre": "auto", "scale": "auto"}
    flags = {
        "extended": arguments.extended,
        "align.rotations": arguments.rotations,
        "align.reflections": arguments.reflections,
        "labels.sheet": arguments.labels,
        "simplify": arguments.simplify,
        "skip_invalid": arguments.skip_invalid,
    }
    config = merged(config, {key: value for key, value in flags.items() if value is not None})
    config["datasets"] = [{"name": "shapes", "input": source}]
    return dataset_settings(config)["shapes"]

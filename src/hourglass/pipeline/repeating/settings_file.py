"""A run's complete settings, as a config file that repeats it."""

from collections.abc import Mapping
from dataclasses import asdict

from hourglass.base.result_folder import SETTINGS
from hourglass.pipeline.repeating.inputs import recorded_inputs
from hourglass.settings.config_file import config_text
from hourglass.settings.load import setting_names
from hourglass.settings.types import Settings

HEADING = f"""\
# All the settings of this run. To repeat it, with --labels and --reference if those have moved:
#     hourglass run INPUT --configfile {SETTINGS} --out NEW_FOLDER

"""


def settings_text(settings: Settings, hashes: Mapping[str, str]) -> str:
    """The settings stand outside the data set, since an INPUT on the command line replaces that."""
    values = asdict(settings)
    config = {
        "datasets": [{"name": settings.name, "input": settings.input}],
        **{name: values[name] for name in setting_names("settings")},
        "recorded_inputs": recorded_inputs(hashes, settings),
    }
    return HEADING + config_text(config)

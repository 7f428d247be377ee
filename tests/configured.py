"""Complete settings, and a manifest, for tests that need no files."""

from dataclasses import asdict

from hourglass.analysis.columns import Columns
from hourglass.pipeline.manifest import InputRecord, Manifest
from hourglass.settings import dataset_settings, merged, settings_of


def settings_with(**changes):
    return dataset_settings({"datasets": [{"name": "a", "input": "."}], **changes})["a"]


def changed(settings, changes):
    """Lay changes over settings, without the time that checking them takes."""
    return settings_of(merged(asdict(settings), changes))


def manifest_of(names, vertices=10):
    return Manifest(
        reading="",
        table="",
        names=names,
        references=0,
        vertices=[vertices] * len(names),
        digests=names,
        columns=Columns({}, {}, []),
        record=InputRecord(0, None, None, [], [], [], [], [], {}),
        poses=[],
    )

"""Complete settings, and a listing, for tests that need no files."""

from dataclasses import asdict

from rules import runs

from hourglass.pipeline.plan.listing import Draw, Listing
from hourglass.prepare.choice import preparer_class
from hourglass.settings.load import dataset_settings, merged, settings_of


def settings_with(**changes):
    return dataset_settings({"datasets": [{"name": "a", "input": "."}], **changes})["a"]


def changed(settings, changes):
    """Lay changes over settings, without the time that checking them takes."""
    return settings_of(merged(asdict(settings), changes))


def listing_of(names, vertices=10, exemplars=()):
    return Listing(
        reading="",
        table="",
        names=names,
        references=0,
        digests=names,
        vertices=[vertices] * len(names),
        kept_share=1.0,
        draw=Draw([], list(exemplars), []),
        dimensions=2,
        triangles=0,
        failed_checks=[],
        params=runs().params,
    )


def prepare(shape, settings):
    (item,) = preparer_class(shape.dimensions)(settings).prepare([shape])
    return item

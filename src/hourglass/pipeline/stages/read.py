"""Read the input files, list what was read, and draw any templates and exemplars."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from hourglass.analysis.columns import Columns
from hourglass.analysis.question import question_of
from hourglass.base.digests import file_hash
from hourglass.compare.comparison import COMMON, Comparison
from hourglass.pipeline.job.job import Job
from hourglass.pipeline.job.processes import Item, Result, in_processes
from hourglass.pipeline.pairs.trial import on_trial
from hourglass.pipeline.plan.keys import input_hashes, reading_key
from hourglass.pipeline.plan.listing import Draw, Listing
from hourglass.pipeline.plan.manifest import Details, InputRecord
from hourglass.pipeline.plan.mismatches import failed_checks
from hourglass.prepare.choice import preparer_class
from hourglass.prepare.preparer import Preparer
from hourglass.readers.collection import read_collection
from hourglass.readers.find_files import list_files
from hourglass.readers.in_3d import shared_dimensions
from hourglass.readers.notes import on_mixed_frames, summed_up
from hourglass.readers.one_file import Collection
from hourglass.shapes.complex import Complex, content_digest
from hourglass.shapes.draw_order import by_lot
from hourglass.store.documents import write_document
from hourglass.store.shape_table import write_shapes

PROBES = 500


def read_input(job: Job) -> tuple[Collection, int]:
    """Also return the number of reference shapes, which come first."""
    settings = job.settings
    counter = job.counter("read", sum(len(list_files(source)) for source in settings.sources))

    def mapper(read: Callable[[Item], Result], files: list[Item]) -> Iterator[Result]:
        for result in in_processes(read, files, min(job.threads, len(files) or 1)):
            counter.add()
            yield result

    sets = [read_collection(source, settings, mapper) for source in settings.sources]
    collection = Collection()
    for each in sets:
        collection.extend(each)
    if settings.reference:
        collection.notes += on_mixed_frames(collection.origins, settings)
    for note in collection.notes:
        job.log(note)
    for each in (collection, *sets):
        each.require_usable(settings)
    return collection, len(sets[0].shapes) if settings.reference else 0


def draw_from(shapes: Sequence[Complex], preparer: Preparer) -> Draw:
    """Where every shape would be an exemplar, there are none: the run is one of all pairs."""
    settings = preparer.settings
    is_posed = settings.align.rotations == COMMON
    exemplars = settings.exemplars if settings.exemplars < len(shapes) else 0
    is_aligned = Comparison.of(settings, preparer.dimensions).is_aligned
    drawn = by_lot(shapes) if is_posed or is_aligned or exemplars else []
    return Draw(
        templates=preparer.templates_among(drawn) if is_posed else [],
        exemplars=sorted(drawn[:exemplars]),
        probes=drawn[exemplars : exemplars + PROBES] if exemplars else [],
        for_features=preparer.templates_among(drawn) if is_aligned else [],
    )


def run(job: Job, shapes: Path, listing: Path, details: Path) -> None:
    settings = job.settings
    # Hashed first, so that a file that changes while it is read is read again by the next run.
    hashes = input_hashes(settings)
    collection, references = read_input(job)
    dimensions = shared_dimensions(collection.shapes, collection.origins)
    Comparison.of(settings, dimensions)  # Refuses what does not suit these shapes.
    names = [shape.name for shape in collection.shapes]
    columns = Columns.of(collection, sizes=[1.0] * len(names))
    # A misspelt factor is refused now. What to exclude may go by size, so it waits for ingest.
    asked = replace(settings.groups, exclude=None)
    question_of(names, references, columns, replace(settings, groups=asked))
    preparer = preparer_class(dimensions)(settings)
    draw = draw_from(collection.shapes[: references or len(names)], preparer)
    digests = [content_digest(shape) for shape in collection.shapes]
    kept_share, overlaps = on_trial(collection.shapes, digests, preparer)

    write_shapes(shapes, collection.shapes)
    record = InputRecord(
        labels=len({shape.label for shape in collection.shapes} - {None}),
        simplification=None,
        template=None,
        skipped=collection.problems,
        joins=collection.joins,
        notes=summed_up(collection.notes),
        all_notes=collection.notes,
        warnings=[],
        inputs=hashes,
    )
    write_document(details, Details(columns, record))
    content = Listing(
        reading=reading_key(settings, job.params, hashes),
        table=file_hash(shapes),
        names=names,
        references=references,
        digests=digests,
        vertices=[len(shape.vertices) for shape in collection.shapes],
        kept_share=kept_share,
        draw=draw,
        dimensions=dimensions,
        triangles=sum(len(shape.triangles) for shape in collection.shapes),
        failed_checks=failed_checks(job.folder),
        params=job.params,
        overlaps=overlaps,
    )
    write_document(listing, content)

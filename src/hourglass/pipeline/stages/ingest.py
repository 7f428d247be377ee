"""Read the input files into the table of shapes, and list what was read."""

import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path

from hourglass.analysis.columns import Columns
from hourglass.analysis.question import question_of
from hourglass.compare.comparison import COMMON, Comparison
from hourglass.compare.preparing import in_common_pose, prepare, warnings_on
from hourglass.digests import digest, file_hash
from hourglass.pipeline.job import Job
from hourglass.pipeline.keys import input_hashes, reading_key
from hourglass.pipeline.manifest import InputRecord, Manifest, Simplification
from hourglass.pipeline.processes import Item, Result, in_processes
from hourglass.readers.collection import read_collection
from hourglass.readers.listing import list_files
from hourglass.readers.notes import on_mixed_axes, summed_up
from hourglass.readers.one_file import Collection
from hourglass.shapes.complex import Complex
from hourglass.shapes.prepare import distance_bounds
from hourglass.store.documents import write_document
from hourglass.store.shape_table import write_shapes


def shape_digest(shape: Complex) -> str:
    """Cover all that vines and pairs depend on, which a label is not."""
    arrays = [
        hashlib.sha256(array.tobytes()).hexdigest()
        for array in (shape.vertices, shape.edges, shape.triangles)
    ]
    return digest(shape.name, arrays)


def run(job: Job, shapes: Path, manifest: Path) -> None:
    # Hashed first, so that a file that changes while it is read is read again by the next run.
    hashes = input_hashes(job.settings)
    settings = job.settings
    counter = job.counter("ingest", sum(len(list_files(source)) for source in settings.sources))

    def mapper(read: Callable[[Item], Result], files: list[Item]) -> Iterator[Result]:
        for result in in_processes(read, files, job.threads):
            counter.add()
            yield result

    sets = [read_collection(source, settings, mapper) for source in settings.sources]
    collection = Collection()
    for found in sets:
        collection.extend(found)
    if settings.reference:
        collection.notes += on_mixed_axes(collection.origins, settings)
    for note in collection.notes:
        job.log(note)
    for found in (collection, *sets):
        found.require_usable(settings)
    prepared = [prepare(shape, settings) for shape in collection.shapes]
    compared = [item.shape for item in prepared]
    names = [shape.name for shape in compared]
    references = len(sets[0].shapes) if settings.reference else 0
    columns = Columns.of(collection, [item.frame.size for item in prepared])
    # A misspelt factor is refused now, not after all the pairs.
    question_of(names, references, columns, settings)
    template = None
    poses: list[tuple[float, bool]] = []
    if settings.align.rotations == COMMON:
        frame = compared[:references] or compared
        compared, common = in_common_pose(compared, frame, settings, job.threads)
        template = names[common.template]
        poses = [(pose.angle, pose.reflected) for pose in common.poses]
    write_shapes(shapes, compared)
    simplification = Simplification(
        vertices_before=sum(len(shape.vertices) for shape in collection.shapes),
        vertices_after=sum(len(shape.vertices) for shape in compared),
        distance_bound=distance_bounds(prepared, Comparison.of(settings).full_turn),
    )
    record = InputRecord(
        labels=len({shape.label for shape in compared} - {None}),
        simplification=simplification if settings.simplify else None,
        template=template,
        skipped=collection.problems,
        joins=collection.joins,
        notes=summed_up(collection.notes),
        all_notes=collection.notes,
        warnings=warnings_on(prepared, settings),
        inputs=hashes,
    )
    content = Manifest(
        reading=reading_key(settings, hashes),
        table=file_hash(shapes),
        names=names,
        references=references,
        vertices=[len(shape.vertices) for shape in compared],
        digests=[shape_digest(shape) for shape in compared],
        columns=columns,
        record=record,
        poses=poses,
    )
    write_document(manifest, content)

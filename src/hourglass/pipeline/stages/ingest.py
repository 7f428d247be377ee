"""Read the input files into the table of shapes, and list what was read."""

import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from hourglass.pipeline.files import MANIFEST, PRIVATE, SHAPES, digest, file_hash, write_json
from hourglass.pipeline.job import Job
from hourglass.pipeline.prepare import distance_bounds, prepare
from hourglass.pipeline.processes import in_processes
from hourglass.pipeline.shape_table import write_shapes
from hourglass.shapes.readers.collection import Collection, read_collection
from hourglass.shapes.readers.listing import input_files, list_files
from hourglass.shapes.shape import Shape


def shape_digest(shape: Shape) -> str:
    """Cover all that vines and pairs depend on, which a label is not."""
    arrays = [
        hashlib.sha256(array.tobytes()).hexdigest()
        for array in (shape.vertices, shape.edges, shape.triangles)
    ]
    return digest(shape.name, arrays)


def run(job: Job) -> None:
    (job.folder / PRIVATE).mkdir(parents=True, exist_ok=True)
    settings = job.settings
    sources = [settings[key] for key in ("reference", "input") if settings[key]]
    counter = job.counter("ingest", sum(len(list_files(source)) for source in sources))

    def mapper(read: Callable[[Path], Any], files: list[Path]) -> Iterator[Any]:
        for result in in_processes(read, files, job.threads):
            counter.add()
            yield result

    sets, collection = (
        [read_collection(source, settings, mapper) for source in sources],
        Collection(),
    )
    for found in sets:
        collection.extend(found)
    for note in collection.notes:
        job.log(note)
    for found in (collection, *sets):
        found.require_usable(settings)
    prepared = [prepare(shape, settings) for shape in collection.shapes]
    shapes = [item.shape for item in prepared]
    write_shapes(job.folder / SHAPES, shapes)
    simplification = {
        "vertices_before": sum(len(shape.vertices) for shape in collection.shapes),
        "vertices_after": sum(len(shape.vertices) for shape in shapes),
        "distance_bound": distance_bounds(prepared),
    }
    manifest = {
        "names": [shape.name for shape in shapes],
        "references": len(sets[0].shapes) if settings["reference"] else 0,
        "vertices": [len(shape.vertices) for shape in shapes],
        "digests": [shape_digest(shape) for shape in shapes],
        "record": {
            "labels": len({shape.label for shape in shapes} - {None}),
            "simplification": simplification if settings["simplify"] else None,
            "skipped": collection.problems,
            "notes": collection.notes,
            "inputs": {str(f): file_hash(f) for f in input_files(settings)},
        },
    }
    write_json(job.folder / MANIFEST, manifest)

"""Read the input files into the table of shapes, and list what was read."""

import hashlib

from hourglass.errors import InputError
from hourglass.pipeline.files import MANIFEST, PRIVATE, SHAPES, digest, file_hash, write_json
from hourglass.pipeline.job import Job
from hourglass.pipeline.shape_table import write_shapes
from hourglass.shapes.normalize import normalize
from hourglass.shapes.readers.collection import read_collection
from hourglass.shapes.shape import Shape


def shape_digest(shape: Shape) -> str:
    """Cover all that vines and pairs depend on, which a label is not."""
    arrays = [
        hashlib.sha256(array.tobytes()).hexdigest() for array in (shape.vertices, shape.edges)
    ]
    return digest(shape.name, arrays)


def run(job: Job) -> None:
    (job.folder / PRIVATE).mkdir(parents=True, exist_ok=True)
    collection = read_collection(job.settings["input"])
    for note in collection.notes:
        job.log(note)
    if collection.problems:
        raise InputError("\n".join(collection.problems))
    shapes = collection.shapes
    if job.settings["normalize"]:
        shapes = [normalize(shape) for shape in shapes]
    write_shapes(job.folder / SHAPES, shapes)
    manifest = {
        "names": [shape.name for shape in shapes],
        "vertices": [len(shape.vertices) for shape in shapes],
        "digests": [shape_digest(shape) for shape in shapes],
        "inputs": {str(file): file_hash(file) for file in dict.fromkeys(collection.files)},
        "notes": collection.notes,
    }
    write_json(job.folder / MANIFEST, manifest)
    pose = "centred and scaled" if job.settings["normalize"] else "neither centred nor scaled"
    job.say(f"Read {len(shapes)} shapes, {pose}.")

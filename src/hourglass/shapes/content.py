"""What a shape is, whatever its name and label."""

import hashlib

from hourglass.shapes.complex import Complex


def content_digest(shape: Complex) -> str:
    """Equal only for shapes with the same vertices, edges and triangles, to the bit."""
    content = hashlib.sha256(b"%d %d " % (len(shape.vertices), len(shape.edges)))
    if shape.dimensions != 2:
        content.update(b"in 3D ")
    for array in (shape.vertices, shape.edges, shape.triangles):
        content.update(array.tobytes())
    return content.hexdigest()[:16]

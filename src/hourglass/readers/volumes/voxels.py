"""Boolean volumes to closed surfaces, by marching cubes."""

import numpy as np
from scipy import ndimage
from scipy.sparse import coo_array, diags_array
from skimage.measure import marching_cubes

from hourglass.shapes.building.build import check_size
from hourglass.shapes.building.tracing import Mask
from hourglass.shapes.complex import Complex, Indices, Points

# Between two voxels that share only a corner, the interpolated value falls to a quarter. A level
# below that joins them, as it does pixels in the plane.
JOINING_LEVEL = 0.2
# Taubin (1995), "A signal processing approach to fair surface design": a step towards the
# neighbours and a slightly longer one back take out the staircase, and do not shrink the object.
TAUBIN_STEPS = (0.5, -0.53)
ROUNDS = 20
# In voxels. The surface starts half a voxel from the centres, so not even one voxel can vanish.
FURTHEST_MOVE = 0.4


def surface_of(component: Mask, *, cavities: bool) -> Complex:
    """Return the smoothed surface of (slice, row, column) voxels, with its faces turned outwards.

    Vertices are (column, row, slice), from the centre of the first voxel.
    """
    solid = np.pad(component, 1)
    if not cavities:
        # The padding is one gap, and the first to be numbered.
        solid = ndimage.label(~solid)[0] != 1
    steps = sum(np.count_nonzero(np.diff(solid, axis=axis)) for axis in range(3))
    check_size(int(steps), "Remove noise, or scale the volume down")
    found, faces, _, _ = marching_cubes(solid.astype(np.float32), JOINING_LEVEL)
    # Halfway between voxels, where the surface belongs, and the same on every processor.
    halfway = (np.floor(found) + np.ceil(found)).astype(np.float64) / 2
    triangles = faces.astype(np.int64)
    return Complex(smoothed(halfway[:, ::-1] - 1, triangles), (), triangles=triangles)


def smoothed(vertices: Points, triangles: Indices) -> Points:
    # On a closed surface, the faces run along each edge once in either direction.
    tails, heads = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(vertices),) * 2).tocsr()
    mean_of_neighbours = diags_array(1 / links.sum(axis=1)) @ links
    points = vertices
    for step in TAUBIN_STEPS * ROUNDS:
        points = points + step * (mean_of_neighbours @ points - points)
    moves = points - vertices
    lengths = np.linalg.norm(moves, axis=1, keepdims=True)
    return vertices + moves * (FURTHEST_MOVE / np.maximum(lengths, FURTHEST_MOVE))

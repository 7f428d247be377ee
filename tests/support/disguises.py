"""Regular 3D shapes, and copies of any that only a sound method knows for copies."""

import numpy as np
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import hourglass as hg


def of_mesh(mesh):
    return hg.Shape(mesh.vertices, [], triangles=mesh.faces)


def box(*sides):
    return of_mesh(trimesh.creation.box(sides))


def sphere(subdivisions=3, radius=1.0):
    return of_mesh(trimesh.creation.icosphere(subdivisions, radius))


def with_vertices(shape, vertices):
    return hg.Shape(vertices, shape.edges, shape.name, triangles=shape.triangles)


def disguised(shape, rng, mirrored=False):
    """Turn it about the origin, and shuffle its vertices, edges, triangles and their corners."""
    matrix = Rotation.from_quat(rng.normal(size=4)).as_matrix() * (-1 if mirrored else 1)
    order = rng.permutation(len(shape.vertices))
    number = np.argsort(order)
    triangles = np.roll(rng.permutation(number[shape.triangles]), 1, axis=1)
    edges = rng.permutation(number[shape.edges])
    return hg.Shape((shape.vertices @ matrix.T)[order], edges, shape.name, triangles=triangles)


def gap(a, b):
    """Return how far a vertex of either shape can be from the other's."""
    return max(KDTree(x.vertices).query(y.vertices)[0].max() for x, y in ((a, b), (b, a)))


def signed_volume(shape):
    return np.linalg.det(shape.vertices[shape.triangles]).sum() / 6

"""Small seeded shapes in space."""

import numpy as np
from scipy.spatial import ConvexHull, Delaunay

import hourglass as hg


def blob(seed, count=40, roughness=0.3):
    """A closed surface with hills and dales."""
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    heights = 1 + roughness * rng.uniform(-1, 1, (count, 1))
    vertices = points * heights * [1, 0.8, 0.6]
    return hg.Shape(vertices, [], f"blob{seed}", triangles=ConvexHull(points).simplices)


def terrain(seed, side=6):
    """An open surface on a lattice, full of ties and of triangles that are seen edge on."""
    rng = np.random.default_rng(seed)
    ground = np.argwhere(np.ones((side, side)))
    vertices = np.column_stack([ground, rng.integers(3, size=len(ground))])
    return hg.Shape(vertices, [], triangles=Delaunay(ground).simplices)


def tree(seed, count=25):
    rng = np.random.default_rng(seed)
    parents = [int(rng.integers(max(child - 4, 0), child)) for child in range(1, count)]
    vertices = np.zeros((count, 3))
    for child, parent in enumerate(parents, 1):
        vertices[child] = vertices[parent] + rng.normal(size=3) / 3
    return hg.Shape(vertices, list(enumerate(parents, 1)))


def tangle(seed):
    """A blob with what no surface has: fins, repeated and collapsed triangles, and loose edges."""
    rng = np.random.default_rng(seed)
    base = blob(seed, 30)
    fins = np.column_stack([base.edges[:3], rng.integers(30, size=3)])
    triangles = [*base.triangles, *fins, base.triangles[5, ::-1], (4, 4, 9)]
    return hg.Shape(base.vertices, rng.integers(30, size=(3, 2)), triangles=triangles)


SOLIDS = {"blob": blob, "terrain": terrain, "tree": tree, "tangle": tangle}


def write_off(path, shape):
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = ["OFF", f"{len(shape.vertices)} {len(shape.triangles)} 0"]
    lines += [" ".join(map(repr, vertex)) for vertex in shape.vertices.tolist()]
    lines += [f"3 {a} {b} {c}" for a, b, c in shape.triangles.tolist()]
    path.write_text("\n".join(lines) + "\n")
    return path

"""Seeded shapes for property tests."""

import numpy as np

from hourglass import Shape

KINDS = ("lattice", "random", "near ties")


def graph(rng, kind, size, components=1):
    """A forest with extra edges. Lattice graphs repeat vertices, edges and slopes on purpose."""
    n = int(rng.integers(max(components, size // 2), size + 1))
    if kind == "random":
        vertices = rng.normal(size=(n, 2))
    else:
        vertices = rng.integers(-2 - size // 10, 3 + size // 10, (n, 2)).astype(float)
        if kind == "near ties":
            vertices += rng.integers(-1, 2, (n, 2)) * 2.0**-44
    edges = []
    for part in np.array_split(rng.permutation(n), components):
        edges += [(part[i], part[rng.integers(max(0, i - 3), i)]) for i in range(1, len(part))]
        edges += list(rng.choice(part, (rng.integers(0, 1 + len(part) // 2), 2)))
    return Shape(vertices, edges)


def graphs(seed, kind, size, count=2):
    """Graphs with one number of components, so that their distances are finite."""
    rng = np.random.default_rng(seed)
    components = int(rng.choice([1, 1, 2, 3]))
    return [graph(rng, kind, size, components) for _ in range(count)]


def regular_polygon(corners, radius=1.0, turn=0.0):
    angles = turn + np.arange(corners) * 2 * np.pi / corners
    return Shape.from_outline(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def pixel_outline(seed, corners=60, radius=20):
    """A wavy closed staircase on the integer lattice."""
    rng = np.random.default_rng(seed)
    angles = np.arange(corners) * 2 * np.pi / corners
    radii = radius * (1 + sum(0.15 * np.cos(k * angles + rng.uniform(0, 7)) for k in (2, 3, 5, 8)))
    x, y = np.rint(radii * np.cos(angles)), np.rint(radii * np.sin(angles))
    return Shape.from_outline(np.column_stack([x, y, np.roll(x, -1), y]).reshape(-1, 2))


def moved(shape, matrix=((1, 0), (0, 1)), offset=(0, 0)):
    return Shape(
        shape.vertices @ np.transpose(matrix) + offset, shape.edges, triangles=shape.triangles
    )


def rotation(angle):
    return [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]

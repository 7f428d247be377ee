"""The connected pieces of a shape in space, and which is the largest."""

import numpy as np
from numpy.typing import NDArray

from hourglass.readers.objects import check_count
from hourglass.readers.specimens.solids import enclosed_pairs
from hourglass.shapes.complex import Complex, Indices
from hourglass.shapes.graphs import component_of_each_vertex, restricted
from hourglass.shapes.ties import reaches, winner


class Pieces:
    """They rank by area, then by the length of their edges, then by place."""

    def __init__(self, shape: Complex) -> None:
        self.shape = shape
        self.piece_of = component_of_each_vertex(shape)
        self.count = int(self.piece_of.max()) + 1
        self.size_name = "area" if len(shape.triangles) else "length"

    def measures(self) -> list[NDArray[np.float64]]:
        """Return what ranks the pieces. The first is their `size_name`, in some unit."""
        shape, piece_of = self.shape, self.piece_of
        points = shape.vertices / max(np.abs(shape.vertices).max(), 1e-300)
        tails, heads = shape.edges.T
        lengths = np.linalg.norm(points[heads] - points[tails], axis=1)
        found = [np.bincount(piece_of[tails], lengths, self.count).astype(float)]
        if len(shape.triangles):
            a, b, c = shape.triangles.T
            areas = np.linalg.norm(np.cross(points[b] - points[a], points[c] - points[a]), axis=1)
            found.insert(0, np.bincount(piece_of[a], areas, self.count).astype(float))
        return [*found, *reaches(points[:, :2], piece_of), *reaches(points[:, 1:], piece_of)]

    def largest(self) -> tuple[Complex, float, bool]:
        """Also return its share of the whole size, and whether a larger one lies inside it.

        That is the wall of a cavity, however much its folds add to its area.
        """
        measures = self.measures()
        piece = first = winner(measures)
        low, high = np.full((2, self.count, 3), [[[np.inf]], [[-np.inf]]])
        np.minimum.at(low, self.piece_of, self.shape.vertices)
        np.maximum.at(high, self.piece_of, self.shape.vertices)
        around = np.flatnonzero(((low < low[first]) & (high > high[first])).all(axis=1))
        for other in around[np.argsort((high - low)[around].sum(axis=1))].tolist():
            if list(enclosed_pairs([self.only(first), self.only(other)])):
                piece = other
        sizes = measures[0]
        share = sizes[piece] / sizes.sum() if sizes.any() else 1 / self.count
        return self.only(piece), float(share), piece != first

    def only(self, piece: int) -> Complex:
        return restricted(self.shape, self.piece_of == piece)

    def each(self) -> list[Complex]:
        """Return them all, from the largest down."""
        check_count(self.count)
        shape = self.shape
        vertices = self.places_by_piece(self.piece_of)
        edges = self.places_by_piece(self.piece_of[shape.edges[:, 0]])
        triangles = self.places_by_piece(self.piece_of[shape.triangles[:, 0]])
        number = np.empty(len(shape.vertices), np.int64)
        for own in vertices:
            number[own] = np.arange(len(own))
        return [
            Complex(
                shape.vertices[vertices[piece]],
                number[shape.edges[edges[piece]]],
                triangles=number[shape.triangles[triangles[piece]]],
            )
            for piece in self.ranking()
        ]

    def places_by_piece(self, pieces: NDArray[np.integer]) -> list[Indices]:
        ends = np.cumsum(np.bincount(pieces, minlength=self.count))
        return np.split(np.argsort(pieces, kind="stable"), ends[:-1])

    def ranking(self) -> list[int]:
        measures = self.measures()
        left = np.arange(self.count)
        ranked = []
        while len(left):
            best = winner([measure[left] for measure in measures])
            ranked.append(int(left[best]))
            left = np.delete(left, best)
        return ranked

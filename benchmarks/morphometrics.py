"""What morphometricians would use instead. Both ignore position, size, rotation and mirroring."""

import numpy as np
import shapely
from scipy.spatial.distance import cdist

POINTS = 128
HARMONICS = 20


def ring_of(shape):
    """A line drawing has no outline, so it gets that of its strokes drawn with a broad pen."""
    points, edges = shape.vertices, shape.edges
    if (
        len(edges) == len(points) > 2
        and (edges[:, 0] == np.arange(len(edges))).all()
        and (edges[:, 1] == np.roll(edges[:, 0], -1)).all()
    ):
        return shapely.LinearRing(points)
    strokes = [*shapely.linestrings(points[edges]), *shapely.points(points)]
    ink = shapely.union_all(shapely.buffer(strokes, 0.1 * np.ptp(points, axis=0).max() or 1))
    return max(shapely.get_parts(ink), key=shapely.area).exterior


def spectrum(shape):
    """Fourier coefficients of points at equal steps, anticlockwise, centred and of unit size."""
    ring = ring_of(shape)
    ring = ring if shapely.is_ccw(ring) else ring.reverse()
    points = shapely.line_interpolate_point(ring, np.arange(POINTS) / POINTS, normalized=True)
    coefficients = np.fft.fft(shapely.get_coordinates(points) @ [1, 1j])
    coefficients[0] = 0
    return coefficients / np.linalg.norm(coefficients)


def procrustes(queries, spectra):
    """The full Procrustes distance, least over starting points and reflections.

    Mirroring an outline and reversing its order conjugates its coefficients.
    """
    fits = [
        np.max([np.abs(np.fft.fft(spectra * q)).max(axis=1) for q in (query.conj(), query)], axis=0)
        for query in queries
    ]
    return np.sqrt(np.maximum(1 - np.square(fits), 0))


def fourier_amplitudes(queries, spectra):
    kept = np.r_[1 : HARMONICS + 1, -HARMONICS:0]
    return cdist(np.abs(queries[:, kept]), np.abs(spectra[:, kept]))


def fourier_descriptors(spectra):
    """Elliptic Fourier descriptors, with the angle and the starting point of the first ellipse.

    That leaves the ellipse's two ends, and mirroring, which are settled by fitting the mean.
    """
    orders = np.r_[1 : HARMONICS + 1, -HARMONICS:0]
    forward, backward = np.angle(spectra[:, 1]), np.angle(spectra[:, -1])
    phases = (forward + backward)[:, None] / 2 + (forward - backward)[:, None] / 2 * orders
    settled = spectra[:, orders] * np.exp(-1j * phases)
    turned = settled * np.where(orders % 2, 1, -1)
    choices = np.stack([settled, turned, settled.conj(), turned.conj()], axis=1)
    chosen = settled[:1]
    for _ in range(5):
        best = np.linalg.norm(choices - chosen.mean(axis=0), axis=2).argmin(axis=1)
        chosen = choices[np.arange(len(choices)), best]
    points = np.hstack([chosen.real, chosen.imag])
    return cdist(points, points)

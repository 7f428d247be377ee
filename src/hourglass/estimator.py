"""Distances as a scikit-learn transformer."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from hourglass.compare.arguments import Item, thread_count, transformed
from hourglass.compare.comparison import Comparison, total_for
from hourglass.compare.matrix import distance_matrix
from hourglass.errors import InputError, checked_flag
from hourglass.settings.circles import CIRCLES
from hourglass.shapes.complex import dimensions_of
from hourglass.shapes.normalize import WAYS, normalize
from hourglass.shapes.planar.arrangement import join_crossings
from hourglass.shapes.shape import checked_shapes, is_one_shape
from hourglass.vines.transform import Transform
from hourglass.vines.vineyard import Vineyard


class DistanceTransformer(TransformerMixin, BaseEstimator):
    """Turns a list of shapes into their distances to the shapes that it was fitted on.

    Follow it with an estimator that has ``metric="precomputed"``.

    Parameters
    ----------
    normalize : bool, "hull" or "mass"
        Centre and scale each shape first, as `normalize` and the workflow do.
    objective, extended, rotations, reflections, n_jobs, metric, circles
        As for `distance_matrix`.

    Attributes
    ----------
    reference_ : list of Transform
        The shapes that it was fitted on.

    Examples
    --------
    >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
    >>> hg.DistanceTransformer(objective="max").fit(dots[:2]).transform(dots[2:]).tolist()
    [[3.0, 2.0]]
    """

    metric = "bottleneck"  # for pickles of release 0.1.0, which have none
    circles = CIRCLES  # and for those of 0.2.0

    def __init__(
        self,
        *,
        objective: str = "integral",
        normalize: bool | str = False,
        extended: bool = False,
        rotations: int | str = 1,
        reflections: bool = False,
        n_jobs: int | None = None,
        metric: str = "bottleneck",
        circles: int = CIRCLES,
    ) -> None:
        self.objective = objective
        self.normalize = normalize
        self.extended = extended
        self.rotations = rotations
        self.reflections = reflections
        self.n_jobs = n_jobs
        self.metric = metric
        self.circles = circles

    def fit(self, X: Iterable[Item], y: object = None) -> Self:
        """Keep the transforms of the shapes, as `reference_`.

        Parameters
        ----------
        X : iterable of Shape, Transform or Vineyard
            Only shapes, with `normalize`.
        y : object
            Ignored.

        Returns
        -------
        DistanceTransformer
            Itself.

        Examples
        --------
        >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
        >>> len(hg.DistanceTransformer().fit(dots).reference_)
        3
        """
        total_for(self.objective)  # Like all the other parameters, it is refused here if it is bad.
        poses = self.rotations, self.reflections
        comparison = Comparison("lazy", self.extended, *poses, self.metric, circles=self.circles)
        threads = thread_count(self.n_jobs)
        self.reference_ = transformed(self._prepared(X), comparison, threads=threads)
        return self

    def transform(self, X: Iterable[Item]) -> NDArray[np.float64]:
        """Return the distances from these shapes to the fitted ones.

        Parameters
        ----------
        X : iterable of Shape, Transform or Vineyard
            Only shapes, with `normalize`.

        Returns
        -------
        (m, n) array
            A row for each shape of `X`, and a column for each fitted shape.

        Examples
        --------
        >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
        >>> hg.DistanceTransformer(objective="max").fit(dots[:1]).transform(dots[1:]).tolist()
        [[1.0], [3.0]]
        """
        check_is_fitted(self)
        return self._matrix(self._prepared(X), self.reference_)

    def fit_transform(self, X: Iterable[Item], y: object = None) -> NDArray[np.float64]:
        """Fit, and return the distances among the shapes. Each pair is compared once.

        Parameters
        ----------
        X : iterable of Shape, Transform or Vineyard
            Only shapes, with `normalize`.
        y : object
            Ignored.

        Returns
        -------
        (n, n) array
            Symmetric, with zeros on the diagonal.

        Examples
        --------
        >>> dots = [hg.Shape([(x, 0)], []) for x in (0, 1, 3)]
        >>> hg.DistanceTransformer(objective="max").fit_transform(dots).tolist()
        [[0.0, 1.0, 3.0], [1.0, 0.0, 2.0], [3.0, 2.0, 0.0]]
        """
        return self._matrix(self.fit(X).reference_, None)

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """Return the names of the fitted shapes, which are the columns of `transform`.

        Parameters
        ----------
        input_features : object
            Ignored.

        Returns
        -------
        (n,) array of str
            A shape with no name is "shape" and its index.

        Examples
        --------
        >>> dots = [hg.Shape([(0, 0)], [], name="origin"), hg.Shape([(1, 0)], [])]
        >>> hg.DistanceTransformer().fit(dots).get_feature_names_out().tolist()
        ['origin', 'shape1']
        """
        check_is_fitted(self)
        return np.array(
            [item.name or f"shape{i}" for i, item in enumerate(self.reference_)], object
        )

    def __sklearn_tags__(self) -> Tags:
        """It takes a list of shapes. A table of numbers would be read as one outline."""
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.transformer_tags.preserves_dtype = []
        return tags

    def _prepared(self, X: Iterable[Item]) -> Sequence[Item]:
        if is_one_shape(X):
            raise TypeError(f"expected a list of shapes, not one {type(X).__name__}")
        items = list(X)
        if self.normalize in WAYS:
            by = str(self.normalize)
        elif checked_flag("normalize", self.normalize):
            by = "hull"
        else:
            return items
        if any(isinstance(item, Transform | Vineyard) for item in items):
            raise InputError("normalize needs shapes, not transforms")
        shapes = checked_shapes(items)
        is_plane = checked_flag("extended", self.extended)
        # Refuses 3D shapes before their crossings would be joined.
        Comparison(extended=is_plane, circles=self.circles, dimensions=dimensions_of(shapes))
        return normalize([join_crossings(s) if is_plane else s for s in shapes], by=by)

    def _matrix(self, rows: Sequence[Item], columns: Sequence[Item] | None) -> NDArray[np.float64]:
        options = {key: value for key, value in self.get_params().items() if key != "normalize"}
        return distance_matrix(rows, columns, **options)

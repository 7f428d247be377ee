"""Distances as a scikit-learn transformer."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from hourglass.compare.arguments import comparable, thread_count
from hourglass.compare.matrix import distance_matrix
from hourglass.compare.poses import Aligning
from hourglass.errors import InputError
from hourglass.shapes.normalize import normalize as normalized
from hourglass.shapes.shape import Shape


class DistanceTransformer(TransformerMixin, BaseEstimator):
    """Turns a list of shapes into their distances to the shapes that it was fitted on.

    Follow it with an estimator that has ``metric="precomputed"``. With `normalize`, each shape is
    centred and scaled first. The other parameters are those of `distance_matrix`.
    """

    def __init__(
        self,
        *,
        objective: str = "integral",
        normalize: bool = False,
        extended: bool = False,
        rotations: int | str = 1,
        reflections: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.objective = objective
        self.normalize = normalize
        self.extended = extended
        self.rotations = rotations
        self.reflections = reflections
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[Any], y: Any = None) -> "DistanceTransformer":
        aligning = Aligning(self.rotations, self.reflections).checked()
        self.reference_ = comparable(
            self._prepared(X),
            self.extended,
            shapes_only=aligning.is_on,
            threads=thread_count(self.n_jobs),
        )
        return self

    def transform(self, X: Iterable[Any]) -> NDArray[np.float64]:
        check_is_fitted(self)
        return self._matrix(self._prepared(X), self.reference_)

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> NDArray[np.float64]:
        """The matrix is symmetric here, so half of it is enough."""
        return self._matrix(self.fit(X).reference_, None)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        check_is_fitted(self)
        return np.array(
            [item.name or f"shape{i}" for i, item in enumerate(self.reference_)], object
        )

    def _prepared(self, X: Iterable[Any]) -> list[Any]:
        items = list(X)
        if self.normalize and not all(isinstance(item, Shape) for item in items):
            raise InputError("normalize=True needs shapes, not transforms")
        return list(map(normalized, items)) if self.normalize else items

    def _matrix(self, rows: list[Any], columns: list[Any] | None) -> NDArray[np.float64]:
        options = {key: value for key, value in self.get_params().items() if key != "normalize"}
        return distance_matrix(rows, columns, **options)

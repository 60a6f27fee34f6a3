"""Factorising a sparse quasi-definite matrix again and again, as its entries change and its pattern stays."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .._arrays import Array, norm
from .matrices import scipy_sparse

Solve = Callable[[Array], Array]
#: Factors that leave this share of a right-hand side have failed. A correction can mend less.
FAILED = 1e-3


class QuasiDefinite:
    """Its upper triangle has entries at these rows and columns, which may repeat, and cover the diagonal."""

    def __init__(self, rows: Array, columns: Array, size: int) -> None:
        cells, self._places = np.unique(columns.astype(np.int64) * size + rows, return_inverse=True)
        starts = np.searchsorted(cells, size * np.arange(size + 1))
        self._upper = scipy_sparse().csc_matrix((np.zeros(len(cells)), cells % size, starts), (size, size))
        self._lower = self._upper.T
        self._ldl: Any = None

    def factorise(self, values: Array) -> Solve:
        """By QDLDL, which keeps its ordering, and replaces its earlier factors; or else by SciPy."""
        upper = self._upper
        upper.data = self._lower.data = np.bincount(self._places, values)
        with suppress(ImportError, RuntimeError, ValueError):
            import qdldl

            if self._ldl is None:
                self._ldl = qdldl.Solver(upper, upper=True)
            else:
                self._ldl.update(upper, upper=True)
            if self._is_undone_by(self._ldl.solve):  # an update that fails raises nothing
                return self._ldl.solve
        self._ldl, sparse = None, scipy_sparse()
        return sparse.linalg.splu((upper + sparse.triu(upper, 1).T).tocsc()).solve

    def _is_undone_by(self, solve: Solve) -> bool:
        """A test on one vector."""
        middle = self._upper.data[self._upper.indptr[1:] - 1]  # each column ends on the diagonal

        def times(v: Array) -> Array:
            return self._upper @ v + self._lower @ v - middle * v

        rhs = times(np.cos(np.arange(len(middle))))
        return norm(times(solve(rhs)) - rhs) <= FAILED * norm(rhs)

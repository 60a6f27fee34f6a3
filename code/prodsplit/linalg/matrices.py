"""What dense, sparse and matrix-free maps can all do."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._arrays import EPS, Array, is_sparse, norm
from .._extras import needs

#: Steps of the power method. It approaches from below, hence the margin.
POWER_STEPS, MARGIN = 100, 1.05
#: So many random products estimate the size of a matrix-free map's columns.
SAMPLES = 4


def scipy_sparse() -> Any:
    """SciPy's ``sparse``, with its ``linalg``. It is imported late, since SciPy is optional."""
    with needs("sparse"):
        import scipy.sparse.linalg
    return scipy.sparse


class Entries(NamedTuple):
    """A matrix as lists. Arithmetic on them spares SciPy's checks, which cost a small matrix most."""

    row: Array
    column: Array
    data: Array


def entries(matrix: Any) -> Entries:
    """The stored entries of a sparse matrix, or the nonzero ones of a dense one, row by row."""
    if not is_sparse(matrix):
        row, column = matrix.nonzero()
        return Entries(row, column, matrix[row, column])
    rows = matrix.tocsr()
    return Entries(np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr)), rows.indices, rows.data)


def diagonal(values: Array) -> Any:
    """The sparse matrix with this diagonal."""
    n = len(values)
    return scipy_sparse().csr_array((values, np.arange(n), np.arange(n + 1)), shape=(n, n))


def is_matrix_free(L: Any) -> bool:
    """Whether a map is known only by its products."""
    return hasattr(L, "matvec") and not is_sparse(L)


def unit_of(dtype: Any) -> float:
    """The rounding unit of a type. All is computed in float64, so none counts as finer than that."""
    dtype = np.dtype(dtype)
    return float(np.finfo(dtype).eps) if dtype.kind == "f" and dtype.itemsize < 8 else EPS


def product_unit(L: Any) -> float:
    """The rounding unit of a map's products."""
    return unit_of(L.dtype) if is_matrix_free(L) else EPS


def times(L: Any, vectors: Array) -> Array:
    """L times a vector, or times each row of a matrix."""
    if isinstance(L, np.ndarray):
        return vectors @ L.T
    if is_sparse(L):
        return (L @ vectors.T).T
    if vectors.ndim > 1:
        return np.array([times(L, v) for v in vectors])
    scale = 2.0 ** np.frexp(norm(vectors))[1]  # in L's own type, the vector might overflow or vanish
    return scale * np.asarray(L @ (vectors / scale), dtype=float)


def product(left: Any, right: Any) -> Any:
    """The product of two matrices. It is matrix-free if either is, and otherwise sparse if either is."""
    if isinstance(left, np.ndarray) and isinstance(right, np.ndarray):
        return left @ right
    sparse = scipy_sparse()
    if not (is_matrix_free(left) or is_matrix_free(right)):
        return sparse.csr_array(left) @ sparse.csr_array(right)
    left, right = map(sparse.linalg.aslinearoperator, (left, right))
    both = left @ right
    both.dtype = np.dtype(np.float32 if max(product_unit(left), product_unit(right)) > EPS else float)
    return both


def row_sums(matrix: Any) -> Array:
    """The sum of each row's absolute values, for a dense or a sparse matrix."""
    return _absolute_sums(matrix)[0]


def _absolute_sums(matrix: Any) -> tuple[Array, Array]:
    m, n = matrix.shape
    if not is_sparse(matrix):
        sizes = abs(matrix)
        return sizes @ np.ones(n), sizes.T @ np.ones(m)
    row, column, data = entries(matrix)
    return np.bincount(row, abs(data), m).astype(float), np.bincount(column, abs(data), n).astype(float)


def squares(matrix: Any) -> Any:
    """The matrix of the squared entries."""
    return matrix.power(2) if is_sparse(matrix) else matrix**2


def column_squares(L: Any, weights: Array) -> Array:
    """For each column of L, the sum of its squared entries, with a weight for each row."""
    if not is_matrix_free(L):
        return squares(L).T @ weights
    noise = np.random.default_rng(0).standard_normal((SAMPLES, len(weights)))
    return np.full(L.shape[1], np.mean([np.square(L.T @ (np.sqrt(weights) * u)) for u in noise]))


def norm_bound(matrix: Any) -> float:
    """An upper bound on the spectral norm that needs no decomposition."""
    by_sums = math.prod(math.sqrt(sums.max()) for sums in _absolute_sums(matrix))
    return by_sums and min(by_sums, norm(matrix.data if is_sparse(matrix) else matrix))


def squared_norm(L: Any) -> float:
    """‖L‖²: exact for a dense matrix, and otherwise a slight overestimate."""
    if isinstance(L, np.ndarray):
        return float(np.linalg.norm(L, 2) ** 2)
    tall = L.T if L.shape[0] < L.shape[1] else L
    wide, v = tall.T, np.random.default_rng(0).standard_normal(tall.shape[1])
    for _ in range(POWER_STEPS):
        v = times(wide, times(tall, v / (norm(v) or 1)))
    return MARGIN * norm(v)

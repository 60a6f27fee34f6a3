"""Checks on numbers and arrays, and the norm that every room uses."""

import math
import numbers
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]
EPS = float(np.finfo(float).eps)
#: A computed point may be off by this many times the rounding unit of its size.
ROUNDING = 16
#: Entries handled at once where an array is cut up, so that temporaries stay in the cache.
BLOCK = 8192
#: A sum of squares between this and its reciprocal has lost nothing to underflow or overflow.
SAFE_SQUARE = 1e-280
#: How to write complex data as real data. A term that acts entry by entry would treat the two parts apart.
COMPLEX_POINT = (
    "write a complex z as np.stack([z.real, z.imag]). The sum of its moduli is then not L1Norm, but "
    "GroupNorm(np.stack([k, k])) with k = np.arange(z.size).reshape(z.shape)"
)
COMPLEX_MATRIX = (
    "write a complex matrix C as np.block([[C.real, -C.imag], [C.imag, C.real]]), and a right-hand side b "
    f"as np.concatenate([b.real, b.imag]). For the point, {COMPLEX_POINT}"
)


def is_sparse(value: Any) -> bool:
    """Whether ``value`` is one of SciPy's sparse matrices or arrays, without importing SciPy."""
    return hasattr(type(value), "tocsr")


def unmasked(value: Any, name: str, missing: bool = False) -> Any:
    """``value`` with no mask, since NumPy would read the number beneath one.

    A masked entry is refused, or if it may be ``missing``, becomes NaN. pandas's NA always does.
    """
    if isinstance(value, np.ma.MaskedArray):
        if np.ma.is_masked(value) and not missing:
            raise ValueError(f"{name} has masked entries; fill them first")
        return np.where(value.mask, np.nan, value.data) if np.ma.is_masked(value) else value.data
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {float, int}:
        return [unmasked(item, name, missing) for item in value]
    if hasattr(value, "isna") and np.asarray(value.isna()).any():
        return value.to_numpy(dtype=object, na_value=np.nan)
    return value


def real_array(value: ArrayLike, name: str, *, infinite: bool = False, missing: bool = False) -> Array:
    """Return a float64 copy of ``value``, or say what is wrong with the argument ``name``.

    If entries may be ``missing``, it is for the caller to refuse those that it needs.
    """
    if type(value) is not np.ndarray:
        value = unmasked(value, name, missing)
        if is_sparse(value):
            raise ValueError(f"{name} is sparse, but must be a dense array; pass its .toarray()")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO":
            array = array.astype(float, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex; {COMPLEX_POINT}")
    if array.dtype.kind != "f":
        raise ValueError(f"{name} must be an array of real numbers, not of {array.dtype}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if not missing and not np.isfinite(array).all():
        if np.isnan(array).any():
            raise ValueError(f"{name} contains NaN")
        if not infinite:
            raise ValueError(f"{name} contains an infinite value")
    return array


def real_matrix(value: Any, name: str) -> Any:
    """Like ``real_array``, but a sparse matrix stays sparse, as a CSR array."""
    if _is_complex(value):
        raise ValueError(f"{name} is complex; {COMPLEX_MATRIX}")
    if hasattr(value, "matvec") and not is_sparse(value):
        raise ValueError(
            f"{name} is a linear operator, but this term needs a dense or sparse matrix. Composed takes an "
            "operator: Ax = b is Composed(Box(b, b), A)"
        )
    if not is_sparse(value):
        return real_array(value, name)
    if value.ndim == 1:
        return real_array(value.toarray(), name)
    if value.ndim != 2 or 0 in value.shape:
        raise ValueError(f"{name} must be a matrix with rows and columns, but has shape {value.shape}")
    from scipy.sparse import csr_array

    matrix = csr_array(value, dtype=float, copy=True)
    matrix.sum_duplicates()
    if matrix.nnz:
        real_array(matrix.data, name)
    return matrix


def _is_complex(value: Any) -> bool:
    try:
        return np.iscomplexobj(value)
    except ValueError:  # ragged rows, which real_array reports
        return False


def real_number(value: Any, name: str) -> float:
    """Return ``value`` as a finite float."""
    if isinstance(value, float | int) and math.isfinite(value):
        return float(value)
    array = real_array(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not an array of shape {array.shape}")
    return float(array)


def positive(value: Any, name: str) -> float:
    """Return ``value`` as a float above zero."""
    number = real_number(value, name)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {number:g}")
    return number


def nonnegative(value: Any, name: str) -> float:
    """Return ``value`` as a float that is zero or more."""
    number = real_number(value, name)
    if number < 0:
        raise ValueError(f"{name} must not be negative, but is {number:g}")
    return number


def nonnegative_array(value: Any, name: str) -> Array:
    """Like ``real_array``, for an array with no negative entry."""
    array = real_array(value, name)
    nonnegative(array.min(), name)
    return array


def whole_number(value: Any, name: str, least: int) -> int:
    """Return ``value`` as an int; a float such as ``1e5`` is accepted."""
    whole = isinstance(value, int | numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if not whole or value < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value!r}")
    return int(value)


def norm(x: Array) -> float:
    """The Euclidean norm of all entries, safe from overflow and underflow."""
    square = float(np.vdot(x, x))
    if SAFE_SQUARE < square < 1 / SAFE_SQUARE:
        return math.sqrt(square)
    if not np.count_nonzero(x):
        return 0.0
    largest = max(float(np.max(x)), -float(np.min(x)))  # abs would copy x
    if not math.isfinite(largest):
        return largest
    x = x / largest
    return largest * math.sqrt(np.vdot(x, x))


def distance(rows: Array, point: Array) -> float:
    """``norm(rows - point)`` for a ``point`` of one row, without a temporary the size of ``rows``."""
    if rows.size <= BLOCK:
        return norm(rows - point)
    height = max(1, BLOCK // point.size)
    return math.hypot(*(norm(rows[i : i + height] - point) for i in range(0, len(rows), height)))


#: The inner product of each row of one matrix with the same row of another. NumPy 2 has a faster way.
row_dots = getattr(np, "vecdot", partial(np.einsum, "...j,...j->..."))


def row_norms(rows: Array) -> Array:
    """The norm of each row of a matrix, as a column."""
    return np.sqrt(row_dots(rows, rows))[:, None]

"""Solving (γH + LᵀWL)x = b, where H is the merged terms' curvature, and W holds the squared scales."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._arrays import Array, is_sparse
from ..._errors import OperatorError
from ...linalg.matrices import Entries, column_squares, entries, is_matrix_free, scipy_sparse
from ...linalg.quasidefinite import QuasiDefinite, Solve
from ...operators import Operator
from .blocks import Blocks

#: Added to the unit diagonal, so that the matrix can be factorised in any order. The caller solves for
#: corrections, so the error that this makes dies out.
REGULARISATION = 1e-11
#: A dense factorisation chooses its pivots, and needs less.
PIVOTED = 1e-14
#: Dense data get the dense factorisation up to this many unknowns, or three for each of their rows.
SMALL = 1000
#: The relative accuracy of conjugate gradients, likewise for a correction.
ACCURACY = 1e-8


def entry_curvatures(quadratics: Sequence[Operator], n: int) -> Array:
    """The diagonal of H."""
    total = np.zeros(n)
    for Q, A in (term._curvature for term in quadratics):
        if Q is not None:
            total += Q.diagonal() if Q.ndim == 2 else Q
        if A is not None:
            total += column_squares(A, np.ones(A.shape[0]))
    return total


def is_affordable(quadratics: Sequence[Operator], n: int) -> bool:
    """Whether a solve with these terms alone costs about what their resolvents do, and needs nothing more."""
    matrices = _matrices(quadratics)
    if any(map(is_matrix_free, matrices)):
        return False
    return not matrices or any(map(is_sparse, matrices)) or _is_small(matrices, n)


def _matrices(quadratics: Sequence[Operator]) -> list[Any]:
    return [M for term in quadratics for M in term._curvature if M is not None and len(M.shape) == 2]


def _is_small(matrices: Sequence[Any], n: int) -> bool:
    return n <= max(SMALL, 3 * sum(len(M) for M in matrices))


class NormalEquations:
    """The matrix above, in whichever form suits the data. It keeps the factors for the latest γ."""

    def __init__(self, product: Blocks, merged: Sequence[Operator], n: int) -> None:
        self._product, self._n = product, n
        curvatures = [term._curvature for term in merged]
        self._Qs = [Q for Q, _ in curvatures if Q is not None]
        self._As = [A for _, A in curvatures if A is not None]
        Ls = [block.L for block in product.blocks if block.L is not None]
        matrices = [*Ls, *_matrices(merged)]
        if not matrices:
            self._factorise = self._diagonal
        elif any(map(is_matrix_free, matrices)):
            self._factorise = self._by_conjugate_gradients
        elif not any(map(is_sparse, matrices)) and _is_small(matrices, n):
            self._factorise = self._dense
        else:
            self._factorise = self._sparse
        self._curvatures = entry_curvatures(merged, n)
        self._made_for: tuple[float, Array] | None = None

    def solve(self, rhs: Array, gamma: float) -> Array:
        """The solution, for this γ and the product's present scales."""
        scales = self._product.scales
        if self._made_for is None or self._made_for[0] != gamma or self._made_for[1] is not scales:
            weights = scales**2
            total = gamma * self._curvatures
            total += sum(block.column_squares(weights[block.place]) for block in self._product.blocks)
            self._columns = 1 / np.sqrt(np.where(total > 0, total, 1.0))
            self._solve, self._made_for = self._factorise(gamma, self._columns), (gamma, scales)
        return self._columns * self._solve(self._columns * rhs)

    def _diagonal(self, gamma: float, columns: Array) -> Solve:
        return lambda rhs: rhs  # the columns' scales have made it the identity

    def _dense(self, gamma: float, columns: Array) -> Solve:
        M = np.zeros((self._n, self._n))
        on_diagonal = np.diag_indices(self._n)
        for block in self._product.blocks:
            weights = self._product.scales[block.place] ** 2
            if block.L is None:
                M[on_diagonal] += weights
            else:
                M += block.L.T @ (weights[:, None] * block.L)
        M += gamma * self._dense_curvature
        M *= np.outer(columns, columns)
        M[on_diagonal] += PIVOTED
        return np.linalg.inv(M).__matmul__

    @cached_property
    def _dense_curvature(self) -> Any:
        Qs = [Q if Q.ndim == 2 else np.diag(Q + np.zeros(self._n)) for Q in self._Qs]
        return sum(Qs) + sum(A.T @ A for A in self._As)

    def _sparse(self, gamma: float, columns: Array) -> Solve:
        """LᵀWL may be dense where L is sparse. So we factorise [[γQ, Rᵀ], [R, −I]], with R = [√W·L; √γ·A]."""
        (row, column, data), in_Q, size, matrix = self._sparse_parts
        factors = np.full(size, gamma**0.5)
        factors[: self._n + self._product.size] = np.concatenate([columns, self._product.scales])
        values = data * factors[row] * factors[column]
        values[:in_Q] *= gamma
        on_diagonal = np.where(np.arange(size) < self._n, REGULARISATION, -1.0)
        solve, padding = matrix.factorise(np.concatenate([values, on_diagonal])), np.zeros(size - self._n)
        return lambda rhs: solve(np.concatenate([rhs, padding]))[: self._n]

    @cached_property
    def _sparse_parts(self) -> tuple[Entries, int, int, QuasiDefinite]:
        """The upper triangle's entries before scaling; how many of them are Q's; its size; its pattern."""
        parts, size = [_upper_triangle(Q, self._n) for Q in self._Qs], self._n
        in_Q = sum(len(part.data) for part in parts)
        for M in [*(block.L for block in self._product.blocks), *self._As]:
            row, column, data = _on_the_diagonal(1.0, self._n) if M is None else entries(M)
            parts.append(Entries(column, size + row, data))
            size += self._n if M is None else M.shape[0]
        upper, every = Entries(*map(np.concatenate, zip(*parts))), np.arange(size)
        return upper, in_Q, size, QuasiDefinite(np.r_[upper.row, every], np.r_[upper.column, every], size)

    def _by_conjugate_gradients(self, gamma: float, columns: Array) -> Solve:
        linalg, product = scipy_sparse().linalg, self._product
        accuracy = max(ACCURACY, 100 * product._arithmetic)

        def times(v: Array) -> Array:
            x = columns * v
            curved = sum(Q @ x if Q.ndim == 2 else Q * x for Q in self._Qs)
            curved += sum(A.T @ (A @ x) for A in self._As)
            return columns * (gamma * curved + product.back(product.lift(x))) + REGULARISATION * v

        def solve(rhs: Array) -> Array:
            v, failed = linalg.cg(matrix, rhs, rtol=accuracy, maxiter=10 * self._n + 1000)
            if failed and not np.linalg.norm(times(v) - rhs) <= np.sqrt(accuracy) * np.linalg.norm(rhs):
                raise OperatorError(
                    f"Composed: conjugate gradients did not converge at gamma={gamma:g}. "
                    "Check that L is finite and that rmatvec is its adjoint, or pass L as a matrix"
                )
            return v

        matrix = linalg.LinearOperator((self._n,) * 2, times, dtype=float)
        return solve


def _on_the_diagonal(diagonal: Any, n: int) -> Entries:
    return Entries(np.arange(n), np.arange(n), diagonal + np.zeros(n))


def _upper_triangle(Q: Any, n: int) -> Entries:
    """That of Q's symmetric part. An entry off the diagonal comes in two halves."""
    row, column, data = entries(Q) if Q.ndim == 2 else _on_the_diagonal(Q, n)
    return Entries(np.minimum(row, column), np.maximum(row, column), np.where(row == column, data, data / 2))

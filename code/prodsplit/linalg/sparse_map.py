"""The map x ↦ Mx + offset for a sparse M: the check that it is monotone, and its resolvent."""

from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from .._arrays import EPS, ROUNDING, Array, norm
from .._errors import OperatorError
from .factors import SparseFactors, StepCache
from .matrices import diagonal, norm_bound, row_sums, times
from .precision import allowance, is_rounding
from .sparse_system import LONGEST, SparseSystem

#: Up to this many rows a factorisation is quick, however much it fills in.
QUICK = 1000
#: So many products with a larger matrix find a negative eigenvalue, unless it is close to zero.
LANCZOS_STEPS = 50


class Offset(NamedTuple):
    """An offset, with the rounding unit in which it came."""

    vector: Array
    unit: float
    #: Its part in the null space, for the latest steps.
    slopes: StepCache


class SparseMap:
    """It acts on each row. ``fault`` starts the message if M is not monotone.

    A large M is only screened at first. The full check needs a factorisation, so it waits for a resolvent.
    """

    def __init__(self, matrix: Any, unit: float, owner: str, fault: str) -> None:
        self.matrix, self._unit = matrix, unit
        self._owner, self._fault = owner, f"{fault} has a negative eigenvalue"
        self.symmetric = not (matrix != matrix.T).nnz
        self.norm = norm_bound(matrix)
        self._symmetric_part = matrix if self.symmetric else (matrix + matrix.T) / 2
        #: Gershgorin's lower bound on the eigenvalues of the symmetric part.
        self.least = float((2 * matrix.diagonal() - row_sums(self._symmetric_part)).min())
        if matrix.shape[0] <= QUICK:
            self.check()
        elif self.least < 0 and _shows_indefinite(self._symmetric_part + self._allowance()):
            raise ValueError(self._fault)

    @property
    def cocoercivity(self) -> float | None:
        """A lower bound on the constant, or None if no cheap one is positive."""
        if self.symmetric:
            return 1 / self.norm if self.norm else np.inf
        if not row_sums(self._symmetric_part).any():
            return 0.0
        return self.least / self.norm**2 if self.least > 0 else None

    def check(self) -> SparseSystem:
        """Raise unless M is monotone up to rounding."""
        return self._system

    def prepared(self, offset: Array, unit: float) -> Offset:
        """The offset as the methods below take it."""
        return Offset(offset, unit, StepCache())

    def times(self, x: Array) -> Array:
        """Mx."""
        return times(self.matrix, x)

    def move(self, x: Array, offset: Offset, gamma: float) -> Array:
        """J(x) − x."""
        system = self._system
        move = -np.array([system.solve(self._force(row, offset), gamma) for row in x])
        if offset.vector.any() and not system.is_short(gamma):
            move -= gamma * offset.slopes.get(gamma, partial(self._slope, offset))[1]
        return move

    def resolvent(self, x: Array, offset: Offset, gamma: float) -> Array:
        """J(x)."""
        return x + self.move(x, offset, gamma)

    def _force(self, x: Array, offset: Offset) -> Array:
        """Mx + offset; zero if it is all rounding, whose part in the null space a long step would magnify."""
        matrix = self._system.matrix
        force, unit = matrix @ x + offset.vector, ROUNDING * EPS
        if norm(force) <= unit * self.norm * norm(x) and (abs(force) <= unit * (abs(matrix) @ abs(x))).all():
            return np.zeros_like(force)
        return force

    def _allowance(self) -> Any:
        return diagonal(allowance(self.matrix, self._unit))

    @cached_property
    def _system(self) -> SparseSystem:
        matrix, unseen = self.matrix, self.norm / LONGEST / 10  # which even the longest step cannot feel
        shift = np.full(matrix.shape[0], unseen)
        if self.least < -unseen and not _is_definite(self._symmetric_part + diagonal(shift)):
            if not _is_definite(self._symmetric_part + self._allowance()):
                raise OperatorError(self._fault)
            matrix = matrix + self._allowance()  # or else I + γM would be singular for some γ
        return SparseSystem(matrix, self.symmetric, self._owner)

    def _slope(self, offset: Offset, gamma: float) -> Array:
        """The offset's part in the null space, along which a step has no end; zero if it is rounding."""
        slope = self._system.left_out(offset.vector, gamma)
        if slope.any():
            zero = self._system.solve(offset.vector, gamma)
            if is_rounding(slope, self.matrix, zero, offset.vector, max(self._unit, offset.unit)):
                return np.zeros_like(slope)
        return slope


def _is_definite(symmetric: Any) -> bool:
    """Whether elimination down the diagonal meets only positive pivots."""
    try:
        lu = SparseFactors(symmetric, diag_pivot_thresh=0, options={"SymmetricMode": True}).lu
    except RuntimeError:  # a zero pivot
        return False
    return bool((lu.perm_r == lu.perm_c).all() and (lu.U.diagonal() > 0).all())


def _shows_indefinite(symmetric: Any) -> bool:
    """Whether the diagonal, a 2 × 2 minor, or a short run of Lanczos's method proves it indefinite."""
    if symmetric.diagonal().min() <= 0:
        return True
    scaling = diagonal(symmetric.diagonal() ** -0.5)
    scaled, margin = scaling @ symmetric @ scaling, EPS**0.5
    if abs(scaled).max() > 1 + margin:
        return True
    v = np.random.default_rng(0).standard_normal(scaled.shape[0])
    v, before, length = v / norm(v), np.zeros_like(v), 0.0
    tridiagonal = np.zeros((LANCZOS_STEPS + 1, LANCZOS_STEPS))
    for k in range(LANCZOS_STEPS):
        w = scaled @ v - length * before
        tridiagonal[k, k] = w @ v
        w -= tridiagonal[k, k] * v
        tridiagonal[k + 1, k] = length = norm(w)
        if length <= margin:
            break
        before, v = v, w / length
    return bool(np.linalg.eigvalsh(tridiagonal[:-1], "L")[0] < -margin)

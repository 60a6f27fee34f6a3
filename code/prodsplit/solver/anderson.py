"""Anderson's extrapolation of a fixed-point iteration."""

import math

import numpy as np

from .._arrays import Array, norm

#: Progress is slow if a leg leaves more than this share of the residual.
SLOW = 0.5
#: At this many steps a leg, extrapolation is a small part of the cost, so longer legs would save little.
LONGEST_LEG = 8
#: Added to the unit diagonal of the Gram matrix, since steps may be nearly dependent.
RIDGE = 1e-10


class Anderson:
    """Remembers the last few steps, and proposes the mix of them whose linearised residual is least."""

    def __init__(self, size: int, memory: int) -> None:
        self._moves, self._images = np.empty((memory, size)), np.empty((memory, size))
        self._gram, self.size = np.empty((memory, memory)), size
        self.clear()

    def clear(self) -> None:
        """Forget all steps, as when the map changes."""
        self._count = 0
        self._last: tuple[Array, Array] | None = None

    def for_another_run(self, memory: int) -> "Anderson":
        """A copy with room for ``memory`` differences between steps. It forgets the last step itself."""
        used = min(self._count, len(self._moves), memory)
        oldest_first = np.arange(self._count - used, self._count) % len(self._moves)
        other = Anderson(self.size, memory)
        other._moves[:used], other._images[:used] = self._moves[oldest_first], self._images[oldest_first]
        other._gram[:used, :used] = self._gram[np.ix_(oldest_first, oldest_first)]
        other._count = used
        return other

    def correction(self, x: Array, image: Array) -> Array | None:
        """Record the step x ↦ image. Return what to add to the image, as a new array, if enough is known."""
        move = (image - x).ravel()
        last, self._last = self._last, (move, image.ravel())
        if last is None:
            return None
        difference = np.subtract(move, last[0], out=last[0])  # the last move is not needed again
        length = norm(difference)
        if not length > 1e-9 * norm(move):  # a constant drift tells nothing about where it ends
            return None
        slot = self._count % len(self._moves)
        self._count += 1
        used = min(self._count, len(self._moves))
        np.divide(difference, length, out=self._moves[slot])
        np.subtract(image.ravel(), last[1], out=self._images[slot])
        self._images[slot] /= length
        self._gram[slot, :used] = self._gram[:used, slot] = self._moves[:used] @ self._moves[slot]
        self._gram[slot, slot] += RIDGE
        weights = np.linalg.solve(self._gram[:used, :used], self._moves[:used] @ move)
        return (-weights @ self._images[:used]).reshape(x.shape)


class OccasionalAnderson(Anderson):
    """Extrapolates once a leg: a run of plain steps, which it treats as one step of a longer map.

    Where progress is slow, one step is much like the last, and little is lost by skipping some. So a leg
    starts as one step, and doubles while progress is slow.
    """

    def __init__(self, size: int, memory: int) -> None:
        super().__init__(size, memory)
        self._leg = 1

    def clear(self) -> None:
        super().clear()
        self._origin: Array | None = None
        self._steps, self._residual = 0, math.inf

    def correction(self, x: Array, image: Array) -> Array | None:
        origin = self._origin = x if self._origin is None else self._origin
        self._steps += 1
        if self._steps < self._leg:
            return None
        self._origin, self._steps = None, 0
        if self._leg < LONGEST_LEG:
            earlier, self._residual = self._residual, norm(image - x)
            if self._residual > SLOW * earlier:
                self._leg *= 2
                self.clear()  # a longer leg is another map
                return None
        return super().correction(origin, image)

"""Boltzmann weights for the sampler of long stacks: x for a vertex and y for a block.

They decide only how often a proposal is accepted, never what is sampled. All is in logarithms.
"""

from collections.abc import Callable
from math import exp, expm1, log

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# With the most or fewest arcs the best weights are infinite, and short of them a proposal has
# about n exp(-_FAR / 2) words too many.
_FAR = 50.0
_GOLDEN = (5**0.5 - 1) / 2


class Tilt:
    """The best weights for the given words of an arc (`sizes`, `blocks`) and tops.

    `arcs` is how many arcs each top leaves to its blocks, or None if any number will do.
    """

    def __init__(
        self,
        sizes: Array,
        blocks: Array,
        ways: Array,
        roots: Array,
        rooms: Array,
        arcs: Array | None,
        runs: Array | None,
    ) -> None:
        self._sizes, self._blocks, self._open = sizes, blocks, runs is not None
        self._tops = np.stack([ways, roots, -rooms, 0 * rooms if arcs is None else arcs])
        self._runs = 0 * rooms if runs is None else runs
        reach = _FAR * float(sizes.max())

        def best_x(y: float) -> float:
            cost = (lambda x: abs(self.arc(x, y))) if arcs is None else lambda x: self._all(x, y)
            return _least(cost, -_FAR, -1e-12 if self._open else _FAR)

        self.y = _least(lambda y: self._all(best_x(y), y), -reach, _FAR)
        self.x = best_x(self.y)

    def run(self, x: float) -> float:
        """The weight of D."""
        return -log(-expm1(x)) if self._open else 0.0

    def words(self, x: float, y: float) -> Array:
        """The weight of each word of an arc, without its runs D."""
        return self._sizes * x + self._blocks * y

    def arc(self, x: float, y: float) -> float:
        """The weight of an arc with its two runs and the block that may follow, over y."""
        return _log_sum(self.words(x, y)) + 2 * self.run(x) + log(1 + exp(y)) - y

    def tops(self, x: float, y: float) -> Array:
        """The weight of each top with all its arcs."""
        weights: Array = np.array([1, y, x, self.arc(x, y)]) @ self._tops
        return weights + self._runs * self.run(x)

    def _all(self, x: float, y: float) -> float:
        return _log_sum(self.tops(x, y))


def _log_sum(logarithms: Array) -> float:
    largest = logarithms.max()
    return float(largest) + log(np.exp(logarithms - largest).sum())


def _least(cost: Callable[[float], float], low: float, high: float) -> float:
    """Golden-section search for the minimum of a function that has only one."""
    inner = high - _GOLDEN * (high - low)
    best = cost(inner)
    while abs(high - low) > 1e-13 * max(1.0, abs(inner)):
        other = low + _GOLDEN * (high - low)
        if (value := cost(other)) < best:
            low, inner, best = inner, other, value
        else:
            low, high = other, low
    return inner

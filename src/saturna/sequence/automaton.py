"""The scan of one loop. Its state is the set of letters that later runs may not hold.

Positions count from 0 here, and a stretch (i, j) leaves out j. In state S,

    Loop(S, i, j) = sum over runs i..p of ([p = j] + Arc(state after the run, p, j))
    Arc(S, p, j)  = sum over partners q < j of Pair(p, q) Loop(S, q + 1, j)
    Pair(p, q)    = weight(p, q) Loop(0, p + 1, q)
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from saturna.errors import within_limit
from saturna.sequence.chain import Chain

MAX_STATES = 64
MAX_OPTIMUM = 6_000


class Automaton:
    """The rules of a chain as arrays. State 0 forbids nothing."""

    def __init__(self, chain: Chain, min_arc: int, saturated: bool) -> None:
        self.n, self.min_arc = len(chain.letters), min(min_arc, len(chain.letters) + 1)
        self.alphabet = list(chain.partners)
        self.codes = np.array([self.alphabet.index(c) for c in chain.letters], dtype=np.int64)
        self._chain = chain
        self._bans = {a: b if saturated else frozenset() for a, b in chain.partners.items()}
        states: list[frozenset[str]] = [frozenset()]
        for state in states:
            for banned in self._bans.values():
                if state | banned not in states:
                    states.append(state | banned)
            within_limit("the number of letter sets", len(states), MAX_STATES, "a pairing rule")
        self.states, shape = len(states), (len(states), len(self.alphabet))
        after = [[states.index(state | self._bans[a]) for a in self.alphabet] for state in states]
        self.after = np.array(after, dtype=np.int64).reshape(shape)
        # How long a run from each position may be in each state.
        self.longest = np.zeros((self.n + 1, self.states), dtype=np.int64)
        allowed = np.array([[a not in state for state in states] for a in self.alphabet])
        nearest = dict.fromkeys(self.alphabet, self.n)
        for i in reversed(range(self.n)):
            if i + self.min_arc < self.n:
                nearest[chain.letters[i + self.min_arc]] = i + self.min_arc
            clash = min((nearest[b] for b in self._bans[chain.letters[i]]), default=self.n)
            self.longest[i] = (
                np.minimum(self.longest[i + 1] + 1, clash - i) * allowed[self.codes[i]]
            )

    def runs(self, state: int, i: int) -> Iterator[tuple[int, int]]:
        """For each run that may start at i, where it stops and the state after it."""
        for p in range(i, i + 1 + self.longest[i, state]):
            yield p, state
            state = int(self.after[state, self.codes[p]]) if p < self.n else state

    def partners(self, p: int) -> list[int]:
        """The later positions that may pair with p."""
        found = self._pairing_with[self.codes[p]] if p < self.n else np.empty(0, dtype=np.int64)
        later: list[int] = found[np.searchsorted(found, p + self.min_arc) :].tolist()
        return later

    def weight_table(self, weights: dict[str, float]) -> NDArray[np.float64]:
        """The weight of each two letters; 0 if they cannot pair."""
        table = [[weights.get(a + b, 0.0) for b in self.alphabet] for a in self.alphabet]
        return np.array(table, dtype=np.float64).reshape(len(table), len(table))

    @cached_property
    def most_arcs(self) -> int:
        """Nussinov's maximum. A pair that gains nothing on its own stretch is never needed."""
        within_limit("the length", self.n, MAX_OPTIMUM, "the deficiency of a sequence")
        best = np.zeros((self.n + 1, self.n + 1), dtype=np.int16)
        for p in reversed(range(self.n)):
            row, inner = best[p], best[p + 1].tolist()
            row[:] = best[p + 1]
            for q in self.partners(p):
                if inner[q] >= row[q + 1]:
                    np.maximum(
                        row[q + 1 :], best[q + 1, q + 1 :] + (inner[q] + 1), out=row[q + 1 :]
                    )
        return int(best[0, self.n])

    @cached_property
    def _pairing_with(self) -> list[NDArray[np.intp]]:
        table = self.weight_table(self._chain.weights(None))
        return [np.flatnonzero(row[self.codes]) for row in table]

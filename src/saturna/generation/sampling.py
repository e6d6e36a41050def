"""Exactly uniform samples from a grammar, drawn many at a time.

Going down, each node draws an option for every text that is asked of it, and asks its children
for theirs. Going back up, the texts are joined. A node's work is thus shared by the whole batch.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate, chain
from random import Random

import numpy as np
from numpy.typing import NDArray

from saturna.errors import SaturnaError
from saturna.generation.grammar import EMPTY, Grammar, Node, Option
from saturna.generation.listing import Lister
from saturna.generation.ranking import unrank

NOTHING_TO_SAMPLE = "this family is empty, so there is nothing to sample"
_BATCH_VERTICES = 8_000_000
_FEW = 3  # Fewer texts than this do not repay a table of options.


def sample(grammar: Grammar, count: int, random: Random) -> Iterator[str]:
    """Stream `count` independent texts of the root."""
    if not grammar.count(grammar.root):
        raise SaturnaError(NOTHING_TO_SAMPLE)
    return chain.from_iterable(_batches(grammar, count, random))


def _batches(grammar: Grammar, count: int, random: Random) -> Iterator[list[str]]:
    size = max(1, _BATCH_VERTICES // (grammar.root[0] + 20))
    batch = 16  # Small at first, so that output starts at once.
    lister = Lister(grammar)
    while count > 0:
        batch = min(size, count, batch)
        yield _batch(grammar, lister, batch, random)
        count, batch = count - batch, size


def draw(weights: list[int], count: int, random: Random, bits: int = 63) -> NDArray[np.intp]:
    """`count` indices, each with probability exactly proportional to its weight.

    With w of `bits` random bits and x uniform below the total, (w * total + x) >> bits is
    uniform below the total. Unless w lies on a boundary, x makes no difference.
    """
    *bounds, total = accumulate(weights)
    edges = np.array([*((b << bits) // total for b in bounds), 1 << bits], dtype=np.uint64)
    words = np.frombuffer(random.randbytes(8 * count), dtype="<u8") >> np.uint64(64 - bits)
    chosen = np.searchsorted(edges, words)
    for i in np.flatnonzero(edges[chosen] == words):
        chosen[i] = bisect_right(bounds, (int(words[i]) * total + random.randrange(total)) >> bits)
    return chosen


def _batch(grammar: Grammar, lister: Lister, count: int, random: Random) -> list[str]:
    rng = np.random.default_rng(random.getrandbits(128))
    pools: defaultdict[Node, list[str]] = defaultdict(list)
    asked = Counter({grammar.root: count})
    longest = [(0, 0.0, grammar.root)]
    drawn = []
    while longest:
        *_, node = heappop(longest)
        wanted, total = asked.pop(node), grammar.count(node)
        if total <= wanted:
            texts = np.array(list(lister.texts(node)), dtype=object)
            pools[node] += texts[rng.integers(total, size=wanted)].tolist()
        elif wanted < _FEW:
            pools[node] += [unrank(grammar, node, random.randrange(total)) for _ in range(wanted)]
        else:
            options, weights = _options(grammar, node, wanted)
            chosen = draw(weights, wanted, random)
            used, uses = np.unique(chosen, return_counts=True)
            recipes = np.empty(len(options), dtype=object)
            for i, times in zip(used.tolist(), uses.tolist(), strict=True):
                prefix, left, infix, right = options[i]
                recipes[i] = prefix, pools[left].pop, infix, pools[right].pop
                for child in left, right:
                    if child not in asked:
                        heappush(longest, (-child[0], random.random(), child))
                    asked[child] += times
            drawn.append((pools[node], recipes[chosen]))
    for pool, recipes in reversed(drawn):
        pool += [f"{prefix}{left()}{infix}{right()}" for prefix, left, infix, right in recipes]
    return pools[grammar.root]


def _options(grammar: Grammar, node: Node, wanted: int) -> tuple[list[Option], list[int]]:
    """The options that are not empty; a popular one that only passes on is opened in place."""
    options, weights, total = [], [], grammar.count(node)
    pending = [("", node)]
    while pending:
        before, node = pending.pop()
        for choice in grammar.choices(node):
            prefix, left, infix, right = grammar.option(node, choice)
            weight = grammar.count(left) * grammar.count(right)
            if left == EMPTY != right and not infix and weight * wanted > 20 * right[0] * total:
                pending.append((before + prefix, right))
            elif weight:
                options.append((before + prefix, left, infix, right))
                weights.append(weight)
    return options, weights

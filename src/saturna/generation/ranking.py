"""From a text to its place in the listing, and back.

The counts of a node's options pile up at both ends, so working inwards from the nearer end
takes O(n log n) multiplications in all. Most nodes met are short, and their sums are kept.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

from saturna.diagram import Diagram
from saturna.generation.grammar import EMPTY, Grammar, Node

_SHORT, _KEPT_NODES = 64, 50_000


class Ranker:
    """Ranks and unranks the texts of one grammar. Indices count from 0."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._kept: dict[Node, tuple[Sequence[int], list[int]]] = {}

    def rank(self, stack: Diagram, extended: bool) -> int:
        """The index of a member of the root."""
        grammar, text, ends = self._grammar, str(stack), _ends(stack, extended)
        index = 0
        pending = [(grammar.root, 0, 1)]  # A node, where its text starts, and its index's worth.
        while pending:
            node, start, worth = pending.pop()
            choice = grammar.choice_of(node, text, start, ends)
            index += worth * self._before(node, choice)
            prefix, left, infix, right = grammar.option(node, choice)
            start += len(prefix)
            if left != EMPTY:
                pending.append((left, start, worth * grammar.count(right)))
            if right != EMPTY:
                pending.append((right, start + left[0] + len(infix), worth))
        return index

    def unrank(self, index: int) -> str:
        """The text of the root with this index, which must be in range."""
        grammar, pieces = self._grammar, []
        pending = [("", grammar.root, index)]
        while pending:
            before, node, index = pending.pop()
            pieces.append(before)
            if node == EMPTY:
                continue
            choice, index = self._find(node, index)
            prefix, left, infix, right = grammar.option(node, choice)
            if left == EMPTY:
                pending.append((prefix + infix, right, index))
            else:
                major, minor = divmod(index, grammar.count(right))
                pending += (infix, right, minor), (prefix, left, major)
        return "".join(pieces)

    def _before(self, node: Node, choice: int) -> int:
        """The number of texts in the earlier options."""
        if node[0] <= _SHORT:
            choices, sums = self._sums(node)
            return sums[bisect_left(choices, choice)]
        grammar = self._grammar
        choices = grammar.choices(node)
        if 2 * (place := bisect_left(choices, choice)) <= len(choices):
            return sum(grammar.weights(node, choices[:place]))
        return grammar.count(node) - sum(grammar.weights(node, choices[place:]))

    def _find(self, node: Node, index: int) -> tuple[int, int]:
        """The option that holds an index, and the index within it."""
        if node[0] <= _SHORT:
            choices, sums = self._sums(node)
            place = bisect_right(sums, index) - 1
            return choices[place], index - sums[place]
        grammar = self._grammar
        choices, behind = grammar.choices(node), grammar.count(node) - index
        backwards = grammar.weights(node, choices[::-1])
        for place, weight in enumerate(grammar.weights(node, choices)):
            if index < weight:
                return choices[place], index
            index, behind = index - weight, behind - next(backwards)
            if behind <= 0:
                return choices[~place], -behind
        raise IndexError("the index is past the last option")

    def _sums(self, node: Node) -> tuple[Sequence[int], list[int]]:
        if (found := self._kept.get(node)) is None:
            if len(self._kept) >= _KEPT_NODES:
                self._kept.clear()
            choices = self._grammar.choices(node)
            sums = list(accumulate(self._grammar.weights(node, choices), initial=0))
            found = self._kept[node] = choices, sums
        return found


def _ends(stack: Diagram, extended: bool) -> list[int]:
    """The table that `Grammar.choice_of` reads."""
    ends = [0] * stack.n
    for i, j in stack.arcs:
        ends[i - 1] = j - 1
    if extended:
        primary = {1, stack.n}.union(*stack.primary_component())
        for i, j in pairwise(sorted(primary - {0})):
            ends[i - 1] = j - 1
    return ends

"""From a text to its place in the listing, and back.

The counts of a node's options pile up at both ends, so working inwards from the nearer end
takes O(n log n) multiplications in all.
"""

from bisect import bisect_left
from itertools import pairwise

from saturna.diagram import Diagram
from saturna.generation.grammar import EMPTY, Grammar, Node


def rank(grammar: Grammar, stack: Diagram, extended: bool) -> int:
    """The 0-based index of a member."""
    text, ends = str(stack), _ends(stack, extended)
    count, option = grammar.count, grammar.option
    index = 0
    pending = [(grammar.root, 0, 1)]  # A node, where its text starts, and what its index is worth.
    while pending:
        node, start, worth = pending.pop()
        choices, choice = grammar.choices(node), grammar.choice_of(node, text, start, ends)
        place = bisect_left(choices, choice)
        from_front = 2 * place <= len(choices)
        passed = 0
        for other in choices[:place] if from_front else choices[place:]:
            _, left, _, right = option(node, other)
            passed += count(left) * count(right)
        index += worth * (passed if from_front else count(node) - passed)
        prefix, left, infix, right = option(node, choice)
        start += len(prefix)
        if left != EMPTY:
            pending.append((left, start, worth * count(right)))
        if right != EMPTY:
            pending.append((right, start + left[0] + len(infix), worth))
    return index


def unrank(grammar: Grammar, node: Node, index: int) -> str:
    """The text of `node` with this 0-based index, which must be in range."""
    count, option = grammar.count, grammar.option
    pieces = []
    pending = [("", node, index)]
    while pending:
        before, node, index = pending.pop()
        pieces.append(before)
        if node == EMPTY:
            continue
        choices = grammar.choices(node)
        front, back, behind = 0, len(choices) - 1, count(node) - index
        while True:
            prefix, left, infix, right = option(node, choices[front])
            weight = count(left) * (width := count(right))
            if index < weight:
                break
            index -= weight
            prefix, left, infix, right = option(node, choices[back])
            weight = count(left) * (width := count(right))
            if behind <= weight:
                index = weight - behind
                break
            front, back, behind = front + 1, back - 1, behind - weight
        major, minor = divmod(index, width)
        pending += (infix, right, minor), (prefix, left, major)
    return "".join(pieces)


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

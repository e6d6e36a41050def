"""Any grammar, cut down to the texts with a given number of arcs."""

from collections.abc import Sequence
from operator import mul

from saturna.decomposition import ARCS_CLOSED
from saturna.generation.grammar import EMPTY, Node, Option, RefinedGrammar


class FixedArcs:
    """A node (length, node, arcs) chooses an option of the whole grammar; the node
    (length, option, arcs, None) then chooses how many of the arcs go to its left side."""

    def __init__(self, grammar: RefinedGrammar, arcs: int) -> None:
        self._grammar = grammar
        self.root: Node = (grammar.root[0], grammar.root, arcs)

    def choices(self, node: Node) -> Sequence[int]:
        return self._grammar.choices(node[1]) if len(node) == 3 else self._shares(node)[0]

    def option(self, node: Node, choice: int) -> Option:
        size, inner, arcs = node[:3]
        if len(node) == 4:
            prefix, left, infix, right = inner
            return prefix, (left[0], left, choice), infix, _with(right, arcs - choice)
        prefix, left, infix, right = option = self._grammar.option(inner, choice)
        arcs -= ARCS_CLOSED.get(infix, 0)
        if left == EMPTY:
            return prefix, EMPTY, infix, _with(right, arcs)
        return "", EMPTY, "", (size, option, arcs, None)

    def choice_of(self, node: Node, text: str, start: int, ends: Sequence[int]) -> int:
        if len(node) == 3:
            return self._grammar.choice_of(node[1], text, start, ends)
        prefix, left, _, _ = node[1]
        return text.count(")", start + len(prefix), start + len(prefix) + left[0])

    def count(self, node: Node) -> int:
        if node == EMPTY:
            return 1
        if len(node) == 3:
            row = self._grammar.by_arcs(node[1])
            return row[node[2]] if 0 <= node[2] < len(row) else 0
        shares, left, right = self._shares(node)
        if not shares:
            return 0
        rights = right[node[2] - shares[-1] : node[2] - shares[0] + 1]
        return sum(map(mul, left[shares.start : shares.stop], reversed(rights)))

    def _shares(self, node: Node) -> tuple[range, Sequence[int], Sequence[int]]:
        _, (_, left, _, right), arcs, _ = node
        lefts, rights = self._grammar.by_arcs(left), self._grammar.by_arcs(right)
        return range(max(0, arcs + 1 - len(rights)), min(arcs + 1, len(lefts))), lefts, rights


def _with(node: Node, arcs: int) -> Node:
    return EMPTY if node == EMPTY and arcs == 0 else (node[0], node, arcs)

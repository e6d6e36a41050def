"""Any grammar, cut down to the texts with a given number of arcs."""

from collections.abc import Iterator, Sequence
from operator import mul

from saturna.decomposition import ARCS_CLOSED
from saturna.generation.grammar import EMPTY, Grammar, Node, Option, RefinedGrammar


class FixedArcs(Grammar):
    """A node (length, node, arcs) chooses an option of the whole grammar; the node
    (length, option, arcs, None) then chooses how many of the arcs go to its left side."""

    def __init__(self, grammar: RefinedGrammar, arcs: int) -> None:
        self._grammar = grammar
        self._rows = _Rows(grammar)
        self.root: Node = (grammar.root[0], grammar.root, arcs)

    def choices(self, node: Node) -> Sequence[int]:
        if len(node) == 3:
            return self._grammar.choices(node[1])
        (_, left, _, right), arcs = node[1:3]
        (least, lefts), (needed, rights) = self._rows[left], self._rows[right]
        most = arcs - needed
        return range(max(least, most + 1 - len(rights)), min(most + 1, least + len(lefts)))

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
        if len(node) == 4:
            return self._count(node[1][1], node[1][3], node[2])
        least, row = self._rows[node[1]]
        return row[node[2] - least] if 0 <= node[2] - least < len(row) else 0

    def weights(self, node: Node, choices: Sequence[int]) -> Iterator[int]:
        # Ranking spends its time here, so the options' own nodes are never built.
        inner, arcs = node[1:3]
        if len(node) == 4:
            (least, lefts), (needed, rights) = self._rows[inner[1]], self._rows[inner[3]]
            for share in choices:
                yield lefts[share - least] * rights[arcs - needed - share]
            return
        for choice in choices:
            _, left, infix, right = self._grammar.option(inner, choice)
            yield self._count(left, right, arcs - ARCS_CLOSED.get(infix, 0))

    def _count(self, left: Node, right: Node, arcs: int) -> int:
        """The pairs of texts that have `arcs` arcs between them."""
        (least, lefts), (needed, rights) = self._rows[left], self._rows[right]
        if (free := arcs - least - needed) < 0:
            return 0
        first = max(0, free + 1 - len(rights))
        last = rights[max(0, free + 1 - len(lefts)) : free + 1]
        return sum(map(mul, lefts[first : free + 1], reversed(last)))


class _Rows(dict[Node, tuple[int, list[int]]]):
    """For each node asked for, its fewest arcs, and its counts from there to its most."""

    def __init__(self, grammar: RefinedGrammar) -> None:
        super().__init__({EMPTY: (0, [1])})
        self._grammar = grammar

    def __missing__(self, node: Node) -> tuple[int, list[int]]:
        row = self._grammar.by_arcs(node)
        found = [k for k, count in enumerate(row) if count]
        self[node] = (found[0], row[found[0] : found[-1] + 1]) if found else (0, [])
        return self[node]


def _with(node: Node, arcs: int) -> Node:
    return EMPTY if node == EMPTY and arcs == 0 else (node[0], node, arcs)

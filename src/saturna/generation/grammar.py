"""What listing, ranking and sampling need to know about a family."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

# A node is a set of dot-bracket texts of one length: a tuple (length, anything hashable, ...).
Node = tuple[Any, ...]
EMPTY: Node = (0,)  # The set whose one member is the empty text.

# (prefix, left, infix, right): the texts prefix + l + infix + r, ordered by l and then by r.
# A prefix is dots but for its last symbol, and an infix is at most one symbol. Arcs close only in
# an infix: ")" closes one and "2" two.
Option = tuple[str, Node, str, Node]


class Grammar(Protocol):
    """An unambiguous grammar. A node's texts are those of its options, in the order of choices."""

    root: Node  # The whole family.

    def choices(self, node: Node) -> Sequence[int]:
        """Increasing labels of the options of a node other than EMPTY. Options may be empty."""

    def option(self, node: Node, choice: int) -> Option:
        """The option with this label."""

    def count(self, node: Node) -> int:
        """The number of texts of any node, EMPTY included."""

    def choice_of(self, node: Node, text: str, start: int, ends: Sequence[int]) -> int:
        """The choice that gives the member of `node` at `text[start:]`, counting from 0.

        `ends[p]` is the partner of an opening bracket at p; in an extended stack, for a vertex
        of the primary component, it is the next such vertex.
        """

    def weights(self, node: Node, choices: Sequence[int]) -> Iterator[int]:
        """The number of texts of each of these options."""
        for choice in choices:
            _, left, _, right = self.option(node, choice)
            yield self.count(left) * self.count(right)


class RefinedGrammar(Grammar, Protocol):
    """A grammar that also counts by arcs."""

    def by_arcs(self, node: Node) -> list[int]:
        """Item k is the number of texts that close k arcs, for a node other than EMPTY."""

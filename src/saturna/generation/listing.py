"""Every text of a node in order, in memory that does not depend on how many there are."""

from collections.abc import Iterator
from itertools import chain, islice, product
from typing import NamedTuple

from saturna.generation.grammar import EMPTY, Grammar, Node

# A small node's texts are kept, so that the innermost loops are `itertools.product`.
_SMALL_LENGTH, _SMALL_COUNT, _KEPT_NODES = 24, 2048, 1024
_BLOCK = 1 << 16


class _Rest(NamedTuple):
    """A linked list of what is still to be written: a node, then some text, then more."""

    node: Node
    after: str
    more: "_Rest | None"
    texts: int
    small: bool


class Lister:
    """Lists the nodes of one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        # An `lru_cache` would tie a cycle, and keep the tables of a batch's finished records.
        self._kept: dict[Node, tuple[str, ...]] = {}

    def texts(self, node: Node, start: int = 0) -> Iterator[str]:
        """The texts from the 0-based index `start` on."""
        return chain.from_iterable(self._blocks(node, start))

    def _blocks(self, node: Node, skip: int) -> Iterator[Iterator[str]]:
        frames = [iter([("", self._link(node, "", None))])]
        while frames:
            if (step := next(frames[-1], None)) is None:
                frames.pop()
                continue
            text, rest = step
            if skip >= rest.texts:
                skip -= rest.texts
            elif rest.small and rest.texts <= _BLOCK:
                yield islice(self._product(text, rest), skip, None)
                skip = 0
            else:
                frames.append(self._expand(text, rest))

    def _expand(self, text: str, rest: _Rest) -> Iterator[tuple[str, _Rest]]:
        node, after, more, _, _ = rest
        if more is not None and self._link(node, "", None).small:
            for head in self._all(node):
                yield text + head + after, more
            return
        for choice in self._grammar.choices(node):
            prefix, left, infix, right = self._grammar.option(node, choice)
            yield text + prefix, self._link(left, infix, self._link(right, after, more))

    def _link(self, node: Node, after: str, more: _Rest | None) -> _Rest:
        count = self._grammar.count(node)
        small = node[0] <= _SMALL_LENGTH and count <= _SMALL_COUNT
        if more is None:
            return _Rest(node, after, None, count, small)
        return _Rest(node, after, more, count * more.texts, small and more.small)

    def _product(self, text: str, rest: _Rest | None) -> Iterator[str]:
        factors: list[tuple[str, ...]] = []
        while rest is not None:
            if len(texts := self._all(rest.node)) == 1:
                text += texts[0] + rest.after
            else:
                factors += (text,), texts
                text = rest.after
            rest = rest.more
        return map("".join, product(*factors, (text,)))

    def _all(self, node: Node) -> tuple[str, ...]:
        # This recursion is only as deep as a small node is long.
        if node == EMPTY:
            return ("",)
        if node in self._kept:
            return self._kept[node]
        grammar, found = self._grammar, []
        for choice in grammar.choices(node):
            prefix, left, infix, right = grammar.option(node, choice)
            if grammar.count(left) and grammar.count(right):
                rights = self._all(right)
                found += [f"{prefix}{l}{infix}{r}" for l in self._all(left) for r in rights]
        if len(self._kept) >= _KEPT_NODES:
            self._kept.clear()
        return self._kept.setdefault(node, tuple(found))

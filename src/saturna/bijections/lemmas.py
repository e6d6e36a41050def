"""The conditions that Lemmas 1 and 2 of Guo, Jin, Sun and Weng put on a small forest."""

from itertools import chain

from saturna.bijections.checks import expect
from saturna.bijections.forests import SmallForest
from saturna.bijections.primary import placements, terminals_of
from saturna.errors import whole


def meets_lemma_1(forest: SmallForest, min_arc: int = 2) -> bool:
    """Whether every fiber meets (P1) and (P2) of Lemma 1, with m = `min_arc`.

    (P1) A fiber with no asterisk has m - 1 or m leaves. (P2) In any other, the unasterisked
    leaves are consecutive and at most m. These are the forests of saturated m-regular simple
    stacks, except that the stack with no arc and n < m - 1 is saturated and fails (P1).

    >>> meets_lemma_1(SmallForest.parse("1(6* 5) 2(3 4)"))
    True
    >>> meets_lemma_1(SmallForest.parse("1(3 6* 5) 2(4)"))
    False
    """
    expect(forest, SmallForest)
    m, star = whole("min_arc", min_arc, 1), forest.asterisked.start
    return all(
        _one_short_run(fiber, star, m) and (len(fiber) >= m - 1 or max(fiber, default=0) >= star)
        for fiber in forest.fibers
    )


def meets_lemma_2(forest: SmallForest, primary: str | tuple[int, int], min_arc: int = 2) -> bool:
    """Whether a forest on 1..N meets (P1) to (P3) of Lemma 2, for a type with k1 arcs.

    (P1) In each fiber the unasterisked leaves are consecutive and at most m = `min_arc`; the
    paper has m = 2. (P2) 1..k1 + 1 are roots, and the k1 largest asterisked labels lie where
    the type puts them. (P3) The next largest, if there is one, is a leaf of one of these roots.
    Every forest of a saturated stack of this type meets them, and so do some others.

    >>> forest = SmallForest.parse("1(7*) 2(6* 4) 3(5)")
    >>> meets_lemma_2(forest, "A2"), meets_lemma_2(forest, "A2r")
    (True, False)
    """
    expect(forest, SmallForest)
    m, star = whole("min_arc", min_arc, 1), forest.asterisked.start
    if broken_primary_condition(forest, primary):
        return False
    return all(_one_short_run(fiber, star, m) for fiber in forest.fibers)


def broken_primary_condition(forest: SmallForest, primary: str | tuple[int, int]) -> str | None:
    """How a forest breaks (P2) or (P3) of Lemma 2, or None if it breaks neither."""
    places = placements(terminals_of(primary, len(forest.fibers[0])))
    k1 = places[-1][0] - 1 if places else 0
    roots = f"1..{k1 + 1}"
    if forest.roots[: k1 + 1] != tuple(range(1, k1 + 2)):
        return f"(P2) of Lemma 2, the labels {roots} must be roots"
    for label, parent, side in places:
        # The primary arcs are cut last, largest label first.
        star, fiber = forest.n + 2 - label, forest.fibers[parent - 1]
        if not fiber or fiber[side] != star:
            end = "last" if side else "first"
            return f"(P2) of Lemma 2, {star}* must be the {end} leaf of root {parent}"
    star = forest.n - k1
    if star in forest.asterisked and star not in chain(*forest.fibers[: k1 + 1]):
        return f"(P3) of Lemma 2, {star}* must be a leaf of one of the roots {roots}"
    return None


def _one_short_run(fiber: tuple[int, ...], star: int, m: int) -> bool:
    plain = [place for place, leaf in enumerate(fiber) if leaf < star]
    return not plain or plain[-1] - plain[0] + 1 == len(plain) <= m

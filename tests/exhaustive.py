"""Stacks found by search, straight from the definitions. Nothing here imports saturna."""

from functools import cache
from itertools import combinations, pairwise


def cross(a, b):
    return a[0] < b[0] < a[1] < b[1] or b[0] < a[0] < b[1] < a[1]


def degree(arcs, vertex):
    return sum(vertex in arc for arc in arcs)


def can_add(arcs, new, n, extended):
    room = all(degree(arcs, v) < (2 if extended and v in (1, n) else 1) for v in new)
    return room and new not in arcs and not any(cross(new, arc) for arc in arcs)


def search(n, candidates, extended=False):
    """Yield (sorted arcs, saturated) for every stack made of the sorted candidate arcs."""
    pending = [((), list(candidates))]
    while pending:
        arcs, addable = pending.pop()
        yield arcs, not addable
        for new in addable:
            if not arcs or new > arcs[-1]:
                more = (*arcs, new)
                pending.append((more, [arc for arc in addable if can_add(more, arc, n, extended)]))


def long_arcs(n, m):
    return [(i, j) for i, j in combinations(range(1, n + 1), 2) if j - i >= m]


@cache
def _searched(n, m, extended):
    return list(search(n, long_arcs(n, m), extended))


def stacks(n, m=2, extended=False, saturated=True):
    """The sorted arcs of every member of a family."""
    return [arcs for arcs, full in _searched(n, m, extended) if full or not saturated]


def primary_type(arcs, n):
    degrees, joined = (degree(arcs, 1), degree(arcs, n)), (1, n) in arcs
    mirror = "r" if degrees[0] < degrees[1] else ""
    match sorted(degrees):
        case [0, 2]:
            return "A1" + mirror
        case [1, 2]:
            return ("A2" if joined else "A3") + mirror
        case [1, 1] if joined:
            return "A4"
        case [2, 2]:
            return "A5" if joined else "A6"
    return None


def listing_key(arcs, n, extended=False, by_arcs=False):
    """The documented order of a listing."""

    def between(a, b):
        return [(i, j) for i, j in arcs if a < i and j < b]

    def simple(some):
        keys = [(i, j, len(between(i, j)) if by_arcs else 0) for i, j in some]
        return [*keys, (n + 1,)]

    if not extended or n < 2:
        return simple(arcs)
    names = ["A1", "A1r", "A2", "A2r", "A3", "A3r", "A4", "A5", "A6", None]
    key = [names.index(primary_type(arcs, n)), degree(arcs, 1), degree(arcs, n)]
    primary = sorted({1, n, *(v for arc in arcs if 1 in arc or n in arc for v in arc)})
    for a, b in pairwise(primary):
        key += [b, len(between(a, b)) if by_arcs else 0, simple(between(a, b))]
    return key

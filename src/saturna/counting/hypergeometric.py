"""Sums over s of quotients of factorials: one by binary splitting, many by telescoping."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from math import perm, prod
from operator import add, mul
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from saturna.counting.linear import coefficients, first_dependency, univariate
from saturna.progress import track

_RING = fmpz_mpoly_ctx.get(("s", "k"), "lex")
_S, _K = _RING.gens()
_BLOCK = 2048  # Terms multiplied out between two looks at the clock and the keyboard.
_MAX_SHARED_DEGREE = 100  # Past this, one polynomial for all terms costs more than it saves.


class Factorial(NamedTuple):
    """(s_step * s + k_step * k + offset)!, above the bar or below it; 1/(negative)! is 0."""

    above: bool
    s_step: int
    k_step: int
    offset: int

    def at(self, s: int, k: int) -> int:
        """The argument."""
        return self.s_step * s + self.k_step * k + self.offset


Product = tuple[Factorial, ...]
Term = tuple[int, Product]  # The products of one sum differ only in their offsets.


def sum_at(terms: Sequence[Term], k: int) -> fmpz:
    """The sum of all the terms over all integers s."""
    fixed = [(c, tuple(f._replace(k_step=0, offset=f.at(0, k)) for f in p)) for c, p in terms]
    fixed = [(c, product) for c, product in fixed if _support(product, 0)]
    if not fixed:
        return fmpz()
    base = _common([product for _, product in fixed])
    degree = max(
        sum(abs(f.offset - b.offset) for f, b in zip(p, base, strict=True)) for _, p in fixed
    )
    if degree <= _MAX_SHARED_DEGREE and _is_finite(base, 0):
        weight, scale = _Reducer(base).reduce(_weight(fixed, base))
        return _split(base, univariate(weight, "s"), univariate(scale, "s")[0])
    return sum((_split(product, fmpz_poly([c]), fmpz(1)) for c, product in fixed), fmpz())


def sums(terms: Sequence[Term], arcs: range) -> Iterator[fmpz]:
    """`sum_at` for each k, by a recurrence in k that creative telescoping derives and proves."""
    base = _common([product for _, product in terms])
    reducer = _Reducer(base)
    weight, scale = reducer.reduce(_weight(terms, base))
    shifted = [
        tuple(f._replace(offset=f.at(0, j)) for f in base) for j in range(reducer.dimension + 1)
    ]
    common = _common(shifted)
    reducer = _Reducer(common)
    reduced, scales = [], []
    for j, product in enumerate(shifted):
        moved = weight.compose(_S, _K + j) * _weight([(1, product)], common)
        remainder, growth = reducer.reduce(moved)
        reduced.append(remainder)
        scales.append(growth * scale.compose(_S, _K + j))
    width = 1 + max(0, *(int(remainder.degrees()[0]) for remainder in reduced))
    relation = first_dependency(
        [univariate(c, "k") for c in coefficients(remainder, width)] for remainder in reduced
    )
    # sum(relation[j] * scales[j] * sum_at(k + j)) = 0, and it stays true without a common
    # factor wherever that factor is not 0.
    full = [c * univariate(d, "k") for c, d in zip(relation, scales, strict=False)]
    factor = full[-1]
    for each in full:
        factor = factor.gcd(each)
    *rest, lead = (each / factor for each in full)
    window: deque[fmpz] = deque(maxlen=len(rest))
    for k in arcs:
        first = k - len(rest)
        divisor = lead(first)
        if first >= arcs.start and divisor and factor(first) and _is_finite(common, first):
            value = sum(map(mul, window, [c(first) for c in rest]), fmpz()) / -divisor
        else:
            value = sum_at(terms, k)
        window.append(value)
        yield value


class _Reducer:
    """Lowers the degree in s of a weight without changing sum(weight * base)."""

    def __init__(self, base: Product) -> None:
        # base(s + 1) * down(s) = base(s) * up(s), so each relation's sum telescopes to 0.
        up, down = _RING.constant(1), _RING.constant(1)
        for f in base:
            factor = _rising(f._replace(offset=f.offset + min(0, f.s_step)), abs(f.s_step))
            if f.above == (f.s_step > 0):
                up *= factor
            else:
                down *= factor
        self._up, self._down = up, down.compose(_S - 1, _K)
        degree = int(max(up.degrees()[0], down.degrees()[0]))
        self._lift = degree - int((up - down).degrees()[0] < degree)
        # A pivot free of k may vanish at one degree, which then stays in every weight.
        self.dimension = self._lift + int(self._relation(0)[1].degrees()[1] <= 0)

    def reduce(self, weight: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """A weight with at most `dimension` powers of s, and the factor that its sum gained."""
        scale = _RING.constant(1)
        for degree in range(int(weight.degrees()[0]), self._lift - 1, -1):
            relation, pivot = self._relation(degree - self._lift)
            if not pivot.is_zero():
                lead = weight // _S**degree % _S
                weight, scale = pivot * weight - lead * relation, pivot * scale
        return weight, scale

    def _relation(self, j: int) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        relation = _S**j * self._up - (_S - 1) ** j * self._down
        return relation, relation // _S ** (j + self._lift)


def _common(products: Sequence[Product]) -> Product:
    """The product of which each of these is a polynomial multiple."""
    return tuple((min if each[0].above else max)(each) for each in zip(*products, strict=True))


def _weight(terms: Iterable[Term], base: Product) -> fmpz_mpoly:
    """The polynomial sum(terms) / base."""
    total = _RING.constant(0)
    for c, product in terms:
        pairs = zip(product, base, strict=True)
        total += prod((_rising(min(f, b), abs(f.offset - b.offset)) for f, b in pairs), start=c)
    return total


def _rising(f: Factorial, count: int) -> fmpz_mpoly:
    """(x + count)! / x!, for the argument x of `f`."""
    x = f.s_step * _S + f.k_step * _K + f.offset
    return prod((x + i for i in range(1, count + 1)), start=_RING.constant(1))


def _support(product: Product, k: int) -> range:
    below = [(f.s_step, f.at(0, k)) for f in product if not f.above]
    if any(step == 0 and x < 0 for step, x in below):
        return range(0)
    least = max(-(x // step) for step, x in below if step > 0)
    return range(least, 1 + min(x // -step for step, x in below if step < 0))


def _is_finite(product: Product, k: int) -> bool:
    support = _support(product, k)
    ends = (support[0], support[-1]) if support else ()
    return all(f.at(s, k) >= 0 for f in product if f.above for s in ends)


def _split(product: Product, weight: fmpz_poly, scale: fmpz) -> fmpz:
    """The sum of weight(s) * product(s) / scale, which must be an integer, by binary splitting."""
    support = _support(product, 0)
    common = weight.content().gcd(scale)
    weight, scale = weight / common, scale / common
    # Each entry is (level, P, Q, T) for a stretch of s: P/Q steps the product over the stretch,
    # and T/Q is the stretch's sum divided by the product just before it.
    done: list[tuple[int, fmpz, fmpz, fmpz]] = [(64, fmpz(1), fmpz(1), weight(support[0]))]
    starts = range(1, len(support), _BLOCK)
    dense = [int(c) for c in weight.coeffs()] or [0]
    for start in track(starts, len(starts), "summing"):
        level, p, q, t = 0, *_stretch(product, dense, support[start : start + _BLOCK])
        while done and (done[-1][0] == level or start == starts[-1]):
            _, p0, q0, t0 = done.pop()
            p = p if start == starts[-1] else p0 * p  # Nothing follows the last stretch.
            level, q, t = level + 1, q0 * q, t0 * q + p0 * t
        done.append((level, p, q, t))
    _, _, q, t = done[0]
    top, bottom = _value(product, support[0])
    return top * t / (bottom * scale * q)


def _stretch(product: Product, weight: list[int], stretch: range) -> tuple[fmpz, fmpz, fmpz]:
    sides: tuple[list[range], list[range]] = [], []
    for f in product:
        larger = max(f.at(stretch[0] - 1, 0), f.at(stretch[0], 0))
        for first in range(larger, larger - abs(f.s_step), -1):
            factors = range(first, first + f.s_step * len(stretch), f.s_step)
            sides[f.above != (f.s_step > 0)].append(factors)
    p: list[Any]
    q: list[Any]
    p, q = (list(map(prod, zip(*side, strict=True))) for side in sides)
    weights: Iterable[int] = repeat(weight[-1])
    for c in weight[-2::-1]:
        weights = list(map(add, map(mul, weights, stretch), repeat(c)))
    t = list(map(mul, p, weights))
    while len(p) > 1:
        if type(p[0]) is int and p[0].bit_length() > 400:  # From here on GMP is the faster.
            p, q, t = (list(map(fmpz, each)) for each in (p, q, t))
        odd = len(p) - len(p) % 2
        t = [*map(add, map(mul, t[::2], q[1::2]), map(mul, p[::2], t[1::2])), *t[odd:]]
        p = [*map(mul, p[::2], p[1::2]), *p[odd:]]
        q = [*map(mul, q[::2], q[1::2]), *q[odd:]]
    return fmpz(p[0]), fmpz(q[0]), fmpz(t[0])


def _value(product: Product, s: int) -> tuple[fmpz, fmpz]:
    """The product as a fraction. Each factorial above is nearly the multinomial's own for the
    factorials below that follow it, so the denominator is small."""
    groups: list[list[int]] = []
    for f in product:
        if f.above:
            groups.append([])
        groups[-1].append(f.at(s, 0))
    top = bottom = fmpz(1)
    for above, *below in groups:
        total = 0
        for part in below:
            total += part
            top *= fmpz.bin_uiui(total, part)
        top *= perm(above, max(0, above - total))
        bottom *= perm(total, max(0, total - above))
    return top, bottom

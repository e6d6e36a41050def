"""Ball arithmetic: a working precision, polynomials at balls, and certified rounding."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from threading import RLock
from typing import TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz, fmpz_mpoly, fmpz_poly

Ball = TypeVar("Ball", arb, acb)

_PRECISION_LOCK = RLock()  # FLINT has one precision for all threads.


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with `bits` bits, and then put back what the caller had."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def in_block(polynomial: fmpz_mpoly, z: Ball) -> list[Ball]:
    """The coefficients of V^0, V^1, ... in a polynomial in V and z."""
    power = cache(lambda exponent: z**exponent)
    coefficients = [0 * z] * (max(0, int(polynomial.degrees()[0])) + 1)
    for (p, _, a, _), c in polynomial.terms():
        coefficients[p] += c * power(int(a))
    return coefficients


def numeric(series: fmpz_mpoly) -> Callable[[acb, acb], acb]:
    """A series of the decomposition as a function of V and z, with u = 1."""
    in_z: defaultdict[tuple[int, int], fmpz_poly] = defaultdict(fmpz_poly)
    for (p, e, a, _), c in series.subs({"u": 1}).terms():
        in_z[int(p), int(e)][int(a)] = c
    terms = [(p, e, acb_poly(polynomial)) for (p, e), polynomial in in_z.items()]
    return lambda block, z: sum((c(z) * block**p / (1 - z) ** e for p, e, c in terms), acb(0))


def rounded(ball: arb, digits: int) -> Decimal | None:
    """What every number in a positive ball rounds to, or None if they do not agree."""
    if not (ball.is_finite() and ball > 0):
        return None
    exponent = int((ball.log() / arb(10).log()).lower().floor().fmpq().numer()) + 1 - digits
    mantissa = (ball / arb(10) ** exponent + fmpq(1, 2)).floor().unique_fmpz()
    if mantissa is None or mantissa > fmpz(10) ** digits:
        return None
    text = str(mantissa)  # One digit too long if it was rounded up to a power of ten.
    return Decimal(f"{text[:digits]}e{exponent + len(text) - digits}")

"""Truncated power series, held as FLINT polynomials."""

from functools import lru_cache

from flint import fmpz_mpoly, fmpz_poly

from saturna.counting.field import Field, Quotient
from saturna.counting.linear import coefficients, univariate


def inverse(series: fmpz_poly, length: int) -> fmpz_poly:
    """1/series to `length` terms, for a constant term of 1 or -1."""
    if abs(series[0]) != 1:
        raise ArithmeticError("the inverse is not a series over the integers")
    result = series.truncate(1)
    for size in _doublings(length):
        result = result.mul_low(2 - series.mul_low(result, size), size)
    return result


def expand(field: Field, element: Quotient, length: int) -> fmpz_poly:
    """The first terms in z of an element with u = 1."""
    top, bottom = (_substitute(p, _block(field, length), length) for p in element)
    return top.mul_low(inverse(bottom, length), length)


@lru_cache(maxsize=1)  # A grammar asks for many series of one field in a row.
def _block(field: Field, length: int) -> fmpz_poly:
    """V, by Newton's iteration."""
    block = fmpz_poly()
    for size in _doublings(length):
        slope = _substitute(field.equation.derivative("V"), block, size)
        block -= _substitute(field.equation, block, size).mul_low(inverse(slope, size), size)
    return block


def _substitute(polynomial: fmpz_mpoly, block: fmpz_poly, length: int) -> fmpz_poly:
    value = fmpz_poly()
    for coefficient in reversed(coefficients(polynomial, int(polynomial.degrees()[0]) + 1)):
        value = value.mul_low(block, length) + univariate(coefficient, "z").truncate(length)
    return value


def _doublings(length: int) -> list[int]:
    return [-(-length >> shift) for shift in reversed(range((length - 1).bit_length()))]

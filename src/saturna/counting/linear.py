"""Linear dependence over a ring of FLINT polynomials, which FLINT has no matrices for."""

from collections.abc import Iterable
from functools import reduce
from typing import TypeVar

from flint import fmpz_mpoly, fmpz_poly

P = TypeVar("P", fmpz_mpoly, fmpz_poly)


def first_dependency(vectors: Iterable[list[P]]) -> list[P]:
    """Coprime c_0..c_r with sum(c_i * vector_i) = 0, for the least r that has any."""
    echelon: list[tuple[int, list[P]]] = []
    for vector in vectors:
        width, zero = len(vector), 0 * vector[0]
        # The extra columns record which combination of the vectors each row is.
        row = vector + [zero + int(i == len(echelon)) for i in range(width + 1)]
        previous = zero + 1
        for column, pivot in echelon:  # Bareiss: each division is exact.
            lead, factor = pivot[column], row[column]
            row = [(lead * a - factor * b) / previous for a, b in zip(row, pivot, strict=True)]
            previous = lead
        columns = [i for i in range(width) if not row[i].is_zero()]
        if not columns:
            relation = row[width : width + len(echelon) + 1]
            common = reduce(lambda a, b: a.gcd(b), sorted(relation, key=len))
            return [c / common for c in relation]
        echelon.append((min(columns, key=lambda i: len(row[i])), row))
    raise ArithmeticError("the vectors are independent")


def coefficients(polynomial: fmpz_mpoly, length: int) -> list[fmpz_mpoly]:
    """The first `length` coefficients of a polynomial in the first variable of its ring."""
    variable = polynomial.context().gen(0)
    found = []
    for _ in range(length):
        polynomial, constant = divmod(polynomial, variable)
        found.append(constant)
    return found


def univariate(polynomial: fmpz_mpoly, variable: str) -> fmpz_poly:
    """A polynomial in which only `variable` occurs, in dense form."""
    place = polynomial.context().variable_to_index(variable)
    dense = fmpz_poly()
    for exponents, coefficient in polynomial.terms():
        dense[int(exponents[place])] = coefficient
    return dense

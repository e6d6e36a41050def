"""Exact algebra on generating functions.

V is algebraic of degree 3 (2 without saturation) over the rational functions of z and u, so any
four (three) series built from it are linearly dependent. Equations, differential equations and
recurrences are all such dependencies: they are derived, and hold identically.
"""

from collections.abc import Sequence

from flint import fmpz_mpoly

from saturna.counting.linear import coefficients, first_dependency
from saturna.decomposition import RING, Decomposition, V, u, z

Quotient = tuple[fmpz_mpoly, fmpz_mpoly]  # Numerator and denominator, in V, z and u.
ONE: Quotient = RING.constant(1), RING.constant(1)


class Field:
    """The series of one decomposition; unless `by_arcs`, u is set to 1."""

    def __init__(self, decomposition: Decomposition, by_arcs: bool) -> None:
        self.by_arcs = by_arcs
        self.equation = self.element(V - decomposition.block)[0]
        self.degree = int(self.equation.degrees()[0])

    def element(self, series: fmpz_mpoly) -> Quotient:
        """A series of the decomposition, with 1/(1 - z) put for D."""
        if not self.by_arcs:
            series = series.subs({"u": 1})
        power = max(0, int(series.degrees()[1]))
        # Reversed in D, the series is a polynomial in 1 - z.
        reverse = RING.from_dict({(p, power - e, a, b): c for (p, e, a, b), c in series.terms()})
        top = reverse.compose(V, 1 - z, z, u) if power else series
        # A run is a geometric sum, so for large m factors 1 - z make the algebra sparse.
        extra = min(range(6), key=lambda j: len(top * (1 - z) ** j)) if len(top) > 40 else 0
        return top * (1 - z) ** extra, (1 - z) ** (power + extra)

    def theta(self, element: Quotient, variable: str) -> Quotient:
        """Apply x d/dx, where x is "z" or "u" and V depends on it through its equation."""
        slope, drift = self.equation.derivative("V"), self.equation.derivative(variable)
        top, bottom = element
        d_top, d_bottom = (
            p.derivative(variable) * slope - p.derivative("V") * drift for p in element
        )
        top = {"z": z, "u": u}[variable] * (d_top * bottom - top * d_bottom)
        bottom = bottom**2 * slope
        common = top.gcd(bottom)
        return top / common, bottom / common

    def relation(self, elements: Sequence[Quotient]) -> list[fmpz_mpoly]:
        """Coprime polynomials c_i(z, u) with sum(c_i * element_i) = 0, as few as possible."""
        common = ONE[1]
        for _, bottom in elements:
            common *= bottom / bottom.gcd(common)
        tops = [top * (common / bottom) for top, bottom in elements]
        excess = max(0, *(int(top.degrees()[0]) - self.degree + 1 for top in tops))
        scale = (self.equation // V**self.degree) ** excess
        return first_dependency(
            coefficients(top * scale % self.equation, self.degree) for top in tops
        )

    def coordinates(self, element: Quotient) -> tuple[list[fmpz_mpoly], fmpz_mpoly]:
        """The c_i and d with element = (c_0 + c_1 V + c_2 V^2) / d."""
        *tops, bottom = self.relation([*((V**i, ONE[1]) for i in range(self.degree)), element])
        return tops, -bottom

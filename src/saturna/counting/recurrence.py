"""Counts by length alone, from a linear recurrence derived from the series' equation."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from operator import add, mul

from flint import fmpz, fmpz_poly

from saturna.counting.field import ONE, Field, Quotient
from saturna.counting.linear import univariate
from saturna.counting.series import expand
from saturna.progress import track


@dataclass(frozen=True)
class Recurrence:
    """sum(coefficients[j](n) * a(n - j)) = 0 for n >= len(initial), where the first is not 0."""

    coefficients: list[fmpz_poly]
    initial: list[fmpz]

    @classmethod
    def derive(cls, field: Field, element: Quotient) -> "Recurrence":
        """Read off z^n in the differential equation of an element with u = 1."""
        derivatives = [element]
        while len(derivatives) < field.degree:
            derivatives.append(field.theta(derivatives[-1], "z"))
        free, *factors = (univariate(c, "z") for c in field.relation([ONE, *derivatives]))
        used = [j for j in range(max(map(len, factors))) if any(c[j] for c in factors)]
        n = fmpz_poly([0, 1])
        # z^j (z d/dz)^i turns a(n) into (n - j)^i a(n - j).
        coefficients = [
            sum((c[used[0] + j] * (n - j) ** i for i, c in enumerate(factors)), fmpz_poly())
            for j in range(used[-1] - used[0] + 1)
        ]
        singular = [int(root) for root, _ in coefficients[0].roots()]
        start = max(len(coefficients) - 1, len(free) - used[0], max(singular, default=0) + 1)
        series = expand(field, element, start)
        return cls(coefficients, [series[i] for i in range(start)])

    def terms(self, last: int) -> Iterator[fmpz]:
        """Stream a(0), ..., a(last)."""
        yield from self.initial[: last + 1]
        start, (lead, *rest) = len(self.initial), self.coefficients
        window = deque(reversed(self.initial[start - len(rest) :]), maxlen=len(rest))
        # The coefficients have degree at most 2, so two additions step each to the next n.
        values = [c(start) for c in rest]
        slopes = [c(start + 1) - c(start) for c in rest]
        bends = [2 * c[2] for c in rest]
        for n in track(range(start, last + 1), last + 1 - start, "counting"):
            term = sum(map(mul, window, values), fmpz()) / -lead(n)
            yield term
            window.appendleft(term)
            values, slopes = list(map(add, values, slopes)), list(map(add, slopes, bends))

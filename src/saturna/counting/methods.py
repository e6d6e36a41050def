"""The choice of the fastest method for each question, and the limit of each method."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from flint import fmpz, fmpz_mpoly

from saturna.counting import hypergeometric, lagrange, one_column, polynomial
from saturna.counting.columns import Columns
from saturna.counting.field import Field
from saturna.counting.recurrence import Recurrence
from saturna.counting.series import expand
from saturna.decomposition import Decomposition
from saturna.errors import within_limit
from saturna.progress import track

# The longest stacks for each method.
MAX_SINGLE_SUM = 20_000_000
MAX_SINGLE_SUM_WIDE = 1_000_000  # m > 2
MAX_TOTAL_FROM_ROW = 1_000_000
MAX_RECURRENCE = 200_000
MAX_NEWTON = 20_000
MAX_ROW = 200_000
MAX_COLUMNS = 10_000
# A table holds about lengths * n digits with the arcs fixed, and lengths * n^2 otherwise.
MAX_LENGTHS = 100_000
MAX_LENGTHS_TIMES_N = 10**9
MAX_LENGTHS_TIMES_SQUARE = 10**12  # Saturated, m > 2.

_SHORT = 150  # Up to here, deriving anything takes longer than expanding the series.
_WIDE = 40  # Past this m, so does deriving a recurrence.
_BREAK_EVEN = 250  # One length by a recurrence costs about as much as all the columns to here.
_APPROX = "one approximate total (count --approx) has no such limit"
_field = lru_cache(maxsize=1)(Field)


def total(decomposition: Decomposition, n: int) -> int:
    """The number of stacks on n vertices."""
    if decomposition.min_arc <= 2 and n > 5000:
        within_limit("n", n, MAX_TOTAL_FROM_ROW, "an exact total", _APPROX)
        return int(sum((count for _, count in _row(decomposition, n)), fmpz()))
    return int(deque(series_terms(decomposition, decomposition.series, n), maxlen=1)[0])


def totals(decomposition: Decomposition, lengths: range) -> Iterator[int]:
    """`total` for each of some consecutive lengths."""
    if len(lengths) == 1:
        return iter([total(decomposition, lengths[0])])
    terms = series_terms(decomposition, decomposition.series, lengths[-1])
    return map(int, islice(terms, lengths.start, None))


def series_terms(decomposition: Decomposition, series: fmpz_mpoly, last: int) -> Iterator[fmpz]:
    """The coefficients of z^0, ..., z^last in any series of the decomposition, with u = 1."""
    m = decomposition.min_arc
    limit, work = (MAX_RECURRENCE, "") if m <= _WIDE else (MAX_NEWTON, f" with m > {_WIDE}")
    within_limit("n", last, limit, f"exact totals{work}", _APPROX)
    field = _field(decomposition, False)
    element = field.element(series)
    if m > _WIDE or last <= _SHORT * m:
        expanded = expand(field, element, last + 1)
        return (expanded[n] for n in range(last + 1))
    return Recurrence.derive(field, element).terms(last)


def rows(decomposition: Decomposition, lengths: range) -> Iterator[dict[int, int]]:
    """For each of some consecutive lengths, the counts by arcs that are not 0."""
    n = lengths[-1]
    if decomposition.min_arc > 2:
        within_limit("n", n, MAX_COLUMNS, "counts by arcs with m > 2")
    within_limit("n", n, MAX_ROW, "counts by arcs")
    within_limit(
        "the number of lengths", len(lengths), MAX_ROW**2 // max(n, 1) ** 2, f"rows up to {n:,}"
    )
    if decomposition.min_arc > 2 or (n <= MAX_COLUMNS and n**3 < _BREAK_EVEN**3 * len(lengths)):
        return iter(_from_columns(decomposition, lengths, decomposition.arcs_range))
    return (
        {k: int(count) for k, count in _row(decomposition, n) if count}
        if n > _SHORT
        else _from_columns(decomposition, range(n, n + 1), decomposition.arcs_range)[0]
        for n in track(lengths, len(lengths), "lengths")
    )


def counts(
    decomposition: Decomposition, lengths: range, arcs: Callable[[int], int]
) -> Iterator[int]:
    """For each of some consecutive lengths n, the number of stacks with `arcs(n)` arcs."""
    within_limit("the number of lengths", lengths.stop - lengths.start, MAX_LENGTHS, "a table")
    methods = {n: _method(decomposition, n, arcs(n), lengths) for n in lengths}
    summed = [n for n in lengths if methods[n] == "sum" and arcs(n) > _SHORT]
    within_limit("the sum of the lengths", sum(summed), MAX_LENGTHS_TIMES_N, "a table")
    squares = sum(n * n for n in lengths if methods[n] == "one column")
    within_limit("the sum of the squared lengths", squares, MAX_LENGTHS_TIMES_SQUARE, "a table")
    short = [n for n in lengths if methods[n] == "columns"]
    shared = range(short[0], short[-1] + 1) if short else range(0)
    table = _from_columns(decomposition, shared, lambda n: range(arcs(n), arcs(n) + 1))

    def count(n: int, k: int) -> int:
        match methods[n]:
            case "columns":
                return table[n - shared.start].get(k, 0)
            case "polynomial":
                return polynomial.count_at(decomposition, n - 2 * k, k)
            case "one column":
                return one_column.count(decomposition, n, k)
            case "sum":
                blocks = hypergeometric.sum_at(lagrange.terms(decomposition, n), k)
                return int(blocks) + lagrange.blockless(decomposition, n, k)
        return 0

    return (count(n, arcs(n)) for n in track(lengths, len(lengths), "lengths"))


def _method(decomposition: Decomposition, n: int, k: int, lengths: range) -> str:
    m, single_sum = decomposition.min_arc, lagrange.has_single_sum(decomposition)
    if k not in decomposition.arcs_range(n):
        return "empty"
    if n <= _SHORT:
        return "columns"
    needed = polynomial.longest_needed(n - 2 * k)
    reach = _SHORT if single_sum else _BREAK_EVEN if m <= _WIDE else MAX_COLUMNS
    if m >= 2 and needed <= min(n // 2, reach):
        return "polynomial"
    if single_sum:
        if k > _SHORT:
            limit = MAX_SINGLE_SUM if m <= 2 else MAX_SINGLE_SUM_WIDE
            within_limit("n", n, limit, "an exact count with the arcs fixed")
        return "sum"
    if m > _WIDE:
        within_limit("n", n, MAX_COLUMNS, f"an exact count with the arcs fixed and m > {_WIDE}")
        return "columns"
    if lengths[-1] <= MAX_COLUMNS and lengths[-1] ** 3 < _BREAK_EVEN**3 * m * len(lengths):
        return "columns"
    within_limit("n", n, MAX_RECURRENCE, "an exact count with the arcs fixed and m > 2")
    return "one column"


def _row(decomposition: Decomposition, n: int) -> Iterator[tuple[int, fmpz]]:
    arcs = decomposition.arcs_range(n)
    sums = hypergeometric.sums(lagrange.terms(decomposition, n), arcs)
    for k, count in track(zip(arcs, sums, strict=True), len(arcs), "counting"):
        yield k, count + lagrange.blockless(decomposition, n, k)


def _from_columns(
    decomposition: Decomposition, lengths: range, wanted: Callable[[int], range]
) -> list[dict[int, int]]:
    if not lengths:
        return []
    table = [(n, wanted(n), dict[int, int]()) for n in lengths]
    most = max(arcs.stop for _, arcs, _ in table) - 1
    columns = Columns(decomposition, lengths[-1], most, reusable=False)
    for k, column in enumerate(columns.of(decomposition.series, lengths.start)):
        for n, arcs, row in table:
            if k in arcs and (count := column[n]):
                row[k] = count
    return [row for _, _, row in table]

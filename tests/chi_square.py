"""Pearson's test of a sample against exact weights."""

from flint import arb


def assert_fits(seen, weights, level=1e-4):
    """Fail if so poor a fit has probability below `level`. Rare outcomes are pooled."""
    assert all(weights.get(outcome) for outcome in seen)
    size, total = sum(seen.values()), sum(weights.values())
    cells, rare = [], [0, 0]
    for outcome, weight in weights.items():
        cell = [seen.get(outcome, 0), size * weight / total]
        if cell[1] >= 5:
            cells.append(cell)
        else:
            rare = [rare[0] + cell[0], rare[1] + cell[1]]
    cells += [rare] if rare[1] >= 1 else []
    assert len(cells) > 1
    statistic = sum((observed - expected) ** 2 / expected for observed, expected in cells)
    tail = arb(float(statistic) / 2).gamma_upper(arb(len(cells) - 1) / 2, regularized=1)
    assert tail > level, (statistic, len(cells))

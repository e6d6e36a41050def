"""The bijections, there and back, on the deepest and on the widest stacks."""

from collections.abc import Iterator

from harness import Row, library

IMPORTS = "from saturna.bijections import STF, eSTF\n"
NESTED = "stack = Diagram.parse('(' * ({n} // 2 - 1) + '..' + ')' * ({n} // 2 - 1))"
HAIRPINS = "stack = Diagram.parse('2.))' + '(..)' * ({n} // 4 - 1))"


def rows() -> Iterator[Row]:
    simple = "assert STF.inverse(STF(stack).forest(seed=1)) == stack"
    extended = "assert eSTF.inverse(eSTF(stack).forest(seed=1), 'A3') == stack"
    for work, setup, statement, n in [
        ("STF there and back, fully nested", NESTED, simple, 10**5),
        ("STF there and back, fully nested", NESTED, simple, 10**6),
        ("eSTF there and back, a row of hairpins", HAIRPINS, extended, 10**6),
        ("the number of STF forests, fully nested", NESTED, "STF(stack).count()", 10**6),
    ]:
        seconds, megabytes = library(statement, IMPORTS + setup.format(n=n))
        target = "linear in n" if "back" in work else ""
        yield Row(f"{work}, n = {n:,}", seconds, target, megabytes)

"""The dominant singularity of the block V, enclosed in balls.

V = block(V, z) has positive coefficients and is convex in V. So it has two positive roots for
0 < z < rho, of which V is the smaller, a double root tau at z = rho, and none for rho < z < 1.
"""

from flint import arb, ctx

from saturna.counting.field import Field
from saturna.symbolic.balls import in_block


def singular_point(field: Field) -> tuple[arb, arb]:
    """Balls that hold tau and rho, as tight as the working precision allows."""
    low, high = arb(0), arb(1)
    for _ in range(ctx.prec):
        middle = ((low + high) / 2).mid()
        d, c, b, a = _cubic(field, middle)
        discriminant = b * c * (b * c + 18 * a * d) - 4 * (a * c**3 + b**3 * d) - 27 * (a * d) ** 2
        # By Descartes' rule of signs: two positive roots if and only if c < 0 and all are real.
        if c < 0 and discriminant > 0:
            low = middle
        elif c >= 0 or discriminant <= 0:
            high = middle
        else:
            break
    rho = low.union(high)
    d, c, b, a = _cubic(field, rho)
    return (9 * a * d - b * c) / (2 * (b * b - 3 * a * c)), rho


def _cubic(field: Field, z: arb) -> list[arb]:
    """The coefficients of block(V, z) - V, times a power of 1 - z."""
    return [-c for c in in_block(field.equation, z)] + [arb(0)] * (3 - field.degree)

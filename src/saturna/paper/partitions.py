"""Partitions and the uniform formula: Section 4 of the paper."""

from math import factorial

from flint import fmpq

from saturna.errors import SaturnaError, whole
from saturna.paper.arithmetic import binomial, domain, integer, nonzero

MAX_PARTS = 20


def lemma_3(n: int, k: int) -> int:
    """The inner-ordered k-partitions of [n] whose blocks have at most two elements.

    >>> lemma_3(3, 2)
    6
    """
    n, k = domain("lemma_3", n=(n, 0), k=(k, 0))
    return int(factorial(n) * binomial(k, n - k) / factorial(k))


def lemma_4(s: int, k: int) -> int:
    """The inner-ordered partitions of s + k elements in which each block holds exactly one of
    the last k, for k >= 1.

    >>> lemma_4(2, 1)
    6
    """
    s, k = domain("lemma_4", s=(s, 0), k=(k, 1))
    return int(factorial(s) * binomial(2 * k + s - 1, s))


def f(t: int, r: int, u: int, v: int) -> fmpq:
    """The factor f of Lemma 5."""
    return fmpq(u * t + (u + v) * (t + r + v), t * (2 * t + r))


def C(l: int, r: int, u: int, v: int) -> int:
    """Lemma 5: the dual-ordered (u + v + r)-partitions of l plain and r asterisked elements, in
    which a block has at most two plain elements, and those adjacent; the first u blocks have
    none; and the last asterisked element is in one of the first u + v. For l >= 1, r + v >= 1.

    >>> C(3, 1, 0, 1)
    24
    """
    l, r, u, v = domain("C", l=(l, 1), r=(r, 0), u=(u, 0), v=(v, 0))
    whole("r + v in C", r + v, 1)
    return factorial(l) * factorial(r) * _unlabelled(l, r, u, v)


def P(n: int, k: int, k1: int, d: int, I1: int, I2: int, J1: int, J2: int) -> int:
    """Theorem 3: the saturated extended 2-regular simple stacks on [n] with k arcs, whose
    primary component has k1 arcs and deg 1 + deg n - 2 = d, and leaves I1, I2, J1 and J2
    intervals of the types T1, T2, T3 and T4.

    >>> P(12, 4, 4, 2, 3, 2, 0, 0)  # Type A6.
    26
    """
    n, k, k1, d = domain("P", n=(n, 0), k=(k, 0), k1=(k1, 0), d=(d, -2))
    I1, I2, J1, J2 = domain("P", MAX_PARTS, I1=(I1, 0), I2=(I2, 0), J1=(J1, 0), J2=(J2, 0))
    if d > 2:
        raise SaturnaError(f"d in P must be at most 2, not {d}")
    l, r = n + d - 2 * k, k - k1
    if r == 0:  # The case that the proof treats first; it also covers l = 0.
        ways = sum(binomial(I1, i) * binomial(I2 + i, l - I2 - i) for i in range(I1 + 1))
        return 0 if J2 else int(ways)
    return sum(
        int(binomial(I1, i) * binomial(J1, j)) * _unlabelled(l, r, j + J2, i + I2)
        for i in range(I1 + 1)
        for j in range(J1 + 1)
        if r > 0
    )


def _unlabelled(l: int, r: int, u: int, v: int) -> int:
    """C(l, r, u, v) / (l! r!)."""
    return integer(
        binomial(t, l - t)
        * binomial(r + v - 1, t - 1)
        * binomial(2 * t + r, t - u - v)
        * f(t, r, u, v)
        for t in nonzero(l, r + v)
    )

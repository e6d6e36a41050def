"""Extended stacks: Theorem 1 and Section 5 of the paper."""

from math import perm as falling

from flint import fmpq

from saturna.paper.arithmetic import binomial, domain, integer, nonzero
from saturna.paper.partitions import f


def ELO(n: int, k: int) -> int:
    """Theorem 1: the saturated extended 2-regular simple stacks on [n] with k arcs, for n >= 6
    and k >= 3.

    >>> ELO(24, 8)
    7141955
    """
    n, k = domain("ELO", n=(n, 6), k=(k, 3))
    return integer(
        binomial(k + 1, t)
        * binomial(2 * t + k, t - 1)
        * sum((binomial(t, n - 2 * k - 2 - t + i) * p for i, p in enumerate(_P(k, t), 1)), fmpq())
        for t in nonzero(n - 2 * k, k + 1, 2)
    )


# fmt: off
def _P(k: int, t: int) -> tuple[fmpq, ...]:
    """P_1 to P_4 of Theorem 1."""
    return (
        fmpq(2*(k-t+1), falling(k+1, 3) * falling(k+2*t, 2))
        * (k**3 + (4*t - 2)*k**2 + (2*t**2 - 4*t + 1)*k - 2*t**3 - 4*t**2 + 4*t),

        fmpq(k-t+1, falling(k+1, 4) * falling(k+2*t, 2))
        * (7*k**4 + (22*t - 22)*k**3 + (-3*t**2 - 49*t + 17)*k**2
           - (22*t**3 + 13*t**2 - 37*t + 2)*k + 6*t**4 + 44*t**3 - 4*t**2 - 18*t),

        fmpq(2*falling(k-t+1, 2), falling(k+1, 4) * falling(k+2*t, 3))
        * (k**4 + (7*t - 6)*k**3 + (15*t**2 - 32*t + 13)*k**2
           + (7*t**3 - 44*t**2 + 45*t - 12)*k - 4*t**4 - 18*t**3 + 48*t**2 - 30*t + 4),

        fmpq((t-1)*(k+t+1), falling(k+1, 4) * falling(k+2*t, 5))
        * (4*k**6 + (16*t - 42)*k**5 + (8*t**2 - 106*t + 160)*k**4
           - (24*t**3 - 26*t**2 - 204*t + 270)*k**3
           + (-10*t**4 + 132*t**3 - 244*t**2 - 50*t + 196)*k**2
           + (13*t**5 - 8*t**4 - 217*t**3 + 468*t**2 - 208*t - 48)*k
           - 2*t**6 - 20*t**5 + 66*t**4 + 68*t**3 - 304*t**2 + 192*t),
    )


def _terms(name: str, n: int, k: int, k1: int) -> list[tuple[int, int, int]]:
    """Each (k, t, h = n - 2k - t) that may count; a type with k1 arcs has none for k < k1."""
    n, k = domain(name, n=(n, 0), k=(k, 0))
    return [(k, t, n - 2*k - t) for t in nonzero(n - 2*k, k + 1, 2) if k >= k1]


def s_1(n: int, k: int) -> int:
    """The stacks counted by ELO(n, k) that have primary type A1, for n, k >= 0.

    >>> [s(12, 4) for s in (s_1, s_2, s_3, s_4, s_5, s_6)]
    [171, 79, 27, 43, 43, 26]
    """
    return integer(
        (binomial(t, h) + binomial(t, h-1))
        * binomial(k+i-2, t-1) * binomial(2*t+k-2, t-i-j-1) * f(t, k-2, j, 1+i)
        for k, t, h in _terms("s_1", n, k, 2) for i in (0, 1) for j in (0, 1)
    )


def s_2(n: int, k: int) -> int:
    """Like `s_1`, for type A2."""
    return integer(
        fmpq(1, k-1) * binomial(k-1, t) * binomial(2*t+k-1, t-1)
        * (binomial(t, h+1) + binomial(t, h))
        for k, t, h in _terms("s_2", n, k, 2)
    )


def s_3(n: int, k: int) -> int:
    """Like `s_1`, for type A3."""
    return integer(
        binomial(k+i-3, t-1) * (
            binomial(t, h+1) * binomial(1, j) * binomial(2*t+k-3, t-i-j-2) * f(t, k-3, 1+j, 1+i)
            + binomial(t, h) * binomial(2, j) * binomial(2*t+k-3, t-i-j-1) * f(t, k-3, j, 1+i)
        )
        for k, t, h in _terms("s_3", n, k, 3) for i in (0, 1) for j in (0, 1, 2)
    )


def s_4(n: int, k: int) -> int:
    """Like `s_1`, for type A4. The printed sum misses the stack `(.)`, which is added here."""
    return integer(
        fmpq(1, t) * binomial(k-2, t-1) * binomial(t, h) * binomial(2*t+k-1, t-1)
        for k, t, h in _terms("s_4", n, k, 1)
    ) + int((n, k) == (3, 1))


def s_5(n: int, k: int) -> int:
    """Like `s_1`, for type A5."""
    return integer(
        fmpq(2+i, t) * binomial(k-2+i, t-1) * binomial(t, h+2) * binomial(2*t+k-4, t-2-i)
        for k, t, h in _terms("s_5", n, k, 3) for i in (0, 1)
    )


def s_6(n: int, k: int) -> int:
    """Like `s_1`, for type A6."""
    return integer(
        fmpq(2+i, t) * binomial(3, i) * binomial(k-3+i, t-1) * binomial(t, h+2)
        * binomial(2*t+k-5, t-2-i)
        for k, t, h in _terms("s_6", n, k, 4) for i in (0, 1, 2, 3)
    )


def ELO_0(n: int) -> int:
    """The optimal extended 2-regular simple stacks on [n], for n >= 5 (Guo et al.).

    >>> ELO_0(23), ELO_1(23), ELO_2(23)
    (874, 117960, 1708309)
    """
    [n] = domain("ELO_0", None, n=(n, 5))
    return (n**3 - 3*n**2 - 7*n + 69) // 12 if n % 2 else n - 3


def ELO_1(n: int) -> int:
    """The 1-saturated extended 2-regular simple stacks on [n], for n >= 7."""
    [n] = domain("ELO_1", None, n=(n, 7))
    if n % 2 == 0:
        return integer(
            fmpq(n**5, 384) - fmpq(n**4, 128) - fmpq(n**3, 24) + fmpq(5*n**2, 32) + fmpq(7*n, 8) - 3
        )
    return integer(
        fmpq(n**7, 23040) - fmpq(n**6, 7680) - fmpq(29*n**5, 23040) - fmpq(23*n**4, 1536)
        + fmpq(2599*n**3, 23040) + fmpq(7481*n**2, 7680) - fmpq(46937*n, 7680) + fmpq(533, 512)
    )


def ELO_2(n: int) -> int:
    """The 2-saturated extended 2-regular simple stacks on [n], for n >= 8."""
    [n] = domain("ELO_2", None, n=(n, 8))
    if n % 2 == 0:
        return integer(
            fmpq(n**9, 2211840) - fmpq(n**8, 737280) - fmpq(n**7, 46080) - fmpq(23*n**6, 30720)
            + fmpq(223*n**5, 46080) + fmpq(1397*n**4, 15360) - fmpq(10049*n**3, 17280)
            - fmpq(6413*n**2, 2880) + fmpq(23*n, 2) + 27
        )
    return integer(
        fmpq(n**11, 309657600) - fmpq(n**10, 103219200) - fmpq(n**9, 4128768)
        - fmpq(61*n**8, 4128768) + fmpq(5323*n**7, 51609600) + fmpq(21673*n**6, 7372800)
        - fmpq(558619*n**5, 30965760) - fmpq(143243*n**4, 688128)
        + fmpq(75730687*n**3, 103219200) + fmpq(361742593*n**2, 34406400)
        - fmpq(32607521*n, 2293760) - fmpq(14339839, 65536)
    )

"""Self-avoiding walks by a plain search in the complex plane. Nothing here imports saturna."""

from collections import Counter


def neighbours(point, lattice):
    if lattice == "square":
        return point + 1, point - 1, point + 1j, point - 1j
    # The honeycomb as a brick wall.
    return point + 1, point - 1, point + (1j if (point.real + point.imag) % 2 else -1j)


def census(n, lattice):
    found, taken = Counter(), set()

    def visit(point, contacts):
        around = neighbours(point, lattice)
        contacts += sum(other in taken for other in around) - bool(taken)
        taken.add(point)
        if len(taken) == n:
            found[contacts] += 1
        else:
            for other in around:
                if other not in taken:
                    visit(other, contacts)
        taken.remove(point)

    visit(0j, 0)
    return found

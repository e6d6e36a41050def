"""The two lattices. Points are pairs of integers, and headings count anticlockwise."""

from typing import NamedTuple

from saturna.errors import SaturnaError, brief

Point = tuple[int, int]


class Lattice(NamedTuple):
    """`steps` has the step of each heading, and `unit` the size of a step of 1 in x and in y."""

    steps: tuple[Point, ...]
    turns: dict[str, int]
    unit: tuple[float, float]
    min_arc: int
    max_census: int

    def ahead(self, point: Point, heading: int, turn: int = 0) -> Point:
        """The neighbour of a point after a turn."""
        dx, dy = self.steps[(heading + turn) % len(self.steps)]
        return point[0] + dx, point[1] + dy


_LATTICES = {
    "honeycomb": Lattice(
        ((1, -1), (1, 1), (0, 2), (-1, 1), (-1, -1), (0, -2)),
        {"L": 1, "R": -1},
        (3**0.5 / 2, 0.5),
        min_arc=5,
        max_census=44,
    ),
    "square": Lattice(
        ((1, 0), (0, 1), (-1, 0), (0, -1)),
        {"L": 1, "R": -1, "F": 0},
        (1, 1),
        min_arc=3,
        max_census=28,
    ),
}


def named(name: str) -> Lattice:
    """The lattice "honeycomb" or "square"."""
    if not isinstance(name, str) or name not in _LATTICES:
        raise SaturnaError(f"the lattice must be honeycomb or square, not {brief(name)}")
    return _LATTICES[name]

"""The census of walks, beside a plain Python search."""

from harness import SATURNA, TESTS, Row, library, process

WARM = "from saturna.lattice import Fold, census; census(8)"


def rows():
    process([*SATURNA, "lattice", "census", "8"])  # Compile first.
    plain, _ = library("plain_walks.census(23, 'honeycomb')", f"{TESTS}; import plain_walks")
    seconds, megabytes = library("census(23)", WARM)
    yield Row("census of 23 honeycomb vertices", seconds, "50x", megabytes, "plain Python", plain)
    for line, target in ("30", "5 s"), ("34", ""), ("34 --jobs 2", ""):
        seconds, megabytes = process([*SATURNA, "lattice", "census", *line.split()])
        yield Row(f"`saturna lattice census {line}`", seconds, target, megabytes)
    for rows in 100, 1000:
        zigzag = f"('F' * 998 + 'LL' + 'F' * 998 + 'RR') * {rows // 2}"
        seconds, megabytes = library(
            f"fold = Fold({zigzag}, 'square'); fold.stacks, fold.queue", WARM
        )
        yield Row(f"split a compact fold of {rows * 1000:,} vertices", seconds, "linear", megabytes)

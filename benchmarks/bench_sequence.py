"""Real sequences, beside ViennaRNA. The sequences are random, at the lengths of real RNAs."""

import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from random import Random

from harness import SATURNA, Row, library, process

WARM = "Stacks.of_sequence('GGGAAACCC').count()"
VIENNA = """
import RNA, sys
details = RNA.md()
details.compute_bpp = 0
compound = RNA.fold_compound(sys.stdin.read(), details)
compound.exp_params_rescale(-0.3 * compound.length)  # A typical energy, or the sum overflows.
compound.pf()
"""


def rna(n, seed=1):
    return "".join(Random(seed).choices("ACGU", k=n))


def rows():
    library(WARM)  # Compile first.
    peer = {"peer": "ViennaRNA is not installed: skipped"}
    if find_spec("RNA"):
        seconds, _ = process([sys.executable, "-c", VIENNA], rna(1542))
        peer = {"peer": "ViennaRNA", "peer_seconds": seconds}
    for n, target, beside in (1542, "3x, 500 MB", peer), (4000, "", {}):
        seconds, megabytes = process([*SATURNA, "count", "-", "--approx"], rna(n))
        yield Row(
            f"`count --approx`, {n:,} nt, whole process", seconds, target, megabytes, **beside
        )
    for work, verb, n, target in (
        ("exact count", "count()", 76, "10 ms"),
        ("exact count", "count()", 760, ""),
        ("exact count", "count()", 1542, "60 s"),
        ("distribution", "distribution()", 120, "0.5 s"),
        ("distribution", "distribution()", 300, "60 s"),
        ("pair probabilities", "pair_probabilities()", 1542, ""),
        ("1,000 samples", "sample(1000, seed=1)", 1542, ""),
    ):
        warm = f"{WARM}; f = Stacks.of_sequence('GGGAAACCC'); f.pair_probabilities()"
        seconds, megabytes = library(f"Stacks.of_sequence({rna(n)!r}).{verb}", warm)
        yield Row(f"{work}, {n:,} nt", seconds, target, megabytes)
    for records, targets in (1000, ("10 s", "2x")), (10_000, ("", "")):
        fasta = "".join(f">r{seed}\n{rna(76, seed)}\n" for seed in range(records))
        alone, megabytes = process([*SATURNA, "count", "-"], fasta)
        yield Row(f"`count`, {records:,} records of 76 nt", alone, targets[0], megabytes)
        seconds, _ = process([*SATURNA, "count", "-", "--jobs", "2"], fasta)
        yield Row("the same, `--jobs 2`", seconds, targets[1], None, "one process", alone)
        # What the machine allows: no work is handed over, but each process starts up.
        with ThreadPoolExecutor(2) as pool:
            half = "".join(fasta.splitlines(keepends=True)[:records])
            once = process.__wrapped__
            seconds, _ = max(pool.map(once, [[*SATURNA, "count", "-"]] * 2, [half] * 2))
        yield Row("the same, as two separate commands", seconds, "", None, "one process", alone)

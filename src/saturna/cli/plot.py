"""`saturna plot`."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import click

from saturna import SaturnaError, Stacks
from saturna.cli import options, subjects, terminal
from saturna.cli.options import Rules
from saturna.errors import brief


@click.command(short_help="Plot counts by arcs, or pair probabilities.")
@click.argument("given", metavar="SUBJECT...", nargs=-1, required=True)
@options.output_option("SVG, PNG or PDF, by extension.")
@click.option(
    "--show",
    type=click.Choice(["counts", "pairs"], case_sensitive=False),
    metavar="WHAT",
    help="counts by arcs, or the dot plot of pairs, which is the default for one sequence.",
)
@options.family_options
@click.option(
    "--scale",
    type=click.Choice(["auto", "count", "log", "share"], case_sensitive=False),
    default="auto",
    metavar="SCALE",
    help="auto (default), count, log or share.",
)
@click.option("--normal", is_flag=True, help="Overlay the limiting Gaussian.")
@options.weights_option
@options.title_option
def plot(
    given: tuple[str, ...],
    output: str,
    show: str | None,
    rules: Rules,
    scale: Any,
    normal: bool,
    weights: dict[str, float] | None,
    title: str | None,
) -> None:
    """Plot the counts by arcs of each SUBJECT (a length, a range A..B, a sequence or a file),
    or the pair probabilities of one sequence.

    \b
    Examples:
      saturna plot 22 24 26 --extended -o curves.svg
      saturna plot 298..300 --extended --normal -o normal.pdf
      saturna plot GCGGAUUUAGCUCAGUUGGGAGAGC -o dots.png
    """
    from saturna import drawing
    from saturna.drawing.counts import MAX_CURVES

    drawing.image_format(output)
    found = chain.from_iterable(_families(subject, rules) for subject in given)
    named = list(islice(found, 2 if show == "pairs" or weights else MAX_CURVES + 1))
    name, first = named[0]
    one_sequence = len(named) == 1 and first.sequence is not None
    if show == "pairs" or weights or (show is None and one_sequence and not normal):
        if show == "counts" or normal:
            raise SaturnaError("--weights goes with the dot plot, and --normal with counts")
        options.warn_unused("a dot plot", "scale")
        probabilities = first.pair_probabilities(weights)
        if len(named) > 1:
            terminal.report("warning", f"a dot plot shows one sequence; this is {name}")
        ax = drawing.plot_pairs(
            probabilities, first.n, sequence=first.sequence, title=title or name
        )
    else:
        if len(named) > MAX_CURVES:
            raise SaturnaError(f"the number of curves is past the limit of {MAX_CURVES} for a plot")
        families = _told_apart(named)
        gaussians = _gaussians(families, rules) if normal else None
        # The longest goes first, so that a limit refuses it at once.
        rows = {f: f.distribution() for f in sorted(families.values(), key=lambda f: -f.n)}
        counts = {name: rows[family] for name, family in families.items()}
        ax = drawing.plot_counts(counts, scale=scale, normal=gaussians, title=title)
    drawing.save(ax, output)


def _families(subject: str, rules: Rules) -> Iterator[tuple[str, Stacks]]:
    if (lengths := subjects.lengths(subject)) is not None:
        yield from ((f"n = {brief(n)}", rules.of_length(n)) for n in lengths)
    elif subjects.is_file(subject, rules.pairs):
        for record in subjects.records(subject):
            try:
                yield record.name, rules.of_sequence(subjects.sequence_of(record))
            except SaturnaError as error:
                raise SaturnaError(f"{subjects.place_of(record)}: {error}") from error
    else:
        yield subject if len(subject) <= 30 else f"{subject[:27]}...", rules.of_sequence(subject)


def _told_apart(named: list[tuple[str, Stacks]]) -> dict[str, Stacks]:
    names = [name for name, _ in named]
    return {
        name if names.count(name) == 1 else f"{name} ({place})": family
        for place, (name, family) in enumerate(named, 1)
    }


def _gaussians(families: dict[str, Stacks], rules: Rules) -> dict[str, tuple[float, float]]:
    from saturna.symbolic import asymptotic

    if rules.fixes_arcs or any(family.sequence is not None for family in families.values()):
        raise SaturnaError("--normal needs lengths, with any number of arcs")
    limit = asymptotic(**rules.keywords())
    mean, variance = float(limit.mean_arcs), float(limit.variance_arcs)
    return {name: (mean * f.n, variance * f.n) for name, f in families.items() if f.n}

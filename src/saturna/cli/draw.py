"""`saturna draw`."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import click

from saturna import Diagram, SaturnaError, Stacks
from saturna.atomic import atomic_write
from saturna.cli import options, subjects, terminal
from saturna.cli.options import Rules, Whole

_TIKZ = (".tex", ".tikz")
_PANELS = 12


@click.command(short_help="Draw a structure, its tree and forest, or a fold.")
@click.argument("subject", metavar="STRUCTURE|FILE|WALK")
@options.output_option("SVG, PNG or PDF, or TikZ for .tex, by extension.")
@click.option(
    "--show",
    type=click.Choice(["arcs", "tree", "forest", "steps"]),
    default="arcs",
    metavar="WHAT",
    help="arcs (default), tree, forest, or steps for all three.",
)
@options.family_options
@options.sequence_option
@options.lattice_option
@options.seed_option
@click.option("--start", type=Whole(), default=0, metavar="I", help="Skip a file's first I.")
@click.option("--limit", type=Whole(1), metavar="C", help=f"Draw C of a file; default {_PANELS}.")
@options.title_option
def draw(
    subject: str,
    output: str,
    show: str,
    rules: Rules,
    sequence: str | None,
    lattice: str,
    seed: int | None,
    start: int,
    limit: int | None,
    title: str | None,
) -> None:
    """Draw a structure, or those of a file, with the primary component coloured and addable
    arcs dashed; or a walk, given as turns, on its lattice above its contact map.

    \b
    Examples:
      saturna draw "((...)).(.)." -o stack.svg
      saturna draw "2(..)(.).).)(..(..))." --show steps -o steps.pdf
      saturna draw "(((...)))" --sequence GGGAAACCC -o hairpin.tex
      saturna draw RLRRRRLRLRRRLRRLLLLRLL -o fold.png
    """
    from saturna import drawing
    from saturna.lattice import Fold

    as_tikz = Path(output).suffix.lower() in _TIKZ
    if not as_tikz:
        drawing.image_format(output)
    keywords: dict[str, Any] = {"title": title}
    shown: Any
    if re.fullmatch("[LRF]+", subject, re.IGNORECASE) and not subjects.exists(subject):
        if show != "arcs":
            raise SaturnaError(f"--show {show} needs a stack, not a walk")
        shown = Fold(subject, lattice, sequence)
    elif show == "arcs":
        found = _structures(subject, rules, sequence, start, limit, _PANELS)
        shown = [
            drawing.Panel(structure, name, letters, _addable(rules, structure, letters))
            for name, letters, structure in found
        ]
    else:
        from saturna.cli.forest import forests_of

        [(_, _, structure)] = _structures(subject, rules, sequence, start, limit and 1, 1)
        forests = forests_of(structure, rules.extended)
        shown = {"tree": forests.tree, "forest": forests.forest(seed=seed), "steps": forests}[show]
        if show == "steps":
            keywords["labelling"] = forests.labelling(seed=seed)
    if as_tikz:
        text = drawing.tikz(shown, **keywords)
        with atomic_write(output) as stream:
            stream.write(text.encode())
    else:
        drawing.save(drawing.draw(shown, **keywords), output)


def _structures(
    subject: str, rules: Rules, sequence: str | None, start: int, limit: int | None, default: int
) -> list[tuple[str | None, str | None, Diagram]]:
    """The name, sequence and diagram of each structure to draw."""
    letters = None if sequence is None else subjects.sequence(sequence, rules.pairs)
    if (typed := subjects.structure(subject)) is not None:
        return [(None, letters and rules.of_structure(typed, letters).sequence, typed)]
    every = (
        (f"{r.name} #{number}" if len(r.structures) > 1 else r.name, letters or r.sequence, each)
        for r in subjects.records(subject)
        for number, each in enumerate(r.structures, 1)
    )
    found = list(islice(every, min(start, 10**12), min(start + (limit or default), 10**12)))
    if not found:
        raise SaturnaError(f"{subject} holds no structure{' past --start' * bool(start)} to draw")
    if limit is None and next(every, None) is not None:
        terminal.report("warning", f"drew {default} only; choose others with --start and --limit")
    return list(found)


def _addable(rules: Rules, structure: Diagram, sequence: str | None) -> Any:
    """What the model lets a structure take; nothing, if it is not valid in the model."""
    if sequence is None and rules.pairs is None and not structure.is_simple():
        rules = replace(rules, extended=True)
    family: Stacks = rules.of_structure(structure, sequence)
    return family.addable_arcs(structure) if family.check(structure).valid else ()

"""Turner energies, by ViennaRNA."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from saturna.errors import SaturnaError
from saturna.sequence.chain import DEFAULT_MIN_ARC, DEFAULT_PAIRS, rule


def vienna(pairs: tuple[str, ...], min_arc: int) -> Any:
    """The module RNA, if Turner's model can score every structure under these rules."""
    if min_arc < DEFAULT_MIN_ARC or not set(pairs) <= set(rule(DEFAULT_PAIRS)):
        raise SaturnaError("Turner's energies need m >= 4, and only the pairs AU, GC and GU")
    try:
        return import_module("RNA")
    except ImportError:
        raise SaturnaError("energies need ViennaRNA: install the extra saturna[vienna]") from None


def turner_energy(letters: str, pairs: tuple[str, ...], min_arc: int) -> Callable[[str], float]:
    """The function that gives a structure's energy in kcal/mol, at ViennaRNA's defaults."""
    rna = vienna(pairs, min_arc)
    if not letters:
        return lambda _: 0.0
    known = "".join(letter if letter in "ACGU" else "N" for letter in letters)
    compound = rna.fold_compound(known, None, rna.OPTION_EVAL_ONLY)
    return lambda text: round(compound.eval_structure(text), 2)

"""Saturated arc diagrams: count, list, rank and sample them exactly."""

from saturna.diagram import Diagram
from saturna.errors import LimitError, SaturnaError, SaturnaWarning
from saturna.family.stacks import Stacks
from saturna.family.verdict import Verdict

__all__ = ["Diagram", "LimitError", "SaturnaError", "SaturnaWarning", "Stacks", "Verdict"]
__version__ = "0.1.0"

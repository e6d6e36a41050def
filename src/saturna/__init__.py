"""Saturated arc diagrams: count, list, rank and sample them exactly."""

from saturna.diagram import Diagram
from saturna.errors import LimitError, SaturnaError, SaturnaWarning

__all__ = ["Diagram", "LimitError", "SaturnaError", "SaturnaWarning"]
__version__ = "0.1.0"

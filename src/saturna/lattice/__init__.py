"""Self-avoiding walks on the honeycomb and square lattices, and their contact maps."""

from saturna.lattice.fold import Fold
from saturna.lattice.walks import census

__all__ = ["Fold", "census"]

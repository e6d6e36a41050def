"""The semi-bijective algorithm of Guo, Jin, Sun and Weng: stack -> tree -> forest, and back.

>>> from saturna import Diagram
>>> forests = STF(Diagram.parse("(..)."))
>>> print(forests.tree, forests.labelling(), forests.forest(), forests.count(), sep=" | ")
((..).) | 1(2(3 4) 5) | 1(6* 5) 2(3 4) | 120
>>> STF.inverse(forests.forest(seed=1))
Diagram.parse('(..).')
"""

from saturna.bijections.algorithms import STF, eSTF
from saturna.bijections.forests import SmallForest, SmallTree
from saturna.bijections.lemmas import meets_lemma_1, meets_lemma_2
from saturna.bijections.maps import phi, phi_inverse, psi, psi_inverse
from saturna.bijections.primary import split_terminals
from saturna.bijections.trees import LabelledTree, LinearTree

__all__ = [
    "STF",
    "LabelledTree",
    "LinearTree",
    "SmallForest",
    "SmallTree",
    "eSTF",
    "meets_lemma_1",
    "meets_lemma_2",
    "phi",
    "phi_inverse",
    "psi",
    "psi_inverse",
    "split_terminals",
]

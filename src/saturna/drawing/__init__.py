"""Pictures, as Matplotlib axes or as TikZ.

`draw` and `tikz` show diagrams, trees, forests and folds; `plot_counts` and `plot_pairs` show
numbers. Without `ax`, a function makes a figure of its own that pyplot knows nothing of: pass
the result to `save`, or pass axes from `pyplot.subplots()` to see it in a window or a notebook.

>>> from saturna import Diagram
>>> stack = Diagram.parse("((...)).(.).")
>>> ax = draw(stack, addable=stack.addable_arcs(), title="Not yet saturated")
>>> tikz(stack).count(" arc ")
3
"""

from saturna.drawing.arcs import Panel
from saturna.drawing.counts import plot_counts
from saturna.drawing.files import image_format, save
from saturna.drawing.pairs import plot_pairs
from saturna.drawing.subjects import draw, tikz

__all__ = ["Panel", "draw", "image_format", "plot_counts", "plot_pairs", "save", "tikz"]

"""The plot of counts by arcs."""

from collections.abc import Mapping
from math import ceil, floor, inf, log, log10, pi
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from saturna.drawing.canvas import check_axes, colour, literal, name_axes
from saturna.drawing.picture import one_line, text_width
from saturna.errors import SaturnaError, brief, whole, within_limit

MAX_CURVES = 40

_COLOURS = "blue", "vermilion", "green", "purple", "orange", "sky", "black"
_MARKERS = "so^Dv"
_STYLES = "-", "--", "-."
_GAUSSIAN: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 1, "zorder": 3}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plot_counts(
    distributions: Mapping[str, Mapping[int, int]],
    ax: Axes | None = None,
    *,
    scale: Literal["auto", "count", "log", "share"] = "auto",
    normal: Mapping[str, tuple[float, float]] | None = None,
    title: str | None = None,
) -> Axes:
    """One curve for each named distribution {arcs: count}. Counts may be of any size.

    `scale` shows the counts, their logarithms, or each count's share of its distribution. `auto`
    shows counts if the peaks are within a factor of 30, and otherwise shares, or logarithms for
    more than 7 curves. Except on the log scale, tails below 1/10,000 of their peak are left out.
    `normal` gives a mean and a variance for some of the names: each adds a dotted Gaussian with
    its distribution's total. The limit is 40 curves.

    >>> ax = plot_counts({"n = 8": {2: 6, 3: 46, 4: 5}, "n = 9": {2: 2, 3: 73, 4: 41}})
    >>> ax.get_ylabel(), len(ax.lines)
    ('structures', 2)
    """
    check_axes(ax)
    if scale not in ("auto", "count", "log", "share"):
        raise SaturnaError(f"scale must be auto, count, log or share, not {brief(scale)}")
    if not isinstance(normal, Mapping | None):
        raise SaturnaError("normal must have the form {name: (mean, variance)}")
    curves, normal = _logarithms(distributions), normal or {}
    for name, (mean, variance) in normal.items():
        if name not in curves:
            raise SaturnaError(f"normal names {brief(name)}, which is not a distribution")
        if not (abs(mean) < inf and 0 < variance < inf):
            raise SaturnaError(f"normal for {brief(name)} needs a mean and a positive variance")
    if not (peaks := [max(curve.values()) for curve in curves.values() if curve]):
        raise SaturnaError("there is nothing to plot: every count is 0")
    if scale == "auto" and max(peaks) - min(peaks) <= log10(30):
        scale = "count"
    elif scale == "auto":
        scale = "share" if len(curves) <= len(_COLOURS) else "log"
    power = floor(max(peaks)) if max(peaks) >= 5 and scale == "count" else 0
    names = [one_line(str(name)) for name in curves] + ["Gaussian limit"] * bool(normal)
    columns = ceil(len(names) / 14)
    if ax is None:
        key = columns * (40 + max(text_width(literal(name)["text"], 8) for name in names))
        ax = Figure(figsize=(5.3 + key / 72, 3.2), layout="constrained").add_subplot()
    handles = []
    for index, (name, curve) in enumerate(curves.items()):
        total = log10(sum(map(int, distributions[name].values())) or 1)
        shift = total if scale == "share" else power
        ks = list(curve) if scale == "log" else _without_tails(curve)
        logs = np.array([curve.get(k, -inf) for k in ks])
        handles += ax.plot(ks, logs if scale == "log" else 10 ** (logs - shift), **_look(index))
        if name in normal and curve:
            mean, variance = normal[name]
            x = np.linspace(ks[0], ks[-1], 400)
            bell = total - log10(2 * pi * variance) / 2 - (x - mean) ** 2 / (2 * variance * log(10))
            ax.plot(x, bell if scale == "log" else 10 ** (bell - shift), **_GAUSSIAN)
    for line in handles:
        if ax.dataLim.width > 40 and np.size(line.get_xdata()) > 3:
            line.set_markevery(0.03)  # Spaced along the curve, so that they do not hide it.
    _set_scales(ax, max(1, *peaks) if scale == "log" else None)
    unit = f" (\N{MULTIPLICATION SIGN} {_ten_to(power)})" if power else ""
    ylabel = "share of structures" if scale == "share" else f"structures{unit}"
    name_axes(ax, "arcs, k", ylabel, title)
    _add_legend(ax, handles + [Line2D([], [], **_GAUSSIAN)] * bool(normal), names, columns)
    return ax


def _without_tails(curve: dict[int, float]) -> list[int]:
    """The numbers of arcs near the peak, and their neighbours, which end the curve at the axis."""
    least = max(curve.values(), default=0) - 4
    return sorted({k + step for k in curve if curve[k] >= least for step in (-1, 0, 1)} - {-1})


def _look(index: int) -> dict[str, Any]:
    return {
        "color": colour(_COLOURS[index % len(_COLOURS)]),
        "linestyle": _STYLES[index // len(_COLOURS) % len(_STYLES)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linewidth": 1.1,
        "markersize": 4,
        "markerfacecolor": "white",
        "markeredgewidth": 0.9,
    }


def _set_scales(ax: Axes, decades: float | None) -> None:
    """Matplotlib's own log scale ends at 10^308, so the y axis holds the exponents instead."""
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    ax.ticklabel_format(style="plain", useOffset=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=0.02)
    if decades is None:
        ax.set_ylim(bottom=-0.025 * ax.dataLim.y1)
    else:
        ax.set_ylim(-0.04 * decades, 1.08 * decades)
        ax.yaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _ten_to(round(y))))


def _add_legend(ax: Axes, handles: list[Line2D], names: list[str], columns: int) -> None:
    # The names go in afterwards: a legend drops those that start with an underscore.
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": columns}
    legend = ax.legend(handles, ["name"] * len(names), frameon=False, fontsize=8, **place)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(**literal(name))


def _logarithms(distributions: Mapping[str, Mapping[int, int]]) -> dict[str, dict[int, float]]:
    """The logarithms of the positive counts, by increasing number of arcs."""
    if not isinstance(distributions, Mapping) or not all(
        isinstance(counts, Mapping) for counts in distributions.values()
    ):
        raise SaturnaError("distributions must have the form {name: {arcs: count}}")
    within_limit("the number of curves", len(distributions), MAX_CURVES, "a plot")
    curves = {}
    for name, counts in distributions.items():
        exact = sorted((whole("arcs", k), whole("a count", c)) for k, c in counts.items())
        curves[name] = {k: log10(count) for k, count in exact if count}
    return curves


def _ten_to(power: int) -> str:
    return f"10{str(power).translate(_SUPERSCRIPTS)}"

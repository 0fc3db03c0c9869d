"""The figures of the studies."""

from typing import Any

import matplotlib

from runs import ROOT

matplotlib.use("Agg")


def panels(rows: int, columns: int) -> tuple[Any, Any]:
    """A figure and a flat list of its axes."""
    from matplotlib import pyplot
    figure, axes = pyplot.subplots(rows, columns, figsize=(3.9 * columns, 3 * rows),
                                   layout="constrained", squeeze=False)
    for axis in axes.flat:
        axis.grid(alpha=0.3)
    return figure, list(axes.flat)


def save(figure: Any, name: str) -> None:
    for axis in figure.axes:
        if axis.get_legend_handles_labels()[0]:
            axis.legend(fontsize=8)
    figure.savefig(ROOT / "doc/images" / f"{name}.png", dpi=85)

"""Read from a Matplotlib figure what a reader would see in it."""

import numpy as np
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.legend import Legend
from pytest import approx


def close(rows):
    """Equal to an array of these numbers. NaN stands for a gap in a line."""
    return approx(np.array(rows, float), nan_ok=True)


def along(xs, ys):
    """Equal to the points with these coordinates."""
    return close(list(zip(xs, ys, strict=True)))


def panel(figure, letter):
    (axes,) = (each for each in figure.axes if each.get_title("left").startswith(f"({letter})"))
    return axes


def keys(owner):
    """The keys in all legends of a figure or a panel, by their text."""
    return {
        text.get_text(): handle
        for legend in owner.findobj(Legend)
        for text, handle in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }


def colour(line):
    return to_hex(line.get_color())


def dashes(line):
    # The public getter calls every pattern of our own "--".
    return line.get_linestyle(), line._unscaled_dash_pattern


def line_like(axes, key, dashed_like=None):
    """The points of the one line with the colour and dashes of `key`, or the dashes of another."""
    look = (colour(key), dashes(dashed_like or key))
    (line,) = (each for each in axes.lines if (colour(each), dashes(each)) == look)
    return line.get_xydata()


def marks(axes, marker, coloured_like=None):
    """The points that are drawn with this marker."""
    lines = [each for each in axes.lines if each.get_marker() == marker]
    if coloured_like:
        lines = [each for each in lines if colour(each) == colour(coloured_like)]
    points = np.vstack([each.get_xydata() for each in lines])
    return points[np.isfinite(points).all(axis=1)]


def error_bars(axes, coloured_like=None):
    """Each point with a vertical bar, as x, y and the bar's reach either way."""
    rows = []
    for line, _caps, (bars,) in axes.containers:
        if coloured_like is None or colour(line) == colour(coloured_like):
            for (x, y), (low, high) in zip(line.get_xydata(), bars.get_segments(), strict=True):
                assert (low + high) / 2 == close([x, y])
                rows.append((x, y, high[1] - y))
    return np.array(rows)


def bars_like(axes, key):
    """Where each horizontal bar with the colour of `key` starts and ends, by its row."""
    return {
        round(bar.get_center()[1]): (bar.get_x(), bar.get_x() + bar.get_width())
        for bar in axes.patches
        if bar.get_facecolor() == key.get_facecolor()
    }


def row_labels(axes):
    """The text beside each row, on one line."""
    return [" ".join(label.get_text().split()) for label in axes.get_yticklabels()]


def mesh_labels(axes, legend):
    """For the middle of each cell of a map, the text of the key with its colour; None if blank."""
    (mesh,) = axes.findobj(QuadMesh)
    corners = np.asarray(mesh.get_coordinates())
    middles = ((corners[:-1, :-1] + corners[1:, 1:]) / 2).reshape(-1, 2).round(9)
    shades = mesh.to_rgba(mesh.get_array()).reshape(-1, 4)
    patches = {text: key for text, key in legend.items() if hasattr(key, "get_facecolor")}
    names = {to_hex(key.get_facecolor()): text for text, key in patches.items()}
    return {
        tuple(middle.tolist()): names[to_hex(shade)] if shade[3] else None
        for middle, shade in zip(middles, shades, strict=True)
    }


def bands(axes, height):
    """The levels of the filled contours, and the range of `height(x, y)` between each two.

    The contours must be extended downward, as the first band is skipped.
    """
    (filled,) = (each for each in axes.findobj(ContourSet) if each.filled)
    paths = filled.get_paths()[1 : len(filled.levels)]
    heights = [height(*path.vertices.T) for path in paths]
    return np.array(filled.levels), np.array([(each.min(), each.max()) for each in heights])

"""Sets on Matplotlib's axes. This needs the extra `plot`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import Box, ConstrainedZonotope, Fence, Polytope, Posterior, to_polygon, to_zonotope

try:
    from matplotlib.axes import Axes
    from matplotlib.patches import Polygon
except ImportError as error:
    raise ImportError("zonoloc.plot needs Matplotlib: install zonoloc with its extra `plot`") from error

__all__ = ["draw"]

Drawable = Box | ConstrainedZonotope | Fence | Polytope | Posterior


def draw(axes: Axes, shape: Drawable, x_axis: int = 0, y_axis: int = 1, **style: Any) -> Polygon | None:
    """Draw the projection of a set on two of its axes, or a fence from above, and widen the view to hold it.

    `style` goes to matplotlib.patches.Polygon. Returns that patch, or None if the projection is empty or unbounded.
    """
    corners = _corners(shape, x_axis, y_axis)
    if len(corners) == 0:
        return None
    is_filled = bool({"facecolor", "fc"} & style.keys())
    patch = Polygon(corners, **{"fill": is_filled, **style})
    axes.add_patch(patch)
    axes.autoscale_view()
    return patch


def _corners(shape: Drawable, x_axis: int, y_axis: int) -> NDArray[np.float64]:
    if isinstance(shape, Posterior):
        shape = shape.position
    if isinstance(shape, Fence):
        if (x_axis, y_axis) != (0, 1):
            raise ValueError("zonoloc: a fence is drawn from above, on the axes 0 and 1")
        return shape.corners
    if isinstance(shape, Polytope):
        if shape.interval_hull().dimension() == 2 and (x_axis, y_axis) == (0, 1):
            return shape.vertices()
        shape = to_zonotope(shape)
    if isinstance(shape, Box):
        shape = ConstrainedZonotope(shape)
    return to_polygon(shape, x_axis, y_axis).vertices()

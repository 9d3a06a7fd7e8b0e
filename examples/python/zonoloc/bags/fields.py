"""Paths to the fields of a message, such as pose.position.x, q[0] or nodes[].distance, and those of the known types."""

import dataclasses
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from .errors import InputError

EACH = "[]"
Step = str | int  # A field's name, an index, or EACH.
Paths = dict[str, str]  # From what a value means to where it is.

POSITION = ("x", "y", "z")
QUATERNION = ("qx", "qy", "qz", "qw")
GEODETIC = ("latitude", "longitude", "altitude")


def _pose(position: str, orientation: str = "") -> Paths:
    paths = {axis: f"{position}.{axis}" for axis in POSITION}
    return paths | {part: f"{orientation}.{part[1]}" for part in QUATERNION if orientation}


_TRANSFORM = _pose("transform.translation", "transform.rotation")
_TRANSFORMS = {
    key: f"transforms[].{path}"
    for key, path in (_TRANSFORM | {"stamp": "header.stamp", "agent": "child_frame_id"}).items()
}
KNOWN_TYPES: dict[str, Paths] = {
    "sensor_msgs/msg/Range": {"range": "range", "min_range": "min_range", "max_range": "max_range"},
    "nav_msgs/msg/Odometry": _pose("pose.pose.position", "pose.pose.orientation"),
    "geometry_msgs/msg/PoseWithCovarianceStamped": _pose("pose.pose.position", "pose.pose.orientation"),
    "geometry_msgs/msg/PoseStamped": _pose("pose.position", "pose.orientation"),
    "geometry_msgs/msg/PointStamped": _pose("point"),
    "geometry_msgs/msg/TransformStamped": _TRANSFORM,
    "tf2_msgs/msg/TFMessage": _TRANSFORMS,
    "tf/msg/tfMessage": _TRANSFORMS,
    "sensor_msgs/msg/NavSatFix": {key: key for key in GEODETIC}
    | {"status": "status.status", "covariance": "position_covariance", "covariance_type": "position_covariance_type"},
}


def parse_path(text: str) -> list[Step] | None:
    """None unless the text is a path, with at most one []."""
    name = r"[A-Za-z_]\w*(\[\d*\])?"
    if not re.fullmatch(rf"{name}(\.{name})*", text) or text.count(EACH) > 1:
        return None
    return [int(step) if step.isdigit() else step for step in re.findall(r"\[\]|\w+", text)]


def _is_array(value: object) -> bool:
    return isinstance(value, list | np.ndarray)


def _names(value: Any) -> list[str]:
    """The fields of a message, without its constants, which are those that have a default."""
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return [field.name for field in fields if not field.name.startswith("__") and field.default is dataclasses.MISSING]


def leaves(value: Any, path: str = "") -> Iterator[str]:
    """The path of every number and text in a message."""
    if _is_array(value):
        yield from leaves(value[0] if len(value) else None, path + EACH)
    elif not _names(value) or hasattr(value, "nanosec"):
        yield path
    else:
        for name in _names(value):
            yield from leaves(getattr(value, name), f"{path}.{name}".lstrip("."))


def _follow(value: Any, steps: list[Step]) -> Any:
    for number, step in enumerate(steps):
        if isinstance(step, str) and step != EACH:
            value = getattr(value, step)
        elif not _is_array(value):
            raise AttributeError
        elif step == EACH:
            return [_follow(element, steps[number + 1 :]) for element in value]
        elif int(step) < len(value):
            value = value[step]
        else:
            return None  # An array may be shorter in some messages.
    return value


class Selection:
    """Picks values from messages. Paths with [] go through their arrays side by side, and give a record per element."""

    def __init__(self, paths: Paths) -> None:
        self.paths = paths
        self._steps = {key: parse_path(path) or [] for key, path in paths.items()}
        self._arrays = [key for key, path in paths.items() if EACH in path]

    def records(self, message: object) -> list[dict[str, Any]]:
        values = {}
        for key, steps in self._steps.items():
            try:
                values[key] = _follow(message, steps)
            except AttributeError:
                raise InputError(f"it has no field {self.paths[key]}, but: {', '.join(leaves(message))}") from None
        if not self._arrays:
            return [values]
        columns = [values[key] or [] for key in self._arrays]
        if len(set(map(len, columns))) > 1:
            raise InputError(f"the arrays {' and '.join(self.paths[key] for key in self._arrays)} differ in length")
        return [values | dict(zip(self._arrays, row, strict=True)) for row in zip(*columns, strict=True)]

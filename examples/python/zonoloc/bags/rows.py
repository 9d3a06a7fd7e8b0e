"""From the messages of one entry of the mapping to the rows of a run folder."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

from .._core import pose_from_quaternion
from .bag import Topic
from .clock import Clock, seconds_text
from .errors import InputError
from .fields import EACH, GEODETIC, KNOWN_TYPES, POSITION, QUATERNION, Paths, Selection, leaves
from .geodesy import Projection
from .mapping import Entry, Kind, Mapping

Record = dict[str, Any]  # The values that a Selection has picked.
Row = dict[str, str | float | None]  # By the names of the columns.

MOST_STRANGERS = 20  # Ids to remember for a note.


class _Unusable(Exception):
    """A measurement that is left out. The text says why."""


class RowMaker:
    def __init__(self, entry: Entry, mapping: Mapping, projection: Projection, topics: list[Topic]) -> None:
        self.entry = entry
        self.clock = Clock(entry)
        self.count = 0
        self._mapping, self._projection = mapping, projection
        self._left_out: Counter[str] = Counter()
        self._strangers: set[str] = set()
        self._selections: dict[Topic, Selection] = {}
        # The ids in the name of each topic that it reads.
        self.topics: dict[Topic, dict[str, str]] = {}
        fitting = {topic: ids for topic in topics if (ids := entry.match(topic.name)) is not None}
        for topic, ids in fitting.items():
            if topic.count > 0 and all([self._name(each) for each in ids.values()]):
                self.topics[topic] = ids
        self.fits_a_topic = bool(fitting)

    def leads(self, topic: Topic, bag_time: int, message: object) -> list[int]:
        """How far the bag's time is after each stamp of a message."""
        with self._blaming(topic):
            leads = [self.clock.lead(record.get("stamp"), bag_time) for record in self._records(topic, message)]
        return [lead for lead in leads if lead is not None]

    def rows(self, topic: Topic, bag_time: int, message: object) -> list[Row]:
        rows: list[Row] = []
        with self._blaming(topic):
            for index, record in enumerate(self._records(topic, message)):
                try:
                    row = self._ends(self.topics[topic] | record, index)
                    row |= self._range(record) if self.entry.kind.far_ends else self._pose(record)
                except _Unusable as reason:
                    self._left_out[str(reason)] += 1
                    continue
                time = self.clock.time_of(record.get("stamp"), bag_time)
                rows.append({"time": seconds_text(time), "kind": self.entry.kind.value, **row})
        self.count += len(rows)
        return rows

    def notes(self) -> list[str]:
        notes = self.clock.notes() + [f"left out {count} {reason}." for reason, count in self._left_out.items()]
        if self._strangers:
            notes.append(f"no member has the ids {', '.join(sorted(self._strangers))}, so those are passed over.")
        elif not self.topics:
            notes.append("it has no messages.")
        return notes

    @contextmanager
    def _blaming(self, topic: Topic) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.entry.place} {topic.name} is a {topic.type}, and {error}") from None

    def _records(self, topic: Topic, message: object) -> list[Record]:
        if topic not in self._selections:
            self._selections[topic] = Selection(self._paths(topic, message))
        return self._selections[topic].records(message)

    def _paths(self, topic: Topic, message: object) -> Paths:
        """The type's own fields, but for those that the entry replaces."""
        entry = self.entry
        paths = {"stamp": "header.stamp"} if hasattr(getattr(message, "header", None), "stamp") else {}
        paths |= KNOWN_TYPES.get(topic.type, {}) | entry.fields
        if "agent" in paths and "agent" not in entry.fields and (entry.agent or self.topics[topic]):
            raise InputError("it names its agents by child_frame_id. Give those as ids, and no agent for the topic.")
        if entry.kind.far_ends:
            needs = ["range"]
        elif "latitude" in paths and entry.kind != Kind.odometry:
            needs = list(GEODETIC[: self._mapping.dimensions])
        else:
            needs = list(POSITION[: self._mapping.dimensions])
        if entry.has_heading and "heading" not in paths:
            needs += QUATERNION if any(part in paths for part in QUATERNION) else ["heading"]
        if lacking := [key for key in needs if key not in paths]:
            raise InputError(
                f"`fields` must say where its {', '.join(lacking)} is, among: {', '.join(leaves(message))}"
            )
        if not (entry.agent or "agent" in paths or "agent" in self.topics[topic]):
            raise InputError("nothing says who its agent is. Give `agent`, {agent} in the topic, or a field.")
        for role, names in entry.listed.items():
            if not (names or role in paths or role in self.topics[topic]):
                raise InputError(
                    f"nothing says who is at the {role} end. Give `{role}`, {{{role}}} in the topic, or a field."
                )
            if len(names) > 1 and EACH not in paths["range"]:
                raise InputError(f"a list of {role}s needs an array of ranges, such as distances[]")
        return paths

    def _name(self, known_as: object) -> str | None:
        text = str(known_as).strip()
        name = self._mapping.names.get(text) or self._mapping.names.get(text.lstrip("/"))
        if name is None and len(self._strangers) < MOST_STRANGERS:
            self._strangers.add(text)
        return name

    def _ends(self, record: Record, index: int) -> Row:
        ends: Row = {"agent": self.entry.agent or self._name(record["agent"])}
        for role, names in self.entry.listed.items():
            if role == "reference" and len(names) == 1:
                ends[role] = names[0]  # It serves a whole array.
            else:
                ends[role] = (names[index] if index < len(names) else None) if names else self._name(record[role])
        if None in ends.values():
            raise _Unusable("measurements of no member")
        are_anchors = [self._mapping.members[str(name)].is_anchor for name in ends.values()]
        if self.entry.kind == Kind.differences:
            if are_anchors != [False, True, True] or ends["other"] == ends["reference"]:
                raise _Unusable("differences that are not from a robot to two anchors")
        elif ends["agent"] == ends.get("other"):
            raise _Unusable("ranges from a member to itself")
        elif self.entry.kind != Kind.ranges and are_anchors[0]:
            raise _Unusable("positions of an anchor")
        return ends

    def _range(self, record: Record) -> Row:
        distance = _number(record, "range")
        if any(math.isclose(distance, mark, rel_tol=1e-6) for mark in self.entry.missing):
            raise _Unusable(f"{self.entry.kind.name} that are marked as missing")
        # sensor_msgs/Range says to discard these. Many drivers leave both limits at 0. They do not bound a difference.
        least, most = record.get("min_range", 0), record.get("max_range", 0)
        if self.entry.kind == Kind.ranges and least < most and not least <= distance <= most:
            raise _Unusable("ranges outside their min_range and max_range")
        return {"range": distance * self.entry.metres}

    def _pose(self, record: Record) -> Row:
        axes = POSITION[: self._mapping.dimensions]
        if "latitude" in record and self.entry.kind != Kind.odometry:
            row = self._projected(record)
        else:
            row = {axis: _number(record, axis) * self.entry.metres for axis in axes}
        if self.entry.has_heading:
            row["heading"] = _number(record, "heading") if "heading" in record else self._yaw(record, row)
        return row

    def _projected(self, record: Record) -> Row:
        latitude, longitude = _number(record, "latitude"), _number(record, "longitude")
        if record.get("status", 0) < 0 or latitude == longitude == 0:
            raise _Unusable("readings without a satellite fix")
        if abs(latitude) > 90 or abs(longitude) > 360:
            raise InputError(f"its latitude and longitude, {latitude:g} and {longitude:g}, are not in degrees")
        try:
            altitude = _number(record, "altitude") * self.entry.metres
        except _Unusable:
            if self._mapping.dimensions == 3 and self.entry.kind == Kind.truth:
                raise
            altitude = None
        row: Row = dict(zip(POSITION, self._projection.enu(latitude, longitude, altitude), strict=True))
        row["latitude"] = latitude  # It has no column, but tells the first team.json what kind of fix this is.
        if record.get("covariance_type", 0) > 0:  # 0 is unknown.
            east, north, up = (float(record["covariance"][k]) for k in (0, 4, 8))
            for column, variance in (("sigma", max(east, north)), ("sigma_z", up)):
                row[column] = math.sqrt(variance) if 0 < variance < math.inf else None
        return row

    def _yaw(self, record: Record, position: Row) -> float:
        quaternion = [_number(record, part) for part in QUATERNION]
        if self.entry.kind == Kind.odometry and not any([*quaternion, *position.values()]):
            return 0.0  # A lost tracker writes these, and replay knows that by the zero pose.
        try:
            return pose_from_quaternion((0, 0), *quaternion).heading
        except ValueError:
            raise _Unusable("poses whose quaternion does not have length 1") from None


def _number(record: Record, key: str) -> float:
    value = record.get(key)
    if value is not None and not isinstance(value, Real):
        raise InputError(f"the field for its {key} is no number. The path of an array ends in [] or an index.")
    if value is None or not math.isfinite(value):
        raise _Unusable("measurements that are NaN, infinite or absent")
    return float(value)

"""The mapping, which says who is in a bag and what its topics mean. docs/ros-bags.md has the format."""

import difflib
import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any, NoReturn

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from .errors import InputError
from .fields import GEODETIC, POSITION, QUATERNION, Paths, parse_path

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
ROLES = ("agent", "other", "reference")


class Kind(Enum):
    ranges = "range"
    differences = "tdoa"
    odometry = "odometry"
    fixes = "fix"
    truth = "truth"

    @property
    def far_ends(self) -> tuple[str, ...]:
        """The roles that a measurement names beside its agent. A pose has none."""
        return {Kind.ranges: ROLES[1:2], Kind.differences: ROLES[1:]}.get(self, ())


@dataclass(frozen=True)
class Member:
    name: str
    position: list[float] | None  # Of an anchor, in metres,
    geodetic: list[float] | None  # or as latitude, longitude and altitude.

    @property
    def is_anchor(self) -> bool:
        return bool(self.position or self.geodetic)


@dataclass(frozen=True)
class Entry:
    """What the topics that fit one pattern mean."""

    place: str  # For errors.
    kind: Kind
    topic: str
    agent: str | None
    listed: dict[str, list[str | None]]  # For each far end: none, one, or one for each element of an array.
    fields: Paths
    metres: float  # Per unit of a length.
    nanoseconds: int  # Per unit of a stamp that is a number.
    missing: list[float]
    has_heading: bool
    uses_bag_clock: bool
    time_offset: float

    def match(self, topic: str) -> dict[str, str] | None:
        """The ids that a topic has in place of {agent}, {other} and {reference}."""
        pattern = re.escape(self.topic.lstrip("/"))
        for role in ROLES:
            pattern = pattern.replace(re.escape(f"{{{role}}}"), f"(?P<{role}>[^/]+)")
        match = re.fullmatch(pattern, topic.lstrip("/"))
        return match.groupdict() if match else None


@dataclass(frozen=True)
class Mapping:
    dimensions: int
    members: dict[str, Member]
    names: dict[str, str]  # From each id, and each name, to the member's name.
    entries: list[Entry]
    origin: list[float] | None
    definitions: list[Path]


class _Node:
    """A part of the YAML file that knows its place. Scalars stay text, so that the id 007 is not the number 7."""

    def __init__(self, value: Any, place: str) -> None:
        self.value, self.place = value, place

    def fail(self, problem: str) -> NoReturn:
        raise InputError(f"{self.place} {problem}")

    def items(self, allowed: Collection[str] | None = None) -> dict[str, "_Node"]:
        if self.value and not isinstance(self.value, dict):
            self.fail("must have keys and values, such as {key: value}")
        for key in self.value or {}:
            if allowed is not None and key not in allowed:
                close = difflib.get_close_matches(str(key), allowed, 1)
                self.fail(
                    f"has the unknown key {key}. " + (f"Is it {close[0]}?" if close else f"Use {', '.join(allowed)}.")
                )
        return {str(key): _Node(value, f"{self.place} {key}:") for key, value in (self.value or {}).items()}

    def elements(self) -> list["_Node"]:
        """One value counts as a list of it."""
        if not isinstance(self.value, list):
            return [self] if self.value else []
        return [_Node(value, f"{self.place} entry {number + 1}:") for number, value in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str) or not self.value.strip() or not self.value.isprintable():
            self.fail("must be a word. Put one that starts with a brace in quotes.")
        return self.value.strip()

    def one_of(self, words: Collection[str]) -> str:
        if self.text().lower() not in words:
            self.fail(f"is {self.value}, but must be one of {', '.join(words)}")
        return self.text().lower()

    def number(self) -> float:
        try:
            if math.isfinite(number := float(self.value)):
                return number
        except (TypeError, ValueError):
            pass
        self.fail(f"is {self.value}, but must be a number")

    def numbers(self, count: int) -> list[float]:
        if len(self.elements()) != count:
            self.fail(f"must be a list of {count} numbers")
        return [element.number() for element in self.elements()]

    def geodetic(self) -> list[float]:
        place = self.numbers(3)
        if abs(place[0]) > 90 or abs(place[1]) > 360:
            self.fail("must be [latitude, longitude, altitude], in degrees and metres")
        return place


def read_mapping(path: Path) -> Mapping:
    if not path.exists():
        raise InputError(f"{path} does not exist. Run the command without --output first, and it drafts a mapping.")
    data = path.read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    try:
        root = _Node(YAML(typ="base").load(text), f"{path}:")
    except (YAMLError, RecursionError) as error:
        problem = re.sub(r'\s*in "<unicode string>",', " at", str(error).split("To suppress")[0]).strip()
        raise InputError(f"{path} is not valid YAML: {problem}") from error
    top = root.items(["dimensions", "members", "origin", "definitions", *Kind.__members__])
    for key in ("dimensions", "members"):
        if key not in top or not top[key].value:
            root.fail(f"lacks {key}")
    dimensions = int(top["dimensions"].one_of(["2", "3"]))
    members, names = _read_members(top["members"], dimensions)
    entries = [
        _read_entry(node, kind, names) for kind in Kind if kind.name in top for node in top[kind.name].elements()
    ]
    if all(entry.kind == Kind.truth for entry in entries):
        root.fail("has no entry under ranges, differences, odometry or fixes")
    definitions = [path.parent / Path(n.text()).expanduser() for n in top.get("definitions", _Node([], "")).elements()]
    return Mapping(
        dimensions, members, names, entries, top["origin"].geodetic() if "origin" in top else None, definitions
    )


def _read_members(node: _Node, dimensions: int) -> tuple[dict[str, Member], dict[str, str]]:
    members: dict[str, Member] = {}
    names: dict[str, str] = {}
    for key, member in node.items().items():
        name = _Node(key, member.place).text()
        keys = member.items(["ids", "position", "geodetic"])
        if "position" in keys and "geodetic" in keys:
            member.fail("has both position and geodetic")
        if dimensions == 2 and "position" in keys and len(keys["position"].elements()) == 3:
            keys["position"].fail("has a height. Set `dimensions: 3`, or give each member a `height` in team.json.")
        position = keys["position"].numbers(dimensions) if "position" in keys else None
        members[name] = Member(name, position, keys["geodetic"].geodetic() if "geodetic" in keys else None)
        for known_as in [name, *(each.text() for each in keys.get("ids", _Node([], "")).elements())]:
            # A message holds the id of a radio as a number, however the mapping writes it.
            number = str(int(known_as, 16)) if re.fullmatch(r"0[xX][0-9a-fA-F]+", known_as) else known_as
            for spelling in (known_as, number):
                if names.setdefault(spelling, name) != name:
                    member.fail(f"has the id {known_as}, which {names[spelling]} has too")
    return members, names


def _read_entry(node: _Node, kind: Kind, names: dict[str, str]) -> Entry:
    ends = kind.far_ends
    own_keys = [*ends, "missing"] if ends else [] if kind == Kind.odometry else ["heading"]
    keys = node.items(["topic", "agent", "fields", "unit", "stamp_unit", "clock", "time_offset", *own_keys])
    if "topic" not in keys:
        node.fail("lacks topic")
    topic = keys["topic"].text()
    placeholders = re.findall(r"{(.*?)}", topic)
    if len(set(placeholders)) < len(placeholders) or not set(placeholders) <= {"agent", *ends}:
        keys["topic"].fail(f"may have only {', '.join(f'{{{role}}}' for role in ('agent', *ends))}, and none twice")

    def get(key: str, default: str = "") -> _Node:
        return keys.get(key, _Node(default, ""))

    def member(name: _Node) -> str:
        if name.text() not in names:
            name.fail(f"is {name.value}, which is not under members")
        return names[name.text()]

    meanings = ["range", *ends] if ends else [*POSITION, *QUATERNION, "heading", *GEODETIC]
    fields = {}
    for key, field in get("fields").items(["stamp", "agent", *meanings]).items():
        if parse_path(field.text()) is None:
            field.fail("must be a path such as pose.x, q[0] or nodes[].distance, with at most one []")
        fields[key] = field.text()
    for role in ROLES:
        if (role in keys) + (role in fields) + (role in placeholders) > 1:
            node.fail(f"gives its {role} in more than one way")
    listed = {
        role: [None if name.value in ("", "~", "null") else member(name) for name in get(role).elements()]
        for role in ends
    }
    if len(listed.get("reference", [])) > 1 and len(listed["other"]) not in (0, len(listed["reference"])):
        keys["reference"].fail("must be one name, or a list as long as that of other")
    return Entry(
        place=node.place,
        kind=kind,
        topic=topic,
        agent=member(keys["agent"]) if "agent" in keys else None,
        listed=listed,
        fields=fields,
        metres=METRES[get("unit", "m").one_of(METRES)],
        nanoseconds=NANOSECONDS[get("stamp_unit", "s").one_of(NANOSECONDS)],
        missing=[each.number() for each in get("missing").elements()],
        has_heading=kind == Kind.odometry or get("heading", "false").one_of(["true", "false"]) == "true",
        uses_bag_clock=get("clock", "stamp").one_of(["stamp", "bag"]) == "bag",
        time_offset=get("time_offset", "0").number(),
    )

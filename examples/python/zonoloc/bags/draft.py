"""A first mapping, guessed from the names and types of the topics."""

import json
import math
import re
import textwrap
from collections import defaultdict
from itertools import islice
from typing import Any

from .bag import Bag, Topic
from .errors import InputError
from .fields import KNOWN_TYPES, Selection, leaves
from .mapping import Kind

LOOKS_LIKE_TRUTH = re.compile("truth|mocap|vrpn|vicon|optitrack|qualisys|leica|rtk|(^|[/_])gt($|[/_])", re.IGNORECASE)
LOOKS_LIKE_RANGES = re.compile("uwb|rang|dist|tof|twr|nlink|dwm|pozyx|anchor", re.IGNORECASE)
LOOKS_LIKE_DIFFERENCES = re.compile("tdoa", re.IGNORECASE)
SAMPLES = 200  # Messages of a topic to look through for frames and for a first fix.
HINT_WIDTH = 110
STAND_INS = {"agent": "robot", "other": "anchor"}

HEAD = """\
# Who is in the bag, and what its topics mean. These are guesses from the topics' names.
dimensions: 2

# Give each robot and each anchor one line, with all the ids that it has in topics and messages. Topics and
# measurements with other ids are passed over. An anchor has a position. For example:
#   robot1: {ids: [n_7, turtle01]}
#   north: {ids: [12], position: [0, 10]}
members:
"""


def draft_mapping(bag: Bag) -> str:
    ids: set[str] = set()
    entries: dict[Kind, list[str]] = {kind: [] for kind in Kind}
    origin = ""
    for kind, topics in _families(bag.topics):
        paths = KNOWN_TYPES.get(topics[0].type, {})
        roles = ("agent", "other") if kind == Kind.ranges else ("agent",)
        for pattern, names in _patterns([topic.name for topic in topics], roles):
            lines = [f"- topic: {_quoted(pattern)}"]
            stand_ins = {role: STAND_INS[role] for role in roles if f"{{{role}}}" not in pattern and role not in paths}
            lines += [f"  {role}: {name}" for role, name in stand_ins.items()]
            lines += _hints(bag, topics[0], kind)
            # What needs the user's word is drafted as a comment. So is a second topic that may not be the robot's.
            is_doubtful = "agent" in stand_ins and any(not line.startswith("#") for line in entries[kind])
            if paths and "agent" not in paths and not is_doubtful and kind != Kind.differences:
                ids |= {*names, *stand_ins.values()}
                entries[kind] += lines
            else:
                entries[kind] += [f"# {line}" for line in lines]
        if not origin and "latitude" in paths:
            origin = _origin(bag, topics[0])
    text = HEAD + "".join(f"  {_quoted(name)}: {{}}\n" for name in sorted(ids or STAND_INS.values())) + origin
    for kind, lines in entries.items():
        if lines or kind != Kind.differences:
            text += f"\n{kind.name}:\n" + "".join(f"  {line}\n" for line in lines)
    return text


def _kind_of(topic: Topic) -> Kind | None:
    paths = KNOWN_TYPES.get(topic.type)
    words = f"{topic.name} {topic.type}"
    if (paths is None or "range" in paths) and LOOKS_LIKE_DIFFERENCES.search(words):
        return Kind.differences
    if paths is None:
        return Kind.ranges if LOOKS_LIKE_RANGES.search(words) else None
    if "range" in paths:
        return Kind.ranges
    if LOOKS_LIKE_TRUTH.search(topic.name) or "agent" in paths:
        return Kind.truth
    return Kind.odometry if topic.type == "nav_msgs/msg/Odometry" else Kind.fixes


def _families(topics: list[Topic]) -> list[tuple[Kind, list[Topic]]]:
    """Topics of one type whose names differ only in their numbers or in a single capital. The largest come first."""
    families = defaultdict(list)
    for topic in topics:
        if topic.count > 0 and (kind := _kind_of(topic)):
            families[kind, topic.type, re.sub(r"\d+|(?<![A-Z])[A-Z](?![A-Za-z])", "#", topic.name)].append(topic)
    return sorted(((key[0], family) for key, family in families.items()), key=lambda each: -len(each[1]))


def _patterns(names: list[str], roles: tuple[str, ...]) -> list[tuple[str, set[str]]]:
    """Patterns that cover the names, each with the ids that fill it."""
    parts = [set(column) for column in zip(*(name.split("/") for name in names), strict=True)]
    varying = [number for number, part in enumerate(parts) if len(part) > 1]
    if len(varying) > len(roles):
        return [(name, set()) for name in names]
    pattern = names[0].split("/")
    for number, role in zip(reversed(varying), reversed(roles), strict=False):  # A range's only id is the anchor's.
        pattern[number] = f"{{{role}}}"
    return [("/".join(pattern), {name for number in varying for name in parts[number]})]


def _hints(bag: Bag, topic: Topic, kind: Kind) -> list[str]:
    paths = KNOWN_TYPES.get(topic.type)
    lines = []
    if paths is None or kind == Kind.differences:
        lines = ["  fields:", "    range: PATH"]
        if kind == Kind.differences:
            lines[-1] += "  # The distance to other, less that to reference."
            lines += [f"    {role}: PATH" for role in kind.far_ends]
        message = bag.first_message(topic)
        hint = f"Its fields: {', '.join(leaves(message))}"
        if message is None:
            hint = f"The bag does not define {topic.type}: add `definitions: [FOLDER_OF_ITS_PACKAGE]` at the top."
    elif "agent" in paths:
        hint = f"Its frames serve as ids: {', '.join(sorted({record['agent'] for record in _samples(bag, topic)}))}"
    elif kind == Kind.truth and "qw" in paths:
        hint = "Add `heading: true` if its x axis is the one that the odometry calls ahead."
    else:
        return []
    return lines + [f"  # {line}" for line in textwrap.wrap(hint, HINT_WIDTH)]


def _samples(bag: Bag, topic: Topic) -> list[dict[str, Any]]:
    selection = Selection(KNOWN_TYPES[topic.type])
    try:
        return [
            record for *_, message in islice(bag.messages([topic]), SAMPLES) for record in selection.records(message)
        ]
    except InputError:
        return []  # The conversion says what is wrong, if the topic is needed.


def _origin(bag: Bag, topic: Topic) -> str:
    for fix in _samples(bag, topic):
        place = [fix["latitude"], fix["longitude"], fix["altitude"]]
        if fix["status"] >= 0 and any(place) and all(map(math.isfinite, place)):
            return f"\n# Where east, north and up count from: latitude, longitude and altitude.\norigin: {place}\n"
    return ""


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[\w/][\w/{}.-]*", text) else json.dumps(text)

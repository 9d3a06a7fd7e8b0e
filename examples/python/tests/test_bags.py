import csv
import json
import math
import tracemalloc
from pathlib import Path

import pytest
from made_bags import CUSTOM_TYPES, KINDS, START, header, write_bag
from rosbags.typesys import Stores

import zonoloc as zl
from zonoloc.bags import conversion
from zonoloc.bags.command import run

ANCHORS = {"a1": (0, 0), "a2": (10, 0), "a3": (0, 10)}
MEMBERS = """
dimensions: 2
members:
  cart: {ids: [0x10, base_link]}
  a1: {ids: 1, position: [0, 0]}
  a2: {ids: 2, position: [10, 0]}
  a3: {position: [0, 10]}
"""
RANGES = MEMBERS + "ranges: [{topic: '/uwb/{other}', agent: cart}]\n"
FRAMES = MEMBERS + "ranges: [{topic: /radio, agent: cart, other: [a1, a2], fields: {range: 'slots[]'}}]\n"
DIFFERENCES = (
    MEMBERS
    + "differences: [{topic: /radio, agent: cart, other: [a2, a3], reference: a1, fields: {range: 'slots[]'}}]\n"
)


def drive(steps=60, delay=0.02):
    """A cart on a circle, whose ranges are 5 cm too long."""
    yield "/empty", "sensor_msgs/Range", 0, None
    for step in range(steps):
        time, turn = step / 10, step / 50
        ahead = {"x": 2 * math.sin(turn), "y": 2 - 2 * math.cos(turn)}
        place = {"x": 4 + ahead["x"], "y": 3 + ahead["y"]}
        orientation = {"z": math.sin(turn / 2), "w": math.cos(turn / 2)}
        pose = {"pose": {"position": ahead, "orientation": orientation}}
        yield "/odom", "nav_msgs/Odometry", time + delay, header(time) | {"pose": pose}
        pose = {"position": place, "orientation": orientation}
        yield "/mocap", "geometry_msgs/PoseStamped", time + delay, header(time) | {"pose": pose}
        for name, anchor in ANCHORS.items():
            distance = math.dist(anchor, place.values()) + 0.05
            yield f"/uwb/{name}", "sensor_msgs/Range", time + delay, header(time) | {"range": distance}
        yield "/radio", "radio/Frame", time + delay, {"slots": [1, 2, 3]}


@pytest.fixture
def convert(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder of its own, and returns what it said."""
    monkeypatch.chdir(tmp_path)

    def call(bag, mapping, status=0):
        Path("mapping.yaml").write_bytes(mapping if isinstance(mapping, bytes) else mapping.encode())
        result = run([str(bag), "--output", "run"])
        said = "".join(capsys.readouterr())
        assert result == status, said
        return said

    return call


def table(name, *columns):
    """Those cells of each row, with times from the start of the bag."""

    def cell(column, text):
        if column in ("kind", "agent", "other", "reference") or not text:
            return text
        return pytest.approx(float(text) - START / 1e9 * (column == "time"), abs=1e-3)

    with Path("run", name).open() as file:
        return [tuple(cell(column, row[column]) for column in columns) for row in csv.DictReader(file)]


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in [*Path().glob(".*"), *Path("run").iterdir()]}


@pytest.mark.parametrize("kind", KINDS)
def test_from_the_draft_to_sound_bounds(convert, replay, tmp_path, capsys, kind):
    bag = write_bag(tmp_path, kind, drive())
    assert run([str(bag)]) == 0
    assert "/uwb/a2        60  sensor_msgs/msg/Range" in capsys.readouterr().out
    draft = Path("mapping.yaml").read_text()
    for name, anchor in ANCHORS.items():
        draft = draft.replace(f"{name}: {{}}", f"{name}: {{position: {list(anchor)}}}")
    assert "note" not in convert(bag, draft)
    assert run([str(bag)]) == 0 and Path("mapping.yaml").read_text() == draft

    assert table("truth.csv", "time", "agent", "x", "y")[50] == (5, "robot", 4 + 2 * math.sin(1), 5 - 2 * math.cos(1))
    assert (5, "odometry", 1) in table("log.csv", "time", "kind", "heading")
    result = replay("run", "--output", "bounds.csv")
    assert (
        "0 inconsistent" in result.stderr and "0 rows miss the truth" in result.stderr and "note" not in result.stderr
    )
    last = Path("bounds.csv").read_text().splitlines()[-1].split(",")
    assert float(last[4]) - float(last[3]) < 1.2


@pytest.mark.parametrize("kind", KINDS)
def test_fields_by_their_paths(convert, tmp_path, kind):
    nodes = [{"id": 2, "distance": 1500}, {"id": 9, "distance": 1}, {"id": 1, "distance": math.nan}]
    frame = {"time_us": START // 1000 + 250_000, "tag": 16, "nodes": nodes, "slots": [4, 5, 0], "q": [0, 0, 0, 1]}
    bag = write_bag(
        tmp_path, kind, [("/radio", "radio/Frame", 0.3, frame), ("/radio", "radio/Frame", 0.4, {"tag": 16})]
    )
    said = convert(
        bag,
        MEMBERS
        + """
ranges:
  - topic: /radio
    fields: {agent: tag, other: "nodes[].id", range: "nodes[].distance", stamp: time_us}
    unit: mm
    stamp_unit: us
  - {topic: radio, agent: cart, other: [null, a3, a1], fields: {range: "slots[]"}, missing: 0, time_offset: 1}
odometry:
  - topic: /radio
    agent: cart
    clock: bag
    fields:
      x: slots[0]
      y: slots[1]
      qw: q[0]
      qx: q[1]
      qy: q[2]
      qz: q[3]
""",
    )
    assert table("log.csv", "time", "agent", "other", "range", "y", "heading") == [
        (0.25, "cart", "a2", 1.5, "", ""),
        (1.3, "cart", "a3", 5, "", ""),
        (0.3, "cart", "", "", 5, math.pi),
        (0.4, "cart", "", "", 0, 0),
    ]
    assert "the ids 9" in said and "1 measurements that are NaN" in said and "1 of 1 stamps are missing" in said


@pytest.mark.parametrize("kind", KINDS)
def test_poses_transforms_and_satellites(convert, replay, tmp_path, kind):
    point = {"x": 1, "y": 2, "z": 3}
    transform = {"child_frame_id": "/base_link", "transform": {"translation": point, "rotation": {"z": 1}}}
    fix = {"latitude": 0.001, "longitude": 10.002, "altitude": 105}
    accuracy = {"position_covariance": [4, 0, 0, 0, 9, 0, 0, 0, 16], "position_covariance_type": 2}
    messages = [
        (
            "/tf",
            "tf2_msgs/TFMessage",
            1,
            {"transforms": [header(1) | transform, header(1) | {"child_frame_id": "arm"}]},
        ),
        ("/vicon", "geometry_msgs/TransformStamped", 2, header(2) | transform),
        ("/amcl", "geometry_msgs/PoseWithCovarianceStamped", 1, header(1) | {"pose": {"pose": {"position": point}}}),
        ("/prism", "geometry_msgs/PointStamped", 2, header(2) | {"point": point}),
        ("/gps", "sensor_msgs/NavSatFix", 3, header(3) | fix | {"status": {"status": -1}}),
        ("/gps", "sensor_msgs/NavSatFix", 200, header(200) | fix | accuracy),
        ("/gps", "sensor_msgs/NavSatFix", 201, header(201) | fix | {"altitude": math.nan}),
    ]
    mapping = """
dimensions: 3
origin: [0, 10, 100]
members: {cart: {ids: base_link}, mast: {geodetic: [0, 10, 130]}}
fixes: [{topic: /amcl, agent: cart}, {topic: /prism, agent: cart}, {topic: /gps, agent: cart}]
truth: [{topic: /tf, heading: true}, {topic: /vicon, agent: cart}]
"""
    assert "1 readings without a satellite fix" in convert(write_bag(tmp_path, kind, messages), mapping)
    # At the equator, WGS 84 has radii of curvature of 6,378,137 m and 6,335,439 m.
    east, north = math.radians(0.002) * (6_378_137 + 105), math.radians(0.001) * (6_335_439 + 105)
    fall = (east**2 + north**2) / (2 * 6_370_000)
    assert table("log.csv", "time", "x", "y", "z", "sigma", "sigma_z") == [
        (1, 1, 2, 3, "", ""),
        (2, 1, 2, 3, "", ""),
        (200, east, north, 5 - fall, 3, 4),
        (201, east, north, "", "", ""),
    ]
    assert table("truth.csv", "time", "agent", "z", "heading") == [(1, "cart", 3, math.pi), (2, "cart", 3, "")]
    mast = json.loads(Path("run/team.json").read_text())["agents"][1]
    assert mast["motion"]["position"] == pytest.approx([0, 0, 30], abs=1e-6)
    assert "0 inconsistent" in replay("run").stderr


@pytest.mark.parametrize("kind", KINDS)
def test_missing_stamps_follow_the_clock_of_the_others(convert, tmp_path, kind):
    late = 3 * 86400
    unstamped = ("/uwb/a1", "sensor_msgs/Range", late - 1, {"range": 7})
    said = convert(write_bag(tmp_path, kind, [unstamped, *drive(5, late)]), RANGES)
    assert table("log.csv", "time", "other")[:2] == [(-1, "a1"), (0, "a1")]
    assert "1 of 16 stamps are missing" in said and "15 of 16 stamps are far" in said and "3 days before" in said


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_that_is_named_twice_is_read_once(convert, tmp_path, kind):
    bag = write_bag(tmp_path, kind, drive(5))
    convert(bag, RANGES)
    once = snapshot()
    names = [bag, bag.relative_to(tmp_path), *bag.glob("*")]
    assert run([*map(str, names), "--output", "run"]) == 0 and snapshot() == once


@pytest.mark.filterwarnings("ignore:.*did not use the columns 'heading'")
@pytest.mark.parametrize("kind", KINDS)
def test_differences_from_the_draft_to_sound_bounds(convert, tmp_path, kind):
    places, truth = [(0, 0), (10, 0), (10, 10), (0, 10)], (3, 4)
    messages = []
    for step in range(40):
        a, b = step % 4, (step + 1) % 4
        fields = {"idA": a, "idB": b, "data": math.dist(truth, places[b]) - math.dist(truth, places[a])}
        messages.append(("/tdoa_data", "radio/Tdoa", step / 100, header(step / 100) | fields))
    bag = write_bag(tmp_path, kind, messages)
    assert run([str(bag)]) == 0
    draft = Path("mapping.yaml").read_text()
    assert "differences:\n  # - topic: /tdoa_data" in draft and "idA, idB, data" in draft
    anchors = "".join(f"  a{k}: {{ids: {k}, position: {list(at)}}}\n" for k, at in enumerate(places))
    draft = draft.replace("  anchor: {}\n", anchors).replace("\n  # ", "\n  ")
    for meaning, path in {"range": "data", "other": "idB", "reference": "idA"}.items():
        draft = draft.replace(f"{meaning}: PATH", f"{meaning}: {path}")
    said = convert(bag, draft)
    assert "differences 40" in said and "note" not in said

    first = table("log.csv", "time", "kind", "agent", "other", "reference", "range")[0]
    assert first == (0, "tdoa", "robot", "a1", "a0", math.sqrt(65) - 5)
    assert json.loads(Path("run/team.json").read_text()).keys() == {"dimensions", "tdoa_error", "agents"}
    bounds = zl.replay("run")
    for axis, value in zip("xy", truth, strict=True):
        assert value - 1 < bounds[f"{axis}_lo"][-1] < value < bounds[f"{axis}_hi"][-1] < value + 1


def test_differences_in_arrays_and_in_the_names_of_topics(convert, tmp_path):
    nodes = [{"id": 1, "distance": 0}, {"id": 2, "distance": -150}, {"id": 16, "distance": 7}]
    frame = {"time_us": START // 1000 + 250_000, "tag": 1, "nodes": nodes, "slots": [-4, 5, 99], "q": [1, 2, 3, 4]}
    messages = [
        ("/radio", "radio/Frame", 0.3, frame),
        ("/tdoa/a3/2", "sensor_msgs/Range", 1, header(1) | {"range": -2, "max_range": 50}),
        ("/uwb/a1", "sensor_msgs/Range", 2, header(2) | {"range": 6}),
    ]
    bag = write_bag(tmp_path, "ros1", messages)
    assert run([str(bag)]) == 0 and "differences:\n  # - topic: /tdoa/a3/2" in Path("mapping.yaml").read_text()
    said = convert(
        bag,
        RANGES
        + """
differences:
  - topic: /radio
    agent: cart
    fields: {other: "nodes[].id", reference: tag, range: "nodes[].distance", stamp: time_us}
    unit: cm
    stamp_unit: us
  - {topic: /radio, agent: cart, other: [a2, a3, a2], reference: a1, fields: {range: "slots[]"}, missing: 99}
  - {topic: /radio, agent: cart, other: [a1, a2, a3], reference: [a3, null, a2], fields: {range: "q[]"}}
  - {topic: "/tdoa/{other}/{reference}", agent: cart}
""",
    )
    assert table("log.csv", "time", "kind", "other", "reference", "range") == [
        (0.25, "tdoa", "a2", "a1", -1.5),
        (0.3, "tdoa", "a2", "a1", -4),
        (0.3, "tdoa", "a3", "a1", 5),
        (0.3, "tdoa", "a1", "a3", 1),
        (0.3, "tdoa", "a3", "a2", 3),
        (1, "tdoa", "a3", "a2", -2),
        (2, "range", "a1", "", 6),
    ]
    assert "2 differences that are not from a robot" in said and "1 differences that are marked as missing" in said
    assert json.loads(Path("run/team.json").read_text()).keys() >= {"range_error", "tdoa_error"}


def test_a_mapping_without_differences_leaves_no_trace_of_them(convert, tmp_path):
    assert "rows: ranges 6, odometry 0, fixes 0, truth 0" in convert(write_bag(tmp_path, "ros1", drive(2)), RANGES)
    assert Path("run/log.csv").read_text().startswith("time,kind,agent,other,range,x,y,heading\n")
    assert list(json.loads(Path("run/team.json").read_text())) == ["dimensions", "range_error", "agents"]


def test_a_forgotten_position_or_stamp_unit_gets_a_note(convert, tmp_path):
    bag = write_bag(tmp_path, "ros1", [("/radio", "radio/Frame", 0, {"time_us": START // 1000, "slots": [1, 2, 3]})])
    stamped = FRAMES.replace("{range:", "{stamp: time_us, range:")
    assert "stamp_unit" in convert(bag, stamped)
    assert "stamp_unit" not in convert(bag, stamped.replace("agent: cart", "agent: cart, stamp_unit: us"))
    assert "count as robots: a2." in convert(bag, FRAMES.replace(", position: [10, 0]", ""))


def test_clocks_that_never_meet_get_a_note(convert, tmp_path):
    said = convert(
        write_bag(tmp_path, "ros1", drive(5)), RANGES + "truth: {topic: /mocap, agent: cart, time_offset: 600}"
    )
    assert "ends 10 minutes before /mocap begins" in said


@pytest.mark.parametrize("release", [Stores.ROS2_FOXY, Stores.LATEST])
def test_a_bag_without_definitions(convert, tmp_path, release):
    bag = write_bag(tmp_path, "sqlite", drive(2), release, is_defined=False)
    assert "ranges 6" in convert(bag, RANGES)
    assert "radio/msg/Frame, which the bag does not define" in convert(bag, FRAMES, status=1)
    Path("radio/msg").mkdir(parents=True)
    for name in ("radio/msg/Node", "radio/msg/Frame"):
        Path(f"{name}.msg").write_text(CUSTOM_TYPES[name])
    convert(bag, FRAMES + "definitions: radio")
    assert table("log.csv", "other", "range") == [("a1", 1), ("a2", 2)] * 2


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("", "lacks dimensions"),
        ("members: [", "not valid YAML"),
        (RANGES + "dimensions: 3", "duplicate key"),
        (RANGES.replace("ranges", "rnages"), "Is it ranges?"),
        (RANGES.replace("[10, 0]", "[10]"), "a2: position: must be a list of 2 numbers"),
        (RANGES.replace("[10, 0]", "[10, 0, 2]"), "a2: position: has a height"),
        (RANGES.replace("ids: 2", "ids: 1"), "which a1 has too"),
        (RANGES.replace("agent: cart", "agent: car"), "car, which is not under members"),
        (RANGES.replace(", agent: cart", ""), "nothing says who its agent is"),
        (RANGES.replace("/uwb/", "/ubw/"), "no topic /ubw/{other}"),
        (RANGES.replace("/uwb/{other}'", "/empty', other: a1"), "finds no range"),
        (RANGES + "truth: {topic: /uwb/a3, agent: cart}", "must say where its x, y is"),
        (FRAMES.replace("slots[]", "slot[]"), "no field slot[], but: time_us, tag, nodes[], slots[], q[]"),
        (FRAMES.replace("slots[]", "slots").replace("[a1, a2]", "a1"), "is no number"),
        (FRAMES.replace("slots[]", "slots[].x()"), "must be a path"),
        (RANGES.replace("agent: cart", "agent: cart, reference: a1"), "unknown key reference"),
        (RANGES.replace("{other}", "{reference}"), "may have only {agent}, {other}, and"),
        (DIFFERENCES.replace("reference: a1, ", ""), "Give `reference`, {reference} in the topic"),
        (DIFFERENCES.replace("{range:", "{reference: tag, range:"), "its reference in more than one way"),
        (DIFFERENCES.replace("reference: a1", "reference: [a1, a1, a1]"), "as long as that of other"),
        (DIFFERENCES.replace(", position: [0, 0]", ""), "4 differences that are not from a robot to two anchors"),
    ],
)
def test_a_bad_mapping_changes_nothing(convert, tmp_path, mapping, cause):
    bag = write_bag(tmp_path, "mcap", drive(2))
    assert cause in convert(bag, mapping, status=1) and not Path("run").exists()
    convert(bag, RANGES)
    before = snapshot()
    assert cause in convert(bag, mapping, status=1) and snapshot() == before


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_bag_that_is_cut_short_changes_nothing(convert, tmp_path, kind, share):
    bag = write_bag(tmp_path, kind, drive())
    convert(bag, RANGES)
    before = snapshot()
    file = bag if kind == "ros1" else next(bag.glob("made.*"))
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    assert "cut short" in convert(bag, RANGES, status=1) and snapshot() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_edited_bounds_are_kept(convert, tmp_path, encoding):
    bag = write_bag(tmp_path, "ros1", drive(2))
    convert(bag, RANGES)
    first = Path("run/team.json").read_text()
    Path("run/team.json").write_text("fitted")
    assert "stays as it is" in convert(bag, RANGES.replace("\n", "\r\n").encode(encoding))
    assert (Path("run/team.json").read_text(), Path("run/team.new.json").read_text()) == ("fitted", first)


def test_long_work_shows_progress(convert, tmp_path, monkeypatch):
    monkeypatch.setattr(conversion, "QUIET_SECONDS", 0)
    assert "180/180" in convert(write_bag(tmp_path, "ros1", drive()), RANGES)


@pytest.mark.parametrize("kind", KINDS)
def test_memory_does_not_grow_with_the_bag(convert, tmp_path, kind):
    def peak(count):
        folder = tmp_path / str(count)
        folder.mkdir()
        long_name = "x" * 1000  # So that even the small bag fills a few of MCAP's chunks.
        bag = write_bag(
            folder,
            kind,
            (
                ("/uwb/a1", "sensor_msgs/Range", k, header(k, frame_id=long_name * (kind == "mcap")))
                for k in range(count)
            ),
        )
        tracemalloc.start()
        convert(bag, RANGES)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(10)  # Fills the caches of types.
    assert peak(15_000) - peak(3_000) < 10 * 12_000  # Bytes. An index entry for each message would take over 100.

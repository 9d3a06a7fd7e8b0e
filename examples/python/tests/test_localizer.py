"""The library tests the Localizer. These test that each argument reaches it, against what geometry says."""

import copy
import json
import math
import types
import warnings

import numpy as np
import pytest

import zonoloc as zl

SPEED = {"model": "bounded_speed", "max_speed": 1}
INERTIA = {"model": "bounded_acceleration", "max_acceleration": 0.01}
WHEELS = {
    "model": "odometry",
    "max_speed": 5,
    "max_turn_rate": 2,
    "position_error": {"per_metre": 0.001, "per_second": 0, "jitter": 0.001},
    "heading_error": {"per_radian": 0.001, "per_second": 0, "jitter": 0.001},
}
ANCHORS = {"a": (0, 0), "b": (10, 0), "c": (0, 10)}
SQUARE = [[1, 1], [5, 1], [5, 5], [1, 5]]


def team(motion=SPEED, dimensions=2, cart=None, **keys):
    """A cart whose fixes are good to a centimetre, and three anchors."""
    states = dimensions + {"odometry": 1, "bounded_acceleration": dimensions}.get(motion["model"], 0)
    agents = [{"name": "cart", "motion": motion, "fix_error": [0.01] * states, **(cart or {})}]
    for name, place in ANCHORS.items():
        agents.append({"name": name, "motion": {"model": "fixed", "position": [*place, 0][:dimensions]}})
    return {"dimensions": dimensions, "range_error": [-0.01, 0.01], "agents": agents, **keys}


def take_ranges(localizer, time, truth, **keywords):
    for name, place in ANCHORS.items():
        assert localizer.take_range(time, "cart", name, math.dist(truth, place), **keywords) == zl.Receipt.taken


def assert_around(answer, truth, radius):
    """The set holds the truth, and reaches about so far from it."""
    assert answer.health == zl.Health.ok and answer.posterior.position.contains(truth)
    assert answer.posterior.position.worst_error(truth) == pytest.approx(radius, rel=0.05, abs=0.1)


def test_an_answer_grows_in_silence_and_names_its_fences():
    localizer = zl.Localizer(team(fences={"yard": {"corners": SQUARE}, "pond": {"corners": np.add(SQUARE, 20)}}))
    first = localizer.ask(0, "cart")
    take_ranges(localizer, 1, (3, 4))
    fresh, stale = localizer.ask(1, "cart"), localizer.ask(3, "cart")
    assert (first.health, first.age, {*first.fences.values()}) == (zl.Health.starting, math.inf, {zl.Verdict.unsure})
    assert list(fresh.fences.items()) == [("yard", zl.Verdict.inside), ("pond", zl.Verdict.outside)]
    assert stale.fences == {"yard": zl.Verdict.unsure, "pond": zl.Verdict.outside}
    assert (fresh.age, stale.age, stale.posterior.time) == (0, 2, 3)
    assert_around(fresh, (3, 4), 0)
    assert_around(stale, (3, 4), 2)

    localizer.take_range(3, "cart", "a", 50)
    doubted = localizer.ask(3, "cart")
    assert doubted.health == zl.Health.doubtful and doubted.fences["pond"] == zl.Verdict.unsure


@pytest.mark.parametrize(("stamp", "radius"), [(9.75, 0.25), (None, 1), (0, 1), (3600, 1), (math.nan, 1)])
def test_a_stamp_counts_within_the_delay(stamp, radius):
    localizer = zl.Localizer(team(max_delay=1))
    localizer.take_fix(10, "cart", (3, 4), stamp=stamp)
    answer = localizer.ask(10, "cart")
    assert answer.age == pytest.approx(radius) and answer.posterior.position.contains((3 + radius, 4))
    assert answer.posterior.position.support((1, 0)) < 3.05 + radius


def test_each_measurement_has_its_stamp():
    localizer, late = zl.Localizer(team(WHEELS)), {"stamp": 2}
    assert localizer.take_range(1, "cart", "a", 5, **late) == zl.Receipt.invalid
    assert localizer.take_odometry(1, "cart", (0, 0), 0, **late) == zl.Receipt.invalid
    assert localizer.take_speeds(1, "cart", 0, 0, **late) == zl.Receipt.invalid


def test_bad_readings_are_counted_and_passed_over():
    localizer = zl.Localizer(team(cart={"antennas": {"left": [0, 1], "right": [0, -1]}}))
    localizer.take_fix(0, "cart", (3, 4))
    invalid = [
        localizer.take_range(0, "cart", "a", math.nan, antenna="left"),
        localizer.take_range(math.inf, "cart", "a", 5, antenna="left"),
        localizer.take_range(0, "cart", "a", 5, antenna="left", error=(1, -1)),
        localizer.take_fix(0, "cart", (9, math.nan)),
        localizer.take_fix(0, "cart", (None, None)),
        localizer.take_fix(0, "cart"),
    ]
    undeclared = [localizer.take_range(0, "cart", name, 9, antenna="left") for name in ("d", "", "a\0", "\udcff")]
    undeclared += [localizer.take_range(0, "cart", "a", 9, antenna=name) for name in (None, "", "top")]
    undeclared += [
        localizer.take_range(0, "Cart", "a", 9, antenna="left"),
        localizer.take_range(0, "cart", "a", 9, antenna="left", other_antenna="left"),
        localizer.take_odometry(0, "cart", (0, 0), 0),
        localizer.receive(0, zl.Posterior.beacon((0, 0), 0)),
    ]
    localizer.pass_over()
    assert set(invalid) == {zl.Receipt.invalid} and set(undeclared) == {zl.Receipt.undeclared}
    assert [localizer.count(receipt) for receipt in zl.Receipt] == [1, len(invalid), len(undeclared), 1]
    assert_around(localizer.ask(0, "cart"), (3, 4), 0)


def test_a_range_has_its_own_error_bearings_and_antennas():
    declared = team(WHEELS, cart={"antennas": {"nose": [1, 0], "tail": [-1, 0]}}, bearing_error=[-0.001, 0.001])

    def after(*names, position=None, heading=None, **keywords):
        localizer = zl.Localizer(declared)
        localizer.take_fix(0, "cart", position, heading=heading)
        assert localizer.take_range(0, *names, 5, **keywords) == zl.Receipt.taken
        return localizer.ask(0, "cart")

    assert_around(after("cart", "a", heading=0, bearing=math.pi / 2, antenna="nose"), (-1, 5), 0)
    assert_around(after("a", "cart", heading=0, bearing=math.pi / 2, other_antenna="tail"), (1, -5), 0)
    ahead = after("cart", "a", heading=0, body_bearing=0, antenna="tail").posterior.position
    assert ahead.contains((-4, 0)) and ahead.worst_error((-4, 0)) < 0.3  # A slice of heading is 0.1 rad wide.
    assert_around(after("cart", "a", heading=0, bearing=0, antenna="nose", error=(1, 2)), (2.5, 0), 0.5)


def test_a_fix_may_lack_axes_and_state_its_accuracy():
    localizer = zl.Localizer(team(dimensions=3, columns={"fix_error": "sigma"}, fix_error_factor=2))
    localizer.take_fix(0, "cart", (3, 4, None), level_error=0.25)
    assert localizer.ask(0, "cart").health == zl.Health.starting
    localizer.take_fix(0, "cart", [None, None, 5], height_error=1)
    box = localizer.ask(0, "cart").posterior.position.interval_hull()
    np.testing.assert_allclose([list(axis) for axis in box], [[2.5, 3.5], [3.5, 4.5], [3, 7]])


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_velocity_and_an_input_move_the_set(dimensions):
    localizer = zl.Localizer(team(INERTIA, dimensions))
    localizer.take_fix(0, "cart", np.array([3, 4, 5]), velocity=(1, 0, -1))
    localizer.take_input(0, "cart", (0, 2, 4))
    assert_around(localizer.ask(1, "cart"), (4, 5, 6)[:dimensions], 0)


@pytest.mark.parametrize(("resets", "radius"), [((None, None), 0), ((-7, -7), 0), ((255, 0), 5)])
@pytest.mark.parametrize("kind", ["pose", "speeds"])
def test_odometry_moves_the_set_unless_it_is_reset(kind, resets, radius):
    localizer = zl.Localizer(team(WHEELS))
    for time, count in enumerate(resets):
        if kind == "pose":
            localizer.take_odometry(
                time, "cart", (7 + time * 2 / math.pi, 7 + time * 2 / math.pi), time * math.pi / 2, reset_count=count
            )
        else:
            localizer.take_speeds(time, "cart", 1, math.pi / 2, reset_count=count)
        if time == 0:
            localizer.take_fix(0, "cart", (3, 4), heading=math.pi / 2)
    answer = localizer.ask(1, "cart")
    assert_around(answer, (3, 4) if radius else (3 - 2 / math.pi, 4 + 2 / math.pi), radius)
    if not radius:
        lower, upper = answer.heading
        assert (math.pi - lower) % math.tau <= upper - lower < 0.2


def test_one_member_uses_the_messages_of_another():
    declared = team(bearing_error=[-0.001, 0.001])
    declared["agents"].append({"name": "rover", "motion": SPEED})
    cart, rover = (zl.Localizer(declared, only_member=name) for name in ("cart", "rover"))
    cart.take_fix(0, "cart", (3, 4))
    sent = zl.decode(zl.encode(cart.ask(0, "cart").posterior))
    assert rover.members() == ["cart", "a", "b", "c", "rover"] and rover.members()[sent.sender] == "cart"
    assert rover.receive(0, sent) == zl.Receipt.taken
    rover.take_range(0, "rover", "cart", 2, bearing=0)
    assert_around(rover.ask(0, "rover"), (5, 4), 0)
    assert cart.ask(0, "rover").health == zl.Health.starting


def test_the_resolution_is_that_of_the_set():
    def corners(resolution):
        localizer = zl.Localizer(team(), resolution=resolution)
        localizer.take_range(0, "cart", "a", 5)
        return len(localizer.ask(0, "cart").posterior.position.vertices())

    assert corners(8) <= 12 < 32 <= corners(64)


def test_a_file_and_any_mapping_give_the_same_team(tmp_path):
    plain = team(fences={"yard": {"corners": SQUARE}})
    (tmp_path / "tëam.json").write_text(json.dumps(plain), encoding="utf-16")
    rich = plain | {"dimensions": np.int8(2), "range_error": zl.Interval(-0.01, 0.01)}
    rich["fences"] = types.MappingProxyType({"yard": {"corners": np.array(SQUARE, np.float32)}})
    answers = set()
    for source in plain, types.MappingProxyType(rich), tmp_path / "tëam.json", str(tmp_path / "tëam.json"):
        localizer = zl.Localizer(source)
        take_ranges(localizer, 0, (3, 4))
        answers.add(repr(localizer.ask(0, "cart")))
    assert len(answers) == 1 and "'yard': Verdict.inside" in answers.pop()


def test_what_the_reader_passes_over_is_a_warning():
    declared = team(fences={"yard": {"corners": SQUARE, "height": [0, None]}})
    with pytest.warns(UserWarning, match="fences.yard: passed over its height"):
        zl.Localizer(declared)
    with warnings.catch_warnings(), pytest.raises(UserWarning):
        warnings.simplefilter("error")
        zl.Localizer(declared)


@pytest.mark.parametrize(
    ("mistake", "error", "cause"),
    [
        (lambda: zl.Localizer("absent.json"), ValueError, "absent.json: cannot be opened"),
        (lambda: zl.Localizer([team()]), TypeError, "path of a team.json, or a dict"),
        (lambda: zl.Localizer(team(max_delay=-1)), ValueError, "team: max_delay: must not be negative"),
        (lambda: zl.Localizer(team(max_delay=math.inf)), ValueError, "finite numbers"),
        (lambda: zl.Localizer(team(max_delay=np.ma.masked)), ValueError, "masked"),
        (lambda: zl.Localizer(team(max_delay={1})), TypeError, "only what JSON does"),
        (lambda: zl.Localizer(team(), only_member="cat"), ValueError, "only_member is 'cat'"),
        (lambda: zl.Localizer(team(), only_member="a"), ValueError, "no beacon"),
        (lambda: zl.Localizer(team(), resolution=1), ValueError, "resolution"),
        (lambda: zl.Localizer(team(), sweeps=-1), ValueError, "sweeps"),
        (lambda: zl.Localizer(team()).ask(0, "cat"), ValueError, "member is 'cat'"),
        (lambda: zl.Localizer(team()).ask(math.nan, "cart"), ValueError, "time must be finite"),
        (lambda: zl.Localizer(team()).take_range(0, "cart", 1, 5), TypeError, "other: str"),
        (lambda: zl.Localizer(team(dimensions=3)).take_fix(0, "cart", (1, 2)), ValueError, "size 2, expected 3"),
        (lambda: zl.Localizer(team()).receive(0, zl.Posterior.beacon([0] * 3, 0)), ValueError, "team's dimension"),
        (lambda: copy.copy(zl.Localizer(team())), TypeError, "Localizer"),
    ],
)
def test_a_mistake_in_a_call_raises(mistake, error, cause):
    with pytest.raises(error, match=cause):
        mistake()

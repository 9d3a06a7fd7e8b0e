import copy
import gc
import math

import numpy as np
import pytest

import zonoloc as zl

ERROR = (-0.1, 0.1)
ODOMETRY = zl.Odometry(1, 1, zl.Odometry.PositionError(0.01, 0, 0.01), zl.Odometry.HeadingError(0.01, 0, 0.01))


def located(where=(3, 4), error=0.5, motion=None, **options):
    agent = zl.Agent(motion or zl.BoundedSpeed(1), len(where), **options)
    agent.update(zl.Fix(zl.Sensor.direct([error] * len(where)), where))
    return agent


def ends(thing):
    box = thing.posterior().position.interval_hull() if isinstance(thing, zl.Agent) else thing.position.interval_hull()
    return pytest.approx([*box.lower(), *box.upper()], abs=1e-3)


def test_a_range_cuts_along_the_line_of_sight():
    agent = located((1000, 0))
    assert agent.update(zl.Range(1000.2, ERROR), zl.Posterior.beacon([0, 0], survey_error=0)) == zl.Status.ok
    assert ends(agent) == [1000.1, -0.5, 1000.3, 0.5]


def test_surprises_in_the_data_are_statuses():
    agent = located()
    beacon = zl.Posterior.beacon([0, 0], 0)
    assert agent.update(zl.Range(50, ERROR), beacon) == zl.Status.inconsistent
    assert agent.update(zl.Range(5, ERROR), None) == zl.Status.skipped
    both = agent.update(None, zl.Range(5, ERROR), beacon)
    assert (both.fix, both.range, zl.is_fault(both)) == (zl.Status.skipped, zl.Status.ok, False)
    assert zl.is_fault(agent.predict_to(-1))


def test_late_and_reversed_measurements():
    agent = located((1000, 0), 5)
    agent.predict_to(2)
    assert agent.update_at(1, zl.Fix(zl.Sensor.of_states([1], [0.5]), [0])) == zl.Status.ok
    assert ends(agent) == [993, -1.5, 1007, 1.5]
    beacon = zl.Posterior.beacon([0, 0], 0)
    assert agent.update_at(0, zl.Range(1000, ERROR), beacon) == zl.Status.ok
    assert agent.posterior().position.interval_hull()[0].upper == pytest.approx(1002.1, abs=0.01)
    assert agent.refine_at(1, zl.reversed(zl.Range(1000, ERROR)), beacon) == zl.Status.ok
    assert agent.posterior().position.interval_hull()[0].upper == pytest.approx(1001.1, abs=0.01)
    assert agent.refine(zl.Range(1000, ERROR), beacon) == zl.Status.ok
    assert agent.posterior().position.interval_hull()[0].upper == pytest.approx(1000.1, abs=0.01)


def test_inputs_move_the_state():
    rest = zl.Box([0] * 4, [0] * 4)
    stepping = zl.Agent(zl.LinearModel.double_integrator(1, [0] * 4), initial=rest)
    stepping.predict([2, 0])
    assert stepping.state_box().center() == pytest.approx([1, 0, 2, 0])
    stepping.set_model(zl.LinearModel(2 * np.eye(4), [], zl.Box.symmetric([0] * 4), step=1))
    stepping.predict([])
    assert stepping.state_set().contains([2, 0, 4, 0])
    assert not stepping.state_set().contains([2.1, 0, 4, 0])
    flying = zl.Agent(zl.BoundedAcceleration(0), initial=rest)
    flying.set_input([0, 2])
    flying.predict_to(3)
    assert flying.state_box().center() == pytest.approx([0, 9, 0, 6])


def test_odometry_turns_steps_and_antennas_by_the_heading():
    north = math.pi / 2
    agent = zl.Agent(ODOMETRY, initial=zl.Box([0, 0, north], [0, 0, north]))
    agent.predict_by(0, zl.pose_from_quaternion([7, 7], 0, 0, 0, 1))
    agent.predict_by(2, zl.Pose([8, 7], 0))
    assert agent.heading().contains(north) and not agent.heading().contains(north + 0.2)
    assert agent.posterior().position.worst_error([0, 1]) < 0.2
    assert agent.antenna_posterior([1, 0]).position.worst_error([0, 2]) < 0.3
    agent.reset_odometry()
    assert agent.predict_by(2.1, zl.Pose([50, 50], 1)) == zl.Status.ok
    assert zl.pose_from_ned(zl.Pose([4, 3, -2], 0)).position.tolist() == [3, 4, 2]
    assert zl.heading_from_compass(0) == north


def test_outliers_and_dead_anchors_are_named():
    doubting = located(method=zl.Tight(outliers=zl.Outliers(at_most=1, in_any=5)))
    beacon = zl.Posterior.beacon([0, 0], 0)
    assert [doubting.update(zl.Range(d, ERROR), beacon).name for d in (50, 5)] == ["outlier", "ok"]
    assert np.flatnonzero(doubting.proven_outliers()).tolist() == [1]

    agent = located((0, 0))
    for time in range(5):
        agent.predict_to(time)
        for place, distance in [((5, 0), 5), ((0, 5), 5), ((-3, -4), 5), ((9, 9), 0)]:
            agent.update(zl.Range(distance, ERROR), zl.Posterior.beacon(place, 0))
    assert [(source.is_beacon, source.position.tolist()) for source in agent.faulty_sources()] == [(True, [9, 9])]


@pytest.mark.parametrize("where", [(3, 4), (3, 4, 5)])
def test_bytes_keep_a_posterior(where):
    sent = located(where, id=7, start_time=2.5).posterior()
    message = zl.encode(sent, budget=64)
    received = zl.decode(bytearray(message))
    assert (len(message) <= 64, received.sender, received.time, received.max_speed) == (True, 7, 2.5, 1)
    assert zl.is_inside(sent.position, received.position) and received.position.interval_hull().width() < 1.01
    with pytest.raises(ValueError, match="truncated"):
        zl.decode(message[:-1])


def test_what_is_kept_outlives_its_owner_and_its_next_step():
    team = zl.Team()
    member = team.add(located())
    agent, posterior, hull = team.agent(member), team.posterior(member), team.agent(member).state_box().lower()
    position = agent.posterior().position
    for _ in range(100):
        team.add(located())
    agent.predict_to(10)
    del team
    gc.collect()
    assert ends(agent) == [-7.5, -6.5, 13.5, 14.5]
    del agent
    gc.collect()
    assert ends(posterior) == [2.5, 3.5, 3.5, 4.5]
    assert position.area() == pytest.approx(1) and hull == pytest.approx([2.5, 3.5])


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_an_added_agent_is_the_member_and_a_copy_is_not(duplicate):
    team, agent = zl.Team(), located()
    member = team.add(agent)
    twin, other_team = duplicate(agent), duplicate(team)
    agent.predict_to(1)
    assert (team.posterior(member).time, twin.posterior().time, other_team.posterior(member).time) == (1, 0, 0)
    with pytest.raises(ValueError, match="already in a team"):
        other_team.add(agent)
    assert other_team.add(twin) == 1
    posterior = agent.posterior()
    duplicate(posterior).position.cut(zl.Halfspace([1, 0], 3))
    assert posterior.position.contains([4, 4])
    posterior.position.cut(zl.Halfspace([1, 0], 3))
    assert not posterior.position.contains([4, 4]) and agent.posterior().position.contains([4, 4])


@pytest.mark.parametrize(
    ("dimensions", "method"), [(2, zl.Tight), (3, zl.Tight), (2, zl.Sector), (2, zl.Absolute), (3, zl.Absolute)]
)
@pytest.mark.parametrize("is_linear", [False, True])
def test_a_team_passes_a_range_along_a_chain(dimensions, method, is_linear):
    model = zl.LinearModel.double_integrator(1, [0.1] * 2 * dimensions) if is_linear else zl.BoundedSpeed(1)
    places = np.outer([0, 100, 200], np.eye(dimensions)[0])
    team = zl.Team(dimensions, method=method)
    team.add_beacon(places[0], survey_error=0.1)
    for member in (1, 2):
        agent = zl.Agent(model, dimensions, id=member, method=method())
        team.add(agent)
        agent.update(zl.Fix(zl.Sensor.direct([1] * dimensions), places[member]))
    statuses = team.update([zl.Link(member, member - 1, zl.Range(100, (-0.1, 0.1))) for member in (1, 2)])
    assert not any(zl.is_fault(status.agent) or zl.is_fault(status.other) for status in statuses)
    least, most = {zl.Tight: (0.3, 0.4), zl.Sector: (0.3, 0.95), zl.Absolute: (1, 1.001)}[method]
    assert team.posterior(2).position.contains(places[2])
    assert 200 + least <= team.posterior(2).position.interval_hull()[0].upper < 200 + most

"""Differences of arrival and regions, at each level. These test that each argument arrives, against geometry."""

import copy
import itertools
import math

import numpy as np
import pytest

import zonoloc as zl

ANCHORS = {"a": (0, 0), "b": (10, 0), "c": (10, 10), "d": (0, 10)}
PAIRS = list(itertools.pairwise("abcda"))
TRUTH = (3, 4)
ERROR = (-0.01, 0.01)
WEST, EAST = (zl.Posterior.beacon([x, 0], 0) for x in (-1000, 1000))


def team(cart=None, **keys):
    agents = [{"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 1}, **(cart or {})}]
    agents += [{"name": name, "motion": {"model": "fixed", "position": at}} for name, at in ANCHORS.items()]
    return {"dimensions": 2, "tdoa_error": ERROR, "agents": agents, **keys}


def difference(other, reference):
    return math.dist(TRUTH, ANCHORS[other]) - math.dist(TRUTH, ANCHORS[reference])


def radius_after(localizer, bias=0, **keywords):
    """How far the set reaches from the truth, after some rounds of all pairs."""
    for pair in PAIRS * 12:
        assert localizer.take_difference(1, "cart", *pair, difference(*pair) + bias, **keywords) == zl.Receipt.taken
    answer = localizer.ask(1, "cart")
    assert answer.health == zl.Health.ok and answer.posterior.position.contains(TRUTH)
    return answer.posterior.position.worst_error(TRUTH)


def between_anchors():
    """On the line from WEST to EAST, the difference is 2x."""
    return zl.Agent(zl.BoundedSpeed(1), initial=zl.Box([-50, -0.1], [50, 0.1]))


def span(agent, axis=0):
    box = agent.posterior().position.interval_hull()
    return pytest.approx((box.lower()[axis], box.upper()[axis]), abs=0.01)


def test_an_agent_takes_a_difference_with_its_sign_and_its_time():
    agent, measured = between_anchors(), zl.RangeDifference(20, (-1, 3))
    swapped, late = copy.copy(agent), copy.copy(agent)
    assert agent.update(measured, WEST, EAST) == zl.Status.ok and span(agent) == (8.5, 10.5)
    assert swapped.update(measured, other=EAST, reference=WEST) == zl.Status.ok and span(swapped) == (-10.5, -8.5)
    late.predict_to(2)
    assert late.update_at(0, measured, WEST, EAST) == zl.Status.ok and span(late) == (6.5, 12.5)

    assert agent.update(measured, EAST, WEST) == zl.Status.inconsistent
    assert agent.update(measured, None, EAST) == agent.update_at(0, measured, WEST, None) == zl.Status.skipped
    with pytest.raises(ValueError, match="dimension"):
        agent.update(measured, WEST, zl.Posterior.beacon([0, 0, 0], 0))
    with pytest.raises(ValueError, match="finite"):
        agent.update(zl.RangeDifference(math.nan, ERROR), WEST, EAST)
    with pytest.raises(TypeError):
        zl.RangeDifference(20)


def test_heights_and_an_antenna_reach_the_agent():
    slant = math.hypot(1010, 400 - 100) - math.hypot(990, 200 - 100)
    agent = between_anchors()
    heights = {"height": (100, 100), "other_height": (400, 400), "reference_height": (200, 200)}
    assert agent.update(zl.RangeDifference(slant, ERROR, **heights), WEST, EAST) == zl.Status.ok
    assert agent.posterior().position.contains([10, 0]) and agent.posterior().position.worst_error([10, 0]) < 1

    agent, measured = between_anchors(), zl.RangeDifference(20, (0, 0), antenna=(0.5, 0, 0))
    agent.update(measured, WEST, EAST)
    assert measured.antenna == (0.5, 0, 0) and span(agent) == (9.5, 10.5)  # The heading is unknown.


def test_a_region_holds_from_then_on():
    agent = zl.Agent(zl.BoundedSpeed(1), 3, initial=zl.Box.symmetric([5, 5, 5]))
    agent.set_region(zl.Box([-math.inf, -math.inf, 0], [math.inf, math.inf, 3]))
    agent.predict_to(2)
    assert span(agent, 0) == (-7, 7) and span(agent, 2) == (0, 3)
    for wrong in (zl.Box.symmetric([1, 1]), zl.Box([0, 0, 8], [1, 1, 9])):
        with pytest.raises(ValueError, match="region"):
            agent.set_region(wrong)


def test_a_localizer_starts_from_differences_alone():
    assert radius_after(zl.Localizer(team())) < 0.05
    assert radius_after(zl.Localizer(team()), bias=1, error=(0.99, 1.01)) < 0.05
    assert 0.5 < radius_after(zl.Localizer(team(max_delay=1)), stamp=0.5) < 1
    antennas = {"antennas": {"centre": [0, 0, 0], "nose": [0.5, 0, 0]}}
    assert radius_after(zl.Localizer(team(antennas)), antenna="centre") < 0.05
    assert 0.5 < radius_after(zl.Localizer(team(antennas)), antenna="nose") < 1


def test_a_difference_that_cannot_be_used_is_counted():
    localizer = zl.Localizer(team())
    for names in (("cart", "a", "nobody"), ("cart", "nobody", "a"), ("nobody", "a", "b"), ("cart", "a", "a")):
        assert localizer.take_difference(0, *names, 1) == zl.Receipt.undeclared
    assert localizer.take_difference(0, "cart", "a", "b", 1, antenna="nose") == zl.Receipt.undeclared
    assert localizer.take_difference(0, "cart", "a", "b", math.nan) == zl.Receipt.invalid
    assert localizer.take_range(0, "cart", "a", 5) == zl.Receipt.undeclared


def test_replay_takes_columns_of_differences_and_a_region():
    pairs = PAIRS * 12
    log = {
        "time": np.arange(len(pairs)) / 1000,
        "kind": ["tdoa"] * len(pairs),
        "agent": ["cart"] * len(pairs),
        "other": [other for other, _ in pairs],
        "reference": [reference for _, reference in pairs],
        "range": [difference(*pair) for pair in pairs],
    }
    bounds = zl.replay(log, team({"region": {"lower": [None, 4], "upper": [None, None]}}))
    assert 2.95 < bounds["x_lo"][-1] < 3 < bounds["x_hi"][-1] < 3.05
    assert bounds["y_lo"] == pytest.approx(4) and 4 < bounds["y_hi"][-1] < 4.05
    with pytest.raises(ValueError, match="takes no differences"):
        zl.replay(log, team(), method="sector")

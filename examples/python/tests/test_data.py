"""What an object shows is what it uses: in what it returns, in what it is given, and in its copies."""

import collections
import contextlib
import copy
import inspect
import itertools
import pickle
import re

import numpy as np
import pytest
from small_team import located_cart

import zonoloc as zl
from zonoloc import _core

Set = zl.ConstrainedZonotope
SPEED = zl.BoundedSpeed(1)
RANGE = zl.Range(6, (-0.1, 0.1), bearing=zl.Bearing(0, (-1, 1)), body_bearing=zl.Bearing(0, (-1, 1)))
SQUARE = [[0, 0], [10, 0], [10, 10], [0, 10]]
CLASSES = [value for value in vars(_core).values() if inspect.isclass(value) and not hasattr(value, "__members__")]


def located():
    return zl.Agent(SPEED, initial=zl.Box([0, 0], [1, 1]))


def examples():
    """A new object of each class that has a constructor and can be copied, and an answer."""
    box, ring, sensor = zl.Box([1, 2], [3, 4]), zl.Ring([1, 2], (3, 4)), zl.Sensor.direct([1, 1])
    drift = zl.Odometry(1, 1, zl.Odometry.PositionError(0.1, 0, 0), zl.Odometry.HeadingError(0.1, 0, 0))
    team = zl.Team()
    team.add(located())
    return [
        *[box, box[0], zl.Polytope(box), zl.Halfspace([1, 2], 3), zl.Fence(SQUARE), zl.from_vertices(SQUARE)],
        *[ring, zl.RingSector(ring, (0, 1)), sensor, zl.Fix(sensor, [1, 2]), RANGE, RANGE.bearing],
        *[SPEED, zl.BoundedAcceleration(1), drift, zl.LinearModel.double_integrator(1, [0.1] * 4), zl.Pose([1, 2], 3)],
        *[zl.Outliers(1, 3), zl.Tight(), zl.Sector(), zl.Absolute(), zl.RangeDifference(-2, (-0.1, 0.2))],
        *[located(), located().posterior(), team, zl.Link(0, 1, RANGE), located_cart().ask(0, "cart")],
    ]


def parts(thing, path=()):
    """The path to all that can be reached by attributes and methods without arguments, with what is there."""
    for name, member in vars(type(thing)).items() if type(thing).__module__ == _core.__name__ else ():
        is_getter = hasattr(member, "__nb_signature__") and "(self) ->" in member.__nb_signature__[0][0]
        if not name.startswith("_") and (is_getter or isinstance(member, property)):
            with contextlib.suppress(ValueError):  # An agent without odometry cannot reset it.
                part = getattr(thing, name)() if is_getter else getattr(thing, name)
                yield (*path, name), part
                yield from parts(part, (*path, name))


def shown(thing):
    return repr([(path, part.tolist() if isinstance(part, np.ndarray) else part) for path, part in parts(thing)])


def test_the_examples_cover_the_classes():
    assert set(CLASSES) - set(map(type, examples())) == {zl.Source, zl.LinkStatus, zl.UpdateStatus, zl.Localizer}


def test_only_the_vectors_of_plain_records_are_views():
    views = set()
    for thing in examples():
        for path, array in parts(thing):
            if isinstance(array, np.ndarray):
                before = shown(thing)
                array[...] = ~array if array.dtype == bool else array + 100
                if shown(thing) != before:
                    views.add(".".join([type(thing).__name__, *path]))
    assert views == {"Halfspace.normal", "Pose.position", "Ring.center", "RingSector.ring.center"}


def test_a_write_to_a_view_is_used():
    side, pose, sector = zl.Halfspace([1, 0], 3), zl.Pose([1, 2], 0), zl.RingSector(zl.Ring([0, 0], (1, 2)), (0, 1))
    side.normal[:] = [0, 1]
    pose.position[0] = 5
    sector.ring.center[0] = 100
    assert zl.is_inside(zl.Polytope(zl.Box([8, 0], [9, 1])), [side])
    assert list(zl.pose_from_ned(pose).position) == [2, 5]
    assert zl.to_zonotope(sector).contains([101.5, 0.1])


def test_the_corners_of_a_fence_are_the_callers_to_change():
    fence, inner = zl.Fence(SQUARE), zl.Polytope(zl.Box([4, 4], [5, 5]))
    corners = fence.corners
    corners += 100
    assert fence.corners.tolist() == SQUARE and zl.is_inside(inner, fence) and zl.is_outside(inner, zl.Fence(corners))


def test_an_assignment_raises_or_shows():
    for thing in examples():
        for path, _ in list(parts(thing)):
            owner = thing
            for name in path[:-1]:
                owner = getattr(owner, name, None)
            if not isinstance(getattr(type(owner), path[-1], None), property):
                continue  # The path has a method, whose result is a copy.
            value = True if path[-1] == "has_outliers" else 7
            try:
                setattr(owner, path[-1], value)
            except AttributeError:
                continue
            assert isinstance(owner, zl.Posterior) and dict(parts(thing))[path] == value


def test_results_and_arguments_are_not_tied_to_an_object():
    agent, numbers = located(), np.array([1.0, 2])
    kept = [part for _, part in parts(agent)]
    kept += [zl.Pose(numbers, 0), zl.Halfspace(numbers, 0), zl.Ring(numbers, numbers), Set.point(numbers)]
    kept += [zl.Box(numbers, numbers), zl.Fix(zl.Sensor.direct(numbers), numbers)]
    before = repr(kept), [*map(shown, kept)]
    numbers += 1
    agent.predict_to(5)
    assert (repr(kept), [*map(shown, kept)]) == before


class Variable:
    """Becomes an array only when asked, as a variable of a netCDF file does."""

    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def forms(numbers, is_masked):
    """The ways to pass a masked array, whose last entry may be masked."""
    mask = np.zeros(np.shape(numbers), bool)
    mask.flat[-1] = is_masked
    array = np.ma.array(numbers, mask=mask)
    scalars = [np.ma.array(x, mask=m) for x, m in zip(array.data.flat, mask.flat, strict=True)]
    nested = scalars if array.ndim == 1 else [scalars[i : i + array.shape[1]] for i in range(0, mask.size, len(mask.T))]
    return [array, list(array), tuple(array), collections.deque(array), nested, tuple(nested), Variable(array)]


@pytest.mark.parametrize(
    ("make", "numbers", "name"),
    [
        (lambda x: zl.Fix(zl.Sensor.direct([1, 1]), x), [3.0, -9999], "value"),
        (lambda x: zl.Box([0, 0], x), [3, 4], "upper"),
        (lambda x: zl.Pose(x, 0), [[3.0], [4]], "position"),
        (lambda x: zl.Fence(x), SQUARE, "corners"),
        (lambda x: Set.zonotope(x, [0, 0]), [[1.0, 2], [3, 4]], "G"),
        (lambda x: zl.Range(1, x), [-0.1, 0.1], "error"),
        (lambda x: zl.Range(1, (0, 0), antenna=x), [1.0, 2, 3], "antenna"),
        (lambda x: zl.Ring(x, (1, 2)), [1.0, 2], "center"),
    ],
)
def test_a_masked_entry_is_refused_and_an_empty_mask_is_not(make, numbers, name):
    for form in forms(numbers, True):
        with pytest.raises(ValueError, match=f"{name} must not have masked entries"):
            make(form)
    for form in forms(numbers, False):
        assert shown(make(form)) == shown(make(numbers))


@pytest.mark.parametrize("operate", [lambda z, x: z + x, lambda z, x: x + z, lambda z, x: x[None] @ z])
def test_a_masked_operand_is_refused(operate):
    with pytest.raises(ValueError, match="masked"):
        operate(Set.point([1, 2]), np.ma.masked_equal([3.0, -9999], -9999))


@pytest.mark.filterwarnings("ignore:.*masked element to nan")
@pytest.mark.parametrize("masked", [np.ma.masked, np.ma.array(5.0, mask=True), np.ma.array(5, mask=True)])
def test_a_masked_float_is_nan(masked):
    with pytest.raises(ValueError, match="time"):
        located().predict_to(masked)
    with pytest.raises(ValueError, match="distance"):
        located().update(zl.Range(masked, (0, 0)), zl.Posterior.beacon([5, 0], 0))


def test_every_integer_refuses_a_mask():
    masked = np.ma.array(2, mask=True)
    known = {type(thing).__name__: thing for thing in [*examples(), located_cart()]}
    calls = [(value, value) for value in vars(_core).values() if hasattr(value, "__nb_signature__")]
    for kind in CLASSES:
        for name, member in vars(kind).items():
            if hasattr(member, "__nb_signature__"):
                calls.append((kind if name == "__init__" else getattr(known.get(kind.__name__), name, None), member))
    tried = 0
    for call, described in calls:
        for signature, *_ in described.__nb_signature__:
            parameters = re.findall(r"(\w+): ([^,=)]+)(=)?", signature.split("->")[0])
            for name, kind, _ in parameters:
                if re.search(r"\bint\b", kind):
                    named = {other: 1 for other, _, default in parameters if not default}
                    with pytest.raises(ValueError, match="masked"):
                        call(**{**named, name: [masked] if "Sequence" in kind else masked})
                    tried += 1
    assert tried > 25
    with pytest.raises(ValueError, match="masked"):
        located().posterior().sender = masked
    assert zl.Box.whole(np.ma.array(2)).dimension() == 2


def test_odd_sequences_are_still_read_or_refused():
    assert zl.Fence(memoryview(np.array(SQUARE, float))).corners.tolist() == SQUARE
    assert list(zl.Pose(range(2), 0).position) == list(zl.Pose([np.float32(0), np.int8(1)], 0).position) == [0, 1]
    endless = []
    endless += [endless, endless]
    with pytest.raises(ValueError, match="nested too deeply"):
        zl.Pose(endless, 0)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_shows_the_same_and_shares_nothing(duplicate):
    for thing in examples():
        twin, before = duplicate(thing), shown(thing)
        assert type(twin) is type(thing) and shown(twin) == before
        for _, part in parts(twin):
            if isinstance(part, np.ndarray):
                part[...] = 0
            elif isinstance(part, zl.Polytope):
                part.cut(zl.Halfspace([1, 0], -5))
        assert shown(thing) == before


def copied_in(order, things):
    return dict(zip(order, copy.deepcopy([things[name] for name in order]), strict=True))


@pytest.mark.parametrize("order", list(itertools.permutations(["team", "added", "fetched", "second"])))
@pytest.mark.parametrize(("dimensions", "method"), [(2, zl.Tight), (3, zl.Absolute)])
def test_a_deep_copy_keeps_agents_in_their_team(order, dimensions, method):
    team = zl.Team(dimensions, method=method)
    added, second = (zl.Agent(SPEED, dimensions, method=method()) for _ in range(2))
    team.add(added), team.add_beacon([0] * dimensions, 0), team.add(second)
    copies = copied_in(order, {"team": team, "added": added, "fetched": team.agent(0), "second": second})
    copies["added"].predict_to(5)
    copies["team"].agent(2).predict_to(7)
    assert copies["team"].posterior(0).time == copies["fetched"].posterior().time == 5
    assert copies["second"].posterior().time == 7
    assert team.posterior(0).time == second.posterior().time == 0
    with pytest.raises(ValueError, match="already in a team"):
        copies["team"].add(copies["added"])


@pytest.mark.parametrize("order", list(itertools.permutations(["posterior", "position", "again"])))
def test_a_deep_copy_keeps_a_position_in_its_posterior(order):
    posterior = located().posterior()
    copies = copied_in(order, {"posterior": posterior, "position": posterior.position, "again": posterior.position})
    copies["position"].cut(zl.Halfspace([1, 0], 0.5))
    assert not copies["posterior"].position.contains([1, 1]) and not copies["again"].contains([1, 1])
    assert posterior.position.contains([1, 1])


def test_an_agent_that_is_copied_first_brings_its_state_to_the_team():
    team, agent, memo = zl.Team(), located(), {}
    team.add(agent)
    twin, again = copy.deepcopy([agent, team.agent(0)], memo)
    twin.predict_to(3)
    assert again.posterior().time == copy.deepcopy(team, memo).posterior(0).time == 3


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_nothing_is_pickled(protocol):
    for thing in [*examples(), located_cart()]:
        with pytest.raises(TypeError):
            pickle.dumps(thing, protocol)

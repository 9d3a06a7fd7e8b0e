"""A long call on a set lets other threads run, and a short one keeps the interpreter's lock."""

import contextlib
import gc
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from small_team import TEAM, located_cart

import zonoloc as zl

Set = zl.ConstrainedZonotope
PATIENCE = 60  # Seconds. Only a failing test waits that long.


def circle(corners):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def polygon(sides):
    result = zl.Polytope(zl.Box.symmetric([2, 2]))
    for normal in circle(sides):
        result.cut(zl.Halfspace(normal, 1))
    return result


# Lists, since NumPy may give up the lock while it converts a large array.
NORMALS, CORNERS = circle(70).tolist(), (3 * circle(600)).tolist()
SMALL, MEDIUM, LARGE, HUGE = (zl.from_vertices(circle(corners)) for corners in (4, 26, 70, 600))
BOX, FENCE, RING = zl.Box.symmetric([0.1, 0.1]), zl.Fence(CORNERS), zl.Ring([0, 0], (0.5, 0.6))
FEW, MANY, SIDES = polygon(8), polygon(600), [zl.Halfspace(normal, 9) for normal in CORNERS]


@contextlib.contextmanager
def bystander(act=lambda: None):
    """Yields an event of a thread that can run only when this one gives up the lock of its own accord."""
    gate, has_run = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: (gate.wait(), act(), has_run.set()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(10 * PATIENCE)
    gc.disable()  # A finalizer may give up the lock too.
    try:
        thread.start()
        gate.set()
        yield has_run
    finally:
        gc.enable()
        sys.setswitchinterval(interval)
        thread.join()


def repeat_until(event, call):
    deadline = time.monotonic() + PATIENCE
    while not event.is_set() and time.monotonic() < deadline:
        result = call()
    assert event.is_set()
    return result


LONG_CALLS = {
    "is_empty": LARGE.is_empty,
    "interval_hull": LARGE.interval_hull,
    "contains": lambda: LARGE.contains([0, 0]),
    "support": lambda: LARGE.support([1, 0]),
    "sum": lambda: HUGE + HUGE,
    "map": lambda: [[1, 2], [3, 4]] @ HUGE,
    "intersect": lambda: zl.intersect(HUGE, HUGE, [[1, 2], [3, 4]]),
    "cartesian_product": lambda: zl.cartesian_product(HUGE, BOX),
    "intersect_halfspaces": lambda: zl.intersect_halfspaces(SMALL, NORMALS, [1] * 70),
    "intersect_strips": lambda: zl.intersect_strips(SMALL, NORMALS, [-1] * 70, [1] * 70),
    "from_halfspaces": lambda: zl.from_halfspaces(NORMALS, [1] * 70),
    "convex_hull": lambda: zl.convex_hull(LARGE, BOX),
    "convex_hull of many": lambda: zl.convex_hull([SMALL] * 20),
    "pontryagin_difference": lambda: zl.pontryagin_difference(SMALL, BOX),
    "inner_pontryagin_difference": lambda: zl.inner_pontryagin_difference(MEDIUM, BOX),
    "reduce_constraints": lambda: zl.reduce_constraints(MEDIUM, 0),
    "reduce_generators": lambda: zl.reduce_generators(MEDIUM, 20),
    "overlaps": lambda: zl.overlaps(LARGE, BOX),
    "inside a set": lambda: zl.is_inside(SMALL, MEDIUM),
    "inside a box": lambda: zl.is_inside(LARGE, BOX),
    "inside halfspaces": lambda: zl.is_inside(SMALL, NORMALS, [1] * 70),
    "nearest": lambda: zl.nearest(MEDIUM, [3, 1]),
    "merged_sector": lambda: zl.merged_sector(RING, MEDIUM, 8),
    "replay": lambda: zl.replay({"time": range(100), "post": [1] * 100}, TEAM),
    "Fence": lambda: zl.Fence(CORNERS),
    "polytope inside a fence": lambda: zl.is_inside(FEW, FENCE),
    "polytope inside a polytope": lambda: zl.is_inside(FEW, MANY),
    "polytope inside halfspaces": lambda: zl.is_inside(FEW, SIDES),
    "is_outside": lambda: zl.is_outside(FEW, FENCE),
    "clearance": lambda: zl.clearance(FEW, FENCE),
    "distances": lambda: zl.distances(MANY, FEW),
    "to_zonotope": lambda: zl.to_zonotope(MANY),
    **{f.__name__: lambda f=f: f(MEDIUM) for f in (zl.to_polygon, zl.to_classical, zl.rescale, zl.remove_redundancy)},
    **{f.__name__: lambda f=f: f(LARGE) for f in (zl.feasible_point, zl.radius_bound, zl.diameter_bound)},
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_long_call_lets_another_thread_run(name):
    with bystander() as has_run:
        repeat_until(has_run, LONG_CALLS[name])


def test_the_calls_of_a_filter_step_keep_the_lock():
    agent, beacon, fence = zl.Agent(zl.BoundedSpeed(1)), zl.Posterior.beacon([1, 0], 0), zl.Fence(circle(8))
    localizer = located_cart()
    with bystander() as has_run:
        for step in range(100):
            agent.predict_to(step)
            agent.update(zl.Fix(zl.Sensor.direct([1, 1]), [0, 0]), zl.Range(1, (-0.1, 0.1)), beacon)
            localizer.take_range(step, "cart", "post", 1)
            localizer.ask(step, "cart")
            zl.is_inside(agent.posterior().position, fence)
            zl.reduce_generators(zl.intersect([[1, 1], [0, 1]] @ SMALL + BOX, BOX), 4).interval_hull()
        assert not has_run.is_set()


def test_a_long_call_sees_a_polytope_as_it_was():
    changing = polygon(600)
    expected = zl.distances(changing, MANY)
    with bystander(lambda: changing.cut(zl.Halfspace([1, 0], -5))) as has_run:
        assert repeat_until(has_run, lambda: zl.distances(changing, MANY)) == expected
    assert changing.is_empty()


def test_a_mistake_in_a_long_call_raises():
    with pytest.raises(ValueError, match="size 3"):
        LARGE.contains([1, 2, 3])


def test_a_program_can_end_during_a_long_call():
    program = """
import threading, time, zonoloc as zl
square, started = zl.ConstrainedZonotope(zl.Box([0, 0], [1, 1])), threading.Event()
def work(z=square, subtract=zl.pontryagin_difference):
    started.set()
    while True:
        subtract(z, z)
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)  # The call comes back while the interpreter shuts down.
time.slow = Slow()
threading.Thread(target=work, daemon=True).start()
started.wait()
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 0, result.stderr

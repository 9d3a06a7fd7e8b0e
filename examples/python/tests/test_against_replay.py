"""The same rows go through replay and through the package, and must give the same boxes."""

import csv
import io
import itertools
import json
import math

import numpy as np
import pytest

import zonoloc as zl

ERROR = (-0.1, 0.15)
STEP = 0.5
MOTIONS = {
    "bounded_speed": {"max_speed": 1.5},
    "bounded_acceleration": {"max_acceleration": 1, "max_speed": 1.5},
    "double_integrator": {"step": STEP},
    "odometry": {
        "max_speed": 1.5,
        "max_turn_rate": 1,
        "position_error": {"per_metre": 0.05, "per_second": 0.01, "jitter": 0.02},
        "heading_error": {"per_radian": 0.06, "per_second": 0.015, "jitter": 0.03},
    },
}


def model_of(name, dimensions):
    bounds = MOTIONS[name]
    if name == "odometry":
        position = zl.Odometry.PositionError(**bounds["position_error"])
        heading = zl.Odometry.HeadingError(**bounds["heading_error"])
        return zl.Odometry(**bounds | {"position_error": position, "heading_error": heading})
    if name == "double_integrator":
        return zl.LinearModel.double_integrator(STEP, [0.2] * 2 * dimensions)
    return {"bounded_speed": zl.BoundedSpeed, "bounded_acceleration": zl.BoundedAcceleration}[name](**bounds)


@pytest.mark.parametrize(
    ("model", "dimensions", "method"),
    [
        *itertools.product(MOTIONS, [2, 3], [zl.Tight()]),
        ("bounded_speed", 2, zl.Tight(outliers=zl.Outliers(1, 10))),
        ("double_integrator", 2, zl.Sector()),
        ("bounded_speed", 3, zl.Absolute()),
    ],
)
def test_a_team_gives_the_bounds_of_replay(replay, tmp_path, model, dimensions, method):
    random = np.random.default_rng(1)
    axes = "xyz"[:dimensions]
    beacon = [-6.0, 9.0, 4.0][:dimensions]
    sensor = zl.Sensor.direct([1.0] * dimensions)
    team = zl.Team(dimensions, method=type(method))
    agents = [zl.Agent(model_of(model, dimensions), dimensions, id=i, method=method) for i in range(2)]
    for agent in agents:
        team.add(agent)
    team.add_beacon(beacon, survey_error=0.02)

    rows, boxes = [], []
    for time in np.arange(30) * STEP:
        turn = 0.2 * time
        way = np.array([4 * math.sin(turn), 4 - 4 * math.cos(turn), 0.1 * time])[:dimensions]
        truth = [way, way + 5, np.array(beacon)]
        for i, agent in enumerate(agents):
            if model == "odometry":
                agent.predict_by(time, zl.Pose(way, turn))
                rows.append(
                    {"time": time, "kind": "odometry", "agent": i, "heading": turn, **dict(zip(axes, way, strict=True))}
                )
            agent.predict_to(time)
            reading = truth[i] + random.uniform(-1, 1, dimensions)
            assert agent.update(zl.Fix(sensor, reading)) == zl.Status.ok
            rows.append({"time": time, "kind": "fix", "agent": i, **dict(zip(axes, reading, strict=True))})
        links = []
        for i, other in [(0, 2), (1, 0)]:
            distance = np.linalg.norm(truth[i] - truth[other]) + random.uniform(*ERROR)
            links.append(zl.Link(i, other, zl.Range(distance, ERROR)))
            rows.append({"time": time, "kind": "range", "agent": i, "other": other, "range": distance})
        assert not any(zl.is_fault(status.agent) or zl.is_fault(status.other) for status in team.update(links))
        for i, agent in enumerate(agents):
            assert agent.posterior().position.contains(truth[i])
            boxes.append([end for axis in agent.posterior().position.interval_hull() for end in axis])

    motion = {"model": model, **MOTIONS[model]} | (
        {"noise": [0.2] * 2 * dimensions} if "step" in MOTIONS[model] else {}
    )
    members = [{"name": str(i), "motion": motion, "fix_error": [1] * dimensions} for i in range(2)]
    members.append({"name": "2", "motion": {"model": "fixed", "position": beacon}, "survey_error": 0.02})
    declared = {"dimensions": dimensions, "range_error": ERROR, "agents": members}
    if isinstance(method, zl.Tight) and method.outliers.at_most:
        declared["outliers"] = {"at_most": method.outliers.at_most, "in_any": method.outliers.in_any}
    (tmp_path / "team.json").write_text(json.dumps(declared))
    with (tmp_path / "log.csv").open("w", newline="") as file:
        log = csv.DictWriter(file, ["time", "kind", "agent", "other", "range", *axes, "heading"])
        log.writeheader()
        log.writerows(rows)
    bounds = csv.DictReader(io.StringIO(replay(tmp_path, "--method", type(method).__name__.lower()).stdout))
    expected = [[float(row[f"{axis}_{end}"]) for axis in axes for end in ("lo", "hi")] for row in bounds]
    np.testing.assert_allclose(boxes, expected, rtol=0, atol=1e-5)

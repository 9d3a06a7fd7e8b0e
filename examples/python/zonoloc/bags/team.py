"""A first team.json. Its bounds are guesses, for `replay --calibrate` to start from."""

import json
from typing import Any

from .geodesy import Projection
from .mapping import Kind, Mapping

RANGE_ERROR = [-0.3, 0.3]
TDOA_ERROR = [-0.6, 0.6]  # That of two ranges.
BY_SPEED = {"model": "bounded_speed", "max_speed": 2.0}
BY_ODOMETRY = {
    "model": "odometry",
    "max_speed": 2.0,
    "max_turn_rate": 3.0,
    "position_error": {"per_metre": 0.1, "per_second": 0.01, "jitter": 0.05},
    "heading_error": {"per_radian": 0.1, "per_second": 0.01, "jitter": 0.05},
    "max_gap": 1.0,
}
POSE_ERROR = 0.1
SATELLITE_ERROR = 10.0
HEADING_ERROR = 0.2
SIGMAS_PER_BOUND = 5

FilledColumns = dict[tuple[Kind, str], set[str]]  # In the rows of each kind and agent.


def first_team(mapping: Mapping, columns: FilledColumns, sigmas: list[str], projection: Projection) -> str:
    """`sigmas` names the columns with each fix's own accuracy."""
    team: dict[str, Any] = {"dimensions": mapping.dimensions}
    kinds = {kind for kind, _ in columns}
    if Kind.ranges in kinds or Kind.differences not in kinds:
        team["range_error"] = RANGE_ERROR
    if Kind.differences in kinds:
        team["tdoa_error"] = TDOA_ERROR
    if sigmas:
        team["columns"] = {"fix_error": sigmas}
        team["fix_error_factor"] = SIGMAS_PER_BOUND
    agents = []
    for name, member in mapping.members.items():
        fixes = columns.get((Kind.fixes, name), set())
        agent: dict[str, Any] = {"name": name, "motion": BY_SPEED}
        if member.is_anchor:
            position = projection.enu(*member.geodetic)[: mapping.dimensions] if member.geodetic else member.position
            agent["motion"] = {"model": "fixed", "position": position}
        elif (Kind.odometry, name) in columns:
            agent["motion"] = BY_ODOMETRY
        elif "heading" in fixes:
            agent["motion"] = {key: BY_ODOMETRY[key] for key in ("model", "max_speed", "max_turn_rate")}
        if fixes:
            error = SATELLITE_ERROR if "latitude" in fixes else POSE_ERROR
            agent["fix_error"] = [error] * mapping.dimensions + [HEADING_ERROR] * ("heading" in fixes)
        agents.append(agent)
    head = "".join(f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in team.items())
    lines = ",\n".join(f"    {json.dumps(agent, ensure_ascii=False)}" for agent in agents)
    return f'{{\n{head}  "agents": [\n{lines}\n  ]\n}}\n'

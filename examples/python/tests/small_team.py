"""A localizer for the tests that go through every class."""

import zonoloc as zl

TEAM = {
    "dimensions": 2,
    "range_error": [-0.1, 0.1],
    "fences": {"yard": {"corners": [[0, 0], [9, 0], [0, 9]]}},
    "agents": [
        {"name": "cart", "motion": {"model": "bounded_speed", "max_speed": 1}, "fix_error": [1, 1]},
        {"name": "post", "motion": {"model": "fixed", "position": [1, 2]}},
    ],
}


def located_cart():
    localizer = zl.Localizer(TEAM)
    localizer.take_fix(0, "cart", (2, 2))
    return localizer

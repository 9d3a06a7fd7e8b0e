"""The function replay gives what the program writes, from a folder and from columns of any kind."""

import csv
import io
import json
import math
import signal
import warnings

import numpy as np
import pandas as pd
import pytest
from small_team import TEAM

import zonoloc as zl

pytestmark = pytest.mark.filterwarnings("error")

ANCHORS = {1: (0, 0, 0), 2: (12, 0, 3), 3: (0, 9, 0), 4: (12, 9, 1)}
UNIX_NANOSECONDS = 1_700_000_000_123_456_789


def drive(dimensions=2, steps=40):
    """A team with a fence, and the columns of a tag that leaves it. Anchors are numbers, and one range is wrong."""
    agents = [{"name": "tag", "motion": {"model": "bounded_speed", "max_speed": 1}, "fix_error": [2] * dimensions}]
    agents += [{"name": str(k), "motion": {"model": "fixed", "position": at[:dimensions]}} for k, at in ANCHORS.items()]
    team = TEAM | {"dimensions": dimensions, "agents": agents, "outliers": {"at_most": 1, "in_any": 20}}
    random, rows = np.random.default_rng(1), []
    for step in range(steps):
        truth = np.array([2 + step / 5, 3, 1])[:dimensions]
        start = {"time": step / 3, "agent": "tag"}
        rows.append(start | {"kind": "fix"} | dict(zip("xyz", truth + random.uniform(-1, 1), strict=False)))
        for k, at in ANCHORS.items():
            error = 3 if (step, k) == (9, 2) else random.uniform(-0.1, 0.1)
            rows.append(start | {"kind": "range", "other": k, "range": math.dist(truth, at[:dimensions]) + error})
    return team, {name: [row.get(name) for row in rows] for name in rows[0] | rows[1]}


def save(folder, team, log):
    (folder / "team.json").write_text(json.dumps(team))
    with (folder / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows([log, *zip(*log.values(), strict=True)])
    return folder


def as_lists(columns):
    return [(name, list(column)) for name, column in columns.items()]


def written(output):
    """The program's columns, with Python's own reading of each number."""

    def value(cell):
        try:
            return int(cell) if cell.isdigit() else float(cell)
        except ValueError:
            return cell

    titles, *rows = csv.reader(io.StringIO(output.stdout))
    return [(title, [value(row[k]) for row in rows]) for k, title in enumerate(titles)]


@pytest.mark.parametrize(
    "options", [{}, {"resolution": 8}, {"sweeps": 3}, {"method": "absolute"}, {"center": True}], ids=str
)
def test_a_folder_gives_what_the_program_writes(root, replay, options):
    folder = root / "examples/sample_run"
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()]
    assert as_lists(zl.replay(folder, **options)) == written(replay(folder, *flags))


@pytest.mark.parametrize("dimensions", [2, 3])
def test_columns_give_what_the_program_writes(replay, tmp_path, dimensions):
    team, log = drive(dimensions)
    bounds = zl.replay(log, team, center=True)
    assert as_lists(bounds) == written(replay(save(tmp_path, team, log), "--center"))
    assert set(bounds["yard"]) == {"inside", "unsure", "outside"} and "range to 2 at 3: outlier" in bounds["events"]


def test_a_localizer_gives_the_bounds_of_replay():
    team, log = drive()
    log = {name: column * 20 for name, column in log.items()}  # Each step has 100 readings.
    del team["outliers"]
    localizer, answers = zl.Localizer(team), []
    for time, rows in pd.DataFrame(log).groupby("time"):
        for row in rows.itertuples():
            if row.kind == "fix":
                localizer.take_fix(time, "tag", (row.x, row.y))
            else:
                localizer.take_range(time, "tag", f"{row.other:.0f}", row.range)
        answers.append(localizer.ask(time, "tag"))
    bounds = zl.replay(log, team)
    assert [answer.health.name for answer in answers] == list(bounds["health"])
    assert [answer.fences["yard"].name for answer in answers] == list(bounds["yard"])
    uppers = [answer.posterior.position.interval_hull()[0].upper for answer in answers]
    assert list(np.nextafter(uppers, math.inf)) == list(bounds["x_hi"])  # Text is rounded outward.


def masked(column):
    filler = next(value for value in column if value is not None)
    return np.ma.array([filler if value is None else value for value in column], mask=[x is None for x in column])


FORMS = {
    "a frame, whose anchors become floats": pd.DataFrame,
    "a frame with NA": lambda log: pd.DataFrame(log).convert_dtypes(),
    "categories": lambda log: pd.DataFrame(log).astype({"kind": "category", "other": "category"}),
    "a frame with another index": lambda log: pd.DataFrame(log).rename(index=lambda k: -k),
    "arrays": lambda log: {name: column.to_numpy() for name, column in pd.DataFrame(log).items()},
    "masked arrays": lambda log: {name: masked(column) for name, column in log.items()},
    "NumPy's scalars": lambda log: {name: list(masked(column)) for name, column in log.items()},
    "text": lambda log: {name: ["" if x is None else str(x) for x in column] for name, column in log.items()},
    "bytes": lambda log: log | {"kind": np.array(log["kind"], "S")},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_columns_gives_the_bounds_of_the_file(tmp_path, form):
    team, log = drive(steps=12)
    assert as_lists(zl.replay(FORMS[form](log), team)) == as_lists(zl.replay(str(save(tmp_path, team, log))))


def test_no_digit_of_a_time_is_lost():
    seconds = np.sort(np.random.default_rng(1).uniform(-1, 1, 200) * np.logspace(-30, 9, 200))
    singles = np.float32([0.1, 0.2])
    for times in seconds, singles, list(singles):
        assert list(zl.replay({"time": times, "post": [1] * len(times)}, TEAM)["time"]) == [*map(float, times)]

    team = TEAM | {"units": {"time": "ns"}, "columns": {"measured_at": "stamp"}}
    times = [UNIX_NANOSECONDS + k for k in range(3)]
    log = pd.DataFrame({"time": times, "post": 1, "stamp": pd.array([times[0], None, times[2]], "Int64")})
    bounds = pd.DataFrame(zl.replay(log, team))
    assert bounds["time"].dtype == np.int64 and list(bounds["time"]) == times and bounds["x_lo"].dtype == np.float64
    log.loc[2, "stamp"] += 1
    with pytest.raises(ValueError, match="columns:4: was measured after its time"):
        zl.replay(log, team)


@pytest.mark.parametrize("name", ["-1", "'=1", "007", 'a "b", c; #', "Küche\u2028", "nan", "TIME 2"])
def test_any_name_comes_back_as_it_was(name):
    team = TEAM | {"agents": [TEAM["agents"][0] | {"name": name}], "fences": {name: TEAM["fences"]["yard"]}}
    bounds = zl.replay({"time": [0], "kind": ["fix"], "agent": [name], "x": [2], "y": [2]}, team)
    assert list(bounds["agent"]) == [name] and list(bounds[name]) == ["inside"]


def test_a_team_takes_the_place_of_the_folders(tmp_path):
    team, log = drive(steps=3)
    wider = team | {"range_error": [-1, 1]}
    bounds = zl.replay(save(tmp_path, team, log), wider)
    assert as_lists(bounds) == as_lists(zl.replay(log, wider))
    assert all(bounds["x_hi"] > zl.replay(log, tmp_path / "team.json")["x_hi"])


def test_a_spare_column_may_hold_anything_and_gets_a_warning():
    log = {"time": [0, 1, 2], "post": [1, 1, 1]}
    spare = {
        "text": ['"\n\r', "\0", "\udcff"],
        "things": [[1, 2], object(), pd.NaT],
        7: pd.date_range("2020", periods=3),
    }
    with pytest.warns(UserWarning, match="did not use the columns 'text', 'things', '7'") as caught:
        bounds = zl.replay(log | spare, TEAM)
    assert as_lists(bounds) == as_lists(zl.replay(log, TEAM)) and caught[0].filename == __file__


def test_a_log_without_a_robot_gives_empty_columns():
    team, _ = drive()
    with pytest.warns(UserWarning, match="cannot be used"):
        bounds = zl.replay({"time": [0], "kind": ["range"], "agent": [1], "other": [2], "range": [12]}, team)
    assert pd.DataFrame(bounds).shape == (0, 10)


@pytest.mark.parametrize(
    ("log", "options", "error", "cause"),
    [
        ("absent", {"team": None}, ValueError, "absent: is not a folder"),
        ("absent", {}, ValueError, "log.csv: cannot be opened"),
        ([[0, 1]], {}, TypeError, "log must be a run folder"),
        ({"time": [0], "post": [1]}, {"team": None}, ValueError, "columns need a team"),
        ({"time": [0], "post": [1]}, {"method": "Tight"}, ValueError, "method is 'Tight'"),
        ({"time": [0], "post": [1]}, {"resolution": 1}, ValueError, "resolution"),
        (
            {"time": [0], "post": [1]},
            {"method": "sector", "team": drive()[0] | {"agents": TEAM["agents"]}},
            ValueError,
            "outliers",
        ),
        ({}, {}, ValueError, "no header line with the columns 'time'"),
        ({"time": [0, 1], "post": [1]}, {}, ValueError, '"time" has 2 rows and "post" has 1'),
        ({"time": [0], "post": 1}, {}, TypeError, "column 'post' must be a sequence"),
        ({"time": [0], "post": "1"}, {}, TypeError, "column 'post' must be a sequence"),
        ({"time": {0: 5}, "post": {0: 1}}, {}, TypeError, "column 'time' must be a sequence"),
        ({"time": [0, 1], "post": [1, math.inf]}, {}, ValueError, "columns:3: 'post' is 'inf'"),
        ({"time": np.array([1], "datetime64[ns]"), "post": [1]}, {}, ValueError, "not a plain number"),
        ({"time": np.array([1], "timedelta64[ns]"), "post": [1]}, {}, ValueError, "not a plain number"),
    ],
)
def test_a_mistake_names_its_cause(log, options, error, cause):
    with pytest.raises(error, match=cause):
        zl.replay(log, **{"team": TEAM} | options)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer's signal")
def test_a_signal_stops_a_long_replay():
    """The timer starts at the reader's note."""
    team, log = drive(3, steps=5000)
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with warnings.catch_warnings(), pytest.raises(KeyboardInterrupt) as stopped:
            warnings.simplefilter("always")
            warnings.showwarning = lambda *_: signal.setitimer(signal.ITIMER_REAL, 0.05)
            zl.replay(log | {"spare": log["time"]}, team, resolution=256)
    finally:
        signal.signal(signal.SIGALRM, handler)
    assert len(stopped.traceback) == 1  # It did not get as far as the columns.

"""One pass through a bag, into a run folder."""

import csv
import difflib
import statistics
import sys
import tempfile
from collections import defaultdict
from itertools import islice
from pathlib import Path

from tqdm import tqdm

from .bag import Bag, Topic
from .clock import FAR, duration_text
from .errors import InputError
from .fields import KNOWN_TYPES, POSITION
from .geodesy import Projection
from .mapping import Kind, Mapping
from .rows import RowMaker
from .team import FilledColumns, first_team

QUIET_SECONDS = 2  # Work that takes longer shows its progress.
CLOCK_SAMPLES = 1000  # Messages whose stamps are compared with the bag's times in advance.

Readers = dict[Topic, list[RowMaker]]


def convert(bag: Bag, mapping: Mapping, folder: Path) -> None:
    """Nothing in the folder changes until the whole bag has been read."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, but the output is a folder")
    projection = Projection(mapping.origin)
    makers = [RowMaker(entry, mapping, projection, bag.topics) for entry in mapping.entries]
    for maker in makers:
        if not maker.fits_a_topic:
            close = difflib.get_close_matches(maker.entry.topic, [topic.name for topic in bag.topics], 1)
            hint = f"Is it {close[0]}?" if close else "Run the command without --output for a list."
            raise InputError(f"{maker.entry.place} the bag has no topic {maker.entry.topic}. {hint}")
    readers = _readers_of_topics(makers)
    lead = _usual_lead(bag, readers)
    for maker in makers:
        maker.clock.usual_lead = lead
    has_accuracies = any(
        "covariance" in KNOWN_TYPES.get(topic.type, {})
        for maker in makers
        if maker.entry.kind == Kind.fixes
        for topic in maker.topics
    )
    sigmas = ["sigma", "sigma_z"][: mapping.dimensions - 1] if has_accuracies else []
    has_differences = any(entry.kind == Kind.differences for entry in mapping.entries)
    ends = (Kind.differences if has_differences else Kind.ranges).far_ends

    # On the folder's own file system, where a file is replaced at once.
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    with tempfile.TemporaryDirectory(prefix=".zonoloc-", dir=nearest) as name:
        scratch = Path(name)
        columns = _write_rows(bag, readers, scratch, mapping.dimensions, ends, sigmas)
        team = first_team(mapping, columns, sigmas, projection)
        for note in _notes(mapping, makers, columns, projection):
            print(f"note: {note}", file=sys.stderr)
        if all(kind == Kind.truth for kind, _ in columns):
            raise InputError("the mapping finds no range, difference, odometry or fix in the bag")
        folder.mkdir(parents=True, exist_ok=True)
        (scratch / "log.csv").replace(folder / "log.csv")
        if any(kind == Kind.truth for kind, _ in columns):
            (scratch / "truth.csv").replace(folder / "truth.csv")
        elif (folder / "truth.csv").exists():
            print(f"note: {folder / 'truth.csv'} is not from this mapping, and stays as it is.", file=sys.stderr)
    counts = {kind: sum(maker.count for maker in makers if maker.entry.kind == kind) for kind in Kind}
    if not has_differences:
        del counts[Kind.differences]
    print(f"Wrote {folder}, with these rows: " + ", ".join(f"{kind.name} {count}" for kind, count in counts.items()))
    _write_team(team, folder)


def _readers_of_topics(makers: list[RowMaker]) -> Readers:
    readers: Readers = defaultdict(list)
    for maker in makers:
        for topic in maker.topics:
            if (maker.entry.kind, maker.entry.fields) in [
                (each.entry.kind, each.entry.fields) for each in readers[topic]
            ]:
                raise InputError(f"{maker.entry.place} an entry before it reads {topic.name} too")
            readers[topic].append(maker)
    return readers


def _usual_lead(bag: Bag, readers: Readers) -> int:
    """How far the bag's times are after the first stamps, as in a bag that was recorded from a playback. 0 if near."""
    first = islice(bag.messages(readers), CLOCK_SAMPLES)
    leads = [
        lead for topic, time, message in first for maker in readers[topic] for lead in maker.leads(topic, time, message)
    ]
    lead = statistics.median_low(leads or [0])
    return lead if abs(lead) > FAR else 0


def _write_rows(
    bag: Bag, readers: Readers, folder: Path, dimensions: int, ends: tuple[str, ...], sigmas: list[str]
) -> FilledColumns:
    pose = [*POSITION[:dimensions], "heading"]
    columns: FilledColumns = defaultdict(set)
    with (
        (folder / "log.csv").open("w", encoding="utf-8", newline="") as log_file,
        (folder / "truth.csv").open("w", encoding="utf-8", newline="") as truth_file,
        tqdm(
            bag.messages(readers),
            total=sum(topic.count for topic in readers),
            unit=" messages",
            delay=QUIET_SECONDS,
            mininterval=0.2 if sys.stderr.isatty() else QUIET_SECONDS,
        ) as messages,
    ):
        log = csv.DictWriter(log_file, ["time", "kind", "agent", *ends, "range", *pose, *sigmas], extrasaction="ignore")
        truth = csv.DictWriter(truth_file, ["time", "agent", *pose], extrasaction="ignore")
        log.writeheader()
        truth.writeheader()
        for topic, time, message in messages:
            for maker in readers[topic]:
                for row in maker.rows(topic, time, message):
                    (truth if maker.entry.kind == Kind.truth else log).writerow(row)
                    columns[maker.entry.kind, str(row["agent"])].update(k for k, v in row.items() if v is not None)
    return dict(columns)


def _notes(mapping: Mapping, makers: list[RowMaker], columns: FilledColumns, projection: Projection) -> list[str]:
    notes = [f"{maker.entry.topic}: {note}" for maker in makers for note in maker.notes()]
    if used := [maker for maker in makers if maker.count]:
        early = min(used, key=lambda maker: maker.clock.last)
        late = max(used, key=lambda maker: maker.clock.first)
        if early.clock.last < late.clock.first:
            notes.append(
                f"{early.entry.topic} ends {duration_text(late.clock.first - early.clock.last)} before "
                f"{late.entry.topic} begins. If their clocks differ, give one `clock: bag` or a `time_offset`."
            )
    if projection.origin != mapping.origin:
        notes.append(
            f"east, north and up count from the first fix. For the same frame again, add `origin: {projection.origin}`."
        )
    measuring = {name for kind, name in columns if kind != Kind.truth}
    if silent := [name for name, member in mapping.members.items() if not member.is_anchor and name not in measuring]:
        notes.append(
            f"these members measure nothing, and count as robots: {', '.join(silent)}. An anchor needs a `position`."
        )
    if not any(member.is_anchor for member in mapping.members.values()) and all(
        kind != Kind.fixes for kind, _ in columns
    ):
        notes.append("without an anchor or a fix, the sets stay unbounded. Give a member a `position`, or add `fixes`.")
    return notes


def _write_team(team: str, folder: Path) -> None:
    """The bounds in a team.json that is there may have been edited or fitted."""
    path = folder / "team.json"
    if path.exists() and path.read_bytes() != team.encode():
        path = folder / "team.new.json"
        print(f"{folder / 'team.json'} stays as it is. The one for this mapping is {path}.")
    path.write_bytes(team.encode())
    print(f"The bounds in {path} are guesses. Set the top speeds there, and fit the rest with replay --calibrate.")

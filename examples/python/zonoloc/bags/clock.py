"""The time of each measurement, and what there is to say about the stamps."""

import math
from numbers import Integral, Real
from typing import Any

from .errors import InputError
from .mapping import Entry

SECOND = 10**9
FAR = SECOND  # A message does not take this long to reach the recorder.


class Clock:
    """For one entry of the mapping. Times are in nanoseconds."""

    def __init__(self, entry: Entry) -> None:
        self.usual_lead = 0  # Of the bag's times over the stamps of all entries, if that is far.
        self.first, self.last = math.inf, -math.inf
        self._entry = entry
        self._count = self._unstamped = self._far = self._largest_lead = 0
        self._has_numbers = False  # As stamps, in place of times.

    def lead(self, stamp: Any, bag_time: int) -> int | None:
        """How far the bag's time is after a stamp, or None if that is missing or not to be used."""
        time = 0 if self._entry.uses_bag_clock else self._nanoseconds(stamp)
        return bag_time - time if time != 0 else None

    def time_of(self, stamp: Any, bag_time: int) -> int:
        """Without a stamp, the bag's time stands in, moved to the clock of the other stamps."""
        lead = self.lead(stamp, bag_time)
        self._count += 1
        self._has_numbers |= isinstance(stamp, Real)
        if lead is None:
            self._unstamped += 1
            lead = self.usual_lead
        elif abs(lead) > FAR:
            self._far += 1
            self._largest_lead = max(self._largest_lead, lead, key=abs)
        time = bag_time - lead + round(self._entry.time_offset * SECOND)
        self.first, self.last = min(self.first, time), max(self.last, time)
        return time

    def notes(self) -> list[str]:
        notes = []
        if self._unstamped and not self._entry.uses_bag_clock:
            moved = (
                f", moved by {duration_text(abs(self.usual_lead))} to fit the other stamps" if self.usual_lead else ""
            )
            notes.append(
                f"{self._unstamped} of {self._count} stamps are missing or zero, so the bag's times stand in{moved}. "
                "Your bounds must cover the delay of those."
            )
        if self._far:
            side = "before" if self._largest_lead > 0 else "after"
            notes.append(
                f"{self._far} of {self._count} stamps are far from the bag's own times, up to "
                f"{duration_text(abs(self._largest_lead))} {side} them. The stamps are used."
                + (" They are numbers, so check their `stamp_unit`." if self._has_numbers else "")
            )
        return notes

    def _nanoseconds(self, stamp: Any) -> int:
        if stamp is None:
            return 0
        if hasattr(stamp, "nanosec"):
            return int(stamp.sec) * SECOND + int(stamp.nanosec)
        if isinstance(stamp, Integral):
            return int(stamp) * self._entry.nanoseconds
        if isinstance(stamp, Real):
            return round(float(stamp) * self._entry.nanoseconds) if math.isfinite(stamp) else 0
        raise InputError("its stamp is neither a time nor a number")


def duration_text(nanoseconds: float) -> str:
    seconds = nanoseconds / SECOND
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.1f} s"


def seconds_text(nanoseconds: int) -> str:
    whole, part = divmod(abs(nanoseconds), SECOND)
    return f"{'-' if nanoseconds < 0 else ''}{whole}.{part:09}"

"""What the benchmark of many beds makes of a subscriber's record; see docs/many-beds.md."""

import json
import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing
from datetime import datetime
from pathlib import Path

# For mosquitto_sub: when it received a message, the topic and the payload.
RECORD_FORMAT = "%U %t %p"


def percentile(values: list[float], percent: float) -> float:
    """The nearest rank. With no values no limit is met."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1] if values else math.inf


def stored_minutes(database: Path) -> set[int]:
    """The first run is the made-up past."""
    with closing(sqlite3.connect(database)) as store:
        return {row_id for (row_id,) in store.execute("SELECT id FROM minutes WHERE run > 1")}


class Heard:
    """By bed. A label is a payload's `time`: a whole second on that daemon's own timeline."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.minutes: dict[str, set[int]] = defaultdict(set)
        self.states = 0
        # Each daemon's seconds end at label + phase. No `state` comes sooner than that, so the
        # promptest one gives the phase, too late by no more than its own journey.
        self.phase_s: dict[str, float] = defaultdict(lambda: math.inf)
        self.falls: dict[str, dict[float, float]] = defaultdict(dict)
        for line in lines:
            received, topic, payload = line.split(" ", 2)
            _, bed, kind = topic.split("/", 2)
            if kind in ("state", "minute", "event"):
                self.take(float(received), bed, kind, payload)

    def take(self, received_s: float, bed: str, kind: str, payload: str) -> None:
        message = json.loads(payload)
        label_s = datetime.fromisoformat(message["time"]).timestamp()
        if kind == "state":
            self.states += 1
            self.phase_s[bed] = min(self.phase_s[bed], received_s - label_s)
        elif kind == "minute":
            self.minutes[bed].add(message["id"])
        elif message["kind"] == "fall":
            self.falls[bed].setdefault(label_s, received_s)

    def delay_s(self, bed: str, nth: int, seen_s: float | None = None) -> float:
        """From when that fall was due to its receipt, or to `seen_s`. Endless if it never came."""
        falls = sorted(self.falls[bed].items())
        if nth >= len(falls) or math.isinf(self.phase_s[bed]):
            return math.inf
        label_s, received_s = falls[nth]
        return (received_s if seen_s is None else seen_s) - label_s - self.phase_s[bed]

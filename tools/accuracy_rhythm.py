"""Score `vitalsctl rhythm` on days of minute rows, against a diary of the times in bed.

docs/rhythm.md defines the figures.
"""

import json
import os
import subprocess
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path
from statistics import fmean, median

COLD_BELOW_C = 30
UNWORN_MINUTES = 30
TRIM_MINUTES = 60

Cells = dict[str, str]


@dataclass
class Week:
    """One recording. Times are in minutes, and a period is a range of them."""

    nights: list[range]  # of the diary, and with the sensor on
    rests: list[range]
    false_rests: int
    io_error: float | None


def minute_of(text: str) -> int:
    return (datetime.fromisoformat(text).replace(tzinfo=None) - datetime.min) // timedelta(
        minutes=1
    )


def periods(rows: list[Cells]) -> list[range]:
    return [range(minute_of(row["start"]), minute_of(row["end"])) for row in rows]


def shared(one: range, other: range) -> int:
    return len(range(max(one.start, other.start), min(one.stop, other.stop)))


def worn_counts(counts: dict[int, float], cold: dict[int, bool]) -> dict[int, float]:
    worn = {}
    for idle, group in groupby(counts, lambda minute: counts[minute] == 0 and cold.get(minute)):
        minutes = list(group)
        if not idle or len(minutes) < UNWORN_MINUTES:
            worn.update({minute: counts[minute] for minute in minutes})
    return worn


def index_by_diary(counts: dict[int, float], diary: list[range]) -> float | None:
    in_bed = {minute for night in diary for minute in night}
    edges = [edge for night in diary for edge in (night.start, night.stop)]
    kept = set(counts).difference(*(range(at - TRIM_MINUTES, at + TRIM_MINUTES) for at in edges))
    if not kept & in_bed or not kept - in_bed:
        return None
    usual = median(counts[minute] for minute in kept - in_bed)
    return 100 * fmean(counts[minute] < usual for minute in kept & in_bed)


def score_week(command: list[str], recording: Path, rows: list[Cells], truth: list[Cells]) -> Week:
    """`command` is the tool and its --set options. Raises ValueError with the cause."""
    done = subprocess.run(
        [*command, "rhythm", str(recording.absolute()), "--format", "json"],
        capture_output=True,
        text=True,
        errors="replace",
        env={**os.environ, "TZ": "UTC"},
    )
    if done.returncode:
        raise ValueError(done.stderr.strip())
    result = json.loads(done.stdout)
    diary, rests = periods(truth), periods(result["rests"])
    timed = [(minute_of(row["time"]), row) for row in rows]
    counts = {minute: float(row["zcm"]) for minute, row in timed if row.get("zcm")}
    cold = {minute: float(row["temp"]) < COLD_BELOW_C for minute, row in timed if row.get("temp")}
    true_io = index_by_diary(worn_counts(counts, cold), diary)
    return Week(
        nights=[each for each in diary if sum(2 * cold[at] - 1 for at in each if at in cold) <= 0],
        rests=rests,
        false_rests=sum(not any(shared(rest, night) for night in diary) for rest in rests),
        io_error=None if None in (true_io, result["io"]) else abs(result["io"] - true_io),
    )


def mean(values: list[float]) -> float | None:
    return fmean(values) if values else None


def summarise(weeks: list[Week]) -> dict[str, float | None]:
    covered: list[float] = []
    bed_errors, rise_errors = [], []
    for week in weeks:
        found = []
        for night in week.nights:
            rests = [rest for rest in week.rests if shared(rest, night)]
            covered.append(100 * sum(shared(rest, night) for rest in rests) / len(night))
            if rests:
                found.append((rests[0].start - night.start, rests[-1].stop - night.stop))
        if found:
            bed_errors.append(fmean(abs(bed) for bed, _ in found))
            rise_errors.append(fmean(abs(rise) for _, rise in found))
    rest_count = sum(len(week.rests) for week in weeks)
    io_errors = [week.io_error for week in weeks if week.io_error is not None]
    return {
        "nights": len(covered),
        "found": mean([100 * (share > 0) for share in covered]),
        "covered": mean(covered),
        "bed_error": mean(bed_errors),
        "rise_error": mean(rise_errors),
        "false_rests": 100 * sum(week.false_rests for week in weeks) / max(rest_count, 1),
        "io_error": mean(io_errors),
        "no_io": len(weeks) - len(io_errors),
    }

"""Constructed days of minute rows."""

from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

MINUTE = timedelta(minutes=1)


def in_bed(time):
    return time.hour >= 23 or time.hour < 7


def paper_row(time):
    """In bed from 23:00 to 07:00, at 0 but for 18 minutes of 300 and 6 of 150 from 03:00.

    Up, the counts go 100, 150, 200. Without the hour on each side of each edge, a day has 360
    minutes in bed and 840 out, whose median is 150. So I<O is 336 / 360, and the patent's formula
    gives 1 - 18 / 840.
    """
    if not in_bed(time):
        return {"zcm": 100 + 50 * (time.minute % 3), "position_x": 10, "temp": 33.5}
    stirs = time.hour == 3 and time.minute < 24
    return {"zcm": stirs * (300 if time.minute < 18 else 150), "position_x": 85, "temp": 35}


def write_days(path, start="2026-01-05T12:00", days=3, zone="UTC", row=paper_row, offsets=False):
    """A row for each minute that passes in that zone. `row` may give None, for no row."""
    first = datetime.fromisoformat(start).replace(tzinfo=ZoneInfo(zone))
    now, end = (time.astimezone(timezone.utc) for time in (first, first + timedelta(days=days)))
    lines = []
    while now < end:
        local = now.astimezone(first.tzinfo)
        if cells := row(local):
            lines = lines or [",".join(["time", *cells])]
            stamp = (local if offsets else local.replace(tzinfo=None)).isoformat()
            lines.append(",".join([stamp, *map(str, cells.values())]))
        now += MINUTE
    path.write_text("\n".join(lines) + "\n")
    return path

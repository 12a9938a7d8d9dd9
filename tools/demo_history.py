"""Made-up past days for a demo bed. Simulating its chips for that long would take a minute."""

import math
import random
import sqlite3
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

from demo_beds import Bed

Row = dict[str, object]


def night_minute(bed: Bed, chance: random.Random, restless: float) -> Row:
    stirs = chance.random() < restless
    dips = chance.random() < (0.08 if bed.spo2 < 96 else 0.01)
    spo2 = round(chance.gauss(bed.spo2 - 1 - 3 * dips, 0.5))
    lowest = spo2 - chance.randint(3, 5) * dips
    return {
        "zcm": chance.randint(110, 240) if stirs else chance.choice((0, 0, 0, 0, 2, 6)),
        "position_x": round(chance.gauss(85, 2), 1),
        "pulse": round(chance.gauss(bed.pulse - 11 + 30 * restless + 7 * stirs, 1.5)),
        "spo2": spo2,
        "spo2_lowest": lowest,
        "spo2_low_seconds": 60 if spo2 < 90 else 15 * (lowest < 90),
        "spo2_dips": int(dips),
        "breathing": round(chance.gauss(bed.breathing - 2, 0.7)),
        "posture": "lying",
    }


def day_minute(bed: Bed, chance: random.Random, vigour: float) -> Row:
    spo2 = min(99, round(chance.gauss(bed.spo2, 0.6)))
    return {
        "zcm": max(0, round(chance.gauss(50 + 170 * vigour, 40))),
        "position_x": round(abs(chance.gauss(28 - 24 * vigour, 5)), 1),
        "pulse": round(chance.gauss(bed.pulse - 5 + 18 * vigour, 2)),
        "spo2": spo2,
        "spo2_lowest": spo2 - 1,
        "spo2_low_seconds": 0,
        "spo2_dips": 0,
        "breathing": round(chance.gauss(bed.breathing - 1 + 4 * vigour, 0.8)),
        "posture": "upright",
    }


def past_minutes(bed: Bed, end_unix_s: int) -> Iterator[Row]:
    """Local days from noon to noon, of which the last is the one that has not ended."""
    chance = random.Random(bed.number)
    today = datetime.fromtimestamp(end_unix_s) - timedelta(hours=12)
    noon = today.replace(hour=12, minute=0, second=0) - timedelta(days=len(bed.restless) - 1)
    vigour = 0.4
    for restless in bed.restless:
        start, noon = int(noon.timestamp()), noon + timedelta(days=1)
        retires_h, rises_h = chance.gauss(10.5, 0.4), chance.gauss(19, 0.3)
        for unix_s in range(start, min(int(noon.timestamp()), end_unix_s), 60):
            hour = (unix_s - start) / 3600
            vigour = min(1, max(0, 0.96 * vigour + chance.gauss(0.016, 0.06)))
            warmth = 0.6 * math.cos(2 * math.pi * (hour - 15) / 24)
            temp = round(chance.gauss(bed.temp + warmth, 0.08), 2)
            common: Row = {"time": unix_s, "seconds": 60, "spo2_seconds": 60, "worn": 1}
            if retires_h <= hour < rises_h:
                yield common | night_minute(bed, chance, restless) | {"temp": temp}
            else:
                yield common | day_minute(bed, chance, vigour) | {"temp": temp}


def write_history(bed: Bed, daemon: list[object], database: Path) -> None:
    """A second's run of the daemon makes the database, and a run that is marked as simulated."""
    subprocess.run(
        [*map(str, daemon), "--speed", "max", "--seconds", "1"], check=True, capture_output=True
    )
    rows = list(past_minutes(bed, int(time.time()) // 60 * 60))
    columns, values = ", ".join(rows[0]), ", ".join(f":{name}" for name in rows[0])
    with closing(sqlite3.connect(database)) as store, store:
        (run,) = store.execute("SELECT id FROM runs WHERE origin = 'simulation'").fetchone()
        store.execute("DELETE FROM minutes")
        store.executemany(f"INSERT INTO minutes (run, {columns}) VALUES ({run}, {values})", rows)
        store.execute(
            "UPDATE sent SET last_id = (SELECT max(id) FROM minutes) WHERE name = 'minutes'"
        )
